//! Triples as code to paste into PARI/GP or SageMath.
//!
//! Each line sets k, D, r, t, u and q, with a composite r its primes p1 and p2, and with a curve E
//! and P. Then it appends them to `triples`.

use super::Value;
use super::format::{Format, Kind};
use crate::generate::Parameters;
use crate::search::Triple;

#[derive(Clone, Copy)]
pub(super) enum Language {
    Gp,
    Sage,
}

impl Language {
    pub fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::Gp => Some(Self::Gp),
            Kind::Sage => Some(Self::Sage),
            _ => None,
        }
    }
}

pub(super) struct TripleScript {
    pub language: Language,
    pub hex: bool,
}

impl Format<Parameters> for TripleScript {
    fn open(&self, out: &mut Vec<u8>) {
        out.extend(match self.language {
            Language::Gp => "triples = List();\n".bytes(),
            Language::Sage => "triples = []\n".bytes(),
        });
    }

    fn row(&self, parameters: &Parameters, out: &mut Vec<u8>) {
        let text = |n| Value::unsigned(n, self.hex).plain(false);
        let Triple { k, d, r, t, u, q, .. } = &parameters.triple;
        let [r, u, q] = [r, u, q].map(text);
        let t = Value::signed(t, self.hex).plain(false);
        let mut line = format!("k = {k}; D = {d}; r = {r}; t = {t}; u = {u}; q = {q}; ");
        if let Some([p1, p2]) = &parameters.factors {
            line += &format!("p1 = {}; p2 = {}; ", text(p1), text(p2));
        }
        let mut names = "k, D, r, t, u, q";
        if let (Some(curve), Some(point)) = (&parameters.curve, &parameters.point) {
            let [a, b, x, y] = [&curve.a, &curve.b, &point.x, &point.y].map(text);
            line += &match self.language {
                Language::Gp => format!("E = ellinit([{a}, {b}], q); P = Mod([{x}, {y}], q); "),
                Language::Sage => {
                    format!("E = EllipticCurve(GF(q), [{a}, {b}]); P = E({x}, {y}); ")
                }
            };
            names = "k, D, r, t, u, q, E, P";
        }
        line += &match self.language {
            Language::Gp => format!("listput(triples, [{names}]);\n"),
            Language::Sage => format!("triples.append(({names}))\n"),
        };
        out.extend(line.bytes());
    }
}

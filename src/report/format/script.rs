//! Triples as code to paste into PARI/GP or SageMath.
//!
//! Each line sets k, D, r, t, u and q, with a curve E and P, and with a composite r its primes
//! p1 and p2. Then it appends them to `triples`.

use super::{Format, Value};

pub(super) enum Script {
    Gp,
    Sage,
}

impl Format for Script {
    fn open(&self, out: &mut Vec<u8>) {
        out.extend(match self {
            Self::Gp => "triples = List();\n".bytes(),
            Self::Sage => "triples = []\n".bytes(),
        });
    }

    /// The values are a row of `list`.
    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let texts: Vec<_> = values.iter().map(|value| value.plain(false)).collect();
        let assignments = ["k", "D", "r", "t", "u", "q"]
            .iter()
            .zip(&texts)
            .map(|(name, text)| format!("{name} = {text}; "));
        // A curve has four columns, and the primes two.
        let (curve, primes) = texts[8..].split_at((texts.len() - 8) / 4 * 4);
        let primes = match primes {
            [p1, p2] if !p1.is_empty() => format!("p1 = {p1}; p2 = {p2}; "),
            _ => String::new(),
        };
        let curve = match (self, curve) {
            (Self::Gp, [a, b, x, y]) if !a.is_empty() => {
                format!("E = ellinit([{a}, {b}], q); P = Mod([{x}, {y}], q); ")
            }
            (Self::Sage, [a, b, x, y]) if !a.is_empty() => {
                format!("E = EllipticCurve(GF(q), [{a}, {b}]); P = E({x}, {y}); ")
            }
            _ => String::new(),
        };
        let names = if curve.is_empty() { "k, D, r, t, u, q" } else { "k, D, r, t, u, q, E, P" };
        let append = match self {
            Self::Gp => format!("listput(triples, [{names}]);\n"),
            Self::Sage => format!("triples.append(({names}))\n"),
        };
        out.extend(assignments.chain([primes, curve, append]).flat_map(String::into_bytes));
    }
}

//! Triples as code to paste into PARI/GP or SageMath.

use std::fmt::{Display, LowerHex};

use num_bigint::{BigInt, Sign};

use crate::generate::Parameters;
use crate::search::Triple;

/// The computer algebra system that a [`Script`] writes code for. That type has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// PARI/GP.
    Gp,
    /// SageMath.
    Sage,
}

/// Writes triples as code, one at a time, so that any number can be streamed.
///
/// ```
/// use cpinch::export::{Language, Script};
///
/// let request = cpinch::Request::new("12".parse()?, cpinch::Subgroup::Prime(97u8.into()));
/// let script = Script::new(Language::Gp, false);
/// let code = script.triples_preamble() + &script.triple(&cpinch::generate(&request)?.parameters[0]);
/// assert!(code.starts_with("triples = List();\nk = 12; D = 3; r = 97; t = 7; u = 11; q = 103; E = "));
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Script {
    pub(super) language: Language,
    hex: bool,
}

impl Script {
    /// Returns a writer for a language. With `hex`, long numbers are written in hexadecimal.
    pub fn new(language: Language, hex: bool) -> Self {
        Self { language, hex }
    }

    /// Returns the line that comes before all the triples. It defines the empty list `triples`.
    pub fn triples_preamble(self) -> String {
        match self.language {
            Language::Gp => "triples = List();\n".into(),
            Language::Sage => "triples = []\n".into(),
        }
    }

    /// Returns a line of code that sets k, D, r, t, u and q. If `parameters` has them, the line
    /// also sets the primes p1 and p2 of a composite r, the Miller loop length ate_loop, and the
    /// curve E with its point P. It ends by appending the triple to the script's list `triples`.
    pub fn triple(self, parameters: &Parameters) -> String {
        let Triple { k, d, r, t, u, q, .. } = &parameters.triple;
        let ([r, u, q], t) = ([r, u, q].map(|n| self.unsigned(n)), self.signed(t));
        let mut line = format!("k = {k}; D = {d}; r = {r}; t = {t}; u = {u}; q = {q}; ");
        if let Some([p1, p2]) = &parameters.factors {
            line += &format!("p1 = {}; p2 = {}; ", self.unsigned(p1), self.unsigned(p2));
        }
        if let Some(ate_loop) = &parameters.ate_loop {
            line += &format!("ate_loop = {}; ", self.signed(ate_loop));
        }
        let mut names = "k, D, r, t, u, q";
        if let (Some(curve), Some(point)) = (&parameters.curve, &parameters.point) {
            let [a, b, x, y] = [&curve.a, &curve.b, &point.x, &point.y].map(|n| self.unsigned(n));
            line += &match self.language {
                Language::Gp => format!("E = ellinit([{a}, {b}], q); P = Mod([{x}, {y}], q); "),
                Language::Sage => {
                    format!("E = EllipticCurve(GF(q, proof=False), [{a}, {b}]); P = E({x}, {y}); ")
                }
            };
            names = "k, D, r, t, u, q, E, P";
        }
        line + &match self.language {
            Language::Gp => format!("listput(triples, [{names}]);\n"),
            Language::Sage => format!("triples.append(({names}))\n"),
        }
    }

    pub(super) fn unsigned(self, n: &(impl Display + LowerHex)) -> String {
        if self.hex { format!("{n:#x}") } else { n.to_string() }
    }

    pub(super) fn signed(self, n: &BigInt) -> String {
        let sign = if n.sign() == Sign::Minus { "-" } else { "" };
        format!("{sign}{}", self.unsigned(n.magnitude()))
    }
}

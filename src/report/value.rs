//! One entry of a table, typed as far as the formats need.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use crate::arith::magnitude::Magnitude;
use crate::heuristic::score::Score;
use crate::params::Rho;

/// The digits printed of an integral, which is right to at least nine.
const DIGITS: usize = 10;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Empty,
    /// An integer that a double holds.
    Count(u64),
    /// The count of a cell with e = 2.
    Bold(u64),
    /// The digits of an integer that a double may not hold.
    Exact(String),
    /// A number with a decimal point or an exponent.
    Real(String),
    Flag(bool),
    Text(String),
}

impl Value {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn count(n: u64, is_bold: bool) -> Self {
        if is_bold { Self::Bold(n) } else { Self::Count(n) }
    }

    pub fn exact(n: &BigUint) -> Self {
        Self::Exact(decimal(n))
    }

    pub fn signed(n: &BigInt, hex: bool) -> Self {
        match Self::unsigned(n.magnitude(), hex) {
            Self::Exact(digits) if n.sign() == Sign::Minus => Self::Exact(["-", &digits].concat()),
            value => value,
        }
    }

    pub fn unsigned(n: &BigUint, hex: bool) -> Self {
        if hex { Self::Exact(format!("{n:#x}")) } else { Self::exact(n) }
    }

    pub fn rho(rho: Rho) -> Self {
        Self::Real(rho.to_string())
    }

    pub fn real(x: Magnitude) -> Self {
        Self::Real(x.to_text(DIGITS))
    }

    /// A number from 0 to 10^9, to nine places.
    pub fn nine_places(x: f64) -> Self {
        let mut text = String::with_capacity(20);
        let billionths = (x * 1e9 + 0.5) as u64;
        text += itoa::Buffer::new().format(billionths / 1_000_000_000);
        text += ".";
        text += &itoa::Buffer::new().format(1_000_000_000 + billionths % 1_000_000_000)[1..];
        Self::Real(text)
    }

    /// A score to four places, or to seven digits if it is huge.
    pub fn score(z: Score) -> Self {
        let size = z.size.to_f64();
        let digits = if size < 1e7 { format!("{size:.4}") } else { z.size.to_text(7) };
        Self::Real(if z.is_negative && digits != "0.0000" { format!("-{digits}") } else { digits })
    }

    /// The nearest whole number, with halves rounded up.
    pub fn whole(x: Magnitude) -> Self {
        match x.to_f64() {
            x @ ..1e15 => Self::Count((x + 0.5) as u64),
            _ => Self::real(x),
        }
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    pub fn plain(&self, decimal_comma: bool) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Count(n) | Self::Bold(n) => itoa::Buffer::new().format(*n).to_owned().into(),
            Self::Real(text) if decimal_comma => text.replace('.', ",").into(),
            Self::Exact(text) | Self::Real(text) | Self::Text(text) => text.into(),
            Self::Flag(flag) => if *flag { "true" } else { "false" }.into(),
        }
    }
}

impl From<Option<Value>> for Value {
    fn from(value: Option<Value>) -> Self {
        value.unwrap_or(Self::Empty)
    }
}

fn decimal(n: &BigUint) -> String {
    n.to_u64().map_or_else(|| n.to_string(), |word| itoa::Buffer::new().format(word).into())
}

//! One cell of an output table. Its variant tells each format how to write it.

use compact_str::{CompactString, ToCompactString, format_compact};
use cpinch::{Discriminant, Magnitude, Rho, Score};
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

/// Significant digits of a prediction. The integrals are right to at least nine.
const DIGITS: usize = 10;

/// A short `CompactString` needs no allocation, which matters since `list` makes eight cells for
/// each triple.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Empty,
    /// An integer that a double holds exactly, which JSON writes as a number.
    Count(u64),
    /// A count in bold, where the format allows. As in the paper, it marks a (k, D) with Q(√−D) in
    /// the k-th cyclotomic field, which doubles the prediction.
    Bold(u64),
    /// The digits of an integer that a double may not hold exactly, which JSON writes as a string.
    Exact(CompactString),
    /// A number with a decimal point or an exponent.
    Real(CompactString),
    /// The digits of some integers, with single spaces between them.
    List(String),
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

    /// Returns a `Count` if a double holds the number exactly, and otherwise its digits.
    pub fn integer(n: &BigUint) -> Self {
        n.to_u64().filter(|&n| n < 1 << 53).map_or_else(|| Self::exact(n), Self::Count)
    }

    pub fn exact(n: &BigUint) -> Self {
        Self::Exact(
            n.to_u64().map_or_else(|| n.to_compact_string(), |word| word.to_compact_string()),
        )
    }

    pub fn signed(n: &BigInt, hex: bool) -> Self {
        let mut value = Self::unsigned(n.magnitude(), hex);
        if let (Self::Exact(digits), Sign::Minus) = (&mut value, n.sign()) {
            digits.insert(0, '-');
        }
        value
    }

    pub fn unsigned(n: &BigUint, hex: bool) -> Self {
        if hex { Self::Exact(format_compact!("{n:#x}")) } else { Self::exact(n) }
    }

    pub fn list(numbers: &[BigUint], hex: bool) -> Self {
        Self::List(
            Vec::from_iter(numbers.iter().map(|n| Self::unsigned(n, hex).plain(false))).join(" "),
        )
    }

    pub fn rho(rho: Rho) -> Self {
        if rho == Rho::UNBOUNDED { Self::Empty } else { Self::Real(rho.to_compact_string()) }
    }

    pub fn discriminant(d: Discriminant) -> Self {
        match d.get() {
            0 => Self::text(d.to_string()),
            small @ ..0x20_0000_0000_0000 => Self::Count(small),
            large => Self::exact(&large.into()),
        }
    }

    pub fn real(x: Magnitude) -> Self {
        Self::rounded(x, DIGITS)
    }

    pub fn rounded(x: Magnitude, digits: usize) -> Self {
        Self::Real(x.to_text(digits).into())
    }

    /// Formats a number from 0 to 10^9 with nine decimal places.
    pub fn nine_places(x: f64) -> Self {
        let billionths = (x * 1e9 + 0.5) as u64;
        let mut text = (billionths / 1_000_000_000).to_compact_string();
        text.push('.');
        text.push_str(&(1_000_000_000 + billionths % 1_000_000_000).to_compact_string()[1..]);
        Self::Real(text)
    }

    /// Formats a z-score with four decimal places, or with seven significant digits if it is huge.
    pub fn score(z: Score) -> Self {
        let abs = z.abs.to_f64();
        let digits = if abs < 1e7 { format!("{abs:.4}") } else { z.abs.to_text(7) };
        let sign = if z.is_negative && digits != "0.0000" { "-" } else { "" };
        Self::Real(format_compact!("{sign}{digits}"))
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

    pub fn plain(&self, decimal_comma: bool) -> CompactString {
        match self {
            Self::Empty => "".into(),
            Self::Count(n) | Self::Bold(n) => n.to_compact_string(),
            Self::Real(text) if decimal_comma => text.replace('.', ",").into(),
            Self::Exact(text) | Self::Real(text) => text.clone(),
            Self::Text(text) | Self::List(text) => text.into(),
            Self::Flag(flag) => flag.to_compact_string(),
        }
    }
}

impl From<Option<Value>> for Value {
    fn from(value: Option<Value>) -> Self {
        value.unwrap_or(Self::Empty)
    }
}

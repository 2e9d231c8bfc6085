//! The range of r.

use std::{fmt, str::FromStr};

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::arith::real::{Magnitude, quadrature::log_ratio};
use crate::error::{Error, Result, Setting, error, excerpt, refuse};
use crate::notation;

/// The range a ≤ r ≤ b, with both ends included and b ≤ 2^4096.
///
/// ```
/// use cpinch::Range;
/// assert_eq!("5..5e5".parse::<Range>()?, Range::new(5u32, 500_000u32)?);
/// assert!("9..5".parse::<Range>().is_err());
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    start: BigUint,
    end: BigUint,
}

impl Range {
    const MAX_BITS: u32 = 4096;

    /// Checks that the ends are in order and within the limit.
    pub fn new(start: impl Into<BigUint>, end: impl Into<BigUint>) -> Result<Self, Error> {
        let range = Self { start: start.into(), end: end.into() };
        if range.start > range.end {
            let (start, end) = (excerpt(&range.start), excerpt(&range.end));
            let error = error!(Malformed at Range: "the range {start}..{end} is reversed; write {end}..{start}");
            return Err(
                error.mended_by(Setting::Range, Self { start: range.end, end: range.start })
            );
        }
        range.check_end(Self::MAX_BITS)?;
        Ok(range)
    }

    /// The least r.
    pub fn start(&self) -> &BigUint {
        &self.start
    }

    /// The greatest r.
    pub fn end(&self) -> &BigUint {
        &self.end
    }

    pub(crate) fn to_inclusive(&self) -> std::ops::RangeInclusive<BigUint> {
        self.start.clone()..=self.end.clone()
    }

    /// Returns ln(end/start), without the cancellation that a narrow range far from 0 would cause.
    /// The start must be above 0.
    ///
    /// ```
    /// let length = "2^255..2^255+1".parse::<cpinch::Range>()?.log_length();
    /// assert!((length.to_f64() * 2f64.powi(255) - 1.0).abs() < 1e-9);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn log_length(&self) -> Magnitude {
        log_ratio(&self.start, &self.end)
    }

    /// Returns the number of integers in the range.
    ///
    /// ```
    /// assert_eq!("5..9".parse::<cpinch::Range>()?.width(), 5u8.into());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn width(&self) -> BigUint {
        &self.end - &self.start + 1u8
    }

    /// Refuses a range that ends beyond 2^bits.
    pub(crate) fn check_end(&self, bits: u32) -> Result<()> {
        let limit = BigUint::one() << bits;
        if self.end <= limit {
            return Ok(());
        }
        let error =
            error!(OutOfRange at Range: "the range ends past the limit of 2^{bits}; lower its end");
        Err(error.with_limit(limit))
    }

    /// The part of the range that lies in `start..=end`.
    pub(crate) fn clipped(&self, start: &BigUint, end: &BigUint) -> Option<Self> {
        let (start, end) = (start.max(&self.start), end.min(&self.end));
        (start <= end).then(|| Self { start: start.clone(), end: end.clone() })
    }
}

/// The two ends of `a..b` or `a..=b`, if the text is a range.
pub(crate) fn ends(text: &str) -> Result<Option<(&str, &str)>> {
    let Some((start, end)) = text.split_once("..") else {
        return Ok(None);
    };
    let end = end.strip_prefix('=').unwrap_or(end);
    if start.trim().is_empty() || end.trim().is_empty() || end.starts_with('.') {
        refuse!(Malformed: "'{}' is not a whole range; give both ends, as in a..b", excerpt(text));
    }
    Ok(Some((start, end)))
}

impl FromStr for Range {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((start, end)) = ends(text)? else {
            refuse!(Malformed at Range: "'{}' is not a range; give both ends, as in 5..5e5", excerpt(text));
        };
        Self::try_from([&notation::integer(start)?, &notation::integer(end)?])
    }
}

/// Makes a range from its least r and its greatest r.
impl TryFrom<[&BigInt; 2]> for Range {
    type Error = Error;

    fn try_from([start, end]: [&BigInt; 2]) -> Result<Self> {
        let natural = |n: &BigInt| {
            n.to_biguint().ok_or_else(|| {
                error!(Malformed at Range: "{} is negative; a range of r starts at 0 or above", excerpt(n))
            })
        };
        Self::new(natural(start)?, natural(end)?)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

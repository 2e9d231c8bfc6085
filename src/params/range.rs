//! The range of r.

use std::{fmt, str::FromStr};

use num_bigint::BigUint;
use num_traits::One;

use super::number;
use crate::error::{Error, Result, excerpt, refuse};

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
            refuse!("the range {start}..{end} is reversed; write {end}..{start}");
        }
        if range.passes(Self::MAX_BITS) {
            refuse!(PastLimit: "the range ends past the limit of 2^{}; lower its end", Self::MAX_BITS);
        }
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

    /// The number of integers in the range.
    pub(crate) fn width(&self) -> BigUint {
        &self.end - &self.start + 1u8
    }

    /// Whether the range reaches beyond 2^bits.
    pub(crate) fn passes(&self, bits: u32) -> bool {
        self.end > BigUint::one() << bits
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
        refuse!("'{}' is not a whole range; give both ends, as in a..b", excerpt(text));
    }
    Ok(Some((start, end)))
}

impl FromStr for Range {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((start, end)) = ends(text)? else {
            refuse!("'{}' is not a range; give both ends, as in 5..5e5", excerpt(text));
        };
        let natural = |text| match number::integer(text)?.to_biguint() {
            Some(n) => Ok::<_, Error>(n),
            None => refuse!("{} is negative; a range of r starts at 0 or above", excerpt(text)),
        };
        Self::new(natural(start)?, natural(end)?)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

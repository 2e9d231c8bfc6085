//! The values in rows of results, and a rounded decimal.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Message, Result, excerpt, require};

/// A value in a row of results, typed so that each front end can write it in its own way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A yes or a no.
    Flag(bool),
    /// A natural number that is small as a rule.
    Count(BigUint),
    /// An integer that is long as a rule.
    Integer(BigInt),
    /// A list of integers.
    Integers(Vec<BigInt>),
    /// Primes with their exponents.
    Factors(Vec<(BigUint, u32)>),
    /// A real number.
    Real(f64),
    /// Text.
    Text(String),
    /// Several remarks.
    Notes(Vec<String>),
    /// Text that may name settings.
    Message(Message),
}

/// A decimal as it was written, which stands for every number that rounds to it. Places past the
/// twelfth are not compared.
///
/// ```
/// let mut claim = cpinch::Claim::new(97, 103);
/// claim.rho = Some("1.013".parse()?);
/// assert!(cpinch::verify(&claim).is_valid());
/// claim.rho = Some("1.0130".parse()?);
/// assert!(!cpinch::verify(&claim).is_valid());
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal(String);

impl Decimal {
    fn value(&self) -> Option<f64> {
        self.0.replace(',', ".").parse().ok()
    }

    pub(super) fn stands_for(&self, x: f64) -> bool {
        let after_the_point = self.0.split_once(['.', ',']).map_or("", |(_, rest)| rest);
        let places = after_the_point.bytes().take_while(u8::is_ascii_digit).count().min(12);
        self.value()
            .is_some_and(|value| (value - x).abs() <= 0.5 / 10f64.powi(places as i32) + 1e-12)
    }
}

/// Reads a decimal with a point or a comma.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let decimal = Self(text.into());
        require!(decimal.value().is_some(), Malformed: "'{}' is no decimal; write it like 1.75", excerpt(text));
        Ok(decimal)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

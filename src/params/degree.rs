//! The embedding degree k.

use std::{fmt, str::FromStr};

use num_traits::ToPrimitive;

use super::number;
use crate::error::{Error, Result, excerpt};

/// The embedding degree k, the order of q modulo r: 2 ≤ k ≤ 10,000.
///
/// ```
/// use cpinch::EmbeddingDegree;
/// assert_eq!(EmbeddingDegree::new(12)?.get(), 12);
/// assert!(EmbeddingDegree::new(1).is_err());
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EmbeddingDegree(u32);

impl EmbeddingDegree {
    pub(crate) const MAX: u32 = 10_000;
    /// Only `generate` takes it.
    pub(crate) const ONE: Self = Self(1);

    /// Checks the limits.
    pub fn new(k: u32) -> Result<Self, Error> {
        (2..=Self::MAX).contains(&k).then_some(Self(k)).ok_or_else(|| out_of_range(k))
    }

    /// The number k.
    pub fn get(self) -> u32 {
        self.0
    }

    /// The primes that divide k, ascending.
    fn prime_factors(self) -> Vec<u32> {
        let (mut primes, mut rest) = (Vec::new(), self.0);
        while rest > 1 {
            let p = (2..=rest.isqrt()).find(|p| rest % p == 0).unwrap_or(rest);
            primes.push(p);
            rest /= p;
        }
        primes.dedup();
        primes
    }

    /// φ(k), the number of primitive k-th roots of unity.
    pub(crate) fn totient(self) -> u32 {
        self.prime_factors().iter().fold(self.0, |n, p| n / p * (p - 1))
    }
}

/// The m such that F_(q^k) is pairing-friendly just when q ≡ 1 (mod m). Koblitz and Menezes ask
/// for k = 2^i·3^j with i > 0; m is 12, or 4 if j = 0.
pub(crate) fn friendly_field_modulus(k: u64) -> Option<u32> {
    match k >> k.trailing_zeros() {
        odd if odd == k => None,
        1 => Some(4),
        odd => (odd == 3u64.pow(odd.ilog(3))).then_some(12),
    }
}

fn out_of_range(k: impl fmt::Display) -> Error {
    let most = EmbeddingDegree::MAX;
    Error::new(format!("k = {} is out of range; give a degree from 2 to {most}", excerpt(k)))
}

impl FromStr for EmbeddingDegree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(number::integer(text)?.to_u32().ok_or_else(|| out_of_range(text))?)
    }
}

impl fmt::Display for EmbeddingDegree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

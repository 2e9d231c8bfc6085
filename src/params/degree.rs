//! The embedding degree k.

use std::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::arith::primes::factor::distinct_factors;
use crate::error::{Error, Result, error, excerpt};
use crate::notation;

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
    /// k = 1, which [`new`](Self::new) refuses since triples with k = 1 cannot be counted or
    /// listed. Only a [`Request`](crate::Request) takes it.
    pub const ONE: Self = Self(1);

    /// Returns k as an embedding degree, or an error unless it is from 2 to 10,000.
    pub fn new(k: u32) -> Result<Self, Error> {
        (2..=Self::MAX).contains(&k).then_some(Self(k)).ok_or_else(|| out_of_range(&k.into()))
    }

    /// The number k.
    pub fn get(self) -> u32 {
        self.0
    }

    /// φ(k), the number of primitive k-th roots of unity.
    pub(crate) fn totient(self) -> u32 {
        distinct_factors(self.0.into())
            .into_iter()
            .fold(self.0, |n, p| n / p as u32 * (p as u32 - 1))
    }
}

/// Returns the m such that F_(q^k) is pairing-friendly just when q ≡ 1 (mod m). Koblitz and Menezes
/// ask for k = 2^i·3^j with i > 0; m is 12, or 4 if j = 0. Any other k gives `None`.
pub(crate) fn friendly_field_modulus(k: u64) -> Option<u32> {
    match k >> k.trailing_zeros() {
        odd if odd == k => None,
        1 => Some(4),
        odd => (odd == 3u64.pow(odd.ilog(3))).then_some(12),
    }
}

fn out_of_range(k: &BigInt) -> Error {
    let most = EmbeddingDegree::MAX;
    error!(OutOfRange at K: "k = {} is out of range; give a degree from 2 to {most}", excerpt(k))
        .with_limit(if *k < 2.into() { 2 } else { most })
}

impl TryFrom<&BigInt> for EmbeddingDegree {
    type Error = Error;

    fn try_from(k: &BigInt) -> Result<Self> {
        Self::new(k.to_u32().ok_or_else(|| out_of_range(k))?)
    }
}

impl FromStr for EmbeddingDegree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::try_from(&notation::integer(text)?)
    }
}

impl fmt::Display for EmbeddingDegree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

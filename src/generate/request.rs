//! What a caller asks `generate` for.

use num_bigint::BigUint;

use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};

/// Where r comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subgroup {
    /// Random primes of exactly so many bits, up to 2048.
    Bits(u32),
    /// Random primes that are just long enough for [`Request::security`].
    ForSecurity,
    /// This prime.
    Prime(BigUint),
    /// Random products of two primes, of so many bits in all, up to 3072.
    CompositeBits(u32),
    /// The product of these two primes.
    Factors([BigUint; 2]),
    /// This composite, whose factors need not be known since k = 1.
    Unfactored(BigUint),
}

/// The parameters that are wanted. [`Request::new`] gives the defaults, and any field may then be set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Where r comes from.
    pub subgroup: Subgroup,
    /// The embedding degrees. A random r takes just one.
    pub degrees: Vec<EmbeddingDegree>,
    /// The D to try. By default they are those up to 1000, and for a composite r of over 1024 bits
    /// only those of class number up to 8.
    pub discriminants: Option<Vec<Discriminant>>,
    /// The ceiling on ln q / ln r, by default 8.
    pub rho: Rho,
    /// The number of triples, by default 1. A random r gives one, and a given r gives them all.
    pub limit: u64,
    /// The exact length of q, up to 16,384 bits. By default the least q is taken.
    pub q_bits: Option<u64>,
    /// The estimated bits of security, up to 512, for which the size of q is picked or checked.
    pub security: Option<u64>,
    /// 2^this divides r − 1. It may be up to 512.
    pub r_two_adicity: u32,
    /// 2^this divides q − 1. It may be up to 512.
    pub q_two_adicity: u32,
    /// Whether F_(q^k) must be pairing-friendly, as Koblitz and Menezes define it.
    pub friendly_field: bool,
    /// Whether to build a curve and a point for each triple. It is true by default.
    pub curve: bool,
    /// The same seed gives the same parameters in every release. By default a seed is drawn, but the
    /// primes of a composite r then come from the system's randomness, as secrets must.
    pub seed: Option<u64>,
}

impl Request {
    /// A request for one curve, with the least q.
    pub fn new(k: EmbeddingDegree, subgroup: Subgroup) -> Self {
        Self {
            subgroup,
            degrees: vec![k],
            discriminants: None,
            rho: Rho::MAX,
            limit: 1,
            q_bits: None,
            security: None,
            r_two_adicity: 0,
            q_two_adicity: 0,
            friendly_field: false,
            curve: true,
            seed: None,
        }
    }
}

/// The longest composite r.
pub(crate) const MAX_COMPOSITE_BITS: u32 = 3072;
pub(crate) const MAX_Q_BITS: u64 = 16_384;
/// The largest exponent of 2 that may be asked of r − 1 or of q − 1.
pub(crate) const MAX_TWO_ADICITY: u64 = 512;
pub(crate) const MAX_SECURITY: u64 = 512;

impl Subgroup {
    pub(crate) fn is_composite(&self) -> bool {
        matches!(self, Self::CompositeBits(_) | Self::Factors(_) | Self::Unfactored(_))
    }

    /// The length of a random r, or `None` for a given one.
    pub(crate) fn drawn_bits(&self) -> Option<u32> {
        match self {
            Self::Bits(bits) | Self::CompositeBits(bits) => Some(*bits),
            _ => None,
        }
    }

    /// A given r.
    pub(crate) fn given(&self) -> Option<BigUint> {
        match self {
            Self::Prime(r) | Self::Unfactored(r) => Some(r.clone()),
            Self::Factors([p1, p2]) => Some(p1 * p2),
            _ => None,
        }
    }

    /// The length of r, once that is settled.
    pub(crate) fn bits(&self) -> u64 {
        self.drawn_bits()
            .map(u64::from)
            .or_else(|| Some(self.given()?.bits()))
            .expect("the size of r is settled")
    }

    /// The r to search, once their size is settled and within the limits.
    pub(crate) fn range(&self) -> Range {
        let range = match self.given() {
            Some(r) => Range::new(r.clone(), r),
            None => {
                let least = BigUint::from(1u8) << (self.bits() - 1);
                Range::new(least.clone(), least * 2u8 - 1u8)
            }
        };
        range.expect("the sizes are within the limits")
    }
}

//! A claim that has passed its first checks.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::claim::Claim;
use crate::curve::order::order;
use crate::curve::weierstrass::Curve;
use crate::error::{Result, require};

/// A claim whose q is an odd prime, and whose r is a prime or an odd number above 1.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub claim: &'a Claim,
    pub r: &'a BigUint,
    pub q: &'a BigUint,
    pub r_is_prime: bool,
    pub curve: Option<Curve>,
}

impl Case<'_> {
    /// q + 1 − t, for a t within the Hasse bound.
    pub fn order(&self, t: &BigInt) -> BigUint {
        order(self.q, t)
    }

    /// 4q − t², which is positive just when t is within the Hasse bound.
    pub fn gap(&self, t: &BigInt) -> BigInt {
        gap(&self.claim.q, t)
    }
}

fn gap(q: &BigInt, t: &BigInt) -> BigInt {
    4 * q - t * t
}

/// Returns 4q − t², or fails if t is outside the Hasse bound.
pub(super) fn positive_gap(q: &BigInt, t: &BigInt) -> Result<BigUint> {
    let gap = gap(q, t);
    require!(gap.is_positive(), WrongOrder at T: "t is outside the Hasse bound |t| <= 2 sqrt(q)");
    Ok(gap.into_parts().1)
}

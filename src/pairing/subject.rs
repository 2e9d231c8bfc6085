//! The curve that a pairing is wanted on, and its numbers of points over larger fields.

use num_bigint::{BigInt, BigUint};

use super::claim::TowerClaim;
use crate::curve::order::{order, order_over};
use crate::curve::weierstrass::{Curve, Point};
use crate::error::{Result, excerpt, refuse};

/// A verified ordinary curve with 2 ≤ k ≤ 64 and r ≥ 5, and a point of order r.
pub(crate) struct Subject {
    pub k: usize,
    pub r: BigUint,
    /// The known prime factors of r, and any unfactored part.
    pub primes: Vec<BigUint>,
    pub t: BigInt,
    pub curve: Curve,
    pub point: Point,
}

impl Subject {
    pub fn order(&self) -> BigUint {
        order(&self.curve.q, &self.t)
    }

    pub(super) fn twist_degree(&self, claim: &TowerClaim) -> Result<usize> {
        let degree =
            if claim.quadratic_twist { 2 } else { self.curve.largest_twist_degree(self.k) };
        if !self.k.is_multiple_of(degree) {
            refuse!(WrongTower at Twist: "k = {} is odd, so G2 lies on no quadratic twist", self.k);
        }
        match &claim.twist_degree {
            Some(claimed) if *claimed != degree.into() => {
                refuse!(WrongTower at Twist: "the twist has the degree {degree} and not {}", excerpt(claimed))
            }
            _ => Ok(degree),
        }
    }

    /// Checks PBC's nk, the number of points over F_(q^k), and hk = nk/r².
    pub(super) fn check_whole_order(&self, claim: &TowerClaim) -> Result<()> {
        let points = || BigInt::from(order_over(&self.curve.q, &self.t, self.k));
        if claim.whole_order.as_ref().is_some_and(|nk| *nk != points()) {
            refuse!(WrongTower: "nk is not the number of points over F_(q^k)");
        }
        if claim
            .whole_cofactor
            .as_ref()
            .is_some_and(|hk| hk * BigInt::from(self.r.pow(2)) != points())
        {
            refuse!(WrongTower: "hk is not the number of points over F_(q^k), over r^2");
        }
        Ok(())
    }
}

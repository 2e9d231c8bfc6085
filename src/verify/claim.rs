//! What is claimed of a curve.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::curve::weierstrass::{Curve, Point};
use crate::pairing::TowerClaim;

/// Parameters to be checked. Every number that is given is checked, and what is missing is derived.
///
/// Nothing is assumed of them, so they are plain integers of either sign.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The size of the field.
    pub q: BigInt,
    /// The order of the subgroup. Without it, r is the largest prime factor of the number of points.
    /// That needs the trace, or a curve over a field of up to 60 bits, whose points are then counted.
    pub r: Option<BigInt>,
    /// The trace.
    pub t: Option<BigInt>,
    /// The number of points over r.
    pub cofactor: Option<BigInt>,
    /// The number of points.
    pub order: Option<BigInt>,
    /// The embedding degree.
    pub k: Option<BigInt>,
    /// D, or any discriminant of its field, of either sign.
    pub d: Option<BigInt>,
    /// The a and b of y² = x³ + ax + b.
    pub curve: Option<[BigInt; 2]>,
    /// The x and y of a point of order r on that curve.
    pub point: Option<[BigInt; 2]>,
    /// Whether r may be composite.
    pub composite: bool,
    /// The two primes of a composite r.
    pub factors: Option<[BigInt; 2]>,
    /// The j-invariant. Without a curve it stands for its twist of the right order, which is how a curve
    /// is had past the limit on the class number.
    pub j: Option<BigInt>,
    /// Any parts of the tower, the twist, G2 and the pairing.
    pub tower: Option<Box<TowerClaim>>,
    /// The order of q modulo the whole number of points, which some tools call the embedding degree.
    pub(crate) degree_of_order: Option<BigInt>,
}

impl Claim {
    /// The claim that a curve over F_q has a subgroup of order r. Any other field may then be set.
    pub fn new(r: impl Into<BigInt>, q: impl Into<BigInt>) -> Self {
        Self { r: Some(r.into()), q: q.into(), ..Self::default() }
    }

    /// The curve that it gives, for a positive q.
    pub(crate) fn given_curve(&self) -> Option<Curve> {
        let [a, b] = self.curve.as_ref()?.each_ref().map(|n| self.in_field(n));
        Some(Curve { a, b, q: self.q.magnitude().clone() })
    }

    /// The point that it gives, for a positive q.
    pub(crate) fn given_point(&self) -> Option<Point> {
        let [x, y] = self.point.as_ref()?.each_ref().map(|n| self.in_field(n));
        Some(Point { x, y })
    }

    /// n mod q, for a positive q.
    pub(crate) fn in_field(&self, n: &BigInt) -> BigUint {
        n.mod_floor(&self.q).into_parts().1
    }
}

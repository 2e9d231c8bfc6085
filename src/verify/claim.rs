//! The input of `verify`.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::value::Decimal;
use crate::arith::primes::is_prime;
use crate::curve::weierstrass::{Curve, Point};
use crate::error::{Result, Setting, error, refuse};
use crate::notation::MAX_BITS;
use crate::pairing::TowerClaim;

/// The parameters of a curve, to be checked by `verify`. Every number that is given is checked, and
/// what is missing is derived.
///
/// Nothing is assumed of the numbers, so they are plain integers of either sign, of up to
/// [`MAX_BITS`] bits. `Debug` does not show the factors. The example of
/// [`verify()`](crate::verify()) makes one.
#[derive(Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The number of elements of the field.
    pub q: BigInt,
    /// The order of the subgroup, by default the largest prime factor of the number of points. The
    /// default needs that number, the trace, or a curve over a field of up to 60 bits, whose points
    /// are then counted.
    pub r: Option<BigInt>,
    /// The trace.
    pub t: Option<BigInt>,
    /// The number of points divided by r.
    pub cofactor: Option<BigInt>,
    /// The number of points.
    pub order: Option<BigInt>,
    /// The embedding degree.
    pub k: Option<BigInt>,
    /// The CM discriminant D, or D times a square, such as the discriminant of Q(√−D). Its sign is
    /// ignored.
    pub d: Option<BigInt>,
    /// The a and b of y² = x³ + ax + b.
    pub curve: Option<[BigInt; 2]>,
    /// The x and y of a point of order r on `curve`.
    pub point: Option<[BigInt; 2]>,
    /// Whether r may be composite.
    pub composite: bool,
    /// The two primes of a composite r.
    pub factors: Option<[BigInt; 2]>,
    /// The j-invariant. If no curve is given, the curve with this j and the right number of points
    /// is taken. That allows a D whose class number is too large for the CM method here.
    pub j: Option<BigInt>,
    /// Any parts of the tower of fields, the twist, the generator of G2 and the pairing's value.
    pub tower: Option<Box<TowerClaim>>,
    /// The order of q modulo the whole number of points, which some tools call the embedding
    /// degree.
    pub degree_of_order: Option<BigInt>,
    /// A published n or "order", which is r in standards and the number of points elsewhere. It is
    /// taken as r if it is prime and no r is given, and otherwise as the number of points.
    pub n: Option<BigInt>,
    /// The Miller loop length T of the ate pairing, as [`Tower::ate_loop`](crate::Tower::ate_loop)
    /// gives it.
    pub ate_loop: Option<BigInt>,
    /// The u of 4q = t² + D·u², of either sign.
    pub u: Option<BigInt>,
    /// ln q / ln r.
    pub rho: Option<Decimal>,
    /// Whether `u` and `rho` may mean something else, such as a family's parameter and a bound. A
    /// value that differs is then left unconfirmed, and the claim does not fail.
    pub lenient: bool,
}

crate::secret::debug_without_secret!(
    Claim: q, r, t, cofactor, order, k, d, curve, point, composite, j, tower, degree_of_order, n, ate_loop, u, rho, lenient; factors
);

impl Claim {
    /// The claim that a curve over F_q has a subgroup of order r. Other fields may then be set.
    pub fn new(r: impl Into<BigInt>, q: impl Into<BigInt>) -> Self {
        Self { r: Some(r.into()), q: q.into(), ..Self::default() }
    }

    /// Refuses a number that is too long to be checked.
    pub(super) fn check_limits(&self) -> Result<()> {
        fn both(pair: &Option<[BigInt; 2]>) -> &[BigInt] {
            pair.as_ref().map_or(&[], |pair| pair)
        }
        let parts = [
            (Setting::Q, std::slice::from_ref(&self.q)),
            (Setting::R, self.r.as_slice()),
            (Setting::T, self.t.as_slice()),
            (Setting::Cofactor, self.cofactor.as_slice()),
            (Setting::Order, self.order.as_slice()),
            (Setting::Order, self.n.as_slice()),
            (Setting::K, self.k.as_slice()),
            (Setting::K, self.degree_of_order.as_slice()),
            (Setting::D, self.d.as_slice()),
            (Setting::J, self.j.as_slice()),
            (Setting::U, self.u.as_slice()),
            (Setting::Ate, self.ate_loop.as_slice()),
            (Setting::Coefficients, both(&self.curve)),
            (Setting::Point, both(&self.point)),
            (Setting::Factors, both(&self.factors)),
        ];
        for (setting, numbers) in parts {
            if let Some(bits) = numbers.iter().map(BigInt::bits).find(|&bits| bits > MAX_BITS) {
                let error = error!(OutOfRange: "{setting} has {bits} bits, and the limit is {MAX_BITS}; check it");
                return Err(error.at(setting).with_limit(MAX_BITS));
            }
        }
        Ok(())
    }

    /// Returns a copy with `n` moved to `r` or `order`.
    pub(super) fn with_n_resolved(&self) -> Result<Self> {
        let mut claim = self.clone();
        let Some(n) = claim.n.take() else { return Ok(claim) };
        if claim.r.is_none() && is_prime(&n) {
            claim.r = Some(n);
            return Ok(claim);
        }
        if claim.order.as_ref().is_some_and(|order| *order != n) {
            refuse!(Conflict at Order: "the number of points is given twice, and the two disagree");
        }
        let divides_n = |h: &&BigInt| h.bits() > 0 && n.is_multiple_of(h);
        claim.r = claim.r.or_else(|| claim.cofactor.as_ref().filter(divides_n).map(|h| &n / h));
        claim.order = Some(n);
        Ok(claim)
    }

    /// The curve, reduced modulo q, which must be positive.
    pub(crate) fn given_curve(&self) -> Option<Curve> {
        let [a, b] = self.curve.as_ref()?.each_ref().map(|n| self.in_field(n));
        Some(Curve { a, b, q: self.q.magnitude().clone() })
    }

    /// The point, reduced modulo q, which must be positive.
    pub(crate) fn given_point(&self) -> Option<Point> {
        let [x, y] = self.point.as_ref()?.each_ref().map(|n| self.in_field(n));
        Some(Point { x, y })
    }

    /// n mod q, for a positive q.
    pub(crate) fn in_field(&self, n: &BigInt) -> BigUint {
        n.mod_floor(&self.q).into_parts().1
    }
}

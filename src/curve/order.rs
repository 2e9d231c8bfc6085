//! Whether a curve has n points, where n is in the Hasse interval and r divides it.
//!
//! A point that n does not kill refutes it, and so does a point of the twist that 2q + 2 − n does
//! not. But a wrong n may kill every point. So a proof needs more, and one of these gives it:
//!
//! - The points are counted.
//! - The orders of some points have a least common multiple M > 4√q. The true order is n modulo M,
//!   and the interval holds only one such number. Mestre showed that such points exist for
//!   q > 457, but to see their orders takes some factors of n or of the twist's order.
//! - j is a root of the class polynomial of D. Then Frobenius is (t + u√−D)/2 up to a unit, and
//!   points refute each other unit.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::cm::{MAX_CLASS_NUMBER, unit_multiples};
use super::hilbert::class_polynomial;
use super::weierstrass::{Curve, Sample};
use crate::arith::primes::factor::{Factorization, ROUGH};
use crate::arith::quadratic::forms::class_number;
use crate::params::Discriminant;

/// The points tried, on the curve and its twist together.
const SAMPLES: usize = 64;
/// Of those, how many have their orders worked out, if q is longer than a word.
const DEAR_SAMPLES: usize = 8;
/// No larger D is known to have a class number within the limit, so it is not worth computing.
const LARGEST_D: u64 = 100_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Finding {
    Proven,
    /// n kills every point that was tried, and one has the order r, or a factor of it if r is
    /// composite.
    Evidence,
    NoPointOfOrderR,
    Refuted,
}

/// Computed by the first row that needs it: `None` past the limit.
type SharedPolynomial = Arc<OnceLock<Option<Vec<BigInt>>>>;

/// Keeps the class polynomials that rows have needed.
#[derive(Default)]
pub(crate) struct OrderProver(Mutex<BTreeMap<Discriminant, SharedPolynomial>>);

/// What the points so far have shown.
struct Evidence {
    /// The claimed orders of the curve and of its twist.
    orders: [BigUint; 2],
    samples: Vec<Sample>,
    /// A divisor of the least common multiple of the points' orders.
    known: BigUint,
    /// Unfactored parts of the orders, each with a prime of which a point's order is a multiple.
    rough: Vec<BigUint>,
}

impl OrderProver {
    /// `d` is the square-free part of 4q − t², if that is known.
    pub fn examine(
        &self,
        curve: &Curve,
        t: &BigInt,
        r: &BigUint,
        r_is_prime: bool,
        d: Option<Discriminant>,
    ) -> Finding {
        let order = |t: &BigInt| (BigInt::from(&curve.q + 1u8) - t).into_parts().1;
        if let Some(counted) = curve.counted_order() {
            return if counted == order(t) { Finding::Proven } else { Finding::Refuted };
        }
        let mut evidence = Evidence {
            orders: [order(t), order(&-t)],
            samples: Vec::new(),
            known: BigUint::one(),
            rough: Vec::new(),
        };
        let (mut samples, mut has_r) = (curve.samples().take(SAMPLES), false);
        let mut cofactor = evidence.orders[0].clone();
        while cofactor.is_multiple_of(r) {
            cofactor /= r;
        }
        while !has_r {
            let Some(sample) = samples.next() else {
                return Finding::NoPointOfOrderR;
            };
            if !evidence.add(sample) {
                return Finding::Refuted;
            }
            let sample = &evidence.samples[evidence.samples.len() - 1];
            has_r = !sample.is_on_twist && !sample.is_killed_by(&cofactor);
        }
        if r_is_prime {
            evidence.known = r.clone();
        }
        if evidence.pins_the_order(&curve.q) {
            return Finding::Proven;
        }
        let wanted = if curve.q.bits() > 64 { DEAR_SAMPLES } else { SAMPLES };
        if !samples
            .take(wanted.saturating_sub(evidence.samples.len()))
            .all(|sample| evidence.add(sample))
        {
            return Finding::Refuted;
        }
        let by_units = |d: Option<Discriminant>, evidence: &Evidence| {
            d.is_some_and(|d| self.has_cm(curve, d) && evidence.refutes_other_units(&curve.q, t, d))
        };
        // Two class polynomials cost nothing, and the others more than a search for factors.
        let (cheap, dear) = if d.is_some_and(|d| d.units() > 2) { (d, None) } else { (None, d) };
        let is_proven = by_units(cheap, &evidence)
            || evidence.with_factors(r, r_is_prime, &curve.q)
            || by_units(dear, &evidence);
        if is_proven { Finding::Proven } else { Finding::Evidence }
    }

    fn has_cm(&self, curve: &Curve, d: Discriminant) -> bool {
        let slot =
            self.0.lock().map(|mut slots| slots.entry(d).or_default().clone()).unwrap_or_default();
        let is_in_reach = || d.get() <= LARGEST_D && class_number(d) <= MAX_CLASS_NUMBER;
        slot.get_or_init(|| is_in_reach().then(|| class_polynomial(d))).as_ref().is_some_and(
            |polynomial| {
                let (j, q) = (BigInt::from(curve.j_invariant()), BigInt::from(curve.q.clone()));
                polynomial
                    .iter()
                    .rev()
                    .fold(BigInt::ZERO, |value, c| (value * &j + c) % &q)
                    .is_zero()
            },
        )
    }
}

impl Evidence {
    /// Takes a point, and says whether its claimed order kills it.
    fn add(&mut self, sample: Sample) -> bool {
        let is_killed = sample.is_killed_by(&self.orders[usize::from(sample.is_on_twist)]);
        self.samples.push(sample);
        is_killed
    }

    fn pins_the_order(&self, q: &BigUint) -> bool {
        let has_new_prime = self.rough.iter().any(|rough| rough.gcd(&self.known).is_one());
        (&self.known * if has_new_prime { ROUGH } else { 1 }).pow(2) > q * 16u8
    }

    fn refutes_other_units(&self, q: &BigUint, t: &BigInt, d: Discriminant) -> bool {
        let refutes = |other: &BigInt, sample: &Sample| {
            let trace = if sample.is_on_twist { -other } else { other.clone() };
            !sample.is_killed_by((BigInt::from(q + 1u8) - trace).magnitude())
        };
        let mut others = unit_multiples(q, t, d).into_iter().filter(|other| other != t);
        others.all(|other| self.samples.iter().any(|sample| refutes(&other, sample)))
    }

    /// Works out the points' orders as far as the factors of the claimed ones allow, and says
    /// whether that pins the order.
    fn with_factors(&mut self, r: &BigUint, r_is_prime: bool, q: &BigUint) -> bool {
        for (side, order) in self.orders.clone().iter().enumerate() {
            let (mut rest, mut e) = (order.clone(), 0);
            while r_is_prime && rest.is_multiple_of(r) {
                (rest, e) = (rest / r, e + 1);
            }
            let Factorization { mut powers, rest } = Factorization::of(&rest);
            powers.extend((e > 0).then(|| (r.clone(), e)));
            for i in (0..self.samples.len())
                .filter(|&i| usize::from(self.samples[i].is_on_twist) == side)
            {
                let sample = &self.samples[i];
                if !rest.is_one()
                    && !self.rough.contains(&rest)
                    && !sample.is_killed_by(&(order / &rest))
                {
                    self.rough.push(rest.clone());
                }
                for (p, e) in powers.iter().rev() {
                    if self.pins_the_order(q) {
                        return true;
                    }
                    let whole = p.pow(*e);
                    if !self.known.is_multiple_of(&whole) {
                        let multiples =
                            std::iter::successors(sample.multiple(&(order / whole)), |point| {
                                point.multiple(p)
                            });
                        self.known = self.known.lcm(&p.pow(multiples.count() as u32));
                    }
                }
            }
        }
        self.pins_the_order(q)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each curve is tried against every even trace, among them those that kill all its points.
    #[test]
    fn just_the_counted_order_is_proven() {
        let prover = OrderProver::default();
        for (q, a, b) in
            [(4357u64, 1, 0), (4423, 0, 1), (4423, 0, 2), (4099, 5, 7), (5477, 1, 0), (5477, 4, 0)]
        {
            let roots =
                |x: u64| (0..q).filter(|y| y * y % q == (x * x * x + a * x + b) % q).count();
            let counted = 1 + (0..q).map(roots).sum::<usize>() as i64;
            let (curve, bound) =
                (Curve { a: a.into(), b: b.into(), q: q.into() }, (4 * q).isqrt() as i64);
            for t in -bound..=bound {
                let n = q as i64 + 1 - t;
                let r = *crate::arith::primes::factor::factors(n as u64).last().unwrap();
                let finding = prover.examine(&curve, &t.into(), &r.into(), true, None);
                assert!(
                    finding != Finding::Evidence && (finding == Finding::Proven) == (n == counted),
                    "q = {q}, t = {t}"
                );
            }
        }
    }
}

//! Whether a curve has n points, where n is in the Hasse interval and r divides it.
//!
//! A point P with n·P ≠ 0 refutes n, and so does a point of the quadratic twist with (2q + 2 − n)·P
//! ≠ 0. But a wrong n may *kill* every point, that is, have n·P = 0. So a proof needs more, and any
//! one of these gives it:
//!
//! - The points are counted.
//! - The orders of some points have a least common multiple M > 4√q. The true order is n modulo M,
//!   and the Hasse interval holds only one such number. Mestre showed that such points exist for
//!   q > 457, but to see their orders takes some factors of n or of the twist's order.
//! - j is a root of the class polynomial of D. Then Frobenius is (t + u√−D)/2 up to a unit, and
//!   points can refute the order that each other unit would give.
//!
//! Where none of these proofs is feasible, the points are only evidence. A wrong n kills at most
//! half of the points of the curve, or else of its twist, so the curve and the twist are tried
//! equally often.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::cm::{class_polynomial, unit_multiples};
use super::weierstrass::{Curve, Sample};
use crate::arith::integer::is_square;
use crate::arith::primes::factor::{Factorization, ROUGH};
use crate::params::Discriminant;
use crate::runner::{Stoppable, StoppableSearch, Stopped};

/// The largest number of random points that are tested, half of them on the twist. A wrong order
/// passes them all with a probability below 2^-64.
const SAMPLES: usize = 128;
/// If q has over 64 bits, the orders of only this many points are computed, since that is slow.
const FACTORED_SAMPLES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finding {
    Proven,
    /// Unproven, but n killed every point that was tried, and a multiple of one of them has order
    /// r, or a factor of r if r is composite.
    Evidence,
    NoPointOfOrderR,
    Refuted,
}

/// Why the check ends before its last stage.
enum Early {
    Certain(Finding),
    Stopped,
}

impl From<Stopped> for Early {
    fn from(Stopped: Stopped) -> Self {
        Self::Stopped
    }
}

type Step = Result<(), Early>;

/// The points tried against one claimed trace, and what they have shown.
struct Trial<'a> {
    q: &'a BigUint,
    t: &'a BigInt,
    /// The claimed orders of the curve and of its twist.
    orders: [BigUint; 2],
    untried: Box<dyn Iterator<Item = Sample> + 'a>,
    /// The points tried so far, each killed by the claimed order of its curve.
    samples: Vec<Sample>,
    /// A divisor of the least common multiple of the samples' orders.
    known: BigUint,
    /// Unfactored parts of the claimed orders, each sharing a prime with the order of some sample.
    rough: Vec<BigUint>,
}

/// Tests whether the curve has q + 1 − t points. `d` is the square-free part of 4q − t², if that is
/// known.
pub(crate) fn examine(
    curve: &Curve,
    t: &BigInt,
    r: &BigUint,
    r_is_prime: bool,
    d: Option<Discriminant>,
) -> Stoppable<Finding> {
    if let Some(counted) = curve.counted_order() {
        return Ok(if counted == order(&curve.q, t) { Finding::Proven } else { Finding::Refuted });
    }
    let mut trial = Trial::new(curve, t);
    let mut steps = || {
        trial.find_point_of_order(r)?;
        if r_is_prime {
            trial.known = r.clone();
        }
        trial.stop_if_pinned()?;
        // An ordinary curve with j = 0 has D = 3, and one with j = 1728 has D = 1.
        if let Some(own) = curve.field_with_extra_units().filter(|_| !t.is_zero()) {
            trial.decide_among_units(own)?;
        }
        trial.extend_to(if curve.q.bits() > 64 { FACTORED_SAMPLES } else { SAMPLES })?;
        trial.work_out_orders(r, r_is_prime)?;
        if let Some(d) = d
            && class_polynomial::has_root(d, &curve.j_invariant(), &curve.q)?
        {
            trial.decide_among_units(d)?;
        }
        trial.extend_to(SAMPLES)
    };
    match steps() {
        Ok(()) => Ok(Finding::Evidence),
        Err(Early::Certain(finding)) => Ok(finding),
        Err(Early::Stopped) => Err(Stopped),
    }
}

/// q + 1 − t, for a t within the Hasse bound.
pub(crate) fn order(q: &BigUint, t: &BigInt) -> BigUint {
    (BigInt::from(q + 1u8) - t).into_parts().1
}

/// The trace over F_(q^n), by t_(n+1) = t·t_n − q·t_(n−1).
pub(crate) fn trace_over(q: &BigUint, t: &BigInt, n: usize) -> BigInt {
    let q = BigInt::from(q.clone());
    let step = |(previous, trace): (BigInt, BigInt), _| (trace.clone(), t * trace - &q * previous);
    (1..n).fold((BigInt::from(2), t.clone()), step).1
}

/// The number of points over F_(q^n).
pub(crate) fn order_over(q: &BigUint, t: &BigInt, n: usize) -> BigUint {
    order(&q.pow(n as u32), &trace_over(q, t, n))
}

/// Returns n/r^e and e, for the largest e with r^e | n.
fn without_factor(mut n: BigUint, r: &BigUint) -> (BigUint, u32) {
    let mut exponent = 0;
    while n.is_multiple_of(r) {
        n /= r;
        exponent += 1;
    }
    (n, exponent)
}

impl<'a> Trial<'a> {
    fn new(curve: &'a Curve, t: &'a BigInt) -> Self {
        let orders = [order(&curve.q, t), order(&curve.q, &-t)];
        Self {
            q: &curve.q,
            t,
            untried: Box::new(curve.random_samples(&orders[0])),
            orders,
            samples: Vec::new(),
            known: BigUint::one(),
            rough: Vec::new(),
        }
    }

    /// Tries new points until there are `count`. One that the claimed order of its curve does not
    /// kill refutes the claim.
    fn extend_to(&mut self, count: usize) -> Step {
        for sample in self.untried.by_ref().take(count.saturating_sub(self.samples.len())) {
            if !sample.is_killed_by(&self.orders[usize::from(sample.is_on_twist)])? {
                return Err(Early::Certain(Finding::Refuted));
            }
            self.samples.push(sample);
        }
        Ok(())
    }

    fn find_point_of_order(&mut self, r: &BigUint) -> Step {
        let (cofactor, _) = without_factor(self.orders[0].clone(), r);
        for i in 0..SAMPLES {
            self.extend_to(i + 1)?;
            let sample = &self.samples[i];
            if !sample.is_on_twist && !sample.is_killed_by(&cofactor)? {
                return Ok(());
            }
        }
        Err(Early::Certain(Finding::NoPointOfOrderR))
    }

    /// Ends the check as proven once the least common multiple of the points' orders exceeds 4√q,
    /// the width of the Hasse interval.
    fn stop_if_pinned(&self) -> Step {
        let has_new_prime = self.rough.iter().any(|rough| rough.gcd(&self.known).is_one());
        let least_multiple = &self.known * if has_new_prime { ROUGH } else { 1 };
        if least_multiple.pow(2) > self.q * 16u8 {
            Err(Early::Certain(Finding::Proven))
        } else {
            Ok(())
        }
    }

    /// Decides the trace of a curve whose Frobenius is known to lie in Q(√−D). The only other
    /// candidates are the traces of the Frobenius times a unit. Points are tried until they refute
    /// the claimed trace or all the others.
    fn decide_among_units(&mut self, d: Discriminant) -> Step {
        let gap = BigInt::from(self.q * 4u8) - self.t * self.t;
        if !is_square(&(gap.magnitude() * d.get())) {
            return Err(Early::Certain(Finding::Refuted));
        }
        let mut rivals = unit_multiples(self.q, self.t, d);
        rivals.retain(|rival| rival != self.t);
        for i in 0..SAMPLES {
            self.extend_to(i + 1)?;
            let sample = &self.samples[i];
            rivals = rivals.into_iter().those_that(|rival| {
                let trace = if sample.is_on_twist { -rival } else { rival.clone() };
                sample.is_killed_by(&order(self.q, &trace))
            })?;
            if rivals.is_empty() {
                return Err(Early::Certain(Finding::Proven));
            }
        }
        Ok(())
    }

    /// Works out the points' orders, as far as the factors of the claimed orders allow.
    fn work_out_orders(&mut self, r: &BigUint, r_is_prime: bool) -> Step {
        for (order, on_twist) in self.orders.clone().iter().zip([false, true]) {
            let (rest, exponent_of_r) =
                if r_is_prime { without_factor(order.clone(), r) } else { (order.clone(), 0) };
            let Factorization { mut powers, rest } = Factorization::of(&rest);
            powers.extend((exponent_of_r > 0).then(|| (r.clone(), exponent_of_r)));
            for sample in self.samples.iter().filter(|sample| sample.is_on_twist == on_twist) {
                let is_new = !rest.is_one() && !self.rough.contains(&rest);
                if is_new && !sample.is_killed_by(&(order / &rest))? {
                    self.rough.push(rest.clone());
                }
                for (p, exponent) in powers.iter().rev() {
                    self.stop_if_pinned()?;
                    let power = p.pow(*exponent);
                    if !self.known.is_multiple_of(&power) {
                        let (mut p_part, mut steps) = (sample.multiple(&(order / power))?, 0);
                        while let Some(point) = p_part {
                            (p_part, steps) = (point.multiple(p)?, steps + 1);
                        }
                        self.known = self.known.lcm(&p.pow(steps));
                    }
                }
            }
        }
        self.stop_if_pinned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each curve is tested against every even trace, including wrong ones whose q + 1 − t is a
    /// multiple of the order of every point.
    #[test]
    fn just_the_counted_order_is_proven() {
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
                let finding = examine(&curve, &t.into(), &r.into(), true, None).unwrap();
                assert!(
                    finding != Finding::Evidence && (finding == Finding::Proven) == (n == counted),
                    "q = {q}, t = {t}"
                );
            }
        }
    }
}

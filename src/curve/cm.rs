//! The CM method: from a triple to a curve with q + 1 − t points, and a point of order r.
//!
//! A root j mod q of the class polynomial gives a curve whose Frobenius is (t + u√−D)/2 up to
//! one of the w units. So it has w twists, of w different orders, and just one is wanted.

use std::collections::VecDeque;
use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::weierstrass::{Curve, Point, Sample};
use super::{hilbert, polynomial};
use crate::arith::{modular, primes::factor::Factorization, quadratic::forms::class_number};
use crate::error::{Result, refuse};
use crate::params::{Discriminant, EmbeddingDegree};
use crate::search::Triple;

pub(super) const MAX_CLASS_NUMBER: u64 = 200;

pub(crate) struct CurveBuilder {
    /// By ascending D, each class polynomial, computed when first needed.
    polynomials: Vec<(Discriminant, OnceLock<Vec<BigInt>>)>,
}

impl CurveBuilder {
    /// Refuses a class number past the limit. The discriminants ascend.
    pub fn new(discriminants: &[Discriminant]) -> Result<Self> {
        for &d in discriminants.iter().rev() {
            let h = class_number(d);
            if h > MAX_CLASS_NUMBER {
                refuse!(
                    "D = {d} has class number {h}, and --curve stops at {MAX_CLASS_NUMBER}; use a smaller D, or drop --curve"
                );
            }
        }
        Ok(Self { polynomials: discriminants.iter().map(|&d| (d, OnceLock::new())).collect() })
    }

    /// `None` for q = 3, where y² = x³ + ax + b is never ordinary.
    pub fn build(&self, triple: &Triple) -> Option<(Curve, Point)> {
        if triple.q == 3u8.into() {
            return None;
        }
        let cofactor = triple.cofactor();
        let curve = twist_of_order(self.twists(triple), &(&cofactor * &triple.r));
        // For k > 1 the r-part of the group is cyclic, so most points keep order r.
        let multiplier = if triple.k == EmbeddingDegree::ONE {
            cofactor / lesser_invariant(triple)
        } else {
            cofactor
        };
        let factors = match triple.factors() {
            Some(primes) => primes.to_vec(),
            None if triple.k == EmbeddingDegree::ONE => Factorization::of(&triple.r).into_factors(),
            None => Vec::new(),
        };
        let mut multiples =
            points(&curve).filter_map(|at| curve.multiple(&multiplier, &curve.point_above(at.x)));
        let point = multiples
            .find(|point| factors.is_empty() || curve.has_order(point, &triple.r, &factors));
        drop(multiples);
        Some((curve, point.expect("r divides the order")))
    }

    /// One curve for each class of F_q* modulo w-th powers, with the least number of its class.
    fn twists(&self, Triple { d, q, .. }: &Triple) -> Vec<Curve> {
        let (units, mut classes) = (d.units(), Vec::new());
        let is_new = |c: &BigUint| {
            let class = modular::power(c, &(q / units), q);
            !classes.contains(&class) && {
                classes.push(class);
                true
            }
        };
        let representatives = (1u64..).map(BigUint::from).filter(is_new).take(units as usize);
        match d.get() {
            3 => representatives.map(|b| Curve { a: BigUint::ZERO, b, q: q.clone() }).collect(),
            1 => representatives.map(|a| Curve { a, b: BigUint::ZERO, q: q.clone() }).collect(),
            _ => {
                let j = self.j_invariant(*d, q);
                let c = (q + 1728u32 - &j) % q;
                let curve = Curve { a: &j * &c * 3u8 % q, b: &j * &c * &c * 2u8 % q, q: q.clone() };
                representatives.map(|c| curve.twisted(&c)).collect()
            }
        }
    }

    fn j_invariant(&self, d: Discriminant, q: &BigUint) -> BigUint {
        let (_, slot) =
            &self.polynomials[self.polynomials.partition_point(|(other, _)| *other < d)];
        let modulus = BigInt::from(q.clone());
        let reduced = |coefficient: &BigInt| coefficient.mod_floor(&modulus).into_parts().1;
        polynomial::root(
            &Vec::from_iter(slot.get_or_init(|| hilbert::class_polynomial(d)).iter().map(reduced)),
            q,
        )
    }
}

/// The m of the group Z/m × Z/λ with m | λ. The group is O/(π − 1), so m is the largest integer
/// that divides π − 1.
fn lesser_invariant(Triple { d, t, u, .. }: &Triple) -> BigUint {
    let (t, u): (BigInt, BigInt) = (t - 2, u.clone().into());
    let [x, y] = if d.get() % 4 == 3 { [(t - &u) / 2, u] } else { [t / 2, u / 2] };
    x.gcd(&y).into_parts().1
}

/// The traces of the twists: those of (t + u√−D)/2 times each unit, where 4q = t² + D·u².
pub(crate) fn unit_multiples(q: &BigUint, t: &BigInt, d: Discriminant) -> Vec<BigInt> {
    let u = || ((BigInt::from(q * 4u8) - t * t) / d.get()).sqrt();
    let halves = match d.get() {
        1 => vec![t.clone(), u()],
        3 => vec![t.clone(), (t + 3 * u()) / 2, (t - 3 * u()) / 2],
        _ => vec![t.clone()],
    };
    let mut traces: Vec<BigInt> = halves.into_iter().flat_map(|t| [-&t, t]).collect();
    traces.sort();
    traces.dedup();
    traces
}

/// The one twist with n points, proven so by ruling out all the others.
///
/// A wrong twist has the group Z/m × Z/λ with m | λ. If n killed it, m would divide the norm of
/// a unit minus 1, at most 4, and λ a difference of two orders, at most 4√q. That needs q < 330.
/// So past the bound for counting, at least half of its points expose it.
fn twist_of_order(twists: Vec<Curve>, n: &BigUint) -> Curve {
    if let Some(curve) = twists.iter().find(|curve| curve.counted_order().as_ref() == Some(n)) {
        return curve.clone();
    }
    let mut rivals: VecDeque<_> = twists.iter().map(|curve| (curve, points(curve))).collect();
    loop {
        let (curve, mut points) = rivals.pop_front().expect("one twist has the order");
        if rivals.is_empty() {
            return curve.clone();
        }
        if points.next().expect("a point exposes each wrong twist").is_killed_by(n) {
            rivals.push_back((curve, points));
        }
    }
}

fn points(curve: &Curve) -> impl Iterator<Item = Sample> {
    curve.samples().filter(|sample| !sample.is_on_twist)
}

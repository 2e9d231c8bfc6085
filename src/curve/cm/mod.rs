//! The CM method: from a triple to a curve with q + 1 − t points, and a point of order r.
//!
//! A root j mod q of the class polynomial gives a curve whose Frobenius is (t + u√−D)/2 up to
//! one of the w units. So it has w twists, of w different orders, and just one is wanted.

pub(crate) mod class_polynomial;
mod fixed;
mod hilbert;
mod polynomial;

use std::collections::VecDeque;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::weierstrass::{Curve, Point, Sample};
use crate::arith::{modular, primes::factor::Factorization, quadratic::forms::class_number};
use crate::error::{Result, refuse};
use crate::params::{Discriminant, EmbeddingDegree};
use crate::search::Triple;
use class_polynomial::MAX_CLASS_NUMBER;

/// Refuses a class number past the limit. The discriminants ascend.
pub(crate) fn check_class_numbers(discriminants: &[Discriminant]) -> Result<()> {
    for &d in discriminants.iter().rev() {
        let h = class_number(d);
        if h > MAX_CLASS_NUMBER {
            refuse!(PastLimit: "D = {d} has class number {h}, and `curve` stops at {MAX_CLASS_NUMBER}; use a smaller D, or drop `curve`");
        }
    }
    Ok(())
}

/// The curve of a triple whose class number has been checked, and a point of order r. It is `None`
/// for q = 3, where y² = x³ + ax + b is never ordinary.
pub(crate) fn build(triple: &Triple, factors: Option<&[BigUint; 2]>) -> Option<(Curve, Point)> {
    if triple.q == 3u8.into() {
        return None;
    }
    let j = class_polynomial::root(triple.d, &triple.q);
    let curve = curve_with_j(triple, &j);
    let primes = match factors {
        Some(primes) => primes.to_vec(),
        None if triple.k == EmbeddingDegree::ONE => Factorization::of(&triple.r).into_factors(),
        None => Vec::new(),
    };
    let point = point_of_order_r(&curve, triple, &primes);
    Some((curve, point))
}

/// The twist with q + 1 − t points, for a root j of the class polynomial.
pub(crate) fn curve_with_j(triple: &Triple, j: &BigUint) -> Curve {
    twist_of_order(twists(triple, j), &(triple.cofactor() * &triple.r))
}

/// The first multiple of a point, by ascending x, that has order r. `primes` are those of an r that
/// is not itself known to be prime.
pub(crate) fn point_of_order_r(curve: &Curve, triple: &Triple, primes: &[BigUint]) -> Point {
    // For k > 1 the r-part of the group is cyclic, so the cofactor leaves most points of order r.
    let multiplier = match triple.k {
        EmbeddingDegree::ONE => triple.cofactor() / lesser_invariant(triple),
        _ => triple.cofactor(),
    };
    let mut multiples =
        points(curve).filter_map(|at| curve.multiple(&multiplier, &curve.point_above(at.x)));
    multiples
        .find(|point| primes.is_empty() || curve.has_order(point, &triple.r, primes))
        .expect("r divides the order")
}

/// One curve for each class of F_q* modulo w-th powers, made with the least number of its class.
fn twists(Triple { d, q, .. }: &Triple, j: &BigUint) -> Vec<Curve> {
    let units = d.units();
    let mut classes = std::collections::BTreeSet::new();
    let is_new = |c: &BigUint| classes.insert(modular::power(c, &(q / units), q));
    let representatives = (1u64..).map(BigUint::from).filter(is_new).take(units as usize);
    match d.get() {
        3 => representatives.map(|b| Curve { a: BigUint::ZERO, b, q: q.clone() }).collect(),
        1 => representatives.map(|a| Curve { a, b: BigUint::ZERO, q: q.clone() }).collect(),
        _ => {
            // With c = 1728 − j, the curve y² = x³ + 3jc·x + 2jc² has the invariant j.
            let c = (q + 1728u32 - j) % q;
            let curve = Curve { a: j * &c * 3u8 % q, b: j * &c * &c * 2u8 % q, q: q.clone() };
            representatives.map(|c| curve.twisted(&c)).collect()
        }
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

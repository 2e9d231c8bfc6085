//! The CM method: from q and t to a curve with q + 1 − t points, and a point of order r.
//!
//! A root j mod q of the class polynomial gives a curve whose Frobenius is (t + u√−D)/2 up to one
//! of the w units of Q(√−D). So the curve has w twists, of w different orders, and just one is
//! wanted.

mod cache;
pub(crate) mod class_polynomial;
mod complex;
mod hilbert;
mod invariant;
mod weber;

use std::collections::{BTreeSet, VecDeque};
use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::weierstrass::{Curve, Point, Sample};
use crate::arith::{modular, primes::factor::Factorization, quadratic::forms::class_number};
use crate::error::{Result, Setting, SettingValue, error};
use crate::params::{Discriminant, EmbeddingDegree};
use crate::runner::{Outbox, Runner, Stoppable, StoppableSearch};
use crate::search::Triple;
use class_polynomial::MAX_CLASS_NUMBER;

/// Below this D a class polynomial takes only hundredths of a second, so `prepare` skips it.
const SLOW_D: u64 = 100_000;

/// Fails if the class number of some D is too large for its curve to be built. `discriminants` must
/// be in ascending order.
pub(crate) fn check_class_numbers(discriminants: &[Discriminant]) -> Result<()> {
    for &d in discriminants.iter().rev().filter(|&&d| d != Discriminant::ALL) {
        let h = class_number(d);
        if h > MAX_CLASS_NUMBER {
            let error = error!(ClassNumber at D:
                "D = {d} has class number {h}, and " Curve " stops at {MAX_CLASS_NUMBER}; use a smaller D, or drop "
                Curve (" and {}", how_to_find_j(&d.get().into()))
            );
            return Err(error
                .with_limit(MAX_CLASS_NUMBER)
                .mended_by(Setting::Curve, SettingValue::Unset));
        }
    }
    Ok(())
}

/// Returns advice on finding j with PARI/GP, whose `polclass` needs the field's discriminant, hence
/// `quaddisc`.
pub(crate) fn how_to_find_j(d: &BigUint) -> String {
    format!(
        "give pairing or verify the row with a column j, which gp finds from its q: lift(polrootsmod(polclass(quaddisc(-{d})), q)[1])"
    )
}

/// For a search with one D, computes its class polynomial in advance, on all threads. During the
/// search one thread would compute it while the others waited.
pub(crate) fn prepare(discriminants: &[Discriminant], runner: &Runner) -> Result<()> {
    let &[d] = discriminants else { return Ok(()) };
    if d.get() < SLOW_D {
        return Ok(());
    }
    let work = |d, _: &Outbox<()>| {
        let _ = class_polynomial::of_weber(d);
        ControlFlow::Continue(())
    };
    runner
        .in_order(u64::MAX, &mut std::iter::once(d), &work, &mut |_, report| report(None, &|| 0.0))
}

/// Builds the curve of a triple, and a point of order r. `factors` holds the two prime factors of a
/// composite r. The result is `None` if the class number is past the limit, and for q = 3, where
/// y² = x³ + ax + b is never ordinary.
pub(crate) fn build(
    triple: &Triple,
    factors: Option<&[BigUint; 2]>,
) -> Stoppable<Option<(Curve, Point)>> {
    let Triple { k, d, r, q, .. } = triple;
    if *q == 3u8.into() {
        return Ok(None);
    }
    let Some(j) = class_polynomial::j_invariant(*d, q)? else { return Ok(None) };
    let cofactor = triple.cofactor();
    let curve = twist_of_order(&j, q, &(&cofactor * r))?.expect("one twist has the order");
    let primes = match factors {
        Some(primes) => primes.to_vec(),
        None if *k == EmbeddingDegree::ONE => Factorization::of(r).into_factors(),
        None => Vec::new(),
    };
    // For k > 1 the r-part of the group is cyclic, so multiplying by the cofactor turns most points
    // into points of order r. For k = 1 the group is Z/m × Z/λ with r | m | λ, so the cofactor
    // m·λ/r would send every point to infinity. The multiplier is then λ/r.
    let multiplier =
        if *k == EmbeddingDegree::ONE { cofactor / lesser_invariant(triple) } else { cofactor };
    let point = point_of_order(&curve, r, &multiplier, &primes)?;
    Ok(Some((curve, point)))
}

/// Multiplies the points of the curve by `multiplier`, in order of x, and returns the first product
/// that has order r. `primes` are the prime factors of r, and may be empty if r is prime.
pub(crate) fn point_of_order(
    curve: &Curve,
    r: &BigUint,
    multiplier: &BigUint,
    primes: &[BigUint],
) -> Stoppable<Point> {
    let point = points(curve).first_some(|at| {
        let multiple = curve.multiple(multiplier, &curve.point_above(at.x))?;
        multiple
            .into_iter()
            .first_that(|point| Ok(primes.is_empty() || curve.has_order(point, r, primes)?))
    })?;
    Ok(point.expect("r divides the order"))
}

/// Returns m, where the group of points is Z/m × Z/λ with m | λ. That group is O/(π − 1), for the
/// ring of integers O and the Frobenius π, so m is the largest integer that divides π − 1.
fn lesser_invariant(Triple { d, t, u, .. }: &Triple) -> BigUint {
    let (t, u): (BigInt, BigInt) = (t - 2, u.clone().into());
    let [x, y] = if d.get() % 4 == 3 { [(t - &u) / 2, u] } else { [t / 2, u / 2] };
    x.gcd(&y).into_parts().1
}

/// Returns the traces of all the twists: those of (t + u√−D)/2 times each unit.
pub(crate) fn unit_multiples(q: &BigUint, t: &BigInt, d: Discriminant) -> Vec<BigInt> {
    let u = || ((BigInt::from(q * 4u8) - t * t) / d.get()).sqrt();
    let up_to_sign = match d.get() {
        1 => vec![t.clone(), u()],
        3 => vec![t.clone(), (t + 3 * u()) / 2, (t - 3 * u()) / 2],
        _ => vec![t.clone()],
    };
    let mut traces: Vec<BigInt> = up_to_sign.into_iter().flat_map(|t| [-&t, t]).collect();
    traces.sort();
    traces.dedup();
    traces
}

/// Returns the twists with this j-invariant, for a q above 3. There is one for each coset of the
/// w-th powers in F_q*, where w = 6, 4 or 2 is the number of automorphisms, and it is built from
/// the least integer in that coset.
fn twists(j: &BigUint, q: &BigUint) -> Vec<Curve> {
    let c = (q + 1728u32 - j) % q;
    let units = if *j == BigUint::ZERO {
        6u32
    } else if c == BigUint::ZERO {
        4
    } else {
        2
    };
    let count = (q - 1u8).gcd(&units.into());
    let mut classes = BTreeSet::new();
    let is_new = |n: &BigUint| classes.insert(modular::power(n, &((q - 1u8) / &count), q));
    let representatives = (1u64..)
        .map(BigUint::from)
        .filter(is_new)
        .take(count.clone().try_into().expect("it is at most 6"));
    match units {
        6 => representatives.map(|b| Curve { a: BigUint::ZERO, b, q: q.clone() }).collect(),
        4 => representatives.map(|a| Curve { a, b: BigUint::ZERO, q: q.clone() }).collect(),
        _ => {
            // With c = 1728 − j, the curve y² = x³ + 3jc·x + 2jc² has the invariant j.
            let curve = Curve { a: j * &c * 3u8 % q, b: j * &c * &c * 2u8 % q, q: q.clone() };
            representatives.map(|n| curve.twisted(&n)).collect()
        }
    }
}

/// Returns the twist with n points, by ruling out all the others. If there is none, it returns
/// `None` or any twist.
///
/// A twist of another order has a group Z/m × Z/λ with m | λ. Suppose that n·P = 0 for all its
/// points. Then m divides the norm of ε − 1 for a unit ε ≠ 1, so m ≤ 4. And λ divides the
/// difference between n and the twist's order, so λ ≤ 4√q. An order m·λ ≤ 16√q needs q < 330. So
/// for a q too large for the points to be counted one by one, n·P ≠ 0 for at least half of the
/// points of that twist.
pub(crate) fn twist_of_order(j: &BigUint, q: &BigUint, n: &BigUint) -> Stoppable<Option<Curve>> {
    let twists = twists(j, q);
    if twists[0].counted_order().is_some() {
        return Ok(twists.into_iter().find(|curve| curve.counted_order().as_ref() == Some(n)));
    }
    let mut rivals: VecDeque<_> = twists.iter().map(|curve| (curve, points(curve))).collect();
    while let Some((curve, mut points)) = rivals.pop_front() {
        if rivals.is_empty() {
            return Ok(Some(curve.clone()));
        }
        let Some(point) = points.next() else { break };
        if point.is_killed_by(n)? {
            rivals.push_back((curve, points));
        }
    }
    Ok(None)
}

fn points(curve: &Curve) -> impl Iterator<Item = Sample> {
    curve.samples().filter(|sample| !sample.is_on_twist)
}

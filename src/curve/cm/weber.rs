//! The class polynomial of Weber's invariant: Π (X − c) over its conjugates c.
//!
//! Its coefficients are integers, so it is multiplied out in floating arithmetic and rounded.
//!
//! The absolute values of the coefficients of a product sum to at most Π (1 + |c|). Call log₂ of
//! this bound the product's *log bound*. Every factor and partial product is stored with the same
//! number of significant bits, counted down from its own log bound. Relative errors then only add,
//! so the precision needs to be just the log bound of the whole product plus some guard bits. The
//! result is still checked: every coefficient must lie within 2^-32 of an integer.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_traits::One;

use super::complex::{Precision, shifted};
use super::invariant::{Conjugate, Evaluator, Invariant};
use crate::field::{Integers, polynomial::product};
use crate::params::Discriminant;
use crate::runner::{
    Activity, Event, Outbox, Stop, Stoppable, StoppableSearch, interruption_point, pipeline,
};

/// Every computed coefficient must lie within 2^-`CHECKED_BITS` of an integer.
const CHECKED_BITS: u64 = 32;
/// Guard bits beyond `CHECKED_BITS`. Evaluating a conjugate loses up to 45 bits in its powers and
/// series, and the errors of thousands of factors and coefficients add up to fewer than 30.
const ROUNDING_BITS: u64 = 80;
/// If there are no more conjugates than this, no thread is started.
const CONJUGATES_PER_TASK: usize = 16;

/// A real polynomial in fixed point: `coefficients` divided by 2^(bits − ⌈`log_bound`⌉), where bits
/// is the working precision.
struct Approximation {
    coefficients: Vec<BigInt>,
    log_bound: f64,
}

/// Returns the coefficients of the class polynomial, from the constant term up to the leading 1.
pub(super) fn polynomial(d: Discriminant) -> Stoppable<Vec<BigInt>> {
    let invariant = Invariant::of(d);
    let conjugates = invariant.conjugates(d);
    let log_bound: f64 =
        conjugates.iter().map(|&conjugate| log_bound_of(invariant, conjugate)).sum();
    let guards = (0..3).map(|doublings| (CHECKED_BITS + ROUNDING_BITS) << (2 * doublings));
    let attempt = |guard| rounded_product(invariant, &conjugates, log_bound.ceil() as u64 + guard);
    Ok(guards.first_some(attempt)?.expect("the first guard is enough"))
}

/// Returns the log bound of a conjugate's `factor`.
fn log_bound_of(invariant: Invariant, conjugate: Conjugate) -> f64 {
    let log_abs = invariant.log_abs_bound(conjugate);
    let of_one = log_abs.max(0.0) + libm::log2(1.0 + libm::exp2(-log_abs.abs()));
    if conjugate.is_real { of_one } else { 2.0 * of_one }
}

/// Multiplies the conjugates' factors at a precision of `bits`, and rounds the coefficients.
/// Returns `None` if one is not close enough to an integer.
fn rounded_product(
    invariant: Invariant,
    conjugates: &[Conjugate],
    bits: u64,
) -> Stoppable<Option<Vec<BigInt>>> {
    let stop = Stop::current();
    let machine = stop.machine();
    let precision = Precision { places: bits, integers: Integers(machine.kernel) };
    let activity = Activity::begin("the class polynomial");
    let evaluator = Evaluator::new(invariant, precision);
    let part = |conjugates: &[Conjugate]| {
        let factor = |&conjugate: &Conjugate| {
            interruption_point()?;
            Ok(factor(&evaluator, conjugate, log_bound_of(invariant, conjugate), precision))
        };
        multiplied(conjugates.iter().map(factor).collect::<Stoppable<_>>()?, precision)
    };
    let portions = conjugates.chunks(CONJUGATES_PER_TASK);
    let mut parts = Vec::new();
    if portions.len() > 1 && machine.threads > 1 {
        let work = |conjugates, outbox: &Outbox<Stoppable<_>>| outbox.send(part(conjugates));
        // If the threads cannot be started, the loop below does the remaining work on this thread.
        let _ = pipeline::in_order(
            &stop,
            machine.threads,
            &mut portions.clone(),
            &work,
            &mut |event| {
                if let Event::Message(part) = event {
                    parts.push(part?);
                    activity.reach(parts.len() as f64 / (portions.len() + 1) as f64)?;
                }
                Ok(ControlFlow::Continue(()))
            },
        );
    }
    for conjugates in portions.clone().skip(parts.len()) {
        parts.push(part(conjugates)?);
        activity.reach(parts.len() as f64 / (portions.len() + 1) as f64)?;
    }
    Ok(rounded(multiplied(parts, precision)?, bits))
}

/// Returns X − c if the conjugate c is real, and otherwise X² − 2·Re(c)·X + |c|².
fn factor(
    evaluator: &Evaluator,
    conjugate: Conjugate,
    log_bound: f64,
    precision: Precision,
) -> Approximation {
    let value = evaluator.value(conjugate);
    let scaled = |n: &BigInt, exponent: i64| shifted(n, exponent - log_bound.ceil() as i64);
    let leading = scaled(&precision.one().re, 0);
    let coefficients = match conjugate.is_real {
        true => vec![-scaled(&value.mantissa.re, value.exponent), leading],
        false => {
            let norm = scaled(&precision.norm(&value.mantissa), 2 * value.exponent);
            vec![norm, -scaled(&value.mantissa.re, value.exponent + 1), leading]
        }
    };
    Approximation { coefficients, log_bound }
}

/// Multiplies the approximations with a balanced product tree.
fn multiplied(mut factors: Vec<Approximation>, precision: Precision) -> Stoppable<Approximation> {
    if factors.len() == 1 {
        return Ok(factors.remove(0));
    }
    let second = multiplied(factors.split_off(factors.len() / 2), precision)?;
    let first = multiplied(factors, precision)?;
    interruption_point()?;
    let log_bound = first.log_bound + second.log_bound;
    let places_of = |log_bound: f64| precision.places as i64 - log_bound.ceil() as i64;
    let excess = places_of(first.log_bound) + places_of(second.log_bound) - places_of(log_bound);
    let coefficients = product(&precision.integers, &first.coefficients, &second.coefficients);
    let coefficients = coefficients.into_iter().map(|c| shifted(&c, -excess)).collect();
    Ok(Approximation { coefficients, log_bound })
}

fn rounded(whole: Approximation, bits: u64) -> Option<Vec<BigInt>> {
    let places =
        bits.checked_sub(whole.log_bound.ceil() as u64).filter(|&places| places > CHECKED_BITS)?;
    let rounded = |coefficient: BigInt| {
        let nearest: BigInt = (&coefficient + (BigInt::one() << (places - 1))) >> places;
        let error = coefficient - (&nearest << places);
        (error.bits() + CHECKED_BITS <= places).then_some(nearest)
    };
    whole.coefficients.into_iter().map(rounded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::quadratic::forms::class_number;

    fn attempt(d: Discriminant, guard: u64, dropped: usize) -> Option<Vec<BigInt>> {
        let invariant = Invariant::of(d);
        let conjugates = &invariant.conjugates(d)[dropped..];
        let log_bound: f64 =
            conjugates.iter().map(|&conjugate| log_bound_of(invariant, conjugate)).sum();
        rounded_product(invariant, conjugates, log_bound.ceil() as u64 + guard).unwrap()
    }

    #[test]
    fn every_class_of_d_rounds_at_the_first_precision() {
        for d in (5..700).chain(100_001..100_025).chain([1_000_003]).flat_map(Discriminant::new) {
            let polynomial =
                attempt(d, CHECKED_BITS + ROUNDING_BITS, 0).unwrap_or_else(|| panic!("D = {d}"));
            let degree = class_number(d) * if d.get() % 8 == 3 { 3 } else { 1 };
            assert_eq!(polynomial.len() as u64, degree + 1, "D = {d}");
        }
    }

    #[test]
    fn too_little_precision_or_a_missing_conjugate_is_noticed() {
        let d = Discriminant::new(20_279).unwrap();
        assert!(
            attempt(d, 0, 0).is_none() && attempt(d, CHECKED_BITS + ROUNDING_BITS, 1).is_none()
        );
    }
}

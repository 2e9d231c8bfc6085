//! The polynomial of Weber's invariant, Π (X − c) over its conjugates c.
//!
//! Its coefficients are integers, so it is multiplied out in floating arithmetic and rounded.
//!
//! The absolute values of the coefficients of a product sum to at most Π (1 + |c|). Call log₂ of that
//! its *size*. Every factor and partial product is kept to the same number of bits below its own size.
//! Relative errors then add up and no more, so those bits need only be the size of the whole, plus a
//! guard. The result is checked all the same: every coefficient must lie within 2^-32 of an integer.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_traits::One;

use super::complex::{Precision, shifted};
use super::invariant::{Conjugate, Evaluator, Invariant};
use crate::activity::Activity;
use crate::error::Error;
use crate::field::{Integers, polynomial::product};
use crate::params::Discriminant;
use crate::search::machine::Machine;
use crate::search::pipeline::{self, Event, Outbox};

/// A coefficient must be right to so many bits after the point.
const CHECKED_BITS: u64 = 32;
/// The guard has those bits, and so many more for the rounding errors. A value loses up to 45 bits to
/// its powers and series, and the sum over thousands of factors and coefficients under 30.
const ROUNDING_BITS: u64 = 80;
/// A thread takes so many conjugates at a time, and multiplies their factors too. With no more than
/// that in all, no thread is started.
const CONJUGATES_AT_ONCE: usize = 16;

/// A polynomial whose coefficients are these integers over 2^(bits − ⌈size⌉).
struct Approximation {
    coefficients: Vec<BigInt>,
    size: f64,
}

/// The coefficients, from the constant up to the leading 1.
pub(super) fn polynomial(d: Discriminant, machine: Machine) -> Vec<BigInt> {
    let invariant = Invariant::of(d);
    let conjugates = invariant.conjugates(d);
    let size: f64 = conjugates.iter().map(|&conjugate| size_of(invariant, conjugate)).sum();
    let mut guards = (0..3).map(|doublings| (CHECKED_BITS + ROUNDING_BITS) << (2 * doublings));
    guards
        .find_map(|guard| {
            rounded_product(invariant, &conjugates, size.ceil() as u64 + guard, machine)
        })
        .expect("the first guard is enough")
}

/// The size of X − c, or of its product with the factor of the complex conjugate.
fn size_of(invariant: Invariant, conjugate: Conjugate) -> f64 {
    let log_size = invariant.log_size(conjugate);
    let of_one = log_size.max(0.0) + libm::log2(1.0 + libm::exp2(-log_size.abs()));
    if conjugate.is_real { of_one } else { 2.0 * of_one }
}

/// The product of the factors of some conjugates, if so many bits round to integers.
fn rounded_product(
    invariant: Invariant,
    conjugates: &[Conjugate],
    bits: u64,
    machine: Machine,
) -> Option<Vec<BigInt>> {
    let precision = Precision { places: bits, integers: Integers(machine.kernel) };
    let activity = Activity::begin("the class polynomial");
    let evaluator = Evaluator::new(invariant, precision);
    let part = |conjugates: &[Conjugate]| {
        let factor = |&conjugate: &Conjugate| {
            factor(&evaluator, conjugate, size_of(invariant, conjugate), precision)
        };
        multiplied(conjugates.iter().map(factor).collect(), precision)
    };
    let portions = conjugates.chunks(CONJUGATES_AT_ONCE);
    let mut parts = Vec::new();
    if portions.len() > 1 && machine.threads > 1 {
        let work = |conjugates, outbox: &Outbox<_>| outbox.send(part(conjugates));
        // If the threads cannot be started, this one does it all below.
        let _ =
            pipeline::in_order::<_, _, Error>(machine.threads, portions.clone(), work, |event| {
                if let Event::Message(part) = event {
                    parts.push(part);
                    activity.reach(parts.len() as f64 / (portions.len() + 1) as f64);
                }
                Ok(ControlFlow::Continue(()))
            });
    }
    for conjugates in portions.clone().skip(parts.len()) {
        parts.push(part(conjugates));
        activity.reach(parts.len() as f64 / (portions.len() + 1) as f64);
    }
    rounded(multiplied(parts, precision), bits)
}

/// X − c, or X² − 2·Re(c)·X + |c|².
fn factor(
    evaluator: &Evaluator,
    conjugate: Conjugate,
    size: f64,
    precision: Precision,
) -> Approximation {
    let value = evaluator.value(conjugate);
    let scaled = |n: &BigInt, exponent: i64| shifted(n, exponent - size.ceil() as i64);
    let leading = scaled(&precision.one().re, 0);
    let coefficients = match conjugate.is_real {
        true => vec![-scaled(&value.mantissa.re, value.exponent), leading],
        false => {
            let norm = scaled(&precision.norm(&value.mantissa), 2 * value.exponent);
            vec![norm, -scaled(&value.mantissa.re, value.exponent + 1), leading]
        }
    };
    Approximation { coefficients, size }
}

/// The product of some approximations, by halves.
fn multiplied(mut factors: Vec<Approximation>, precision: Precision) -> Approximation {
    if factors.len() == 1 {
        return factors.remove(0);
    }
    let second = multiplied(factors.split_off(factors.len() / 2), precision);
    let first = multiplied(factors, precision);
    let size = first.size + second.size;
    let places_of = |size: f64| precision.places as i64 - size.ceil() as i64;
    let excess = places_of(first.size) + places_of(second.size) - places_of(size);
    let coefficients = product(&precision.integers, &first.coefficients, &second.coefficients);
    Approximation {
        coefficients: coefficients.into_iter().map(|c| shifted(&c, -excess)).collect(),
        size,
    }
}

fn rounded(whole: Approximation, bits: u64) -> Option<Vec<BigInt>> {
    let places =
        bits.checked_sub(whole.size.ceil() as u64).filter(|&places| places > CHECKED_BITS)?;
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
        let size: f64 = conjugates.iter().map(|&conjugate| size_of(invariant, conjugate)).sum();
        rounded_product(
            invariant,
            conjugates,
            size.ceil() as u64 + guard,
            Machine::detect().unwrap(),
        )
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

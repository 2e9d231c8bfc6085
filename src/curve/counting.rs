//! The number of points of a curve over a small field, by Shanks's baby steps and giant steps.
//!
//! The steps find a number n in the Hasse interval with n·P = 0, for a point P of the curve or of
//! its twist. Mestre showed that some points have only one such number. So points are tried until
//! the number found is proven to be the order.

use std::collections::HashMap;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::order::{self, Finding};
use super::weierstrass::{Curve, Point, Sample};
use crate::arith::primes::factor::factors;
use crate::runner::{Stoppable, StoppableSearch};

/// Points are counted for a q of up to this many bits, which takes about half a second.
pub(crate) const COUNTED_BITS: u64 = 60;

/// Returns the number of points of a non-singular curve, or `None` if q has more than
/// `COUNTED_BITS` bits.
pub(crate) fn point_count(curve: &Curve) -> Stoppable<Option<u64>> {
    let Some(q) = curve.q.to_u64().filter(|q| q >> COUNTED_BITS == 0) else { return Ok(None) };
    if let Some(counted) = curve.counted_order() {
        return Ok(counted.to_u64());
    }
    let bound = (4 * q).isqrt();
    curve.random_samples(&BigUint::ZERO).first_some(|sample| {
        let killer = killer_between(&sample, q + 1 - bound, q + 1 + bound)?;
        let n = if sample.is_on_twist { 2 * (q + 1) - killer } else { killer };
        let r = BigUint::from(*factors(n).last().expect("n is above 1"));
        let t = BigInt::from(q + 1) - n;
        Ok((order::examine(curve, &t, &r, true, None)? == Finding::Proven).then_some(n))
    })
}

/// Returns the least n ≥ `least` with n·P = 0, by baby steps and giant steps. There must be such an
/// n up to `most`.
fn killer_between(Sample { model, point, .. }: &Sample, least: u64, most: u64) -> Stoppable<u64> {
    let stride = (most - least).isqrt() + 1;
    // Map −j·P to j, for each j below the stride. If a point repeats, keep the least j.
    let opposite = Point { x: point.x.clone(), y: &model.q - &point.y };
    let mut baby_steps = HashMap::new();
    let mut baby = None;
    for j in 0..stride {
        let next = model.sum(baby.as_ref(), &opposite);
        baby_steps.entry(baby).or_insert(j);
        baby = next;
    }
    let leap = model.multiple(&stride.into(), point)?;
    let mut giant = model.multiple(&least.into(), point)?;
    for n in (least..=most).step_by(stride as usize) {
        if let Some(j) = baby_steps.get(&giant) {
            return Ok(n + j);
        }
        giant = leap.as_ref().and_then(|leap| model.sum(giant.as_ref(), leap));
    }
    unreachable!("the order of the curve kills the point")
}

#[cfg(test)]
mod tests {
    use num_modular::ModularSymbols;

    use super::*;

    #[test]
    fn the_steps_agree_with_a_sum_of_symbols() {
        for q in [4099u64, 4357, 4423, 5477, 65_537] {
            for (a, b) in [(1, 0), (4, 0), (0, 1), (0, 2), (5, 7), (q - 3, 11)] {
                let symbols = (0..q).map(|x| i64::from(((x * x * x + a * x + b) % q).legendre(&q)));
                let counted = (q as i64 + 1 + symbols.sum::<i64>()) as u64;
                let curve = Curve { a: a.into(), b: b.into(), q: q.into() };
                assert_eq!(point_count(&curve), Ok(Some(counted)), "{q}, {a}, {b}");
            }
        }
    }
}

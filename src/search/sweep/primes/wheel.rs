//! Wheel factorisation: chooses the arithmetic progressions that step 1 sieves.
//!
//! A *wheel* partitions the numbers r ≡ 1 (mod m) by their residue modulo a multiple of m. A
//! residue class is not sieved at all if it has no primes, or only primes modulo which −D is not a
//! square. The remaining classes are the *spokes*. Within a spoke, the Legendre symbol of each
//! prime of the wheel is constant, which usually determines the least quadratic non-residue.

use num_integer::Integer;

use crate::arith::primes::sieve::Terms;
use crate::arith::quadratic::Character;

/// Returns the progressions modulo `spacing` that contain the primes r ≡ 1 (mod m) with χ(r) = 1,
/// except any such primes that divide `spacing`. `spacing` must be a multiple of m.
pub(super) fn spokes(
    m: u32,
    spacing: u32,
    character: Option<&Character>,
) -> impl Iterator<Item = Terms> {
    // Each progression a + spacing·j has a table of the j at which χ is not 1. Its length is the
    // period of χ as a function of j.
    let period = character.map_or(1, |chi| chi.period() / chi.period().gcd(&spacing.into()));
    let terms = move |a: u32| {
        let term = |j| u64::from(a) + u64::from(spacing) * j;
        let is_inert = |j| character.is_some_and(|chi| chi.at(term(j)) != 1);
        Terms { a, m: spacing, unwanted: (0..period).map(is_inert).collect() }
    };
    let residues = (1..spacing).step_by(m as usize).filter(move |a| a.gcd(&spacing) == 1);
    residues.map(terms).filter(|terms| terms.unwanted.contains(&false))
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use num_bigint::BigUint;

    use super::*;
    use crate::arith::{kernel::Kernel, primes::sieve::Sieve};
    use crate::params::Discriminant;

    #[test]
    fn the_spokes_hold_each_prime_that_splits_once() {
        let (start, end) = (1000u32, 300_000u32);
        for (m, spacing) in [(2, 2), (2, 60), (12, 120), (14, 168), (8, 840)] {
            for d in [None, Some(1), Some(2), Some(15), Some(43)] {
                let character = d.map(|d| Character::new(Discriminant::new(d).unwrap(), 1000));
                let (mut found, range) = (Vec::new(), BigUint::from(start)..=end.into());
                for terms in spokes(m, spacing, character.as_ref()) {
                    let sieve = Sieve::new(terms, range.start(), 1000, Kernel::available()[0]);
                    let _ = sieve.for_each_run(&range, 500, &mut |run| {
                        found.extend(
                            (0..run.len() as u32).map(|slot| run.narrow::<i64>(slot) as u64),
                        );
                        ControlFlow::Continue(())
                    });
                }
                found.sort_unstable();
                let splits = |r| character.as_ref().is_none_or(|chi| chi.at(r) == 1);
                let is_wanted =
                    |&r: &u64| r % u64::from(m) == 1 && primal::is_prime(r) && splits(r);
                assert!(
                    (start.into()..=end.into()).filter(is_wanted).eq(found),
                    "{spacing}, {d:?}"
                );
            }
        }
    }
}

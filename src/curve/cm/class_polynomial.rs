//! The Hilbert class polynomial of D modulo a prime q, for constructing and verifying curves. It is
//! derived from Weber's class polynomial over the integers.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{cache, hilbert, invariant::Invariant, weber};
use crate::arith::modular::{Wide, with_capacity};
use crate::arith::quadratic::forms::class_number_exceeds;
use crate::field::{Field, PrimeField, Ring, polynomial::root::root};
use crate::params::Discriminant;
use crate::runner::{Stop, Stoppable};

pub(crate) const MAX_CLASS_NUMBER: u64 = 2500;

pub(crate) fn is_within_the_limit(d: Discriminant) -> bool {
    !class_number_exceeds(d.into(), MAX_CLASS_NUMBER)
}

pub(super) fn of_weber(d: Discriminant) -> Stoppable<cache::Entry> {
    cache::entry(d, || is_within_the_limit(d).then(|| weber::polynomial(d)).transpose())
}

/// Returns `None` if the class number exceeds the limit.
fn hilbert_over<const N: usize>(
    field: &PrimeField<N>,
    d: Discriminant,
) -> Stoppable<Option<Vec<Wide<N>>>> {
    let q = BigInt::from(field.characteristic().clone());
    let reduced = |c: &BigInt| field.of(c.mod_floor(&q).magnitude());
    // Weber's invariants fail for the two fields with units other than ±1, where j is 0 or 1728.
    match d.get() {
        3 => return Ok(Some(vec![field.zero(), field.one()])),
        1 => return Ok(Some(vec![reduced(&BigInt::from(-1728)), field.one()])),
        _ => {}
    }
    let weber = Option::as_ref(&*of_weber(d)?).map(|f| f.iter().map(reduced).collect());
    weber.map(|weber| hilbert::from_weber(field, Invariant::of(d), weber)).transpose()
}

/// The j-invariant of a curve over F_q with complex multiplication by the ring of integers of
/// Q(√−D), where 4q = t² + D·u². It is `None` if the class number exceeds the limit.
pub(crate) fn j_invariant(d: Discriminant, q: &BigUint) -> Stoppable<Option<BigUint>> {
    with_capacity!(q.bits(), N => {
        let field = PrimeField::<N>::new(q);
        let Some(f) = hilbert_over(&field, d)? else { return Ok(None) };
        Ok(Some(field.integer(&root(&field, f, Stop::current().machine().kernel)?)))
    })
}

/// Whether j is a root of the polynomial. It is false if the class number exceeds the limit.
pub(crate) fn has_root(d: Discriminant, j: &BigUint, q: &BigUint) -> Stoppable<bool> {
    with_capacity!(q.bits(), N => {
        let field = PrimeField::<N>::new(q);
        let j = field.of(j);
        let value = |f: Vec<_>| f.iter().rev().fold(field.zero(), |value, c| field.add(&field.mul(&value, &j), c));
        Ok(hilbert_over(&field, d)?.is_some_and(|f| field.is_zero(&value(f))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modular::MEDIUM;
    use crate::error::joined;

    /// The values are PARI/GP's `polclass`, modulo 2^61 − 1. They cover D in each class mod 24.
    #[test]
    fn the_polynomials_are_the_known_ones() {
        let field = PrimeField::<MEDIUM>::new(&((1u64 << 61) - 1).into());
        for line in include_str!("../../../data/reference/class-polynomials.csv").lines().skip(1) {
            let (d, known) = line.split_once(',').unwrap();
            let f = hilbert_over(&field, d.parse().unwrap()).unwrap().unwrap();
            assert_eq!(
                joined(f.iter().map(|c| field.integer(c))).replace(',', " "),
                known,
                "D = {d}"
            );
        }
    }
}

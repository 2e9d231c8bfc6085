//! The Hilbert class polynomial of D modulo a prime q, for constructing and verifying curves. It is
//! derived from Weber's class polynomial over the integers, which does not depend on q and is
//! cached for the whole process.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{hilbert, invariant::Invariant, weber};
use crate::arith::kernel::Kernel;
use crate::arith::modular::{Wide, with_capacity};
use crate::arith::quadratic::forms::class_number;
use crate::field::{Field, PrimeField, Ring, polynomial::root::root};
use crate::params::Discriminant;
use crate::search::machine::{Machine, chosen_kernel};

pub(crate) const MAX_CLASS_NUMBER: u64 = 2500;
/// No larger D is known to have a class number of at most [`MAX_CLASS_NUMBER`], so a larger D is
/// rejected without computing its class number.
const LARGEST_D: u64 = 10_000_000_000;
/// The cache is emptied when the coefficients in it exceed this many bits in total (128 MB).
const CACHE_BITS: u64 = 1 << 30;

/// A cache entry for Weber's polynomial of one D. The first caller that needs it computes it, and
/// stores `None` if the class number exceeds the limit.
type Slot = Arc<OnceLock<Option<Vec<BigInt>>>>;

#[derive(Default)]
struct Cache {
    slots: BTreeMap<Discriminant, Slot>,
    bits: u64,
}

static CACHE: Mutex<Cache> = Mutex::new(Cache { slots: BTreeMap::new(), bits: 0 });

thread_local! {
    /// Whether this thread is computing a cache entry. While it waits for its worker threads, rayon
    /// may run another task on it. That task must bypass the cache, since waiting for the same
    /// entry would deadlock.
    static IS_FILLING: Cell<bool> = const { Cell::new(false) };
}

/// Restores [`IS_FILLING`] when it is dropped, which also happens if the computation is cancelled.
struct Filling {
    was_filling: bool,
}

impl Drop for Filling {
    fn drop(&mut self) {
        IS_FILLING.set(self.was_filling);
    }
}

fn filled_slot(d: Discriminant) -> Slot {
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let slot = if IS_FILLING.get() {
        Slot::default()
    } else {
        cache().slots.entry(d).or_default().clone()
    };
    slot.get_or_init(|| {
        if d.get() > LARGEST_D || class_number(d) > MAX_CLASS_NUMBER {
            return None;
        }
        let _filling = Filling { was_filling: IS_FILLING.replace(true) };
        let polynomial = weber::polynomial(
            d,
            Machine::detect().unwrap_or(Machine { threads: 1, kernel: Kernel::SCALAR }),
        );
        let mut cache = cache();
        cache.bits += polynomial.iter().map(BigInt::bits).sum::<u64>();
        if cache.bits > CACHE_BITS {
            *cache = Cache::default();
        }
        Some(polynomial)
    });
    slot
}

/// Computes and caches Weber's polynomial of D in advance.
pub(super) fn prepare(d: Discriminant) {
    filled_slot(d);
}

/// Returns the Hilbert class polynomial over F_q, or `None` if the class number exceeds the limit.
fn hilbert_over<const N: usize>(field: &PrimeField<N>, d: Discriminant) -> Option<Vec<Wide<N>>> {
    let q = BigInt::from(field.characteristic().clone());
    let reduced = |c: &BigInt| field.of(c.mod_floor(&q).magnitude());
    // The formulas for Weber's invariants fail for these two fields, which have units other than
    // ±1. Their j-invariants are 0 and 1728.
    match d.get() {
        3 => return Some(vec![field.zero(), field.one()]),
        1 => return Some(vec![reduced(&BigInt::from(-1728)), field.one()]),
        _ => {}
    }
    let slot = filled_slot(d);
    let weber = slot.get()?.as_ref()?.iter().map(reduced).collect();
    Some(hilbert::from_weber(field, Invariant::of(d), weber))
}

/// Returns the j-invariant of a curve over F_q with complex multiplication by the ring of integers
/// of Q(√−D), where 4q = t² + D·u². Returns `None` if the class number exceeds the limit.
pub(crate) fn j_invariant(d: Discriminant, q: &BigUint) -> Option<BigUint> {
    with_capacity!(q.bits(), N => {
        let field = PrimeField::<N>::new(q);
        let j = root(&field, hilbert_over(&field, d)?, chosen_kernel().unwrap_or(Kernel::SCALAR));
        Some(field.integer(&j))
    })
}

/// Returns whether j is a root of the Hilbert class polynomial of D modulo q. Returns false if the
/// class number exceeds the limit.
pub(crate) fn has_root(d: Discriminant, j: &BigUint, q: &BigUint) -> bool {
    with_capacity!(q.bits(), N => {
        let field = PrimeField::<N>::new(q);
        let j = field.of(j);
        let value = |f: Vec<_>| f.iter().rev().fold(field.zero(), |value, c| field.add(&field.mul(&value, &j), c));
        hilbert_over(&field, d).is_some_and(|f| field.is_zero(&value(f)))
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
            let f = hilbert_over(&field, d.parse().unwrap()).unwrap();
            assert_eq!(
                joined(f.iter().map(|c| field.integer(c))).replace(',', " "),
                known,
                "D = {d}"
            );
        }
    }
}

//! The class polynomial of each D, computed once in a process, for building curves and verifying them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::{hilbert, polynomial};
use crate::arith::quadratic::forms::class_number;
use crate::params::Discriminant;

pub(crate) const MAX_CLASS_NUMBER: u64 = 200;
/// No larger D is known to have a class number within the limit, so it is not worth computing.
const LARGEST_D: u64 = 100_000_000;

/// The first caller that needs a polynomial fills its slot, with `None` if it is past the limit.
type Slot = Arc<OnceLock<Option<Vec<BigInt>>>>;

static CACHE: Mutex<BTreeMap<Discriminant, Slot>> = Mutex::new(BTreeMap::new());

fn modulo(d: Discriminant, q: &BigUint) -> Option<Vec<BigUint>> {
    let slot = CACHE.lock().unwrap_or_else(PoisonError::into_inner).entry(d).or_default().clone();
    let is_in_reach = || d.get() <= LARGEST_D && class_number(d) <= MAX_CLASS_NUMBER;
    let polynomial =
        slot.get_or_init(|| is_in_reach().then(|| hilbert::class_polynomial(d))).as_ref()?;
    let q = BigInt::from(q.clone());
    Some(polynomial.iter().map(|c| c.mod_floor(&q).into_parts().1).collect())
}

pub(super) fn root(d: Discriminant, q: &BigUint) -> BigUint {
    polynomial::root(&modulo(d, q).expect("the class number was checked"), q)
}

/// It is false past the limit on the class number.
pub(crate) fn has_root(d: Discriminant, j: &BigUint, q: &BigUint) -> bool {
    modulo(d, q).is_some_and(|f| {
        f.iter().rev().fold(BigUint::ZERO, |value, c| (value * j + c) % q).is_zero()
    })
}

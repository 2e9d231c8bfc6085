//! The parity of a class. Since 4q = t² + D·u², t and u are both even or both odd.

use std::hint::select_unpredictable;

use crate::arith::{integer::Int, kernel::Reals};
use crate::params::Discriminant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parity {
    Even,
    Odd,
}

impl Parity {
    /// Returns the parities for which q can be an odd integer with this D.
    pub fn allowed(d: Discriminant) -> &'static [Self] {
        if d.allows_odd_trace() { &[Self::Even, Self::Odd] } else { &[Self::Even] }
    }

    /// Given |n| ≤ r, returns an integer of this parity that is ≡ n (mod r) and at most r in
    /// absolute value.
    #[inline(always)]
    pub fn least_lift<T: Int>(self, n: T, r: &T) -> T {
        debug_assert!(n.abs() <= *r);
        let other_side = n.clone() + select_unpredictable(n.is_positive(), -r.clone(), r.clone());
        select_unpredictable(n.is_odd() == (self == Self::Odd), n, other_side)
    }

    /// Returns 0 for even t and u, and 1/2 for odd ones. If u ≡ 2y (mod r) has this parity, then
    /// u/(2r) and y/r differ by this shift plus an integer. The same holds for t ≡ 2x.
    #[inline(always)]
    pub fn shift<V: Reals>(self) -> V {
        V::of(if self == Self::Even { 0.0 } else { 0.5 })
    }
}

#[derive(Default)]
pub(super) struct ByParity<T> {
    pub even: T,
    pub odd: T,
}

impl<T> ByParity<T> {
    #[inline(always)]
    pub fn get(&self, parity: Parity) -> &T {
        match parity {
            Parity::Even => &self.even,
            Parity::Odd => &self.odd,
        }
    }
}

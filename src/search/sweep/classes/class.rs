//! A class of (t, u) mod 2r, and the trait of whatever finds the classes of a run.

use std::ops;

use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::search::sweep::filter::Parity;

/// The slot of r in its run, and the positions of k and D in the job. They sort in that order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search::sweep) struct Origin {
    pub slot: u16,
    pub degree: u16,
    pub discriminant: u32,
}

impl Origin {
    pub fn slot(self) -> Slot {
        self.slot.into()
    }
}

/// The least lift of a class: |t| ≤ r, and 0 < u < r unless k = 1.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search::sweep) struct Class<T> {
    pub origin: Origin,
    pub t: T,
    pub u: T,
}

impl<T: Int> Class<T> {
    /// From some t ≡ g + 1 with |t| ≤ r, and some y with |y| < r.
    #[inline(always)]
    pub fn new(origin: Origin, parity: Parity, r: &T, t: T, y: T) -> Self {
        // The size of y is at most r/2, so twice it is the least even u, and r less that the least odd.
        let y = y.abs();
        let even_u = y.clone().min(r.clone() - y) * T::of(2);
        let u = if parity == Parity::Odd { r.clone() - even_u } else { even_u };
        Self { origin, t: parity.least_lift(t, r), u }
    }
}

/// Steps 2 and 3, whatever the word of their residues.
pub(in crate::search::sweep) trait Finder<T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates);

    /// The classes of the roots that were found last, in no order. It takes positions in the job's list
    /// of D from the front of the range, until it has at least `enough` classes.
    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>];
}

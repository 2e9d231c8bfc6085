//! A residue class of (t, u) mod 2r, represented by its least lift.

use std::ops;

use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::arith::roots::entry::MAX_SLOTS;
use crate::params::{EmbeddingDegree, MAX_CELLS};
use crate::search::sweep::parity::Parity;

/// The r, k and D of a class, in one word. Origins sort in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search::sweep) struct Origin {
    slot: u16,
    degree: u16,
    discriminant: u32,
}

// Every valid index fits its field.
const _: () = assert!(MAX_SLOTS <= 1 << u16::BITS && EmbeddingDegree::MAX <= 1 << u16::BITS);
const _: () = assert!(MAX_CELLS as u64 <= 1 << u32::BITS);

impl Origin {
    #[inline(always)]
    pub fn new(slot: Slot, degree: usize, discriminant: usize) -> Self {
        debug_assert!((slot as usize) < MAX_SLOTS);
        debug_assert!(degree < EmbeddingDegree::MAX as usize && discriminant < MAX_CELLS);
        Self { slot: slot as u16, degree: degree as u16, discriminant: discriminant as u32 }
    }

    /// The index of r in its run.
    #[inline(always)]
    pub fn slot(self) -> Slot {
        self.slot.into()
    }

    /// The index of k in the job.
    #[inline(always)]
    pub fn degree(self) -> usize {
        self.degree.into()
    }

    /// The index of D in the job.
    #[inline(always)]
    pub fn discriminant(self) -> usize {
        self.discriminant as usize
    }
}

/// |t| ≤ r and 0 < u < r, except that u is 0 or r if k = 1. A class also stands for that of (t,
/// −u), which has the same triples.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search::sweep) struct Class<T> {
    pub origin: Origin,
    pub t: T,
    pub u: T,
}

impl<T: Int> Class<T> {
    /// The class of this parity, given any t ≡ g + 1 with |t| ≤ r, and any y ≡ ±u/2 with
    /// 0 < |y| < r, both modulo r.
    #[inline(always)]
    pub fn new(origin: Origin, parity: Parity, r: &T, t: T, y: T) -> Self {
        let y = y.abs();
        debug_assert!(y < *r);
        // The smaller of y and r − y is below r/2, so twice that is the least positive even
        // u ≡ ±2y. Since r is odd, r minus that is the least odd one.
        let least = y.clone().min(r.clone() - y);
        let even_u = least.clone() + least;
        let u = if parity == Parity::Odd { r.clone() - even_u } else { even_u };
        Self { origin, t: parity.least_lift(t, r), u }
    }
}

/// Does steps 2 and 3 for one run at a time, and owns their buffers. `T` is the type of t and u.
pub(in crate::search::sweep) trait Finder<T> {
    /// Step 2, for every k.
    fn find_roots_of_unity<'r>(
        &'r mut self,
        primes: &'r Candidates,
    ) -> Box<dyn RootsOfUnity<T> + 'r>;
}

/// The result of step 2 for one run.
pub(in crate::search::sweep) trait RootsOfUnity<T> {
    /// Step 3: returns the classes of some D, in no particular order.
    ///
    /// Takes indices of D from the front of `discriminants` until it has `enough` classes or the
    /// range is empty.
    fn find_classes(
        &mut self,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>];
}

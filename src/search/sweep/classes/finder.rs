//! The interface of steps 2 and 3, which find the roots of unity and the residue classes of (t, u).
//! It is used through trait objects, to hide the residue type.

use std::ops;

use super::class::Class;
use crate::arith::primes::candidates::Candidates;

/// Finds the roots of unity modulo r (step 2) and the residue classes of (t, u) (step 3), for one
/// batch of candidates for r at a time, and owns the buffers for that. `T` is the integer type of t
/// and u.
pub(in crate::search::sweep) trait Finder<T> {
    /// Step 2: finds the roots of unity modulo each candidate r of a batch, for every k.
    fn find_roots_of_unity<'r>(
        &'r mut self,
        primes: &'r Candidates,
    ) -> Box<dyn RootsOfUnity<T> + 'r>;
}

/// The result of step 2: the roots of unity modulo each candidate r of one batch.
pub(in crate::search::sweep) trait RootsOfUnity<T> {
    /// Step 3: returns the residue classes of (t, u) mod 2r for some values of D, in no particular
    /// order.
    ///
    /// `discriminants` is a range of indices in the job's list of D. Indices are removed from its
    /// front until at least `enough` classes have been found or the range is empty.
    fn find_classes(
        &mut self,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>];
}

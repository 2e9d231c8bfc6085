//! The interface of steps 2 and 3. It is used through trait objects, to hide the residue type.

use std::ops;

use super::class::Class;
use crate::arith::primes::candidates::Candidates;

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

//! Computes w = 1/(2√−D) by Tonelli-Shanks, for those primes r of a batch that have a *small root*:
//! a root of unity g for which t ≡ g + 1 may be small enough for q ≤ r^ρ. One value of w serves all
//! the roots of its prime, whatever their k and parity.

use super::gauss_sum;
use crate::arith::kernel::Kernel;
use crate::arith::lanes::{ResidueVector, sized};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{EntryList, EntrySlice, NonResidue, SlotSet, TwoAdicity};
use crate::arith::roots::sqrt::{Among, PreparedPrimes, SquareRoots};
use crate::search::sweep::{context::Sweep, roots::WalkIndex};

const CACHE_LINE_BYTES: usize = 64;

/// Whether the job has a D for which √−D must come from Tonelli-Shanks, and not from a Gauss sum.
pub(super) fn needs_square_roots(sweep: &Sweep) -> bool {
    sweep.job.discriminants.iter().any(|&d| gauss_sum::exponent(&sweep.walks, d).is_none())
}

/// The buffers behind [`InverseRoots`], which are reused for each batch of primes.
pub(super) struct InverseRootBuffers<W: ResidueVector> {
    square_roots: SquareRoots<W>,
    by_slot: Vec<W::Item>,
}

/// Computes w = 1/(2√−D) modulo one batch of primes, for any D of the job. Its methods may be
/// called in any order.
pub(super) struct InverseRoots<'r, W: ResidueVector> {
    sweep: &'r Sweep<'r>,
    run: &'r Candidates,
    primes: EntrySlice<'r, NonResidue>,
    prepared: PreparedPrimes<'r, W>,
    by_slot: &'r mut Vec<W::Item>,
}

impl<W: ResidueVector> InverseRootBuffers<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { square_roots: SquareRoots::new(kernel), by_slot: Vec::new() }
    }

    /// Does the part of Tonelli-Shanks that is the same for every D. `run` is a batch of candidates
    /// for r, and `primes` are those with a root of unity g for which the trace t ≡ g + 1 may be
    /// small enough for q ≤ r^ρ. `even_roots` are the roots for which that trace is even.
    pub fn prepare<'r>(
        &'r mut self,
        sweep: &'r Sweep,
        run: &'r Candidates,
        primes: &'r EntryList<W>,
        even_roots: EntrySlice<WalkIndex>,
    ) -> InverseRoots<'r, W> {
        // A D that allows only even traces needs √−D only modulo the primes that have an even trace
        // small enough for q ≤ r^ρ. Those primes get their own list only if the job has both such a
        // D and a D that allows odd traces. With no D of the second kind, they are all of `primes`.
        let discriminants = &sweep.job.discriminants;
        let allowing_odd = discriminants.iter().filter(|d| d.allows_odd_trace()).count();
        let has_both_kinds = (1..discriminants.len()).contains(&allowing_odd);
        let subset = has_both_kinds.then(|| SlotSet::of(&[even_roots], run.len()));
        let prepared = self.square_roots.prepare(run, primes, subset.as_ref());
        InverseRoots {
            sweep,
            run,
            primes: primes.as_entries(),
            prepared,
            by_slot: &mut self.by_slot,
        }
    }
}

impl<'r, W: ResidueVector> InverseRoots<'r, W> {
    /// Returns the primes r that have a root of unity g for which t ≡ g + 1 may be small enough for
    /// q ≤ r^ρ.
    pub fn primes(&self) -> EntrySlice<'r, NonResidue> {
        self.primes
    }

    /// Returns parallel lists of primes and their w = 1/(2√−D), for the D at this index in the job.
    /// A prime that can have no triple for this D is either left out or has w = 0.
    pub fn list(&mut self, discriminant: usize) -> (EntrySlice<'_, TwoAdicity>, &[W::Item]) {
        solve(&mut self.prepared, self.sweep, self.run, discriminant)
    }

    /// Returns w = 1/(2√−D) for each candidate r of the batch, by the index of r. A prime that
    /// [`Self::list`] leaves out has w = 0. The candidates that are not in [`Self::primes`] have
    /// arbitrary values.
    pub fn table(&mut self, discriminant: usize) -> &[W::Item] {
        let by_slot = sized(self.by_slot, self.run.len(), W::BLANK);
        // A single prime r cannot share its exponentiation with others in SIMD lanes. So it pays to
        // evaluate the symbol (−D/r) first, which rules out half of the D.
        let character = &self.sweep.primes.characters[discriminant];
        if self.run.len() == 1 && !character.splits(&self.run.get(0)) {
            by_slot.fill(W::BLANK);
            return by_slot;
        }
        let (entries, w) = solve(&mut self.prepared, self.sweep, self.run, discriminant);
        if entries.len() < self.primes.len() {
            // The table's entries for `self.primes` must be reset. Clearing a whole cache line in
            // sequence costs about as much as one scattered store, so the whole table is cleared if
            // it has fewer cache lines than there are primes.
            if size_of_val(by_slot) < CACHE_LINE_BYTES * self.primes.len() {
                by_slot.fill(W::BLANK);
            } else {
                self.primes.for_each_slot(|_, slot| by_slot[slot] = W::BLANK);
            }
        }
        entries.for_each_slot(|index, slot| by_slot[slot] = w[index]);
        by_slot
    }
}

fn solve<'a, W: ResidueVector>(
    prepared: &'a mut PreparedPrimes<W>,
    sweep: &Sweep,
    run: &Candidates,
    discriminant: usize,
) -> (EntrySlice<'a, TwoAdicity>, &'a [W::Item]) {
    let d = sweep.job.discriminants[discriminant];
    let among = if d.allows_odd_trace() { Among::All } else { Among::Subset };
    prepared.half_inverse_roots(d.get(), among, sweep.primes.splitting(run, discriminant))
}

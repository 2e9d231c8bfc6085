//! Computes w = 1/(2√−D) by Tonelli-Shanks, for the primes of a run that have a small root. One w
//! serves all the roots of its prime, whatever their k and parity.

use super::gauss_sum;
use crate::arith::kernel::Kernel;
use crate::arith::lanes::{ResidueVector, sized};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{EntryList, EntrySlice, NonResidue, SlotSet, TwoAdicity};
use crate::arith::roots::sqrt::{Among, PreparedPrimes, SquareRoots};
use crate::search::sweep::{Sweep, roots::WalkIndex};

const CACHE_LINE_BYTES: usize = 64;

/// Whether some D of the job needs Tonelli-Shanks, because it gets no Gauss sum.
pub(super) fn needs_square_roots(sweep: &Sweep) -> bool {
    sweep.job.discriminants.iter().any(|&d| gauss_sum::exponent(&sweep.walks, d).is_none())
}

/// The buffers behind [`InverseRoots`], reused for each run.
pub(super) struct InverseRootBuffers<W: ResidueVector> {
    square_roots: SquareRoots<W>,
    by_slot: Vec<W::Item>,
}

/// Computes w for one run and any D of the job. Its methods may be called in any order.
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

    /// Does the part of Tonelli-Shanks that is the same for every D. `primes` are the candidates of
    /// `run` with a small root, and `even_roots` are the small roots for an even trace.
    pub fn prepare<'r>(
        &'r mut self,
        sweep: &'r Sweep,
        run: &'r Candidates,
        primes: &'r EntryList<W>,
        even_roots: EntrySlice<WalkIndex>,
    ) -> InverseRoots<'r, W> {
        // A D that allows only even traces needs √−D only for the primes of `even_roots`. They get
        // their own list only if the job has D of both kinds. If no D allows odd traces, they are
        // all of `primes`.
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
    /// The primes that have a small root.
    pub fn primes(&self) -> EntrySlice<'r, NonResidue> {
        self.primes
    }

    /// Parallel lists of primes and their w, for the D at this index. A prime that can have no
    /// triple for this D is left out or has w = 0.
    pub fn list(&mut self, discriminant: usize) -> (EntrySlice<'_, TwoAdicity>, &[W::Item]) {
        solve(&mut self.prepared, self.sweep, self.run, discriminant)
    }

    /// Returns w by slot. It is 0 for a prime that [`Self::list`] leaves out, and arbitrary for a
    /// candidate that is not in [`Self::primes`].
    pub fn table(&mut self, discriminant: usize) -> &[W::Item] {
        let by_slot = sized(self.by_slot, self.run.len(), W::BLANK);
        // A single prime cannot share its exponentiation with other lanes, so it pays to evaluate
        // (−D/r) first, which rules out half of the D.
        let character = &self.sweep.primes.characters[discriminant];
        if self.run.len() == 1 && !character.splits(&self.run.get(0)) {
            by_slot.fill(W::BLANK);
            return by_slot;
        }
        let (entries, w) = solve(&mut self.prepared, self.sweep, self.run, discriminant);
        if entries.len() < self.primes.len() {
            // Reset the slots of `self.primes`. Clearing a cache line in sequence costs about as
            // much as one scattered store, so clear the whole table if it has fewer cache lines
            // than there are primes.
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

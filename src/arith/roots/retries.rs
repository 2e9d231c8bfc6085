//! Schedules the attempts to find a root of unity, each of which uses a different base.
//!
//! Every candidate for r gets a first attempt, one tile (a group of SIMD vectors) at a time. The
//! candidates that fail are collected in a compact list. When the round is over, that list gets the
//! second attempt, and so on until it is empty.

use super::entry::{Entries, EntryList};
use crate::arith::lanes::{Reader, ResidueVector, Small, TILE};
use crate::arith::primes::candidates::Candidates;

/// A candidate for r that has failed this many attempts to find a root of unity is tested for
/// primality, and dropped if it is composite. A prime seldom fails so often, whereas a Carmichael
/// number might fail for ever.
const ATTEMPTS_BEFORE_PRIMALITY_TEST: usize = 12;
/// A single SIMD vector cannot keep the CPU's pipelines full. So when only one vector of candidates
/// is left, it makes this many attempts at a root of unity in parallel, with different bases.
const PARALLEL_ATTEMPTS: usize = 4;

pub(super) struct Retries<W: ResidueVector> {
    /// The number of the current attempt to find a root of unity, counted from 0.
    attempt: usize,
    /// The candidates for r that make the current attempt to find a root of unity. The first
    /// attempt takes all the candidates, and does not use this list.
    pending: EntryList<W>,
    /// The number of SIMD vectors of candidates for r that have already made the current attempt to
    /// find a root of unity.
    vectors_done: usize,
    /// The candidates for r for which the current attempt has found no primitive root of unity.
    pub failed: EntryList<W>,
}

/// The work for one tile (a group of SIMD vectors): which candidates for r it holds, and which
/// attempts to find a root of unity they make.
pub(super) struct Turn<'a, W: ResidueVector> {
    /// The candidates for r that are still waiting for an attempt at a root of unity. The SIMD
    /// vectors are loaded from the front of this list.
    pub candidates: Reader<'a, Entries<Small<W>>>,
    /// The number of SIMD vectors that are processed in this turn.
    pub vectors: usize,
    /// The number of the attempt to find a root of unity that the first SIMD vector makes. It
    /// decides which base is raised to a power in that attempt.
    pub attempt: usize,
    /// If true, all the SIMD vectors hold the same candidates for r and make consecutive attempts
    /// to find a root of unity. If false, they hold different candidates and make the same attempt.
    pub is_repeated: bool,
}

impl<W: ResidueVector> Retries<W> {
    pub fn new() -> Self {
        Self {
            attempt: 0,
            pending: Default::default(),
            vectors_done: 0,
            failed: Default::default(),
        }
    }

    /// Begins again with the first attempt at a root of unity, for a new list of candidates for r.
    pub fn start(&mut self) {
        debug_assert_eq!(self.failed.len(), 0, "the previous list was abandoned");
        (self.attempt, self.vectors_done) = (0, 0);
    }

    /// Returns the work for the next group of SIMD vectors, or `None` when no candidate for r is
    /// left. `all` holds the candidates of the first attempt.
    pub fn next_turn<'a>(
        &'a mut self,
        all: &'a EntryList<W>,
        run: &Candidates,
    ) -> Option<Turn<'a, W>> {
        let current = if self.attempt == 0 { all } else { &self.pending };
        if self.vectors_done >= current.reader().vectors() {
            self.begin_next_attempt(run);
        }
        let attempt = self.attempt;
        let current = if attempt == 0 { all } else { &self.pending }.reader();
        let candidates = current.skip(self.vectors_done);
        let is_repeated = W::LANES > 1 && attempt > 0 && current.vectors() == 1;
        let vectors = if is_repeated { PARALLEL_ATTEMPTS } else { candidates.vectors().min(TILE) };
        self.vectors_done += vectors;
        if is_repeated {
            self.attempt += vectors - 1;
        }
        (vectors > 0).then_some(Turn { candidates, vectors, attempt, is_repeated })
    }

    fn begin_next_attempt(&mut self, run: &Candidates) {
        (self.attempt, self.vectors_done) = (self.attempt + 1, 0);
        std::mem::swap(&mut self.pending, &mut self.failed);
        self.failed.clear();
        if self.attempt >= ATTEMPTS_BEFORE_PRIMALITY_TEST {
            self.pending.retain_entries(|entry| run.is_prime(entry.slot()));
        }
    }
}

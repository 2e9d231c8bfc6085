//! Schedules the attempts to find a root of unity, each of which uses a different base.
//!
//! Every candidate gets a first attempt, a tile at a time. Those that fail are collected in a list,
//! which then gets the second attempt, and so on until it is empty.

use super::entry::{Entries, EntryList};
use crate::arith::lanes::{Reader, ResidueVector, Small, TILE};
use crate::arith::primes::candidates::Candidates;

/// After this many failures a candidate is tested, and dropped if composite. A prime seldom fails
/// so often, whereas a Carmichael number might fail for ever.
const ATTEMPTS_BEFORE_PRIMALITY_TEST: usize = 12;
/// One vector cannot keep the CPU's pipelines full, so a lone vector makes this many attempts at
/// once.
const PARALLEL_ATTEMPTS: usize = 4;

pub(super) struct Retries<W: ResidueVector> {
    /// The current attempt, counted from 0.
    attempt: usize,
    /// The candidates of the current attempt, unless it is the first.
    pending: EntryList<W>,
    /// The number of vectors that have made the current attempt.
    vectors_done: usize,
    /// The candidates that have failed the current attempt.
    pub failed: EntryList<W>,
}

/// The work for one tile.
pub(super) struct Turn<'a, W: ResidueVector> {
    /// The waiting candidates. The tile is loaded from the front.
    pub candidates: Reader<'a, Entries<Small<W>>>,
    pub vectors: usize,
    /// The attempt that the first vector makes.
    pub attempt: usize,
    /// If true, the vectors hold the same candidates and make consecutive attempts. If false, they
    /// hold different candidates and make the same attempt.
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

    /// Begins the first attempt for a new list of candidates.
    pub fn start(&mut self) {
        debug_assert_eq!(self.failed.len(), 0, "the previous list was abandoned");
        (self.attempt, self.vectors_done) = (0, 0);
    }

    /// Returns `None` when no candidate is left. `all` holds the candidates of the first attempt.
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

//! The order in which candidates are tried for a root of unity.
//!
//! Every candidate gets a first try, a tile at a time. Those that fail are packed together, and when
//! the round is over they all get the next try, and so on until none is left.

use super::entry::{Entries, Entry, EntryList};
use crate::arith::lanes::{Reader, ResidueVector, Small, TILE};
use crate::arith::primes::candidates::Candidates;

/// A prime fails so many tries so seldom that it is then worth asking whether it is one. A Carmichael
/// number might fail for ever.
const TRIES_BEFORE_DOUBT: usize = 12;
/// One vector alone leaves the pipes idle, so the last few candidates make so many tries at once.
const TRIES_AT_ONCE: usize = 4;

pub(super) struct Retries<W: ResidueVector> {
    /// The number of the current try, from 0.
    attempt: usize,
    /// The candidates of that try, unless it is the first, which takes them all.
    pending: EntryList<W>,
    /// How many vectors of those have been handed out.
    vectors_done: usize,
    /// The candidates that have failed it so far.
    pub failed: EntryList<W>,
}

/// The tries that one tile makes.
pub(super) struct Turn<'a, W: ResidueVector> {
    /// The tile takes its candidates from the start of this list.
    pub candidates: Reader<'a, Entries<Small<W>>>,
    pub words: usize,
    pub attempt: usize,
    /// Whether every word has the same candidates, each with the try after that of the word before.
    /// Otherwise the words have different candidates and the same try.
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

    pub fn start(&mut self) {
        (self.attempt, self.vectors_done) = (0, 0);
    }

    /// The next tile's tries, or `None` once no candidate is left. `all` are those of the first try.
    pub fn next_turn<'a>(
        &'a mut self,
        all: &'a EntryList<W>,
        run: &Candidates,
    ) -> Option<Turn<'a, W>> {
        let of_this_try = if self.attempt == 0 { all } else { &self.pending };
        if self.vectors_done >= of_this_try.reader().vectors() {
            self.begin_the_next_try(run);
        }
        let attempt = self.attempt;
        let of_this_try = if attempt == 0 { all } else { &self.pending }.reader();
        let candidates = of_this_try.skip(self.vectors_done);
        let is_repeated = W::LANES > 1 && attempt > 0 && of_this_try.vectors() == 1;
        let words = if is_repeated { TRIES_AT_ONCE } else { candidates.vectors().min(TILE) };
        self.vectors_done += words;
        if is_repeated {
            self.attempt += words - 1;
        }
        (words > 0).then_some(Turn { candidates, words, attempt, is_repeated })
    }

    fn begin_the_next_try(&mut self, run: &Candidates) {
        (self.attempt, self.vectors_done) = (self.attempt + 1, 0);
        std::mem::swap(&mut self.pending, &mut self.failed);
        self.failed.clear();
        if self.attempt >= TRIES_BEFORE_DOUBT {
            let mut primes = self.pending.items().to_vec();
            primes.retain(|&entry| run.is_prime(Entry(entry).slot()));
            self.pending.clear();
            self.pending.extend(primes.len()).copy_from_slice(&primes);
        }
    }
}

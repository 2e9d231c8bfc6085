//! The queue in which lifts wait for step 5, and the filter on q mod 12 at its entrance.

use std::ops::ControlFlow;

use crate::arith::{integer::Int, primes::candidates::Candidates};
use crate::params::friendly_field_modulus;
use crate::runner::Stop;
use crate::search::sweep::Sweep;
use crate::search::sweep::classes::{Class, Origin};
use crate::search::tuning::{LONGEST_BATCH, SHORTEST_BATCH};

/// The interface of step 4: lifts the classes, and passes the lifts on in batches.
pub(in crate::search::sweep) trait Lifter<T> {
    fn for_each_batch(
        &mut self,
        primes: &Candidates,
        classes: &mut [Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()>;
}

/// Lifts, as two parallel lists. u is not stored, since t and q determine it.
pub(in crate::search::sweep) struct Batch<T> {
    pub q: Vec<T>,
    pub t: Vec<(Origin, T)>,
    /// The number of triples that are still wanted. Step 5 keeps no more than this.
    pub wanted: u64,
    /// Whether these q have passed a sieve that takes the place of trial division.
    pub is_sieved: bool,
}

/// Runs step 5 on a batch, and returns the number of triples kept.
pub(in crate::search::sweep) type Visitor<'a, T> =
    dyn FnMut(&Batch<T>) -> ControlFlow<(), u64> + 'a;

/// The residues mod 12 that a wanted prime q > 3 may have, as a bit set.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::search::sweep) struct Residues(u16);

impl Residues {
    pub const ANY: Self = Self(1 << 1 | 1 << 5 | 1 << 7 | 1 << 11);
    pub const NONE: Self = Self(0);

    /// Returns the wanted residues of q mod 12 for each k of a job.
    pub fn wanted(Sweep { job, options, .. }: &Sweep) -> Vec<Self> {
        let one_modulo = |m| {
            Self((1..12).step_by(m as usize).fold(0, |set, rest| set | 1 << rest) & Self::ANY.0)
        };
        let of = |k: u32| match options.friendly_field {
            true => friendly_field_modulus(k.into()).map_or(Self::NONE, one_modulo),
            false => Self::ANY,
        };
        job.degrees.iter().map(|k| of(k.get())).collect()
    }

    pub fn contain(self, rest: u32) -> bool {
        self.0 >> rest & 1 == 1
    }

    /// Whether q has one of these residues mod 12. For [`Residues::ANY`] every odd q passes,
    /// because the prime 3 must be kept and only the primality test can tell it from its multiples.
    #[inline(always)]
    pub fn admit<T: Int>(self, q: &T) -> bool {
        if self == Self::ANY { q.is_odd() } else { self.contain(q.mod_12()) }
    }
}

pub(super) struct Queue<'a, T> {
    batch: Batch<T>,
    /// The length at which a batch is flushed. It starts small and grows, so that a search for a
    /// few triples tests few q beyond the last that it needs.
    capacity: usize,
    pub stop: &'a Stop,
}

impl<'a, T: Int> Queue<'a, T> {
    pub fn new(stop: &'a Stop, may_end_early: bool) -> Self {
        let capacity = if may_end_early { SHORTEST_BATCH } else { LONGEST_BATCH / 8 };
        let batch = Batch { q: Vec::new(), t: Vec::new(), wanted: u64::MAX, is_sieved: false };
        Self { batch, capacity, stop }
    }

    /// Starts a new search, for `wanted` triples.
    pub fn restart(&mut self, wanted: u64) {
        (self.batch.wanted, self.capacity) = (wanted, SHORTEST_BATCH);
    }

    /// If a batch mixes sieved and unsieved q, the last setting decides how much trial division is
    /// done. That affects only the time.
    pub fn set_sieved(&mut self, is_sieved: bool) {
        self.batch.is_sieved = is_sieved;
    }

    pub fn wants_more(&self) -> bool {
        self.batch.wanted > 0
    }

    /// Queues a lift if it is wanted. Fixed-width integers are always pushed, and truncated away if
    /// unwanted, which is faster than an unpredictable branch.
    #[inline(always)]
    pub fn push(
        &mut self,
        origin: Origin,
        t: &T,
        q: T,
        is_wanted: bool,
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        if is_wanted || !std::mem::needs_drop::<T>() {
            let len = self.batch.q.len() + usize::from(is_wanted);
            self.batch.q.push(q);
            self.batch.t.push((origin, t.clone()));
            self.batch.q.truncate(len);
            self.batch.t.truncate(len);
        }
        if self.batch.q.len() < self.capacity {
            ControlFlow::Continue(())
        } else {
            self.flush(visit)
        }
    }

    /// Queues, for each item, the t and q that `form` returns for it.
    #[inline(always)]
    pub fn extend<I>(
        &mut self,
        origin: Origin,
        mut items: &[I],
        form: impl Fn(&I) -> (T, T),
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        while !items.is_empty() {
            let first;
            (first, items) = items.split_at(items.len().min(self.capacity - self.batch.q.len()));
            self.batch.t.extend(first.iter().map(|item| {
                let (t, q) = form(item);
                self.batch.q.push(q);
                (origin, t)
            }));
            if self.batch.q.len() >= self.capacity {
                self.flush(visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Passes the batch to `visit`, and empties the queue.
    #[inline(never)]
    pub fn flush(&mut self, visit: &mut Visitor<T>) -> ControlFlow<()> {
        self.stop.check()?;
        if let Some(bits) = self.batch.q.last().map(T::bits) {
            self.batch.wanted -= visit(&self.batch)?;
            // A request to stop is noticed only between batches, so longer q get shorter batches.
            let longest = ((1 << 32) / (bits * bits)).min(LONGEST_BATCH as u64) as usize;
            self.capacity = (self.capacity + self.capacity / 4).min(longest).max(SHORTEST_BATCH);
        }
        self.batch.q.clear();
        self.batch.t.clear();
        ControlFlow::Continue(())
    }
}

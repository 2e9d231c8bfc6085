//! Step 4: the lifts of the classes, queued in batches so that step 5 can test many q at once.

use std::ops::ControlFlow;

use super::classes::{Class, Origin};
use super::ellipse::{Ellipse, Residues};
use super::filter::Filter;
use super::{Order, Sweep};
use crate::arith::integer::{Int, power::Base};
use crate::arith::primes::candidates::Candidates;
use crate::params::friendly_field_modulus;
use crate::search::{Job, pipeline::Stop};

/// Enough lifts for their few primes to fill the vectors of the Lucas test.
const LONGEST_BATCH: usize = 4096;
/// Enough to fill a vector of the test to base 2.
const SHORTEST_BATCH: usize = 64;

/// Lifts, as lists that run side by side. u follows from t and q.
pub(super) struct Batch<T> {
    pub q: Vec<T>,
    pub t: Vec<(Origin, T)>,
    /// The most triples that are still wanted.
    pub wanted: u64,
}

/// Step 5. It says how many triples it kept.
pub(super) type Visitor<'a, T> = dyn FnMut(&Batch<T>) -> ControlFlow<(), u64> + 'a;

pub(super) struct Queue<'a, T> {
    pub batch: Batch<T>,
    /// It grows from batch to batch, so that a search for a few triples tests little past them.
    capacity: usize,
    stop: &'a Stop,
}

impl<T: Int> Queue<'_, T> {
    /// Starts a search that may end after a few triples.
    pub fn restart(&mut self, wanted: u64) {
        (self.batch.wanted, self.capacity) = (wanted, SHORTEST_BATCH);
    }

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

    #[inline(never)]
    pub fn flush(&mut self, visit: &mut Visitor<T>) -> ControlFlow<()> {
        self.stop.check()?;
        if let Some(bits) = self.batch.q.last().map(T::bits) {
            self.batch.wanted -= visit(&self.batch)?;
            // A stop is noticed between batches, so long numbers come in short ones.
            let longest = ((1 << 32) / (bits * bits)).min(LONGEST_BATCH as u64) as usize;
            self.capacity = (self.capacity + self.capacity / 4).min(longest).max(SHORTEST_BATCH);
        }
        self.batch.q.clear();
        self.batch.t.clear();
        ControlFlow::Continue(())
    }
}

pub(super) struct Lifter<'a, T> {
    pub(super) job: &'a Job,
    order: Order,
    /// For each k, the residues wanted of q.
    pub(super) residues: Vec<Residues>,
    pub(super) queue: Queue<'a, T>,
    pub(super) stop: &'a Stop,
    /// The first r of a run, and for each of its lanes the ellipse, once it has been needed.
    ellipses: (T, Vec<Option<Ellipse<T>>>),
}

impl<'a, T: Int> Lifter<'a, T> {
    pub fn new(Sweep { job, options, .. }: &Sweep<'a>, stop: &'a Stop) -> Self {
        let residues = job.degrees.iter().map(|k| match options.friendly_field {
            true => {
                friendly_field_modulus(k.get().into()).map_or(Residues::NONE, Residues::one_modulo)
            }
            false => Residues::ANY,
        });
        let capacity = if options.order == Order::Any { LONGEST_BATCH / 8 } else { SHORTEST_BATCH };
        let batch = Batch { q: Vec::new(), t: Vec::new(), wanted: u64::MAX };
        Self {
            job,
            order: options.order,
            residues: residues.collect(),
            queue: Queue { batch, capacity, stop },
            stop,
            ellipses: (T::zero(), Vec::new()),
        }
    }

    pub fn for_each_batch(
        &mut self,
        primes: &Candidates,
        classes: &mut [Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        if classes.is_empty() {
            return self.stop.check();
        }
        if self.order != Order::Any {
            classes.sort_unstable_by(|a, b| a.origin.cmp(&b.origin).then_with(|| a.t.cmp(&b.t)));
        }
        if let Order::LeastQ(wanted) = self.order {
            let mut by_r = classes.chunk_by(|a, b| a.origin.lane == b.origin.lane);
            return by_r.try_for_each(|classes| self.least_first(primes, classes, wanted, visit));
        }
        if Filter::new(primes, self.job.largest_rho()).is_within_a_period() {
            self.least_lifts(primes, classes, visit)?;
        } else {
            self.all_lifts(primes, classes, visit)?;
        }
        self.queue.flush(visit)
    }

    /// The filter has all but decided that these fit. The run's largest ellipse keeps q within `T`.
    fn least_lifts(
        &mut self,
        primes: &Candidates,
        classes: &[Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let largest = ellipse(self.job, primes.narrow(primes.len() as u32 - 1));
        for class in classes {
            let Origin { degree, discriminant, .. } = class.origin;
            let (d, residues) =
                (self.job.discriminants[discriminant as usize], self.residues[degree as usize]);
            let sink = |t: &T, q, is_wanted| self.queue.push(class.origin, t, q, is_wanted, visit);
            largest.least_lift(class, d, residues, sink)?;
        }
        ControlFlow::Continue(())
    }

    fn all_lifts(
        &mut self,
        primes: &Candidates,
        classes: &[Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        if self.ellipses.0 != primes.narrow(0) {
            self.ellipses = (primes.narrow(0), (0..primes.len()).map(|_| None).collect());
        }
        let is_ordered = self.order != Order::Any;
        for classes in classes.chunk_by(|a, b| is_ordered && a.origin == b.origin) {
            let origin @ Origin { lane, degree, discriminant } = classes[0].origin;
            let (d, residues) =
                (self.job.discriminants[discriminant as usize], self.residues[degree as usize]);
            let r: T = primes.narrow(origin.lane());
            let ellipse =
                self.ellipses.1[lane as usize].get_or_insert_with(|| ellipse(self.job, r.clone()));
            // A pseudoprime may come this far.
            if residues != Residues::NONE
                && (!ellipse.is_large(&r) || primes.is_prime(origin.lane()))
            {
                let sink = |t: &T, q, is_wanted| self.queue.push(origin, t, q, is_wanted, visit);
                ellipse.for_each_lift(&r, classes, d, residues, sink)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// An ellipse that holds every triple of r.
fn ellipse<T: Int>(job: &Job, r: T) -> Ellipse<T> {
    Ellipse::new(T::zero(), Base::new(r).ceiling(job.largest_rho()))
}

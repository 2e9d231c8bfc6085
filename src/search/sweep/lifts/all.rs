//! Enumerates every lift of each class that lies in the ellipse q ≤ r^ρ.

use std::ops::ControlFlow;

use super::ellipse::Ellipse;
use super::queue::{Lifter, Queue, Residues, Visitor};
use crate::arith::primes::candidates::Candidates;
use crate::search::sweep::classes::Class;
use crate::search::sweep::{context::Sweep, filter::Filter, options::Extent};
use crate::search::{Job, pipeline::Stop};
use crate::{arith::integer::Int, params::Rho, params::power::Base};

pub(in crate::search::sweep) struct AllLifts<'a, T> {
    job: &'a Job,
    is_ordered: bool,
    /// The wanted residues of q for each k.
    residues: Vec<Residues>,
    queue: Queue<'a, T>,
    /// The ellipse of each r of the current run, indexed by slot. Each is computed on first use and
    /// serves every D.
    ellipses: Vec<Option<Ellipse<T>>>,
    /// The first r of the run that `ellipses` belongs to.
    first_r: T,
}

impl<T: Int> Lifter<T> for AllLifts<'_, T> {
    fn for_each_batch(
        &mut self,
        primes: &Candidates,
        classes: &mut [Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        if classes.is_empty() {
            return self.queue.stop.check();
        }
        if self.is_ordered {
            classes.sort_unstable();
        }
        if Filter::new(primes, self.job.largest_rho()).admits_only_least_lifts() {
            self.near_lifts::<true>(primes, classes, visit)?;
        } else if !self.is_ordered && self.job.largest_rho() <= Rho::ratio(2, 1) {
            self.near_lifts::<false>(primes, classes, visit)?;
        } else {
            self.all_lifts(primes, classes, visit)?;
        }
        self.queue.flush(visit)
    }
}

impl<'a, T: Int> AllLifts<'a, T> {
    pub fn new(sweep: &Sweep<'a>, stop: &'a Stop) -> Self {
        let (is_ordered, residues) =
            (sweep.options.extent != Extent::Unordered, Residues::wanted(sweep));
        Self {
            job: sweep.job,
            is_ordered,
            residues,
            queue: Queue::new(stop, is_ordered),
            ellipses: Vec::new(),
            first_r: T::zero(),
        }
    }

    /// Queues the lifts when only the least lift of a class, or else only its nearest four, can be
    /// triples. The ellipse of the largest r of the run is used for every class, and ensures that q
    /// fits in `T`.
    fn near_lifts<const IS_ONLY_THE_LEAST: bool>(
        &mut self,
        primes: &Candidates,
        classes: &[Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let largest = ellipse(self.job, primes.narrow(primes.len() as u32 - 1));
        let base = T::from_big(&primes.base);
        for class in classes {
            let origin = class.origin;
            let (d, residues) =
                (self.job.discriminants[origin.discriminant()], self.residues[origin.degree()]);
            let sink = &mut |t: &T, q, is_wanted| self.queue.push(origin, t, q, is_wanted, visit);
            if IS_ONLY_THE_LEAST {
                largest.one_lift(&class.t, &class.u, d, residues, sink)?;
            } else {
                let r = base.clone() + T::of(primes.offsets[origin.slot() as usize].into());
                largest.nearest_four(&r, class, d, residues, sink)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Queues the lifts when a class may have any number of them.
    fn all_lifts(
        &mut self,
        primes: &Candidates,
        classes: &[Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        if self.first_r != primes.narrow(0) {
            self.first_r = primes.narrow(0);
            self.ellipses = (0..primes.len()).map(|_| None).collect();
        }
        let is_ordered = self.is_ordered;
        for classes in classes.chunk_by(|a, b| is_ordered && a.origin == b.origin) {
            let origin = classes[0].origin;
            let (d, residues) =
                (self.job.discriminants[origin.discriminant()], self.residues[origin.degree()]);
            let r: T = primes.narrow(origin.slot());
            let ellipse = self.ellipses[origin.slot() as usize]
                .get_or_insert_with(|| ellipse(self.job, r.clone()));
            // r may still be a composite that the sieve missed. It is tested now if enumerating its
            // ellipse would take long.
            if residues != Residues::NONE
                && (!ellipse.is_large(&r) || primes.is_prime(origin.slot()))
            {
                let sink = |t: &T, q, is_wanted| self.queue.push(origin, t, q, is_wanted, visit);
                ellipse.for_each_lift(&r, classes, d, residues, sink)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Returns an ellipse that contains every triple of r.
fn ellipse<T: Int>(job: &Job, r: T) -> Ellipse<T> {
    Ellipse::new(Base::new(r).ceiling(job.largest_rho()))
}

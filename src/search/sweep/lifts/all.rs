//! Enumerates every lift in the ellipse.

use std::ops::ControlFlow;

use super::ellipse::Ellipse;
use super::lattice::{self, Indices, Lattice, Scale};
use super::plan::{Depth, Plan, Planner};
use super::queue::{Lifter, Queue, Residues, Visitor};
use super::sieve::LiftSieve;
use crate::arith::primes::candidates::Candidates;
use crate::runner::Stop;
use crate::search::Job;
use crate::search::sweep::classes::Class;
use crate::search::sweep::{Extent, Sweep, buffer_pool::Loan, filter::Filter};
use crate::search::tuning::{LONG_CHORD_BITS, RADIUS_SPREAD};
use crate::{arith::integer::Int, params::Rho, params::power::Base};

pub(in crate::search::sweep) struct AllLifts<'a, T> {
    job: &'a Job,
    rho: Rho,
    is_ordered: bool,
    /// For each k, the wanted residues of q.
    residues: Vec<Residues>,
    queue: Queue<'a, T>,
    buffers: Loan<'a, Buffers>,
    /// The (t, q) of one (r, k, D), waiting to be sorted.
    unsorted: Vec<(T, T)>,
}

/// The state that is kept from one block to the next.
struct Buffers {
    planner: Planner,
    sieve: LiftSieve,
    /// The radius r^(ρ/2−1) for each slot, or 0 if it is not yet computed.
    radii: Vec<f64>,
    indices: Vec<Indices>,
    /// Scratch space for passing r, t and u to the sieve.
    words: [Vec<u64>; 2],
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
        if Filter::new(primes, self.rho).admits_only_least_lifts() {
            self.near_lifts::<true>(primes, classes, visit)?;
        } else if !self.is_ordered && self.rho <= Rho::ratio(2, 1) {
            self.near_lifts::<false>(primes, classes, visit)?;
        } else {
            self.all_lifts(primes, classes, visit)?;
        }
        self.queue.flush(visit)
    }
}

impl<'a, T: Int> AllLifts<'a, T> {
    pub fn new(sweep: &'a Sweep<'a>, rho: Rho, stop: &'a Stop) -> Self {
        let (is_ordered, residues) =
            (sweep.options.extent != Extent::Unordered, Residues::wanted(sweep));
        let buffers = sweep.buffers.lend(|| Buffers {
            planner: Planner::new(sweep.job, is_ordered),
            sieve: LiftSieve::new(sweep.kernel),
            radii: Vec::new(),
            indices: Vec::new(),
            words: Default::default(),
        });
        let queue = Queue::new(stop, is_ordered);
        Self { job: sweep.job, rho, is_ordered, residues, queue, buffers, unsorted: Vec::new() }
    }

    /// Queues only the least lift of each class, or else the nearest four. The ellipse of the
    /// largest r serves every class, and ensures that q fits in `T`.
    fn near_lifts<const IS_ONLY_THE_LEAST: bool>(
        &mut self,
        primes: &Candidates,
        classes: &[Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let largest = ellipse(self.rho, primes.narrow(primes.len() as u32 - 1));
        let base = T::from_big(&primes.base);
        self.queue.set_sieved(false);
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

    /// Queues the lifts in the ellipse, however many a class has.
    fn all_lifts(
        &mut self,
        primes: &Candidates,
        classes: &mut [Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let (job, rho, base) = (self.job, self.rho, T::from_big(&primes.base));
        let r_of = |slot: usize| base.clone() + T::of(primes.offsets[slot].into());
        let largest = r_of(primes.len() - 1);
        let [first, last] = [&r_of(0), &largest].map(|r| lattice::radius(r, rho));
        let (radius, bits) = (first.max(last), largest.bits());
        // In most runs the radius hardly varies, and the largest serves every r. Otherwise each r's
        // own is computed on demand.
        let shared_radius = if radius < first.min(last) * RADIUS_SPREAD { radius } else { 0.0 };
        self.buffers.radii.clear();
        self.buffers.radii.resize(primes.len(), shared_radius);

        // For unordered output the classes arrive grouped by D, and each group gets one plan.
        // Otherwise each (r, k, D) does.
        let is_ordered = self.is_ordered;
        let has_one_plan = |a: &Class<T>, b: &Class<T>| match is_ordered {
            true => a.origin == b.origin,
            false => a.origin.discriminant() == b.origin.discriminant(),
        };
        for classes in classes.chunk_by_mut(has_one_plan) {
            let d = job.discriminants[classes[0].origin.discriminant()];
            let plan = self.buffers.planner.plan(d, bits, radius, classes.len());

            if !is_ordered && plan != Plan::Lattice(None) {
                // Group by r, so that the sieve or the exact ellipse is set up once for each r.
                classes.sort_unstable_by_key(|class| class.origin);
            }
            let inverse_root = 1.0 / (d.get() as f64).sqrt();
            for classes in classes.chunk_by(|a, b| a.origin.slot() == b.origin.slot()) {
                let slot = classes[0].origin.slot();
                let r = r_of(slot as usize);
                let radius = &mut self.buffers.radii[slot as usize];
                if *radius == 0.0 {
                    *radius = lattice::radius(&r, rho);
                }
                let radius = *radius;
                // r may still be composite. Test it now if enumerating its lifts would take long.
                if radius >= f64::from(1 << LONG_CHORD_BITS) && !primes.is_prime(slot) {
                    continue;
                }
                match plan {
                    Plan::Chords => self.by_chords(&r, classes, visit)?,
                    Plan::Lattice(depth) => {
                        let scale = Scale::new(&r, radius, inverse_root);
                        self.by_lattice(&r, classes, scale, depth, visit)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Queues the lifts of the classes of one r and D, with exact arithmetic and no sieve.
    fn by_chords(
        &mut self,
        r: &T,
        classes: &[Class<T>],
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let (ellipse, is_ordered) = (ellipse(self.rho, r.clone()), self.is_ordered);
        self.queue.set_sieved(false);
        for classes in classes.chunk_by(|a, b| is_ordered && a.origin == b.origin) {
            let origin = classes[0].origin;
            let (d, residues) =
                (self.job.discriminants[origin.discriminant()], self.residues[origin.degree()]);
            if residues != Residues::NONE {
                let sink = |t: &T, q, is_wanted| self.queue.push(origin, t, q, is_wanted, visit);
                ellipse.for_each_lift(r, classes, d, residues, sink)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Queues the lifts of the classes of one r and D. t and q are computed only for the indices
    /// that survive the sieve, if `depth` asks for one.
    fn by_lattice(
        &mut self,
        r: &T,
        classes: &[Class<T>],
        scale: Scale,
        depth: Option<Depth>,
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let Self { job, rho: _, is_ordered, residues, queue, buffers, unsorted } = self;
        let Buffers { sieve, indices, words: [first, second], .. } = &mut **buffers;
        let (d, period) =
            (job.discriminants[classes[0].origin.discriminant()].get(), r.clone() + r.clone());
        let mut sieve = depth.map(|depth| sieve.prepare(words_of(r, first), d, depth.bound));
        queue.set_sieved(depth.is_some_and(|depth| depth.replaces_division));
        for class in classes {
            let (origin, residues) = (class.origin, residues[class.origin.degree()]);
            let lattice = Lattice::new(class, d, scale);
            if residues == Residues::NONE || lattice.lines.is_empty() {
                continue;
            }
            let struck = match &mut sieve {
                Some(sieve) => sieve.strike(
                    (words_of(&class.t.abs(), first), class.t.is_negative()),
                    words_of(&class.u, second),
                    lattice.columns(),
                    lattice.lines.clone(),
                ),
                None => &[],
            };
            lattice.list(struck, indices);
            let t_and_q = |&[i, j]: &Indices| {
                let t = class.t.plus_multiple(i, &period);
                let q = T::quarter_norm(&t, d, &class.u.plus_multiple(j, &period));
                (t, q)
            };
            if residues != Residues::ANY {
                indices.retain(|indices| residues.admit(&t_and_q(indices).1));
            }
            match is_ordered {
                true => unsorted.extend(indices.iter().map(t_and_q)),
                false => queue.extend(origin, indices, t_and_q, visit)?,
            }
        }
        // For a fixed t, q grows with |u|, so sorting by (t, q) gives the output order.
        unsorted.sort_unstable();
        unsorted.drain(..).try_for_each(|(t, q)| queue.push(classes[0].origin, &t, q, true, visit))
    }
}

/// Returns the words of a non-negative n, which it stores in `buffer`.
fn words_of<'a, T: Int>(n: &T, buffer: &'a mut Vec<u64>) -> &'a [u64] {
    buffer.clear();
    buffer.extend(n.words());
    buffer
}

/// An ellipse that contains every lift with q ≤ r^ρ.
fn ellipse<T: Int>(rho: Rho, r: T) -> Ellipse<T> {
    Ellipse::new(Base::new(r).ceiling(rho))
}

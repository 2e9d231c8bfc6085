//! Step 5: a lift (t, u) gives a triple if q = (t² + D·u²)/4 is a prime that does not divide t, and
//! q ≤ r^ρ.

use std::ops::ControlFlow;

use super::{Extent, Sweep, buffer_pool::Loan, collector::Found, lifts::Batch};
use crate::arith::integer::Int;
use crate::arith::primes::{Tester, candidates::Candidates};
use crate::params::power::Base;
use crate::search::Job;

/// q and r have separate primality testers, because a tester keeps buffers for one residue type and
/// the two may need different types.
struct Testers {
    of_q: Tester,
    /// For any r that the sieve has not proved prime.
    of_r: Tester,
}

pub(super) struct Acceptor<'a, T> {
    sweep: &'a Sweep<'a>,
    testers: Loan<'a, Testers>,
    bounds: Bounds<'a, T>,
    /// How many triples in a row have failed the sweep's extra test, and their r.
    failures: (u32, T),
}

/// A search for a few triples gives up on an r after this many have failed the extra test in a row.
/// Every q of some r may be special, and there are too many to try them all.
const PATIENCE: u32 = 256;

impl<'a, T: Int> Acceptor<'a, T> {
    pub fn new(sweep: &'a Sweep) -> Self {
        let testers = sweep
            .buffers
            .lend(|| Testers { of_q: Tester::new(sweep.kernel), of_r: Tester::new(sweep.kernel) });
        Self { sweep, testers, bounds: Bounds::new(sweep.job), failures: (0, T::of(0)) }
    }

    /// Calls `keep` on each triple of the batch, in order, and returns their number.
    pub fn keep_triples(
        &mut self,
        primes: &Candidates,
        lifts: &Batch<T>,
        keep: &mut dyn FnMut(Found<T>) -> ControlFlow<()>,
    ) -> ControlFlow<(), u64> {
        let Sweep { job, test, .. } = self.sweep;
        let Testers { of_q, of_r } = &mut *self.testers;
        let with_prime_q = of_q.primes_among(&lifts.q, lifts.is_sieved);
        let slot_of = |&position: &usize| {
            let (origin, _) = &lifts.t[position];
            origin.slot()
        };
        primes.settle::<T>(with_prime_q.iter().map(slot_of), of_r);
        let bounds = &mut self.bounds;
        bounds.start_at(primes.narrow(0));
        let mut kept = 0;
        for &position in with_prime_q {
            let (q, (origin, t)) = (&lifts.q[position], &lifts.t[position]);
            let r: T = primes.narrow(origin.slot());
            if kept < lifts.wanted
                && let Some(rho) = bounds.least_rho(&r, t, q)
                && primes.is_prime(origin.slot())
            {
                let (degree, discriminant) = (origin.degree(), origin.discriminant());
                let factor = primes.factors.get(origin.slot() as usize);
                let d = job.discriminants[discriminant];
                let found = Found { degree, discriminant, rho, d, r: &r, t, q, factor };
                if test.is_none_or(|test| test(&found.to_triple(job))) {
                    keep(found)?;
                    (kept, self.failures.0) = (kept + 1, 0);
                } else if matches!(self.sweep.options.extent, Extent::Few(_)) {
                    self.failures = (if r == self.failures.1 { self.failures.0 + 1 } else { 1 }, r);
                    if self.failures.0 >= PATIENCE {
                        return ControlFlow::Continue(lifts.wanted);
                    }
                }
            }
        }
        ControlFlow::Continue(kept)
    }
}

/// The conditions on a prime q: q ∤ t, q ≤ r^ρ, and the bound on the cofactor.
pub(super) struct Bounds<'a, T> {
    job: &'a Job,
    /// A q up to this is below every r^ρ of the batch, so it needs no logarithm.
    surely_below: T,
    /// The last r, which the next triple often shares.
    base: Base<T>,
}

impl<'a, T: Int> Bounds<'a, T> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, surely_below: T::zero(), base: Base::new(T::of(2)) }
    }

    /// Begins a batch whose least r is `r`.
    pub fn start_at(&mut self, r: T) {
        let rho = self.job.rhos[0].min(self.job.reach(&r.to_big()));
        self.surely_below = Base::new(r).floor(rho);
    }

    /// Returns the index of the least ρ that admits q, if q meets the conditions.
    #[inline]
    pub fn least_rho(&mut self, r: &T, t: &T, q: &T) -> Option<usize> {
        // Since t² ≤ 4q, a q above 4 divides t only if t = 0.
        let is_ordinary = if q.bits() > 2 { !t.is_zero() } else { !t.is_multiple_of(q) };
        let exceeds = |most| (q.clone() + T::one() - t.clone()) / r.clone() > T::of(most as i64);
        if !is_ordinary || self.job.max_cofactor.is_some_and(exceeds) {
            return None;
        }
        if *q <= self.surely_below {
            return Some(0);
        }
        if *r != self.base.r {
            self.base = Base::new(r.clone());
        }
        self.base.first_admitting(&self.job.rhos, q)
    }
}

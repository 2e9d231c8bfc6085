//! Step 5: a lift is a triple if q is a prime that does not divide t, and q ≤ r^ρ.

use std::ops::ControlFlow;

use super::lifts::Batch;
use super::spares::Loan;
use super::{Found, Sweep};
use crate::arith::integer::{Int, power::Base};
use crate::arith::primes::{Tester, candidates::Candidates};
use crate::params::Rho;

pub(super) struct Judge<'a, T> {
    sweep: &'a Sweep<'a>,
    rhos: &'a [Rho],
    /// For q, and for any r that the sieve has left in doubt.
    testers: Loan<'a, [Tester; 2]>,
    /// The last r, whose logarithm the next triple is likely to need.
    base: Base<T>,
}

impl<'a, T: Int> Judge<'a, T> {
    pub fn new(sweep: &'a Sweep) -> Self {
        Self {
            sweep,
            rhos: &sweep.job.rhos,
            testers: sweep.spares.lend(|| [Tester::new(sweep.kernel), Tester::new(sweep.kernel)]),
            base: Base::new(T::from(2)),
        }
    }

    /// Hands over the triples of a batch in its order, and says how many.
    pub fn keep_triples(
        &mut self,
        primes: &Candidates,
        lifts: &Batch<T>,
        keep: &mut dyn FnMut(Found<T>) -> ControlFlow<()>,
    ) -> ControlFlow<(), u64> {
        let (mut kept, [of_q, of_r]) = (0, &mut *self.testers);
        let positions = of_q.primes(&lifts.q);
        primes.settle::<T>(positions.iter().map(|&position| lifts.t[position].0.lane()), of_r);
        // Most q are under the least ρ even for the run's first r, and so need no logarithm.
        let under_all = Base::new(primes.narrow::<T>(0)).floor(self.rhos[0]);
        for &position in positions {
            let (q, (origin, t)) = (&lifts.q[position], &lifts.t[position]);
            let r: T = primes.narrow(origin.lane());
            let mut first_admitting = || {
                if r != self.base.r {
                    self.base = Base::new(r.clone());
                }
                self.base.first_admitting(self.rhos, q)
            };
            if kept < lifts.wanted
                && !t.is_multiple_of(q)
                && let Some(rho) = if *q <= under_all { Some(0) } else { first_admitting() }
                && primes.is_prime(origin.lane())
            {
                let (degree, discriminant) = (origin.degree.into(), origin.discriminant as usize);
                let factor = primes.factors.get(origin.lane() as usize);
                let found = Found { degree, discriminant, rho, r: &r, t, q, factor };
                let Sweep { job, options, .. } = self.sweep;
                if options.accepts.is_none_or(|accepts| accepts(&found.to_triple(job))) {
                    keep(found)?;
                    kept += 1;
                }
            }
        }
        ControlFlow::Continue(kept)
    }
}

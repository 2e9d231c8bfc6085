//! Step 4 by ascending q: shells of the ellipse are sorted and tested in turn. They grow until one
//! holds some thousands of lifts.

use std::ops::ControlFlow;

use super::classes::Class;
use super::ellipse::{Ellipse, Residues};
use super::lifts::{Lifter, Visitor};
use crate::arith::integer::{Int, power::Base};
use crate::arith::primes::candidates::Candidates;

const FULL_SHELL: usize = 1 << 12;

impl<T: Int> Lifter<'_, T> {
    /// The first `wanted` triples of the sorted classes of one r.
    pub(super) fn least_first(
        &mut self,
        primes: &Candidates,
        classes: &[Class<T>],
        wanted: u64,
        visit: &mut Visitor<T>,
    ) -> ControlFlow<()> {
        let (job, lane) = (self.job, classes[0].origin.lane());
        let pairs = classes.chunk_by(|a, b| a.origin == b.origin);
        let residues = |classes: &[Class<T>]| self.residues[classes[0].origin.degree as usize];
        let pairs: Vec<_> = pairs.filter(|classes| residues(classes) != Residues::NONE).collect();
        if pairs.is_empty() || !primes.is_prime(lane) {
            return ControlFlow::Continue(());
        }
        let d = |class: &Class<T>| job.discriminants[class.origin.discriminant as usize];
        let base = Base::<T>::new(primes.narrow(lane));
        // The first shell ends about where the first lift lies, but not far past r^ρ.
        let ln_least_q = |class: &Class<T>| {
            let ln_u = class.u.ln() + libm::log(d(class).get() as f64) / 2.0;
            2.0 * ln_u.max((class.t.abs() + T::one()).ln()) - 2.0
        };
        let ln_first =
            classes.iter().map(ln_least_q).fold(job.largest_rho().to_f64() * base.ln, f64::min);
        let (mut q_min, mut thickness) =
            (T::zero(), T::from_big(&crate::arith::integer::exp(ln_first.max(1.0))));

        self.queue.restart(wanted);
        while self.queue.batch.wanted > 0
            && base.first_admitting(&job.rhos, &(q_min.clone() + T::one())).is_some()
        {
            let (mut shell, q_max) = (Vec::new(), q_min.clone() + thickness.clone());
            let ellipse = Ellipse::new(q_min, q_max.clone());
            for classes in &pairs {
                let sink = |t: &T, q, is_wanted: bool| {
                    shell.extend(is_wanted.then(|| (q, classes[0].origin, t.clone())));
                    self.stop.check()
                };
                ellipse.for_each_lift(&base.r, classes, d(&classes[0]), residues(classes), sink)?;
            }
            if shell.len() < FULL_SHELL {
                thickness = q_max.clone();
            }
            shell.sort_unstable();
            for (q, origin, t) in shell {
                if self.queue.batch.wanted > 0 {
                    self.queue.push(origin, &t, q, true, visit)?;
                }
            }
            q_min = q_max;
        }
        self.queue.flush(visit)
    }
}

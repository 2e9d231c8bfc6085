//! The five steps of Cocks and Pinch, over one block of r and a whole grid of (k, D, ρ).
//! docs/algorithm.md has a glossary.

mod classes;
mod columns;
mod composite;
mod draws;
mod ellipse;
mod filter;
mod interface;
mod judge;
mod lifts;
mod of_primes;
mod primes;
mod rows;
mod screen;
mod sizing;
mod spares;
mod traces;
mod two_adic;

use std::ops::ControlFlow;

use num_bigint::BigInt;

pub(crate) use columns::columns_tried;
pub(crate) use interface::{Block, Collector, Found, Options, Order, Run, Size, Wanted};
pub(crate) use sizing::FULL_SIEVE_BITS;

use super::{Job, blocks::Plan, pipeline::Stop};
use crate::arith::integer::{self, Int};
use crate::arith::kernel::Kernel;
use {
    columns::Columns, judge::Judge, lifts::Lifter, primes::Primes, rows::Rows, spares::Spares,
    traces::Walk,
};

/// What all the blocks of a job share.
pub(crate) struct Sweep<'a> {
    pub job: &'a Job,
    pub options: Options,
    kernel: Kernel,
    primes: Primes,
    walks: Vec<Walk>,
    spares: Spares,
}

impl<'a> Sweep<'a> {
    pub fn new(job: &'a Job, plan: &Plan, options: Options, kernel: Kernel) -> Self {
        // glibc hands freed memory back to the system until it has freed one larger block, and
        // then every block would fault its buffers in again: a quarter of the time of a short job.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 23)));
        let primes = Primes::new(job, plan, options, kernel);
        Self {
            job,
            options,
            kernel,
            primes,
            walks: Walk::all(&job.degrees),
            spares: Spares::default(),
        }
    }

    /// Sweeps a block, with t, u and q in the narrowest integers that hold them.
    pub fn block(
        &self,
        block: &Block,
        collector: &mut impl Collector,
        stop: &Stop,
    ) -> ControlFlow<()> {
        let ln_q = self.job.largest_rho().to_f64().max(1.0) * integer::ln(block.range.end());
        match (self.options.order, ln_q / std::f64::consts::LN_2) {
            (Order::Few(wanted), _) => {
                self.five_steps(block, &mut Columns::new(self, wanted, stop), collector, stop)
            }
            (_, ..56.0) => {
                self.five_steps::<i64>(block, &mut Rows::new(self, stop), collector, stop)
            }
            (_, ..120.0) => {
                self.five_steps::<i128>(block, &mut Rows::new(self, stop), collector, stop)
            }
            _ => self.five_steps::<BigInt>(block, &mut Rows::new(self, stop), collector, stop),
        }
    }

    fn five_steps<T: Int>(
        &self,
        block: &Block,
        lifter: &mut dyn Lifter<T>,
        collector: &mut impl Collector,
        stop: &Stop,
    ) -> ControlFlow<()> {
        let (mut finder, mut judge) = (classes::finder::<T>(self, &block.range), Judge::new(self));

        // 1. The primes r ≡ 1 (mod k), a run at a time.
        self.primes.for_each_run::<T>(block, stop, &mut |run| {
            collector.primes(&run);
            let primes = &run.into_candidates();

            // 2. The primitive k-th roots of unity g mod r.
            finder.find_roots_of_unity(primes);

            let mut discriminants = 0..self.job.discriminants.len();
            while !discriminants.is_empty() {
                // 3. Where −D is a square, the classes t ≡ g + 1 and u ≡ (g − 1)/√−D.
                let classes =
                    finder.find_classes(primes, &mut discriminants, self.enough_classes());

                // 4. Their lifts to integers t and u, with q = (t² + D·u²)/4.
                lifter.for_each_batch(primes, classes, &mut |lifts| {
                    // 5. Those where q is a prime, q ∤ t and q ≤ r^ρ.
                    judge.keep_triples(primes, lifts, &mut |found| collector.triple(found))
                })?;
            }
            ControlFlow::Continue(())
        })
    }

    /// So many classes fill the batches of step 5. Triples that come by r need those of every D.
    fn enough_classes(&self) -> usize {
        if self.options.order == Order::Any { 4096 } else { usize::MAX }
    }
}

//! Counting: a sweep into tallies, which can be stopped after any block and taken up again.

pub(crate) mod family;
pub(crate) mod fit;
pub(crate) mod place;
mod steps;
pub(crate) mod tally;

use std::ops::ControlFlow;

use num_bigint::BigUint;

pub use tally::Counts;
use tally::{BlockTally, Collecting, Totals};

use crate::arith::real::Magnitude;
use crate::error::{Error, Result, refuse};
use crate::heuristic::expectation;
use crate::params::{MAX_CELLS, Range};
use crate::search::Job;
use crate::search::blocks::{Plan, Shard};
use crate::search::cost::Cost;
use crate::search::machine::Machine;
use crate::search::pipeline::{self, Event, Outbox};
use crate::search::sweep::{Options, Sweep};

/// A single cell is always tallied at this many bounds, so that any fit of it can be plotted.
const PLOT_STEPS: u32 = 60;

/// What a census keeps.
#[derive(Clone, Copy)]
pub(crate) enum Detail {
    Counts,
    /// The sums in E too, and both at so many bounds on r.
    PrimeSums {
        steps: Option<u32>,
    },
}

/// A count of one shard of a job, at some stage.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Census {
    pub job: Job,
    /// Whether it keeps the sums in E.
    pub sums_primes: bool,
    pub plan: Plan,
    /// The range is tallied in steps, which end at these r. The last is the end of the range.
    pub step_ends: Vec<BigUint>,
    /// Blocks are added in order, so this number says which are in the totals.
    pub blocks_done: u64,
    pub totals: Totals,
}

/// The cumulative results up to the end of a step, for each cell of the job.
pub(crate) struct Stage {
    pub range: Range,
    pub counts: Vec<Counts>,
    /// E without its factor φ(k)·w/h, or 2·φ(k)²·w/h for a composite r. It is empty unless the census kept it.
    pub prime_sums: Vec<Magnitude>,
}

impl Census {
    pub fn new(job: Job, detail: Detail, shard: Shard) -> Result<Self> {
        let sums_primes = matches!(detail, Detail::PrimeSums { .. });
        let plan = match sums_primes {
            true => Plan::of_prime_sums(&job, shard)?,
            false => Plan::of_counts(&job, shard)?,
        };
        let steps = match detail {
            Detail::PrimeSums { steps: Some(steps) } => steps,
            Detail::PrimeSums { .. } if job.cell_count() == 1 => PLOT_STEPS,
            _ => 1,
        };
        if job.cell_count().saturating_mul(steps as usize) > MAX_CELLS {
            refuse!(PastLimit: "{steps} steps of {} cells pass the limit of a million rows; use fewer",
                job.cell_count()
            );
        }
        let step_ends = steps::log_spaced(&job.range, steps);
        let totals = Totals::zero(job.cell_count() * step_ends.len(), sums_primes);
        Ok(Self { job, sums_primes, plan, step_ends, blocks_done: 0, totals })
    }

    pub fn is_finished(&self) -> bool {
        self.blocks_done == self.plan.len()
    }

    /// The modelled time of one core for the blocks after the first `done`.
    pub fn seconds_left(&self, done: u64) -> Magnitude {
        self.plan.seconds_left(&Cost::of(&self.job), done, self.job.range.end())
    }

    /// Sweeps the blocks that are left. `watch` is called after each, and often while waiting.
    pub fn run<E: From<Error>>(
        &mut self,
        machine: Machine,
        mut watch: impl FnMut(&Self) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.is_finished() {
            return Ok(());
        }
        let (job, plan, step_ends) = (self.job.clone(), self.plan.clone(), self.step_ends.clone());
        let units = self.units();
        let options = Options { exact_primes: self.sums_primes, ..Options::default() };
        let sweep = Sweep::new(&job, &plan, options, None, machine.kernel);
        let work = |block: Range, outbox: &Outbox<BlockTally>| {
            let mut collector = Collecting::new(&job, &step_ends, &units);
            sweep.block(&block.into(), &mut collector, outbox.stop)?;
            outbox.send(collector.finish())
        };
        let threads = (plan.len() - self.blocks_done).min(machine.threads as u64) as usize;
        pipeline::in_order(threads, plan.blocks(self.blocks_done), work, |event| {
            if let Event::Message(tally) = event {
                self.totals.add_block(tally);
                self.blocks_done += 1;
            }
            watch(self).map(ControlFlow::Continue)
        })
    }

    /// For each step and ρ, the unit of the sum over primes. It is empty if none is kept.
    fn units(&self) -> Vec<Vec<Magnitude>> {
        let starts = std::iter::once(self.job.range.start()).chain(&self.step_ends);
        let units = |(start, end)| {
            let step = self.job.range.clipped(start, end).expect("the steps lie in the range");
            self.job.rhos.iter().map(|&rho| expectation::unit(rho, &step)).collect()
        };
        starts.zip(&self.step_ends).filter(|_| self.sums_primes).map(units).collect()
    }

    /// The results of a finished census of a whole range, step by step.
    pub fn stages(&self) -> Vec<Stage> {
        let (cells, rhos) = (self.job.cell_count(), self.job.rhos.len());
        let units = self.units();
        let mut counts = vec![Counts::default(); cells];
        let mut prime_sums = vec![Magnitude::ZERO; if units.is_empty() { 0 } else { cells }];
        let stage = |(step, end): (usize, &BigUint)| {
            // A triple is tallied under the least ρ that admits it, and counts for all above.
            let tallies = self.totals.counts[step * cells..].chunks(rhos);
            for (counts, tallies) in counts.chunks_mut(rhos).zip(tallies) {
                let mut below = Counts::default();
                for (count, tally) in counts.iter_mut().zip(tallies) {
                    below.add(tally);
                    count.add(&below);
                }
            }
            for (cell, sum) in prime_sums.iter_mut().enumerate() {
                *sum = *sum
                    + units[step][cell % rhos] * self.totals.prime_sums[step * cells + cell] as f64;
            }
            let range = self
                .job
                .range
                .clipped(self.job.range.start(), end)
                .expect("a step ends in the range");
            Stage { range, counts: counts.clone(), prime_sums: prime_sums.clone() }
        };
        self.step_ends.iter().enumerate().map(stage).collect()
    }

    /// The results over the whole range.
    pub fn outcome(&self) -> Stage {
        self.stages().pop().expect("there is a step")
    }
}

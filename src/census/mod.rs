//! Counting: a sweep into tallies, which can be stored, resumed, sharded and merged.

#[cfg(feature = "cli")]
pub(crate) mod checkpoint;
pub(crate) mod merge;
mod steps;
#[cfg(feature = "cli")]
pub(crate) mod store;
mod tally;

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
use crate::search::pipeline::{self, Event, Machine, Outbox};
use crate::search::sweep::{FULL_SIEVE_BITS, Options, Sweep};

/// A single cell is always tallied at this many bounds, so that any fit of it can be plotted.
const PLOT_STEPS: u32 = 60;

/// One of the three counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum, serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "lowercase"))]
pub(crate) enum Stat {
    /// All triples
    N1,
    /// Those with q = 1 (mod 4)
    N2,
    /// Those with q = 1 (mod 12)
    N3,
}

/// The command that a census is taken for. Stored files hold it in this shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(tag = "name", rename_all = "lowercase"))]
pub(crate) enum Purpose {
    Count,
    Table { stat: Stat },
    Fit { summary: bool, steps: Option<u32> },
}

/// A count of one shard of a job, at some stage.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Census {
    pub job: Job,
    pub purpose: Purpose,
    pub plan: Plan,
    /// The range is tallied in steps, which end at these r. The last is the end of the range.
    step_ends: Vec<BigUint>,
    /// Blocks are added in order, so this number says which are in the totals.
    pub blocks_done: u64,
    totals: Totals,
}

/// The cumulative results up to the end of a step, for each cell of the job.
pub(crate) struct Stage {
    pub range: Range,
    pub counts: Vec<Counts>,
    /// E without its factor φ(k)·w/h, or 2·φ(k)²·w/h for a composite r. It is empty unless the purpose is a fit.
    pub prime_sums: Vec<Magnitude>,
}

impl Census {
    pub fn new(job: Job, purpose: Purpose, shard: Shard) -> Result<Self> {
        let mut plan = Plan::new(&job, &job.range, shard)?;
        if purpose.sums_primes() && !job.is_composite() && !job.range.passes(2 * FULL_SIEVE_BITS) {
            plan = plan.widened_for_full_sieve(&job);
        }
        let steps = match purpose {
            Purpose::Fit { steps: Some(steps), .. } => steps,
            Purpose::Fit { .. } if job.cell_count() == 1 => PLOT_STEPS,
            _ => 1,
        };
        if job.cell_count().saturating_mul(steps as usize) > MAX_CELLS {
            refuse!(
                "{steps} steps of {} cells pass the limit of a million rows; use fewer",
                job.cell_count()
            );
        }
        let step_ends = steps::log_spaced(&job.range, steps);
        let totals = Totals::zero(job.cell_count() * step_ends.len(), purpose.sums_primes());
        Ok(Self { job, purpose, plan, step_ends, blocks_done: 0, totals })
    }

    pub fn is_finished(&self) -> bool {
        self.blocks_done == self.plan.len()
    }

    /// The modelled time of one core for the blocks after the first `done`.
    pub fn seconds_left(&self, done: u64) -> Magnitude {
        self.plan.seconds_left(&Cost::of(&self.job), done, self.job.range.end())
    }

    /// The modelled share of the work that is done.
    pub fn share_done(&self) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        (1.0 - (self.seconds_left(self.blocks_done) / self.seconds_left(0)).to_f64())
            .clamp(0.0, 0.999)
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
        let options = Options { exact_primes: self.purpose.sums_primes(), ..Options::default() };
        let sweep = Sweep::new(&job, &plan, options, machine.kernel);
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
        starts.zip(&self.step_ends).filter(|_| self.purpose.sums_primes()).map(units).collect()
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

impl Purpose {
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Table { .. } => "table",
            Self::Fit { .. } => "fit",
        }
    }

    fn sums_primes(self) -> bool {
        matches!(self, Self::Fit { .. })
    }
}

impl Stat {
    pub const ALL: [Self; 3] = [Self::N1, Self::N2, Self::N3];

    /// 1, 2 or 3.
    pub fn number(self) -> usize {
        self as usize + 1
    }

    pub fn of(self, counts: &Counts) -> u64 {
        [counts.n1, counts.n2, counts.n3][self as usize]
    }
}

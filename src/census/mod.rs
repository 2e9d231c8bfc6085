//! Counts the triples in a range block by block, so that a count can be stopped and resumed.

#[cfg(feature = "checkpoint")]
mod checkpoint;
mod family;
mod fit;
mod merge;
mod purpose;
mod stages;
mod steps;
mod summary;
mod tally;

use std::ops::ControlFlow;

use num_bigint::BigUint;

pub use family::FamilyCount;
pub use fit::{CellFit, FitOptions, Predictor, Stage};
pub use purpose::Purpose;
pub use summary::Summary;
pub use tally::Counts;
use tally::{BlockTally, Collecting, Totals};

use crate::arith::real::Magnitude;
use crate::error::{Error, Result, Setting, error};
pub use crate::params::Stat;
use crate::params::{MAX_CELLS, Range};
use crate::runner::Runner;
use crate::runner::{Event, Outbox};
use crate::search::sweep::{Options, Sweep};
use crate::search::{Job, Shard, blocks::Plan, cost::Cost, feasibility};

/// The default number of steps in a fit of one cell, enough for a plot.
const PLOT_STEPS: u32 = 60;

/// A count of one shard of a job, which can be stopped, stored, resumed and merged with the others.
///
/// It holds the totals of the blocks (intervals of r) finished so far. Its results do not depend on
/// the threads, on the shards or on where it was stopped.
///
/// ```
/// use std::ops::ControlFlow;
/// use cpinch::{Census, Job, Purpose, Runner, Shard};
///
/// let job = Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
/// let (runner, mut shards) = (Runner::new()?, Vec::new());
/// for index in 1..=2 {
///     let mut census = Census::new(job.clone(), Purpose::Count, Shard::new(index, 2)?)?;
///     assert_eq!((census.job(), census.purpose(), census.shard().index()), (&job, Purpose::Count, index));
///     // Stop at the first chance, and then go on.
///     census.run_watched(&runner, |_| ControlFlow::Break(()))?;
///     assert!(census.blocks_done() <= census.blocks() && census.share_done() <= 1.0);
///     census.run(&runner)?;
///     assert!(census.is_finished());
///     shards.push((format!("shard {index}"), census));
/// }
/// assert_eq!(Census::merge(shards)?.counts()?[0].n1, 1230);
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Census {
    job: Job,
    purpose: Purpose,
    plan: Plan,
    /// The range is divided into *steps*, each with its own totals, which end at these r. The last
    /// ends where the range does.
    step_ends: Vec<BigUint>,
    /// `totals` covers this many of the shard's first blocks.
    blocks_done: u64,
    totals: Totals,
}

impl Census {
    /// Starts a census with no block done.
    ///
    /// # Errors
    ///
    /// The range ends above 2^2048, or above 2^64 for a composite r. Or a fit's number of steps is
    /// not from 1 to 10,000, or the steps times the cells exceed a million.
    pub fn new(job: Job, purpose: Purpose, shard: Shard) -> Result<Self, Error> {
        let steps = match purpose {
            Purpose::Fit { steps: Some(steps), .. } => {
                Setting::Steps.checked(&steps.into())? as u32
            }
            Purpose::Fit { .. } if job.cell_count() == 1 => PLOT_STEPS,
            _ => 1,
        };
        let sums_primes = matches!(purpose, Purpose::Fit { .. }) && job.is_classical();
        let plan = match sums_primes {
            true => Plan::of_prime_sums(&job, shard)?,
            false => Plan::of_counts(&job, shard)?,
        };
        let (cells, most_steps) = (job.cell_count(), MAX_CELLS / job.cell_count());
        if steps as usize > most_steps {
            let error = error!(OutOfRange at Steps:
                "{steps} steps of {cells} cells pass the limit of a million rows; lower " Steps " to {most_steps}"
            );
            return Err(error.with_limit(most_steps).mended_by(Setting::Steps, most_steps));
        }
        let step_ends = steps::log_spaced(&job.range, steps);
        let totals = Totals::zero(cells * step_ends.len(), sums_primes);
        Ok(Self { job, purpose, plan, step_ends, blocks_done: 0, totals })
    }

    /// Returns the job.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Returns what the census is taken for.
    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    /// Returns the shard that this census counts.
    pub fn shard(&self) -> Shard {
        self.plan.shard
    }

    /// Returns the number of blocks in this shard.
    pub fn blocks(&self) -> u64 {
        self.plan.len()
    }

    /// Returns the number of blocks counted so far.
    pub fn blocks_done(&self) -> u64 {
        self.blocks_done
    }

    /// Returns whether every block has been counted.
    pub fn is_finished(&self) -> bool {
        self.blocks_done == self.plan.len()
    }

    /// Returns about what share of the shard's work is done. It is 1 only at the very end.
    pub fn share_done(&self) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        let share_left = (self.seconds_left(self.blocks_done) / self.seconds_left(0)).to_f64();
        if share_left.is_nan() { 0.0 } else { (1.0 - share_left).clamp(0.0, 0.999) }
    }

    /// Checks, as [`run`](Self::run) does first, that the work that is left is feasible.
    ///
    /// # Errors
    ///
    /// The remaining work would take one core over a century.
    ///
    /// ```
    /// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..1e30".parse()?)?;
    /// let census = cpinch::Census::new(job, cpinch::Purpose::Count, cpinch::Shard::WHOLE)?;
    /// assert_eq!(census.check_feasible().unwrap_err().cause(), cpinch::Cause::TooSlow);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn check_feasible(&self) -> Result<(), Error> {
        feasibility::check(&self.job, self.seconds_left(self.blocks_done))
    }

    /// Counts the blocks that are left.
    ///
    /// # Errors
    ///
    /// The work is not feasible, or the call is cancelled. The census then keeps the blocks that it
    /// has counted, and can be run again.
    pub fn run(&mut self, runner: &Runner) -> Result<(), Error> {
        self.run_watched(runner, |_| ControlFlow::Continue(()))
    }

    /// Counts the remaining blocks, and calls `watch` with the census after each block and about
    /// twenty times a second. `watch` is the place to save a checkpoint. If it returns `Break`, the
    /// run ends early with no error.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_watched(
        &mut self,
        runner: &Runner,
        mut watch: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.sweep(runner, &mut watch)
    }

    /// `watch` is a trait object, so that this is compiled once and not in each caller's crate.
    fn sweep(
        &mut self,
        runner: &Runner,
        watch: &mut dyn FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<()> {
        if self.is_finished() {
            return Ok(());
        }
        if let Some(swept) = self.job.part_with_triples()
            && self.sweep_up_to(&swept, runner, watch)?.is_break()
        {
            return Ok(());
        }
        // The remaining blocks hold no triple, so mark them done.
        if !self.is_finished() {
            self.blocks_done = self.plan.len();
            let _ = watch(self);
        }
        Ok(())
    }

    /// Counts the remaining blocks in `swept`, a prefix of the range, until `watch` breaks.
    fn sweep_up_to(
        &mut self,
        swept: &Range,
        runner: &Runner,
        watch: &mut dyn FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let seconds = self.seconds_left(self.blocks_done);
        feasibility::check(&self.job, seconds)?;
        let (job, plan, step_ends) = (self.job.clone(), self.plan.clone(), self.step_ends.clone());
        let units = self.units();
        let expected_width = u64::try_from(swept.width()).ok().filter(|_| *swept != job.range);
        let options =
            Options { exact_primes: self.sums_primes(), expected_width, ..Options::default() };
        let searched = job.swept();
        let sweep = Sweep::new(&searched, &plan, options, None, runner.kernel());
        let work = |block: Range, outbox: &Outbox<BlockTally>| {
            let mut collector = Collecting::new(&job, &step_ends, &units);
            sweep.block(&block.into(), &mut collector, outbox.stop)?;
            outbox.send(collector.finish())
        };
        let (blocks, per_task) = (
            plan.len(),
            plan.blocks_per_task(&searched, &Cost::cheapest(&searched, self.sums_primes())),
        );
        let mut flow = ControlFlow::Continue(());
        runner.in_order(
            (blocks - self.blocks_done).div_ceil(per_task),
            &mut plan.tasks(self.blocks_done, per_task, swept.end()),
            &work,
            &mut |event, report| {
                if let Event::Message(tally) = event {
                    self.totals.add_block(tally);
                    self.blocks_done = self.blocks_done.saturating_add(per_task).min(blocks);
                }
                flow = report(Some(seconds), &|| self.share_done()).map(|_| watch(self))?;
                Ok(flow)
            },
        )?;
        Ok(flow)
    }

    fn sums_primes(&self) -> bool {
        matches!(self.purpose, Purpose::Fit { .. }) && self.job.is_classical()
    }

    /// Returns the estimated seconds that one core needs for the blocks after the first `done`.
    fn seconds_left(&self, done: u64) -> Magnitude {
        let swept = self.job.part_with_triples();
        swept.map_or(Magnitude::ZERO, |swept| {
            self.plan.seconds_left(
                &Cost::cheapest(&self.job.swept(), self.sums_primes()),
                done,
                swept.end(),
            )
        })
    }
}

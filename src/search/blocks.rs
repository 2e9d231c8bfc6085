//! Cuts a range of r into blocks, the unit of threads, progress, checkpoints and shards.
//!
//! Blocks have one width, chosen from the job alone. Shards take them in rounds, one block each, so
//! that a cost that varies with r falls evenly on all.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::cost::{Cost, Route};
use super::{Job, Shard, frozen, tuning};
use crate::arith::real::Magnitude;
use crate::error::{Result, error, message};
use crate::limits::MAX_R_BITS;
use crate::params::Range;

/// The blocks of one shard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub range: Range,
    /// The number of integers in a block. The last block may have fewer.
    pub width: u64,
    pub shard: Shard,
}

impl Plan {
    /// Chooses the width for `expected`, the part of the range that is likely to be swept.
    pub fn new(job: &Job, expected: &Range, shard: Shard) -> Result<Self> {
        Self::check_limits(job)?;
        let job = &job.swept();
        // Shards must agree on the blocks, so they use the frozen width. So do ranges that start
        // below 2^64, where the edges of the blocks affect the rounding of E.
        let width = match shard == Shard::WHOLE && job.range.start().bits() > 64 {
            true => tuning::block_width(job, expected),
            false => frozen::blocks::width(job, expected),
        };
        Ok(Self { range: job.range.clone(), width, shard })
    }

    /// The plan for a count without E. Unless it is sharded, no result depends on the blocks, so
    /// their width is tuned freely.
    pub fn of_counts(job: &Job, shard: Shard) -> Result<Self> {
        let plan = Self::new(job, &job.range, shard)?;
        Ok(match shard {
            Shard::WHOLE => Self { width: tuning::block_width(&job.swept(), &job.range), ..plan },
            _ => plan,
        })
    }

    /// The plan for a count with E.
    pub fn of_prime_sums(job: &Job, shard: Shard) -> Result<Self> {
        let plan = Self::new(job, &job.range, shard)?;
        Ok(Self { width: frozen::blocks::widened_for_a_full_sieve(job, plan.width), ..plan })
    }

    /// Refuses a range that ends above the largest r that the sweep supports.
    pub fn check_limits(job: &Job) -> Result<()> {
        job.check_bounded()?;
        if !job.max_d.is_empty() {
            job.check_factorable()?;
        }
        job.range
            .check_end(MAX_R_BITS)
            .map_err(|error| error.followed_by(message!(", or use estimate")))?;
        if job.is_composite() && job.range.end().bits() > 64 {
            let error = error!(OutOfRange at Range: "a composite r must be below 2^64; lower the end of the range, or use generate");
            return Err(error.with_limit(u64::MAX));
        }
        Ok(())
    }

    /// The number of blocks in the whole range.
    fn all_blocks(&self) -> BigUint {
        self.range.width().div_ceil(&self.width.into())
    }

    /// Block `index` of the whole range, if there is one.
    fn block(&self, index: &BigUint) -> Option<Range> {
        let start = self.range.start() + index * self.width;
        self.range.clipped(&start, &(&start + (self.width - 1)))
    }

    fn block_in_round(&self, round: u64) -> Option<Range> {
        self.block(&frozen::blocks::block_of_shard(round, self.shard.index, self.shard.count))
    }

    /// This shard's blocks, after the first `done`.
    #[cfg(test)]
    pub fn blocks(&self, done: u64) -> impl Iterator<Item = Range> + Send {
        (done..u64::MAX).map_while(|round| self.block_in_round(round))
    }

    /// Returns how many blocks make one task. Those of a shard are not adjacent, so it takes one.
    pub fn blocks_per_task(&self, job: &Job, cost: &Cost) -> u64 {
        match cost.route == Route::Pairs && self.shard == Shard::WHOLE {
            true => (tuning::span_of_pairs(job, cost) / self.width).max(1),
            false => 1,
        }
    }

    /// Returns this shard's blocks after the first `done`, joined `per_task` at a time and cut off
    /// above r = `end`.
    pub fn tasks(
        &self,
        done: u64,
        per_task: u64,
        end: &BigUint,
    ) -> impl Iterator<Item = Range> + Send {
        let rounds = std::iter::successors(Some(done), move |round| round.checked_add(per_task));
        rounds.map_while(move |round| {
            let start = self.block_in_round(round)?.start().clone();
            self.range.clipped(&start, &(&start + (self.width * per_task - 1)).min(end.clone()))
        })
    }

    /// The number of this shard's blocks.
    pub fn len(&self) -> u64 {
        match (self.all_blocks() / self.shard.count).to_u64() {
            Some(full_rounds) => {
                full_rounds.saturating_add(self.block_in_round(full_rounds).is_some().into())
            }
            None => u64::MAX,
        }
    }

    /// Returns the estimated seconds of one core for this shard's blocks after the first `done`, up
    /// to r = `end`.
    pub fn seconds_left(&self, cost: &Cost, done: u64, end: &BigUint) -> Magnitude {
        let start = self.range.start() + BigUint::from(done) * self.shard.count * self.width;
        if start > *end {
            return Magnitude::ZERO;
        }
        cost.between(&start, end) * (1.0 / self.shard.count as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job(rho: &str, range: &str) -> Job {
        Job::new(
            ["12".parse().unwrap()],
            ["3".parse().unwrap()],
            [rho.parse().unwrap()],
            range.parse().unwrap(),
        )
        .unwrap()
    }

    #[test]
    fn shards_tile_the_range() {
        let job = job("1.8", "5..100_000");
        for count in [1, 2, 7, 100, 1000] {
            let mut blocks = Vec::new();
            for index in 1..=count {
                let plan =
                    Plan { range: job.range.clone(), width: 333, shard: Shard { index, count } };
                assert_eq!(plan.blocks(0).count() as u64, plan.len());
                blocks.extend(plan.blocks(0));
            }
            blocks.sort_by_key(|block| block.start().clone());
            assert!(blocks.windows(2).all(|pair| pair[0].end() + 1u8 == *pair[1].start()));
            assert_eq!(
                (blocks[0].start(), blocks[blocks.len() - 1].end()),
                (job.range.start(), job.range.end())
            );
        }
    }

    #[test]
    fn shards_of_a_long_run_cost_the_same() {
        for job in [job("1.5", "5..2e12"), job("3", "5..1e6")] {
            let cost = Cost::of(&job);
            let seconds = |index| {
                let plan = Plan::new(&job, &job.range, Shard { index, count: 60 }).unwrap();
                plan.blocks(0).map(|block| cost.between(block.start(), block.end()).to_f64()).sum()
            };
            let costs: Vec<f64> = (1..=60).map(seconds).collect();
            assert!(costs.iter().all(|cost| (cost / costs[0] - 1.0).abs() < 0.04), "{costs:?}");
        }
    }
}

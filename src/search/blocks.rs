//! Blocks: the unit of threads, progress, checkpoints and shards.
//!
//! A range is cut into blocks of one width, chosen from the job alone. Shards take them in
//! rounds, one block each, so that a cost that varies with r falls evenly on all.

use std::{fmt, str::FromStr};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Job, cost::Cost, frozen, tuning};
use crate::arith::real::Magnitude;
use crate::error::{Error, Result, excerpt, refuse};
use crate::params::{Range, number};

/// The sweep stops at r = 2^2048.
pub(crate) const MAX_BITS: u32 = 2048;

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };
    const MAX: u64 = 1_000_000_000;
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((index, count)) = text.split_once('/') else {
            refuse!("'{}' is not a shard; write I/N, as in 3/16", excerpt(text));
        };
        let count = number::bounded(count, 1, Self::MAX)?;
        Ok(Self { index: number::bounded(index, 1, count)?, count })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// The blocks of one shard of a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub range: Range,
    /// The integers in a block. The last may have fewer.
    pub width: u64,
    pub shard: Shard,
}

impl Plan {
    /// Blocks sized for the work on `expected`, the part of the job's range that will be swept.
    pub fn new(job: &Job, expected: &Range, shard: Shard) -> Result<Self> {
        Self::check_limits(job)?;
        // Shards must agree on their blocks, and below 2^64 the last digit of E rests on them.
        let width = match shard == Shard::WHOLE && job.range.start().bits() > 64 {
            true => tuning::block_width(job, expected),
            false => frozen::blocks::width(job, expected),
        };
        Ok(Self { range: job.range.clone(), width, shard })
    }

    /// The same for a count that does not sum E. Without shards, nothing rests on its blocks.
    pub fn of_counts(job: &Job, shard: Shard) -> Result<Self> {
        let plan = Self::new(job, &job.range, shard)?;
        Ok(match shard {
            Shard::WHOLE => Self { width: tuning::block_width(job, &job.range), ..plan },
            _ => plan,
        })
    }

    /// The same for a count that sums E.
    pub fn of_prime_sums(job: &Job, shard: Shard) -> Result<Self> {
        let plan = Self::new(job, &job.range, shard)?;
        Ok(Self { width: frozen::blocks::widened_for_a_full_sieve(job, plan.width), ..plan })
    }

    /// Refuses a range that the sweep does not reach.
    pub fn check_limits(job: &Job) -> Result<()> {
        if job.range.passes(MAX_BITS) {
            refuse!(PastLimit: "the range ends past the limit of 2^{MAX_BITS}; lower its end, or use estimate");
        }
        if job.is_composite() && job.range.end().bits() > 64 {
            refuse!(PastLimit: "a composite r must be below 2^64; lower the end of the range, or use generate");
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

    /// This shard's block in a round, if the range reaches it.
    fn block_in_round(&self, round: u64) -> Option<Range> {
        self.block(&frozen::blocks::block_of_shard(round, self.shard.index, self.shard.count))
    }

    /// This shard's blocks, after the first `done`.
    pub fn blocks(&self, done: u64) -> impl Iterator<Item = Range> + Send {
        (done..u64::MAX).map_while(|round| self.block_in_round(round))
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

    /// The modelled seconds for this shard's blocks after the first `done`, up to r = `end`.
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

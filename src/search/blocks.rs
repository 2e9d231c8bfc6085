//! Blocks: the unit of threads, progress, checkpoints and shards.
//!
//! A range is cut into blocks of one width, chosen from the job alone. Shards take them in
//! rounds, one block each, so that a cost that varies with r falls evenly on all.

use std::{fmt, str::FromStr};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::Job;
use super::cost::{self, Cost};
use crate::arith::{integer::ln, real::Magnitude};
use crate::error::{Error, Result, excerpt, refuse};
use crate::params::{Range, number};

/// The sweep stops at r = 2^2048.
pub(crate) const MAX_BITS: u32 = 2048;
/// The most terms of the progression in a block: 2 MB of sieve.
const MAX_TERMS: u64 = 1 << 24;
/// The longest block wanted, which bounds the wait for the last thread and the loss at a kill.
const LONGEST_SECONDS: f64 = 0.05;
/// About what starting a block costs.
const OVERHEAD_SECONDS: f64 = 1e-4;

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
        if job.range.passes(MAX_BITS) {
            refuse!(
                "the range ends past the limit of 2^{MAX_BITS}; lower its end, or use estimate"
            );
        }
        if job.is_composite() && job.range.end().bits() > 64 {
            refuse!(
                "a composite r must be below 2^64; lower the end of the range, or use generate"
            );
        }
        let may_change = shard == Shard::WHOLE && job.range.start().bits() > 64;
        let cost = if may_change { Cost::of(job) } else { Cost::for_blocks(job) };
        let total = cost.between(expected.start(), expected.end());
        let rate =
            cost.rate(ln(expected.end())).max(total / Magnitude::of_integer(&expected.width()));
        // The geometric mean balances the overhead of many blocks against the wait for the last.
        let idle_lanes =
            if may_change { cost::idle_lanes_seconds(expected.end().bits()) } else { 0.0 };
        let overhead = OVERHEAD_SECONDS + idle_lanes;
        let seconds =
            (total * overhead).sqrt().to_f64().clamp(overhead, LONGEST_SECONDS.max(4.0 * overhead));
        let m = u64::from(job.progression());
        let terms = (Magnitude::of(seconds / m as f64) / rate).to_f64() as u64;
        let width = m << terms.clamp(1, MAX_TERMS).ilog2();
        Ok(Self { range: job.range.clone(), width, shard })
    }

    /// Longer blocks, for a sweep that sieves to √r: there each block pays for every base prime.
    pub fn widened_for_full_sieve(mut self, job: &Job) -> Self {
        let (m, rate) =
            (u64::from(job.progression()), Cost::for_blocks(job).rate(ln(self.range.end())));
        let wanted =
            (self.range.end().sqrt() / 4u8).min(MAX_TERMS.into()).min(self.range.width() / m / 4u8);
        let affordable = (Magnitude::of(10.0 * LONGEST_SECONDS / m as f64) / rate).to_f64() as u64;
        let terms =
            wanted.to_u64().expect("it is at most MAX_TERMS").next_power_of_two().min(affordable);
        self.width = self.width.max(m << terms.max(1).ilog2());
        self
    }

    /// A plan with a width that was stored.
    pub fn with_width(job: &Job, width: u64, shard: Shard) -> Option<Self> {
        let is_sound = (1..=MAX_TERMS * u64::from(job.progression())).contains(&width);
        (is_sound
            && !job.range.passes(MAX_BITS)
            && (!job.is_composite() || job.range.end().bits() <= 64))
            .then(|| Self { range: job.range.clone(), width, shard })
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

    /// This shard's block in a round. Its place is turned by a hash of the round, lest short
    /// blocks give a shard one residue class, with no primes in it. Stored files rely on this rule.
    fn block_in_round(&self, round: u64) -> Option<Range> {
        let Shard { index, count } = self.shard;
        let turn = round.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        self.block(&(BigUint::from(round) * count + (index - 1 + turn) % count))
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
                let plan = Plan::with_width(&job, 333, Shard { index, count }).unwrap();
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

//! Searches that hand out the triples themselves: all of a range, or those of the blocks that a
//! route visits.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::blocks::{Plan, Shard};
use super::cost::{self, Cost};
use super::stream::{self, Encode, Item};
use super::sweep::{Block, Extent, Options, Sweep, TripleTest};
use super::{Job, frozen::odds::thinning, machine::Machine, reach};
use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::error::{Error, Result};

/// A search that is known to be feasible, ready to run.
pub(crate) struct Listing {
    pub job: Job,
    pub plan: Plan,
    pub options: Options,
    /// Only the triples that pass this are given.
    pub test: Option<Box<TripleTest>>,
    pub limit: u64,
    pub route: Box<dyn Route>,
}

/// The order in which the blocks are visited.
pub(crate) trait Route: Send + Sync {
    fn blocks(&self, kernel: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_>;

    /// About what share of the search so many blocks are, or 0 where that is not known.
    fn share_done(&self, _blocks: u64) -> f64 {
        0.0
    }
}

/// Takes the rows of a listing, each of which is encoded as some items of type `X`.
pub(crate) trait Listener<X> {
    type Error: From<Error>;

    fn row(&mut self, row: &[X]) -> Result<ControlFlow<()>, Self::Error>;

    /// Called often, between rows. `share_done` says about how much of the work is done, from 0 to 1.
    fn pause(&mut self, _share_done: &dyn Fn() -> f64) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Something that the user should know, which is no part of the rows.
    fn remark(&mut self, _remark: &str) {}
}

/// The blocks of a shard by ascending r.
struct Ascending {
    plan: Plan,
    cost: Cost,
    /// The search is expected to stop by this r.
    end: BigUint,
}

impl Route for Ascending {
    fn blocks(&self, _: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        Box::new(self.plan.blocks(0).map(Block::from))
    }

    fn share_done(&self, blocks: u64) -> f64 {
        let left = |done| self.plan.seconds_left(&self.cost, done, &self.end);
        1.0 - (left(blocks) / left(0)).to_f64()
    }
}

impl Listing {
    /// The triples of a shard of a job, up to `limit` of them, ordered by r, k, D, t and u.
    pub fn ascending(
        job: Job,
        shard: Shard,
        limit: Option<u64>,
        friendly_field: bool,
    ) -> Result<Self> {
        let whole = Plan::new(&job, &job.range, shard)?;
        let cost = Cost::of(&job);
        let wanted = limit.map(|limit| {
            Magnitude::of(limit as f64 * shard.count as f64 * thinning(friendly_field))
        });
        let (expected, share) = match wanted {
            Some(wanted) => reach::prefix_holding(&job, wanted),
            None => (job.range.clone(), Magnitude::of(1.0)),
        };
        cost::check_feasible(whole.seconds_left(&cost, 0, expected.end()) * share)?;
        // Shards must agree on their blocks, whatever their limits.
        let is_cut_short = shard == Shard::WHOLE && expected != job.range;
        let plan = if is_cut_short { Plan::new(&job, &expected, shard)? } else { whole };
        let expected_width = u64::try_from(expected.width()).ok();
        let options = Options {
            extent: Extent::Ordered,
            friendly_field,
            expected_width,
            exact_primes: false,
        };
        let route = Box::new(Ascending { plan: plan.clone(), cost, end: expected.end().clone() });
        Ok(Self { job, plan, options, test: None, limit: limit.unwrap_or(u64::MAX), route })
    }

    /// Gives the listener each row as `encode` makes it, and returns the number of rows.
    pub fn run<X: Send, E: From<Error>>(
        &self,
        machine: Machine,
        encode: &Encode<X>,
        listener: &mut dyn Listener<X, Error = E>,
    ) -> Result<u64, E> {
        let sweep =
            Sweep::new(&self.job, &self.plan, self.options, self.test.as_deref(), machine.kernel);
        let threads = self.plan.len().clamp(1, machine.threads as u64) as usize;
        let blocks = self.route.blocks(machine.kernel);
        stream::rows(&sweep, blocks, threads, self.limit, encode, |item| match item {
            Item::Row(row) => listener.row(row),
            Item::Pause { blocks, rows } => {
                let share_done =
                    || self.route.share_done(blocks).max(rows as f64 / self.limit as f64).min(0.99);
                listener.pause(&share_done).map(ControlFlow::Continue)
            }
        })
    }
}

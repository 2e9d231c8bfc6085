//! Searches that hand out the triples themselves: all of a range, or a few of a wanted size.

#[cfg(feature = "cli")]
pub(crate) mod generate;

use std::ops::ControlFlow;

use num_bigint::BigUint;

use crate::arith::{integer::ln, real::Magnitude};
use crate::error::{Error, Result};
use crate::heuristic::reach::Yield;
use crate::search::blocks::{Plan, Shard};
use crate::search::cost::{self, Cost};
use crate::search::pipeline::Machine;
use crate::search::stream::{self, Item};
use crate::search::sweep::{Block, Options, Order, Sweep};
use crate::search::{Job, Triple};

/// A search that is known to be feasible, ready to run.
pub(crate) struct Listing {
    pub job: Job,
    plan: Plan,
    options: Options,
    limit: u64,
    route: Route,
}

/// The order in which the blocks are visited.
enum Route {
    /// Ascending, and expected to stop by this r.
    Ascending(BigUint),
    #[cfg(feature = "cli")]
    Generated(generate::Route),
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
        let (mut expected, mut share) = (job.range.clone(), Magnitude::of(1.0));
        if let Some(limit) = limit {
            let wanted =
                Magnitude::of(limit as f64 * shard.count as f64 * thinning(friendly_field));
            let density = Yield::of(&job);
            expected = density.prefix_holding(&job.range, wanted);
            // For a large ρ a small part of one r is enough.
            let held = density.between(expected.start(), expected.end())
                + density.density(ln(expected.end()).max(1.0));
            share = wanted / held.max(wanted).max(Magnitude::of(1.0));
        }
        cost::check_feasible(whole.seconds_left(&cost, 0, expected.end()) * share)?;
        // Shards must agree on their blocks, whatever their limits.
        let is_cut_short = shard == Shard::WHOLE && expected != job.range;
        let plan = if is_cut_short { Plan::new(&job, &expected, shard)? } else { whole };
        let expected_width = u64::try_from(expected.width()).ok();
        let options =
            Options { order: Order::Trace, friendly_field, expected_width, ..Options::default() };
        Ok(Self {
            job,
            plan,
            options,
            limit: limit.unwrap_or(u64::MAX),
            route: Route::Ascending(expected.end().clone()),
        })
    }

    /// Gives `on` each row as `encode` makes it, and returns the number of rows.
    pub fn run<X: Send, E: From<Error>>(
        &self,
        machine: Machine,
        encode: impl Fn(Triple, &mut Vec<X>) + Sync,
        on: impl FnMut(Item<X>) -> Result<ControlFlow<()>, E>,
    ) -> Result<u64, E> {
        let sweep = Sweep::new(&self.job, &self.plan, self.options, machine.kernel);
        let blocks: Box<dyn Iterator<Item = Block> + Send> = match &self.route {
            Route::Ascending(_) => Box::new(self.plan.blocks(0).map(Block::from)),
            #[cfg(feature = "cli")]
            Route::Generated(route) => route.blocks(machine.kernel),
        };
        let threads = self.plan.len().clamp(1, machine.threads as u64) as usize;
        stream::rows(&sweep, blocks, threads, self.limit, encode, on)
    }

    /// About how much of the work is done, from 0 to 1.
    pub fn progress(&self, blocks: u64, rows: u64) -> f64 {
        let by_blocks = match &self.route {
            Route::Ascending(end) => {
                let cost = Cost::of(&self.job);
                let left = |done| self.plan.seconds_left(&cost, done, end);
                1.0 - (left(blocks) / left(0)).to_f64()
            }
            #[cfg(feature = "cli")]
            Route::Generated(route) => route.share(blocks),
        };
        by_blocks.max(rows as f64 / self.limit as f64).min(0.99)
    }
}

/// The most triples there are for each one over a pairing-friendly field.
fn thinning(friendly_field: bool) -> f64 {
    if friendly_field { 4.0 } else { 1.0 }
}

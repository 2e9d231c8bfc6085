//! Searches that return the triples themselves: all those of a range, or a few from each block.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::blocks::Plan;
use super::secrecy::reveals_a_factor;
use super::stream::{self, Encode};
use super::sweep::{Block, Extent, Options, Sweep, TripleTest};
use super::{Job, Shard, Triple, cost, cost::Cost, feasibility, frozen::odds::thinning, reach};
use crate::arith::{integer::ln, kernel::Kernel, real::Magnitude};
use crate::error::Result;
use crate::runner::Event;
use crate::runner::Runner;

/// A search that is known to be feasible, ready to run.
pub(crate) struct Listing {
    pub job: Job,
    plan: Plan,
    options: Options,
    /// Every triple returned passes all of these. None can be removed.
    tests: Vec<Box<TripleTest<'static>>>,
    route: Box<dyn Route>,
    /// The estimated seconds that the search takes on one core.
    pub seconds: Option<Magnitude>,
}

/// The order in which a search visits the blocks of r.
pub(crate) trait Route: Send + Sync {
    fn blocks(&self, kernel: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_>;

    /// Roughly the fraction of the search done after this many blocks, or 0 if unknown.
    fn share_done(&self, _blocks: u64) -> f64 {
        0.0
    }
}

/// The blocks of a shard by ascending r.
struct Ascending {
    plan: Plan,
    job: Job,
    blocks_per_task: u64,
    /// The search is expected to stop by this r.
    end: BigUint,
    /// No larger r of the range has a triple.
    last: BigUint,
}

impl Route for Ascending {
    fn blocks(&self, _: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        Box::new(self.plan.tasks(0, self.blocks_per_task, &self.last).map(Block::from))
    }

    fn share_done(&self, blocks: u64) -> f64 {
        let cost = Cost::of(&self.job);
        let left = |done| self.plan.seconds_left(&cost, done, &self.end);
        1.0 - (left(blocks.saturating_mul(self.blocks_per_task)) / left(0)).to_f64()
    }
}

impl Listing {
    /// Plans to list a shard of a job ordered by r, k, D, t and u. `limit` is the number of triples
    /// that will be asked for.
    pub fn ascending(
        job: Job,
        shard: Shard,
        limit: Option<u64>,
        friendly_field: bool,
    ) -> Result<Self> {
        let whole = Plan::new(&job, &job.range, shard)?;
        job.check_factorable()?;
        let (given, job) = (job.clone(), job.swept().into_owned());
        let cost = Cost::of(&job);
        let wanted = limit.map(|limit| {
            Magnitude::of(limit as f64 * shard.count as f64 * thinning(friendly_field))
        });
        let (expected, share) = match wanted {
            Some(wanted) => reach::prefix_holding(&job, wanted),
            None => (job.range.clone(), Magnitude::of(1.0)),
        };
        let last = job.last_r().into_iter().fold(job.range.end().clone(), BigUint::min);
        let expected = expected
            .clipped(expected.start(), (&last).max(expected.start()))
            .expect("it keeps its start");
        let mut seconds = whole.seconds_left(&cost, 0, expected.end());
        if cost.route == cost::Route::Discriminants {
            seconds = seconds * share;
        } else {
            // By cofactors, an r must be finished before its least D is known.
            let y = ln(expected.end()).max(1.0);
            seconds = seconds.max(cost.rate(y) * (y * f64::from(job.degrees[0].totient())));
        }
        feasibility::check(&job, seconds)?;
        // Shards must agree on the blocks whatever their limits, so only an unsharded search fits
        // its blocks to the part of the range that it expects to need.
        let is_cut_short = shard == Shard::WHOLE && expected != job.range;
        let plan = if is_cut_short { Plan::new(&job, &expected, shard)? } else { whole };
        let expected_width = u64::try_from(expected.width()).ok();
        let options = Options {
            extent: Extent::Ordered,
            friendly_field,
            expected_width,
            ..Options::default()
        };
        let route = Box::new(Ascending {
            plan: plan.clone(),
            job: job.clone(),
            blocks_per_task: plan.blocks_per_task(&job, &cost),
            end: expected.end().clone(),
            last,
        });
        Ok(Self { job: given, plan, options, tests: Vec::new(), route, seconds: Some(seconds) })
    }

    /// Plans to find triples for use in cryptography, in blocks of `width` integers in the order
    /// that `route` gives. A triple that would reveal the factors of its composite r is never
    /// returned.
    pub fn for_keys(job: Job, width: u64, options: Options, route: Box<dyn Route>) -> Self {
        let keeps_its_factors_secret =
            |Triple { k, d, r, t, u, .. }: &Triple| !reveals_a_factor(k.get().into(), *d, r, t, u);
        let plan = Plan { range: job.range.clone(), width, shard: Shard::WHOLE };
        let listing = Self { job, plan, options, tests: Vec::new(), route, seconds: None };
        if listing.job.is_composite() {
            listing.requiring(keeps_its_factors_secret)
        } else {
            listing
        }
    }

    pub fn requiring(mut self, test: impl Fn(&Triple) -> bool + Send + Sync + 'static) -> Self {
        self.tests.push(Box::new(test));
        self
    }

    /// Passes up to `limit` triples to `take`, each as a row made by `encode`. Returns the number
    /// of rows, or `Break` if `take` did.
    pub fn run<X: Send + 'static>(
        &self,
        runner: &Runner,
        limit: u64,
        encode: &Encode<X>,
        take: &mut dyn FnMut(&[X]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<(), u64>> {
        let (mut taken, mut blocks_done, mut flow) = (0, 0, ControlFlow::Continue(()));
        if limit == 0 {
            return Ok(ControlFlow::Continue(0));
        }
        let passes_all = |triple: &Triple| self.tests.iter().all(|test| test(triple));
        let test = (!self.tests.is_empty()).then_some(&passes_all as &TripleTest);
        let searched = self.job.swept();
        let sweep = Sweep::new(&searched, &self.plan, self.options, test, runner.kernel());
        runner.in_order(
            self.plan.len(),
            &mut self.route.blocks(runner.kernel()),
            &|block, outbox| stream::send_rows(&sweep, &block, encode, outbox),
            &mut |event, report| {
                match event {
                    Event::Message(rows) => {
                        for row in rows.rows() {
                            (taken, flow) = (taken + 1, take(row));
                            if flow.is_break() || taken == limit {
                                return Ok(ControlFlow::Break(()));
                            }
                        }
                    }
                    Event::Finished => blocks_done += 1,
                    Event::Idle => {}
                }
                let share_of_rows = taken as f64 / limit as f64;
                report(self.seconds, &|| {
                    self.route.share_done(blocks_done).max(share_of_rows).min(0.99)
                })
            },
        )?;
        Ok(flow.map_continue(|()| taken))
    }
}

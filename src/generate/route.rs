//! From a goal to the listing that searches for it.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::request::Subgroup;
use super::{factors::FactorDraw, goal::Goal, shuffle::Shuffle};
use crate::arith::{integer::random::Random, kernel::Kernel};
use crate::error::{Error, Result};
use crate::search::blocks::{Plan, Shard};
use crate::search::listing::{Listener, Listing, Route};
use crate::search::secrecy::reveals_a_factor;
use crate::search::sweep::{Block, Extent, Options, Size, TripleTest, Wanted};
use crate::search::{Triple, machine::Machine};

/// What the draws start from.
#[derive(Clone, Copy)]
pub(super) enum Entropy {
    Seed(u64),
    /// 256 bits from the system, for secrets.
    Key([u8; 32]),
}

impl Entropy {
    fn random(self) -> Random {
        match self {
            Self::Seed(seed) => Random::new(seed, 0),
            Self::Key(key) => Random::from_key(key),
        }
    }

    /// The size of q to search for. A key is kept from the draw of q, which is public.
    pub fn size(self, goal: &Goal) -> Size {
        let seed = if let Self::Seed(seed) = self { seed } else { 0 };
        goal.demands.q_bits.map_or(Size::AtLeast(1), |bits| Size::Drawn { bits, seed })
    }
}

/// One given r, and its lesser prime if it is composite and that is known.
struct Given(BigUint, Option<BigUint>);

impl Route for Given {
    fn blocks(&self, _: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        let Self(r, factor) = self;
        Box::new(std::iter::once(Block::given(r.clone(), factor.clone())))
    }
}

/// For a given r its triples, and otherwise one triple for each r that is drawn.
pub(super) fn listing(goal: &Goal, size: Size, entropy: Entropy) -> Result<Listing> {
    let (job, odds, demands) = (goal.job()?, goal.odds()?, goal.demands);
    let (mut width, mut expected_width) = (1, 1);
    let route: Box<dyn Route> = match &goal.subgroup {
        Subgroup::Bits(_) => {
            let shuffle = Shuffle::new(&job, &odds, demands.r_twos, entropy.random())?;
            width = shuffle.width;
            expected_width = (shuffle.expected_blocks * width as f64) as u64;
            Box::new(shuffle)
        }
        Subgroup::CompositeBits(_) => {
            Box::new(FactorDraw::new(&job, demands.r_twos, odds.most_pairs(), entropy.random()))
        }
        Subgroup::Factors([p1, p2]) => Box::new(Given(p1 * p2, Some(p1.clone()))),
        _ => Box::new(Given(job.range.start().clone(), None)),
    };
    let count = if goal.is_drawn() { 1 } else { demands.limit };
    let options = Options {
        extent: Extent::Few(Wanted { count, size, q_twos: demands.q_twos }),
        friendly_field: demands.friendly_field,
        expected_width: Some(expected_width),
        exact_primes: false,
    };
    let plan = Plan { range: job.range.clone(), width, shard: Shard::WHOLE };
    let test = job.is_composite().then(|| Box::new(keeps_its_factors) as Box<TripleTest>);
    Ok(Listing { job, plan, options, test, limit: demands.limit, route })
}

fn keeps_its_factors(Triple { k, d, r, t, u, .. }: &Triple) -> bool {
    !reveals_a_factor(k.get().into(), *d, r, t, u)
}

/// Keeps all that it hears.
pub(super) struct Gatherer<X> {
    pub rows: Vec<X>,
    pub remarks: Vec<String>,
}

impl<X> Default for Gatherer<X> {
    fn default() -> Self {
        Self { rows: Vec::new(), remarks: Vec::new() }
    }
}

impl<X: Clone> Listener<X> for Gatherer<X> {
    type Error = Error;

    fn row(&mut self, row: &[X]) -> Result<ControlFlow<()>> {
        self.rows.extend_from_slice(row);
        Ok(ControlFlow::Continue(()))
    }

    fn remark(&mut self, remark: &str) {
        self.remarks.push(remark.into());
    }
}

/// The first triples of a goal with a q of this size, to see what it has.
pub(super) fn sample(
    goal: &Goal,
    size: Size,
    limit: u64,
    entropy: Entropy,
    machine: Machine,
) -> Result<Vec<Triple>> {
    let mut goal = goal.clone();
    goal.demands.limit = limit;
    let mut gatherer = Gatherer::default();
    listing(&goal, size, entropy)?.run(machine, &|triple, row| row.push(triple), &mut gatherer)?;
    Ok(gatherer.rows)
}

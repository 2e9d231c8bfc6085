//! Builds the search for a goal, and chooses the order in which it visits r.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::{
    factors::FactorDraw, goal::Goal, short_loop::Draw, shuffle::Shuffle, subgroup::Subgroup,
};
use crate::arith::{integer::random::Random, kernel::Kernel};
use crate::error::Result;
use crate::runner::Runner;
use crate::search::Triple;
use crate::search::listing::{Listing, Route};
use crate::search::sweep::{Block, Extent, Options, Size, Wanted};

/// The source of the random draws.
#[derive(Clone, Copy)]
pub(super) enum Entropy {
    Seed(u64),
    /// 256 random bits from the system, used in place of a seed to draw the secret factors of r.
    Key([u8; 32]),
}

impl Entropy {
    fn random(self) -> Random {
        match self {
            Self::Seed(seed) => Random::new(seed, 0),
            Self::Key(key) => Random::from_key(key),
        }
    }

    /// Asks for the least q, or a random one of the required length. A secret key never draws q,
    /// since q is public.
    pub fn size(self, goal: &Goal) -> Size {
        let seed = if let Self::Seed(seed) = self { seed } else { 0 };
        goal.demands.q_bits.map_or(Size::AtLeast(1), |bits| Size::Drawn { bits, seed })
    }
}

/// One given r, with the smaller prime of a composite r if it is known.
struct Given(BigUint, Option<BigUint>);

impl Route for Given {
    fn blocks(&self, _: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        let Self(r, factor) = self;
        Box::new(std::iter::once(Block::given(r.clone(), factor.clone())))
    }
}

/// Returns a search that yields the triples of a given r, or one triple for each random r.
pub(super) fn listing(goal: &Goal, size: Size, entropy: Entropy) -> Result<Listing> {
    let (job, odds, demands) = (goal.job()?, goal.odds()?, goal.demands);
    let (mut width, mut expected_width) = (1, 1);
    let loops = goal.loops();
    let route: Box<dyn Route> = match (&goal.subgroup, loops.clone()) {
        (_, Some(loops)) => Box::new(Draw { loops, random: entropy.random() }),
        (Subgroup::Bits(_), _) => {
            let shuffle = Shuffle::new(&job, &odds, demands.r_twos, entropy.random())?;
            width = shuffle.width;
            expected_width = (shuffle.expected_blocks * width as f64) as u64;
            Box::new(shuffle)
        }
        (Subgroup::CompositeBits(_), _) => {
            Box::new(FactorDraw::new(&job, demands.r_twos, odds.most_pairs(), entropy.random()))
        }
        (Subgroup::Factors([p1, p2]), _) => Box::new(Given(p1 * p2, Some(p1.clone()))),
        _ => Box::new(Given(job.range.start().clone(), None)),
    };
    let count = if goal.is_drawn() { 1 } else { demands.limit };
    let options = Options {
        route: None,
        extent: Extent::Few(Wanted { count, size, q_twos: demands.q_twos }),
        friendly_field: demands.friendly_field,
        expected_width: Some(expected_width),
        exact_primes: false,
    };
    let listing = Listing::for_keys(job, width, options, route);
    Ok(loops
        .into_iter()
        .fold(listing, |listing, loops| listing.requiring(move |triple| loops.is_short(triple))))
}

/// Runs a small search, and passes its first `limit` triples to `visit`, until that breaks.
pub(super) fn sample(
    goal: &Goal,
    size: Size,
    limit: u64,
    entropy: Entropy,
    runner: &Runner,
    visit: &mut dyn FnMut(&Triple) -> ControlFlow<()>,
) -> Result<()> {
    let mut goal = goal.clone();
    goal.demands.limit = limit;
    visit_triples(&listing(&goal, size, entropy)?, limit, runner, visit)
}

pub(super) fn first_triple(listing: &Listing, runner: &Runner) -> Result<Option<Triple>> {
    let mut first = None;
    visit_triples(listing, 1, runner, &mut |triple| {
        first = Some(triple.clone());
        ControlFlow::Break(())
    })?;
    Ok(first)
}

fn visit_triples(
    listing: &Listing,
    limit: u64,
    runner: &Runner,
    visit: &mut dyn FnMut(&Triple) -> ControlFlow<()>,
) -> Result<()> {
    let take = &mut |row: &[Triple]| visit(&row[0]);
    listing
        .run(
            runner,
            limit,
            &|triple, row| {
                row.push(triple);
                Ok(())
            },
            take,
        )
        .map(drop)
}

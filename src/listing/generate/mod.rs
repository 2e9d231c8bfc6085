//! Triples for a given r, or for random r of a given size.

mod admission;
mod factors;
mod forecast;
mod shuffle;
mod sizes;

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Listing;
use crate::arith::integer::{ln, random::Random};
use crate::arith::kernel::Kernel;
use crate::arith::real::Magnitude;
use crate::error::{Error, Result};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::search::blocks::{Plan, Shard};
use crate::search::secrecy::reveals_a_factor;
use crate::search::sweep::{Block, Options, Order, Size, Wanted};
use crate::search::{Job, Moduli, Triple, cost, pipeline::Machine, stream::Item};
use {factors::FactorDraw, forecast::Forecast, shuffle::Shuffle};

/// The length of a composite r.
pub(crate) const MAX_COMPOSITE_BITS: u32 = 3072;
pub(crate) const MAX_Q_BITS: u64 = 16_384;
/// Of the power of 2 in r − 1 or in q − 1.
pub(crate) const MAX_TWO_ADICITY: u64 = 512;

/// Where r comes from.
#[derive(Clone)]
pub(crate) enum Subgroup {
    /// Random primes of so many bits.
    Bits(u32),
    Prime(BigUint),
    /// Random products of two primes, of so many bits in all.
    CompositeBits(u32),
    /// Two primes, ascending.
    Factors([BigUint; 2]),
    /// A composite whose factors are not known, which serves for k = 1.
    Unfactored(BigUint),
}

impl Subgroup {
    pub fn is_composite(&self) -> bool {
        !matches!(self, Self::Bits(_) | Self::Prime(_))
    }

    pub fn is_drawn(&self) -> bool {
        matches!(self, Self::Bits(_) | Self::CompositeBits(_))
    }

    /// The length of r.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Bits(bits) | Self::CompositeBits(bits) => (*bits).into(),
            Self::Prime(r) | Self::Unfactored(r) => r.bits(),
            Self::Factors([p1, p2]) => (p1 * p2).bits(),
        }
    }

    fn range(&self) -> Range {
        let (start, end) = match self {
            Self::Bits(bits) | Self::CompositeBits(bits) => {
                let least = BigUint::from(1u8) << (bits - 1);
                (least.clone(), (least << 1u8) - 1u8)
            }
            Self::Prime(r) | Self::Unfactored(r) => (r.clone(), r.clone()),
            Self::Factors([p1, p2]) => (p1 * p2, p1 * p2),
        };
        Range::new(start, end).expect("the sizes are within the limits")
    }
}

/// Where the blocks come from.
pub(super) enum Route {
    Shuffled(Shuffle),
    Drawn(FactorDraw),
    Given(Subgroup),
}

impl Route {
    pub fn blocks(&self, kernel: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        match self {
            Self::Shuffled(shuffle) => Box::new(shuffle.blocks().map(Block::from)),
            Self::Drawn(draw) => Box::new(draw.blocks(kernel)),
            Self::Given(subgroup) => {
                let factor =
                    if let Subgroup::Factors([p1, _]) = subgroup { Some(p1.clone()) } else { None };
                Box::new([Block::given(subgroup.range().start().clone(), factor)].into_iter())
            }
        }
    }

    /// About what share of the search so many blocks are, where that is known.
    pub fn share(&self, blocks: u64) -> f64 {
        if let Self::Shuffled(shuffle) = self {
            blocks as f64 / shuffle.expected_blocks
        } else {
            0.0
        }
    }
}

/// What a draw starts from.
#[derive(Clone, Copy)]
pub(crate) enum Entropy {
    Seed(u64),
    /// From the system, for secrets.
    Key([u8; 32]),
}

impl Entropy {
    fn random(self) -> Random {
        match self {
            Self::Seed(seed) => Random::new(seed, 0),
            Self::Key(key) => Random::from_key(key),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Request {
    pub subgroup: Subgroup,
    pub degrees: Vec<EmbeddingDegree>,
    pub discriminants: Vec<Discriminant>,
    pub rho: Rho,
    pub limit: u64,
    pub friendly_field: bool,
    /// Without it, the least q.
    pub q_bits: Option<u64>,
    /// 2^this divides r − 1. It is at least 1.
    pub r_twos: u32,
    /// 2^this divides q − 1. It is at least 1.
    pub q_twos: u32,
}

impl Request {
    /// For a given r its triples by ascending q, and otherwise one for each r drawn. The request has
    /// been [`Request::admitted`].
    pub fn listing(&self, entropy: Entropy) -> Result<Listing> {
        // A secret key is kept from the draw of q, whose stream r sets anyway.
        let seed = if let Entropy::Seed(seed) = entropy { seed } else { 0 };
        let size = self.q_bits.map_or(Size::AtLeast(1), |bits| Size::Drawn { bits, seed });
        self.check_q_bits()?;
        let (job, forecast) = (self.job()?, Forecast::of(self)?);
        let (width, route) = match &self.subgroup {
            Subgroup::Bits(_) => {
                forecast.check_random(self)?;
                let shuffle = Shuffle::new(&job, &forecast, self, entropy.random())?;
                (shuffle.width, Route::Shuffled(shuffle))
            }
            Subgroup::CompositeBits(_) => {
                forecast.check_random(self)?;
                (
                    1,
                    Route::Drawn(FactorDraw::new(
                        &job,
                        self.r_twos,
                        forecast.moduli_needed(self),
                        entropy,
                    )),
                )
            }
            given => {
                let searches = forecast.triples_of_one_r().to_f64().min(self.limit as f64);
                cost::check_feasible(cost::prime_search(self.ln_q()) * searches)?;
                (1, Route::Given(given.clone()))
            }
        };
        Ok(self.listing_of(job, width, route, size))
    }

    fn listing_of(&self, job: Job, width: u64, route: Route, size: Size) -> Listing {
        let count = if self.subgroup.is_drawn() { 1 } else { self.limit };
        let expected_width = match &route {
            Route::Shuffled(shuffle) => (shuffle.expected_blocks * width as f64) as u64,
            _ => 1,
        };
        let options = Options {
            order: Order::Few(Wanted { count, size, q_twos: self.q_twos }),
            friendly_field: self.friendly_field,
            expected_width: Some(expected_width),
            exact_primes: false,
            accepts: self.subgroup.is_composite().then_some(keeps_its_factors),
        };
        let plan = Plan { range: job.range.clone(), width, shard: Shard::WHOLE };
        Listing { job, plan, options, limit: self.limit, route: super::Route::Generated(route) }
    }

    /// With a size for q, ρ is lowered to fit it, so that the sweep's filters can work.
    fn job(&self) -> Result<Job> {
        let range = self.subgroup.range();
        let of_size = self.q_bits.and_then(|bits| Rho::new(bits, range.start().bits() - 1).ok());
        let rho = of_size.map_or(self.rho, |rho| rho.min(self.rho));
        let job = Job::new(self.degrees.clone(), self.discriminants.clone(), [rho], range)?;
        job.over(if self.subgroup.is_composite() { Moduli::Products } else { Moduli::Primes })
    }

    /// About the size of the q that will be found.
    pub fn ln_q(&self) -> f64 {
        let least =
            2.0 * ln(self.subgroup.range().end()) + libm::log(4.0) * f64::from(self.q_twos - 1);
        self.q_bits.map_or(least, |bits| bits as f64 * std::f64::consts::LN_2)
    }

    /// What to say if the search ends with nothing.
    pub fn none_found(&self, machine: Machine) -> Error {
        if let Some((bits, least)) =
            self.q_bits.and_then(|bits| Some((bits, self.least_bits_from(bits, machine)?)))
        {
            return Error::new(format!(
                "--q-bits: this r has no q of {bits} bits; the least size above that which it has is {least}"
            ));
        }
        let predicted =
            Forecast::of(self).map_or(Magnitude::ZERO, |forecast| forecast.triples(self));
        let why = match predicted < Magnitude::of(10.0) {
            true if self.q_bits.is_some() => {
                format!("{} are predicted; raise --q-bits or --rho", predicted.to_text(2))
            }
            true => format!("{} are predicted; raise --rho or the size of r", predicted.to_text(2)),
            false => "no r passed step 1; raise --bits".into(),
        };
        Error::new(format!("the search cannot succeed: it found no triple, and {why}"))
    }

    /// For a given r, the length of its least q of at least so many bits.
    fn least_bits_from(&self, bits: u64, machine: Machine) -> Option<u64> {
        let request =
            (!self.subgroup.is_drawn()).then(|| Self { q_bits: None, limit: 1, ..self.clone() })?;
        let listing = request.listing_of(
            request.job().ok()?,
            1,
            Route::Given(self.subgroup.clone()),
            Size::AtLeast(bits),
        );
        let mut least = None;
        let on = |item: Item<u64>| {
            if let Item::Row(&[bits]) = item {
                least = Some(bits);
            }
            Ok::<_, Error>(ControlFlow::Continue(()))
        };
        listing.run(machine, |triple, row| row.push(triple.q.bits()), on).ok()?;
        least
    }
}

fn keeps_its_factors(Triple { k, d, r, t, u, .. }: &Triple) -> bool {
    !reveals_a_factor(k.get().into(), *d, r, t, u)
}

//! Triples for a given r, or for random r of a given size.
//!
//! A random r comes from the ordinary sweep, taken over short blocks in a shuffled order. No
//! block comes twice, so no triple does, and a small size is searched to its end.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Listing, Route, thinning};
use crate::arith::integer::{ln, residue};
use crate::arith::{primes::is_prime, quadratic::Character, real::Magnitude};
use crate::error::{Error, Result, excerpt, refuse};
use crate::heuristic::reach::Yield;
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho, friendly_field_modulus};
use crate::search::blocks::{MAX_BITS, Plan, Shard};
use crate::search::cost::{self, Cost};
use crate::search::sweep::{Options, Order};
use crate::search::{Cell, Job};

/// A random search has no checkpoint, so it is not begun if it should take over a day of one core.
const PATIENCE_SECONDS: f64 = 86_400.0;
/// A size this quick to search to its end is searched whatever the prediction.
const QUICK_SECONDS: f64 = 2.0;
const SUGGESTIONS: usize = 5;

pub(crate) struct Request {
    pub cell: Cell,
    pub limit: u64,
    pub friendly_field: bool,
}

impl Request {
    /// The triples of one r, by ascending q.
    pub fn given(&self, r: BigUint) -> Result<Listing> {
        self.check_field()?;
        if r.bits() > MAX_BITS.into() {
            refuse!("r has {} bits and the limit is {MAX_BITS}; give a smaller one", r.bits());
        }
        if !r.bit(0) || !is_prime(&BigInt::from(r.clone())) {
            refuse!(
                "r = {} is not an odd prime; give a prime r, or --bits for a random one",
                excerpt(&r)
            );
        }
        self.check_first_step(&r)?;
        let job = Job::single(self.cell, Range::new(r.clone(), r.clone())?);
        let searches = self.predicted(&job).to_f64().min(self.limit as f64);
        cost::check_feasible(cost::prime_search(2.0 * ln(&r)) * searches)?;
        let plan = Plan::new(&job, &job.range, Shard::WHOLE)?;
        Ok(self.listing(job, plan, self.limit, Route::Ascending(r)))
    }

    /// For each of some random r of exactly `bits` bits, the triple with the least q.
    pub fn random(&self, bits: u32, seed: u64) -> Result<Listing> {
        self.check_field()?;
        let Cell { k, d, rho } = self.cell;
        let least = BigUint::one() << (bits - 1);
        let range = Range::new(least.clone(), (least << 1u8) - 1u8)?;
        let (y, integers) = (ln(range.end()), Magnitude::of_integer(&range.width()));
        let job = Job::single(self.cell, range.clone());

        // The share of the integers that are an r with a triple.
        let primes = Magnitude::of(f64::from(d.e(k)) / (2.0 * f64::from(k.totient()) * y));
        let triples = Yield::of(&job).density(y) * (1.0 / thinning(self.friendly_field));
        let density = primes * triples / (primes + triples);
        // Lifting stops at the first triple of each r, so a ρ above 2 costs no more.
        let rate =
            Cost::of(&Job::single(Cell { rho: rho.min(Rho::ratio(2, 1)), ..self.cell }, range))
                .rate(y)
                + density * cost::prime_search(2.0 * y);
        let needed = Magnitude::of(self.limit as f64) / density;
        let visited = if needed < integers { needed } else { integers };
        if rate * integers > Magnitude::of(QUICK_SECONDS) {
            if density * integers < Magnitude::of(0.5) {
                let predicted = (density * integers).to_text(2);
                refuse!(
                    "the search cannot succeed: {predicted} triples are predicted among all r of {bits} bits; raise --rho to 2 or more"
                );
            }
            if rate * visited > Magnitude::of(PATIENCE_SECONDS) {
                let time = cost::duration(rate * visited);
                refuse!(
                    "the search cannot succeed: it is predicted to take {time} of one core; raise --rho to 2 or more, or lower --limit"
                );
            }
        }

        // Blocks that seldom hold two such r. The same seed relies on this width.
        let m = u64::from(job.progression());
        let terms = (Magnitude::of(0.25 / m as f64) / density).to_f64() as u64;
        let width = m << terms.clamp(1, if bits <= 64 { 1 << 20 } else { 1 << 10 }).ilog2();
        let plan = Plan::with_width(&job, width, Shard::WHOLE)
            .expect("the width and size are within the limits");
        let shuffle = Shuffle::new(&plan.all_blocks(), seed, visited.to_f64() / width as f64);
        Ok(self.listing(job, plan, 1, Route::Shuffled(shuffle)))
    }

    /// What to say if the search of this job ends with nothing.
    pub fn none_found(&self, job: &Job) -> Error {
        let predicted = self.predicted(job);
        let why = match predicted < Magnitude::of(10.0) {
            true => format!("{} are predicted; raise --rho or the size of r", predicted.to_text(2)),
            false => "no r passed step 1; raise --bits".into(),
        };
        Error::new(format!("the search cannot succeed: it found no triple, and {why}"))
    }

    /// About how many triples the job has. A single r is taken to pass step 1.
    fn predicted(&self, job: &Job) -> Magnitude {
        let (density, range) = (Yield::of(job), &job.range);
        let (Cell { k, d, .. }, y) = (self.cell, ln(range.end()));
        let all = match range.start() == range.end() {
            true => density.density(y) * (2.0 * f64::from(k.totient()) * y / f64::from(d.e(k))),
            false => density.between(range.start(), range.end()),
        };
        all * (1.0 / thinning(self.friendly_field))
    }

    fn listing(&self, job: Job, plan: Plan, for_each_r: u64, route: Route) -> Listing {
        let expected_width = match &route {
            Route::Ascending(_) => None,
            Route::Shuffled(shuffle) => Some((shuffle.expected_blocks * plan.width as f64) as u64),
        };
        let options = Options {
            expected_width,
            order: Order::LeastQ(for_each_r),
            friendly_field: self.friendly_field,
            ..Options::default()
        };
        Listing { job, plan, options, limit: self.limit, route }
    }

    fn check_field(&self) -> Result<()> {
        let k = self.cell.k;
        if self.friendly_field && friendly_field_modulus(k.get().into()).is_none() {
            refuse!(
                "no field of degree k = {k} is pairing-friendly; use an even k = 2^i*3^j, such as 6, 8 or 12"
            );
        }
        Ok(())
    }

    /// Step 1 for the user's r, with the nearest k and D that pass it.
    fn check_first_step(&self, r: &BigUint) -> Result<()> {
        let Cell { k, d, .. } = self.cell;
        let listed =
            |values: Vec<u64>| values.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        let divides = |k: &u64| residue(r, *k) == 1;
        let splits = |d: &Discriminant| Character::new(*d, 0).splits(r);
        let mut faults = Vec::new();
        if !divides(&k.get().into()) {
            let mut degrees: Vec<u64> = (2..=EmbeddingDegree::MAX.into()).filter(divides).collect();
            degrees.sort_by_key(|other| other.abs_diff(k.get().into()));
            degrees.truncate(SUGGESTIONS);
            degrees.sort();
            faults.push(format!("k = {k} does not divide r - 1; try k = {}", listed(degrees)));
        }
        if !splits(&d) {
            let others = (1..).flat_map(Discriminant::new).filter(splits).map(Discriminant::get);
            faults.push(format!(
                "-{d} is not a non-zero square mod r; try D = {}",
                listed(others.take(SUGGESTIONS).collect())
            ));
        }
        if !faults.is_empty() {
            refuse!("{}", faults.join("; and "));
        }
        Ok(())
    }
}

/// The block numbers start + i·stride (mod n), for a random start and a random stride prime to n.
pub(super) struct Shuffle {
    start: BigUint,
    stride: BigUint,
    pub expected_blocks: f64,
}

impl Shuffle {
    fn new(blocks: &BigUint, seed: u64, expected_blocks: f64) -> Self {
        let mut random = ChaCha20Rng::seed_from_u64(seed);
        let mut draw = || {
            let mut bytes = vec![0; blocks.bits() as usize / 8 + 16];
            random.fill_bytes(&mut bytes);
            BigUint::from_bytes_le(&bytes) % blocks
        };
        let start = draw();
        let stride = std::iter::repeat_with(draw).find(|stride| stride.gcd(blocks).is_one());
        Self { start, stride: stride.expect("the draws do not end"), expected_blocks }
    }

    /// Every block once, but no more than a hundred times the expected number: by then the
    /// prediction has failed.
    pub fn blocks(&self, plan: &Plan) -> impl Iterator<Item = Range> + Send {
        let all = plan.all_blocks();
        let visits =
            all.to_u64().unwrap_or(u64::MAX).min((100.0 * self.expected_blocks + 1e5) as u64);
        (0..visits).filter_map(move |i| plan.block(&((&self.start + &self.stride * i) % &all)))
    }
}

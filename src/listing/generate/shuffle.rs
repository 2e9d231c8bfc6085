//! Random primes r: the ordinary sweep, taken over short blocks in a shuffled order. No block comes
//! twice, so no triple does, and a small size is searched to its end.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{Request, forecast::Forecast};
use crate::arith::{integer::random::Random, real::Magnitude};
use crate::error::{Result, refuse};
use crate::params::Range;
use crate::search::Job;

/// The block numbers start + i·stride (mod n), for a random start and a random stride prime to n.
pub(in crate::listing) struct Shuffle {
    range: Range,
    /// Block j has `width` integers from `first + j·spacing` on.
    first: BigUint,
    spacing: BigUint,
    pub width: u64,
    blocks: BigUint,
    start: BigUint,
    stride: BigUint,
    pub expected_blocks: f64,
}

impl Shuffle {
    pub(super) fn new(
        job: &Job,
        forecast: &Forecast,
        request: &Request,
        mut random: Random,
    ) -> Result<Self> {
        let (range, m) = (job.range.clone(), u64::from(job.progression()));
        let sparse = (BigUint::one() << request.r_twos).lcm(&m.into());
        // Blocks that seldom hold two such r. The same seed relies on this width.
        let terms = (Magnitude::of(0.25 / m as f64) / forecast.density).to_f64() as u64;
        let width =
            m << terms.clamp(1, if range.end().bits() <= 64 { 1 << 20 } else { 1 << 10 }).ilog2();
        // With more twos in r − 1 than the sieve's progression has, each block is one term.
        let (first, spacing, width, span) = match sparse == m.into() {
            true => (range.start().clone(), width.into(), width, width),
            false => ((range.start() - 1u8).next_multiple_of(&sparse) + 1u8, sparse, 1, m),
        };
        let blocks = if first > *range.end() {
            BigUint::zero()
        } else {
            (range.end() - &first) / &spacing + 1u8
        };
        if blocks.is_zero() {
            refuse!("no r of this size is 1 modulo both k and 2^{}; raise --bits", request.r_twos);
        }
        let start = random.below(&blocks);
        let stride = std::iter::repeat_with(|| random.below(&blocks))
            .find(|stride| stride.gcd(&blocks).is_one());
        let (stride, expected_blocks) = (
            stride.expect("the draws do not end"),
            forecast.visited(request).to_f64() / span as f64,
        );
        Ok(Self { range, first, spacing, width, blocks, start, stride, expected_blocks })
    }

    /// Every block once, but no more than a hundred times the expected number: by then the
    /// prediction has failed.
    pub fn blocks(&self) -> impl Iterator<Item = Range> + Send {
        let visits = self
            .blocks
            .to_u64()
            .unwrap_or(u64::MAX)
            .min((100.0 * self.expected_blocks + 1e5) as u64);
        (0..visits).filter_map(move |i| {
            let start =
                &self.first + (&self.start + &self.stride * i) % &self.blocks * &self.spacing;
            self.range.clipped(&start, &(&start + (self.width - 1)))
        })
    }
}

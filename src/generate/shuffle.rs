//! Draws random primes r by searching short blocks of their range in a shuffled order. No block is
//! visited twice, so no triple is repeated, and a short bit length is searched in full.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::arith::integer::{progression::Progression, random::Random};
use crate::arith::kernel::Kernel;
use crate::error::{ErrorKind, Result, error};
use crate::params::Range;
use crate::search::{Job, frozen::odds::Odds, listing::Route, sweep::Block};

/// Visits the n blocks in the order start + i·stride (mod n), for a random start and a random
/// stride coprime to n.
pub(super) struct Shuffle {
    range: Range,
    /// The first integer of each block.
    blocks: Progression,
    /// The number of integers in a block.
    pub width: u64,
    start: BigUint,
    stride: BigUint,
    pub expected_blocks: f64,
    most_blocks: u64,
}

impl Shuffle {
    pub fn new(job: &Job, odds: &Odds, r_twos: u32, mut random: Random) -> Result<Self> {
        let (range, m) = (job.range.clone(), u64::from(job.progression()));
        let spacing = (BigUint::one() << r_twos).lcm(&m.into());
        // The sieve covers every r ≡ 1 (mod m). If the 2-adicity of r − 1 excludes some of them,
        // each block is instead a single r that qualifies.
        let is_sparse = spacing != m.into();
        let width = if is_sparse { 1 } else { odds.shuffle_width(job) };
        let blocks = match is_sparse {
            true => Progression::between(range.start(), range.end(), &BigUint::one(), &spacing),
            false => Progression::between(range.start(), range.end(), range.start(), &width.into()),
        };
        if blocks.len.is_zero() {
            let error = error!(NonePredicted at Bits: "no r of {} bits is 1 modulo both k and 2^{r_twos}", range.end().bits());
            return Err(error.of_kind(ErrorKind::Invalid));
        }
        let start = random.below(&blocks.len);
        let mut strides = std::iter::repeat_with(|| random.below(&blocks.len));
        let stride =
            strides.find(|stride| stride.gcd(&blocks.len).is_one()).expect("the draws do not end");
        // The integers that a block stands for in the estimates. A single r stands for m, the
        // distance between candidates.
        let span = width.max(m);
        let expected_blocks = odds.visited().to_f64() / span as f64;
        let most_blocks = odds.most_blocks(span).min(blocks.len.to_u64().unwrap_or(u64::MAX));
        Ok(Self { range, blocks, width, start, stride, expected_blocks, most_blocks })
    }
}

impl Route for Shuffle {
    fn blocks(&self, _: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        Box::new((0..self.most_blocks).filter_map(|i| {
            let number = (&self.start + &self.stride * i) % &self.blocks.len;
            let first = self.blocks.term(&number);
            self.range.clipped(&first, &(&first + (self.width - 1))).map(Block::from)
        }))
    }

    fn share_done(&self, blocks: u64) -> f64 {
        blocks as f64 / self.expected_blocks
    }
}

//! Guillevic, Masson and Thomé's variant of the method, which makes the Miller loop of the ate
//! pairing short.
//!
//! It draws an integer T with few non-zero signed binary digits, takes r = Φ_k(T) if that is prime,
//! and keeps the triples with t ≡ T + 1 (mod r). The loop then runs over T, which has 1/φ(k) of the
//! bits of r.
//!
//! The order of the random draws must not change, since a seed must give the same curve in every
//! release.

mod sparse;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed};

use crate::arith::integer::random::Random;
use crate::arith::kernel::Kernel;
use crate::arith::primes::{Tester, factor::distinct_factors};
use crate::limits::MAX_R_BITS;
use crate::pairing::centered;
use crate::params::{EmbeddingDegree, Range};
use crate::runner::{Stoppable, StoppableSearch, interruption_point};
use crate::search::{Triple, listing::Route, sweep::Block};
use sparse::{Sparse, weight};

/// The most non-zero signed binary digits in T.
pub(super) const MAX_DIGITS: u32 = 6;
/// The first tier allows more digits until it has this many candidates, so that different seeds
/// have hundreds of primes r to choose among.
const ENOUGH_CANDIDATES: u64 = 1 << 16;
/// With this many candidates, some Φ_k(T) is assumed to be prime without a test.
const SURELY_A_PRIME: u64 = 20_000;

/// The candidates T for which r = Φ_k(T) has a given bit length.
#[derive(Clone)]
pub(super) struct Loops {
    k: u32,
    /// The d in the numerator and in the denominator of Φ_k(x) = ∏ (x^d − 1)^μ(k/d), over d | k.
    divisors: [Vec<u32>; 2],
    /// Every T is a multiple of 2 to this power.
    zeros: u32,
    /// The least and the greatest T/2^zeros, for each sign of T.
    bounds: Vec<[BigInt; 2]>,
}

impl Loops {
    /// Bounds the T for which r has `bits` bits and 2^`r_twos` divides r − 1. Needs k ≥ 3.
    pub fn new(k: EmbeddingDegree, bits: u64, r_twos: u32) -> Self {
        let (totient, k) = (u64::from(k.totient()), k.get());
        let mut divisors = [vec![k], Vec::new()];
        let primes = distinct_factors(k.into());
        for &p in &primes {
            let [with_plus, with_minus] =
                divisors.clone().map(|list| list.into_iter().map(move |d| d / p as u32));
            divisors[0].extend(with_minus);
            divisors[1].extend(with_plus);
        }
        // T^(k/rad k) divides Φ_k(T) − 1, so enough low zero bits in T make 2^r_twos divide r − 1.
        // For r_twos ≤ 1 none are needed, since r is odd.
        let zeros =
            if r_twos > 1 { r_twos.div_ceil(k / primes.iter().product::<u64>() as u32) } else { 0 };
        let mut loops = Self { k, divisors, zeros, bounds: Vec::new() };
        // Φ_k(T) exceeds 2^(φ(k) − 2) for |T| ≥ 2, so there is no candidate if φ(k) ≥ bits + 2.
        for sign in [1, -1].into_iter().filter(|_| totient < bits + 2) {
            let first_reaching = |bits| loops.least_reaching(sign, bits, bits / totient + 3);
            let (least, most): (BigInt, BigInt) =
                (first_reaching(bits), first_reaching(bits + 1) - 1);
            let (least, most) = (least.div_ceil(&(BigInt::one() << zeros)), most >> zeros);
            loops.bounds.push(if sign > 0 { [least, most] } else { [-most, -least] });
        }
        loops
    }

    /// Bisects for the least x ≥ 2 at which Φ_k(±x), which grows with x, has at least `bits` bits.
    /// That x must be below 2^`x_bits`.
    fn least_reaching(&self, sign: i32, bits: u64, x_bits: u64) -> BigInt {
        let (mut short, mut enough) = (BigInt::one(), BigInt::one() << x_bits);
        while &enough - &short > BigInt::one() {
            let middle: BigInt = (&short + &enough) >> 1;
            *(if self.cyclotomic(&(&middle * sign)).bits() < bits {
                &mut short
            } else {
                &mut enough
            }) = middle.clone();
        }
        enough
    }

    /// Φ_k(x), for |x| ≥ 2.
    fn cyclotomic(&self, x: &BigInt) -> BigUint {
        let [above, below] = self
            .divisors
            .each_ref()
            .map(|list| list.iter().map(|&d| x.pow(d) - 1).product::<BigInt>());
        (above / below).into_parts().1
    }

    /// The candidates in *tiers*, by increasing number of non-zero digits.
    fn tiers(&self) -> impl Iterator<Item = Sparse> + Send + '_ {
        let (mut weights, mut earlier) = (1..=MAX_DIGITS, 0);
        std::iter::from_fn(move || {
            let mut tier = Sparse::default();
            for weight in weights.by_ref() {
                self.bounds.iter().for_each(|[least, most]| tier.add(weight, least, most));
                if tier.len > 0 && earlier + tier.len >= ENOUGH_CANDIDATES {
                    break;
                }
            }
            earlier += tier.len;
            (tier.len > 0).then_some(tier)
        })
    }

    /// Counts the candidates, stopping early once there are `enough`.
    pub fn count(&self, enough: u64) -> u64 {
        let (mut tiers, mut total) = (self.tiers(), 0);
        while total < enough
            && let Some(tier) = tiers.next()
        {
            total += tier.len;
        }
        total
    }

    /// Returns r for T = `sparse`·2^zeros, or `None` if T is negative and a positive candidate
    /// gives the same r.
    fn r_of(&self, sparse: BigInt) -> Option<BigUint> {
        let t = sparse << self.zeros;
        let mirror = match self.k {
            3 => Some(-1 - &t),
            6 => Some(1 - &t),
            k => k.is_multiple_of(4).then(|| -&t),
        };
        let is_a_candidate = |x: BigInt| {
            x.bits() > 1
                && x.trailing_zeros() >= Some(self.zeros.into())
                && weight(&x) <= MAX_DIGITS
        };
        (t.is_positive() || !mirror.is_some_and(is_a_candidate)).then(|| self.cyclotomic(&t))
    }

    pub fn surely_has_a_prime(&self) -> bool {
        self.count(SURELY_A_PRIME) >= SURELY_A_PRIME
    }

    /// Returns whether some candidate T gives a prime r = Φ_k(T) ≡ 1 (mod k).
    pub fn has_a_prime(&self, kernel: Kernel) -> Stoppable<bool> {
        if self.surely_has_a_prime() {
            return Ok(true);
        }
        let mut tester = Tester::new(kernel);
        for tier in self.tiers() {
            for first in (0..tier.len).step_by(64) {
                interruption_point()?;
                let batch = (first..tier.len.min(first + 64))
                    .filter_map(|number| self.r_of(tier.get(number)));
                let batch = batch.filter(|r| r.is_odd() && (r % self.k).is_one()).map(BigInt::from);
                if !tester.primes(&Vec::from_iter(batch)).is_empty() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Returns whether a triple has t − 1 ≡ T (mod r) for a T with few digits and Φ_k(T) = r.
    pub fn is_short(&self, triple: &Triple) -> bool {
        let t = centered(&(&triple.t - 1), &triple.r);
        let could_give_r =
            t.bits() > 1 && t.bits() <= triple.r.bits() / u64::from(triple.k.totient()) + 3;
        could_give_r && weight(&t) <= MAX_DIGITS && self.cyclotomic(&t) == triple.r
    }
}

/// Returns the next length above `bits` that has a prime r, or failing that the next below.
pub(super) fn nearest_length(
    k: EmbeddingDegree,
    bits: u64,
    r_twos: u32,
    kernel: Kernel,
) -> Stoppable<Option<u64>> {
    let lengths = (bits + 1..=MAX_R_BITS.into()).chain((2..bits).rev());
    lengths.first_that(|&bits| {
        interruption_point()?;
        Loops::new(k, bits, r_twos).has_a_prime(kernel)
    })
}

/// Visits r = Φ_k(T) for every candidate, one r to a block, tier by tier. Each tier is shuffled.
pub(super) struct Draw {
    pub loops: Loops,
    pub random: Random,
}

impl Route for Draw {
    fn blocks(&self, _: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        let mut random = self.random.clone();
        let shuffled = move |tier: Sparse| {
            // The stride is coprime to len, so start + i·stride (mod len) visits each index once.
            let len = u128::from(tier.len);
            let mut draw = || u128::try_from(random.below(&len.into())).expect("it is below len");
            let start = draw();
            let stride = std::iter::repeat_with(draw)
                .find(|stride| stride.gcd(&len) == 1)
                .expect("the draws do not end");
            (0..len).map(move |i| tier.get(((start + i * stride) % len) as u64))
        };
        let values = self.loops.tiers().flat_map(shuffled).filter_map(|t| self.loops.r_of(t));
        Box::new(values.map(|r| Range::new(r.clone(), r).expect("r is within the limit").into()))
    }
}

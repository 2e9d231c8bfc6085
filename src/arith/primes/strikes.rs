//! The sieving primes for a progression r ≡ a (mod m), and the loops that strike (cross off) their
//! multiples in a bitmap. A *hit* is the bit position of a multiple.
//!
//! In n bits, a prime p has either ⌊n/p⌋ hits or one more. A loop that ran until it passed the end
//! would exit unpredictably, and a branch misprediction costs as much as twenty strikes. So the
//! loop makes exactly ⌊n/p⌋ strikes, a count that changes slowly from prime to prime and is
//! predicted well. The possible last strike is made without a branch.

use std::hint::select_unpredictable;
use std::ops::Range;

use num_bigint::BigUint;
use num_modular::ModularUnaryOps;

use super::group::{Each, GROUP, Limbs, PrimeGroup, each};
use crate::arith::kernel::Kernel;

/// Every sieving prime is below 2^`PRIME_BITS`.
const PRIME_BITS: u32 = 27;

/// Primes below this bound have enough hits in a segment to repay the setup of `strike_by_eights`.
const UNROLLED_BOUND: u32 = 10_000;

pub(super) struct SievingPrimes {
    /// The odd primes up to a bound that do not divide m.
    pub primes: Vec<u32>,
    /// For each prime, the number of terms from the *anchor* to the prime's first multiple. The
    /// anchor is a reference term of the progression, initially a.
    roots: Vec<u32>,
}

impl SievingPrimes {
    pub fn new(a: u32, m: u32, bound: u32) -> Self {
        assert!(bound <= 1 << PRIME_BITS);
        let inverses: Vec<Option<u32>> = (0..m).map(|a| a.invm(&m)).collect();
        let sieve = primal::Sieve::new(bound.max(3) as usize);
        let primes = sieve.primes_from(3).map(|p| p as u32).take_while(|&p| p <= bound);
        let with_root = |p: u32| {
            let cofactor = a * inverses[(p % m) as usize]? % m;
            Some((p, (u64::from(p) * u64::from(cofactor) / u64::from(m)) as u32))
        };
        let (primes, roots) = primes.filter_map(with_root).unzip();
        Self { primes, roots }
    }

    /// Each prime with its element of `roots`.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.primes.iter().copied().zip(self.roots.iter().copied())
    }

    /// Advances the anchor by `distance` terms.
    pub fn advance_anchor(&mut self, distance: &BigUint, kernel: Kernel) {
        let (mut roots, distance) = (Vec::new(), Distance::of(distance));
        kernel.run(
            #[inline(always)]
            || self.first_hits(0..self.primes.len(), &distance, &mut roots),
        );
        self.roots = roots;
    }

    /// Fills `hits` with the first hit of each prime in `positions`, counted from `distance` terms
    /// after the anchor.
    #[inline(always)]
    pub fn first_hits(&self, positions: Range<usize>, distance: &Distance, hits: &mut Vec<u32>) {
        let len = positions.len();
        hits.clear();
        hits.extend_from_slice(&self.roots[positions.clone()]);
        // The last group is padded with the prime 3, whose results are dropped.
        hits.resize(len.next_multiple_of(GROUP), 0);
        let (groups, rest) = self.primes[positions].as_chunks();
        let last_group: Each<u32> = each!(|i| rest.get(i).copied().unwrap_or(3));
        for (index, hits) in hits.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            let primes = groups.get(index).unwrap_or(&last_group);
            let group = PrimeGroup::new(primes);
            let passed = group.residues(&distance.0);
            *hits = each!(|i| group.least_residue(i, f64::from(hits[i] as i32) - passed[i]));
        }
        hits.truncate(len);
    }
}

/// A number of terms, in limbs for reduction modulo the sieving primes.
pub(super) struct Distance(Limbs<{ 52 - PRIME_BITS }>);

impl Distance {
    pub fn of(terms: &BigUint) -> Self {
        let mut limbs = Limbs::default();
        limbs.set(&terms.to_u64_digits(), 1.0);
        Self(limbs)
    }
}

/// Strikes the multiples of the ascending `primes` in `bytes`, which must be whole words. `hits`
/// holds the first hit of each p, which must be below p, and on return its first hit in the next
/// segment.
#[inline(always)]
pub(super) fn strike_all(bytes: &mut [u8], primes: &[u32], hits: &mut [u32]) {
    let unrolled = primes.partition_point(|&p| p < UNROLLED_BOUND);
    let mut each = hits.iter_mut().zip(primes);
    for (hit, &p) in each.by_ref().take(unrolled) {
        let done = strike_by_eights(bytes, *hit as usize, p as usize);
        *hit = strike(bytes, *hit as usize, p as usize, done);
    }
    for (hit, &p) in each {
        *hit = strike(bytes, *hit as usize, p as usize, 0);
    }
}

/// Strikes from `hit + done` on, where p | `done`. Returns the first hit in the next segment.
#[inline(always)]
fn strike(bytes: &mut [u8], hit: usize, p: usize, done: usize) -> u32 {
    // Setting a bit in a 64-bit word is cheaper than setting one in a byte.
    let (bits, words) = (8 * bytes.len(), bytes.as_chunks_mut().0);
    let mut set = |bit: usize, value: bool| {
        let word = &mut words[bit / 64];
        *word = (u64::from_le_bytes(*word) | u64::from(value) << (bit % 64)).to_le_bytes();
    };
    let (mut bit, mut sure) = (hit + done, p + done);
    while sure <= bits {
        set(bit, true);
        (bit, sure) = (bit + p, sure + p);
    }
    // If the last hit is past the end, zero is ORed into a word in range, to avoid a branch. That
    // word varies from prime to prime, or each store would wait for the previous one.
    let is_hit = bit < bits;
    set(select_unpredictable(is_hit, bit, bit & (bits - 1)), is_hit);
    (select_unpredictable(is_hit, bit + p, bit) - bits) as u32
}

/// Strikes whole chunks of p bytes, and returns the number of bits that they cover. Every chunk has
/// eight hits at the same byte offsets, one at each bit position.
#[inline(never)]
fn strike_by_eights(bytes: &mut [u8], hit: usize, p: usize) -> usize {
    let mut byte_offsets = [0; 8];
    for bit in (0..8).map(|i| hit % 8 + i * p) {
        byte_offsets[bit % 8] = bit / 8;
    }
    assert!(byte_offsets.iter().all(|&offset| offset < p));
    let sure = bytes.len().saturating_sub(p / 8);
    let chunks = bytes.get_mut(hit / 8..hit / 8 + sure).unwrap_or_default().chunks_exact_mut(p);
    let done = 8 * p * chunks.len();
    for chunk in chunks {
        for (i, &offset) in byte_offsets.iter().enumerate() {
            chunk[offset] |= 1 << i;
        }
    }
    done
}

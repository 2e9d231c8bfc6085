//! The base primes of a sieve of r ≡ a (mod m), and striking their multiples from its bits.
//!
//! A prime p hits n bits ⌊n/p⌋ times, or once more. A loop that ran until it left the bits would
//! end unpredictably, and a wrong guess costs as much as twenty strikes. So the sure hits are
//! counted from p alone, which changes slowly, and the last is made without a branch.

use std::hint::select_unpredictable;
use std::ops::Range;

use num_bigint::BigUint;
use num_modular::ModularUnaryOps;
use num_traits::ToPrimitive;

use crate::arith::{integer::residue, kernel::ROUNDER};

/// Below this a prime strikes often enough to pay for working out its eight places.
const UNROLLED_BOUND: u32 = 10_000;

pub(super) struct Strikers {
    /// The odd primes up to a bound that do not divide m.
    pub primes: Vec<u32>,
    /// For each, how many terms past the anchor its first multiple lies. The anchor starts as a.
    roots: Vec<u32>,
}

impl Strikers {
    pub fn new(a: u32, m: u32, bound: u32) -> Self {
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

    /// Each prime, with its root.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.primes.iter().copied().zip(self.roots.iter().copied())
    }

    /// Moves the anchor on by so many terms.
    pub fn move_on(&mut self, distance: &BigUint) {
        let mut roots = Vec::new();
        self.first_hits(0..self.primes.len(), distance, &mut roots);
        self.roots = roots;
    }

    /// For the primes at some positions, how many terms past the one at this distance from the
    /// anchor their next multiples lie.
    #[inline(always)]
    pub fn first_hits(&self, positions: Range<usize>, distance: &BigUint, hits: &mut Vec<u32>) {
        hits.clear();
        hits.extend_from_slice(&self.roots[positions.clone()]);
        let each = hits.iter_mut().zip(&self.primes[positions]);
        let Some(distance) = distance.to_u64().filter(|&n| n < 1 << 50) else {
            for (hit, &p) in each {
                *hit = least(hit.wrapping_sub(residue(distance, p.into()) as u32), p);
            }
            return;
        };
        // Doubles divide a vector at a time. Any quotient within 1 will do, and the rest is exact.
        for (hit, &p) in each {
            let (n, modulus) = (f64::from(*hit as i32) - distance as f64, f64::from(p as i32));
            let rest = n - (n / modulus + ROUNDER - ROUNDER) * modulus;
            *hit = least((rest + ROUNDER).to_bits() as u32, p);
        }
    }
}

/// n mod p, for an n strictly between −p and p that has wrapped.
#[inline(always)]
fn least(n: u32, p: u32) -> u32 {
    n.min(n.wrapping_add(p))
}

/// Sets every p-th bit of some whole words, for ascending primes, from their hits on. Those are
/// below p, and are left as the hits in the bits that follow.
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

/// Strikes from `done` bits after the hit, a multiple of p, and gives the next hit.
#[inline(always)]
fn strike(bytes: &mut [u8], hit: usize, p: usize, done: usize) -> u32 {
    // A shift within a word is cheaper than one within a byte.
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
    // A miss adds nothing to some word: not always the same, or each would wait for the last.
    let is_hit = bit < bits;
    set(select_unpredictable(is_hit, bit, bit & (bits - 1)), is_hit);
    (select_unpredictable(is_hit, bit + p, bit) - bits) as u32
}

/// Strikes stretches of p bytes, and says how many bits they make. Each has eight strikes at the
/// same places, one on each bit of a byte.
#[inline(never)]
fn strike_by_eights(bytes: &mut [u8], hit: usize, p: usize) -> usize {
    let mut places = [0; 8];
    for bit in (0..8).map(|i| hit % 8 + i * p) {
        places[bit % 8] = bit / 8;
    }
    assert!(places.iter().all(|&place| place < p));
    let sure = bytes.len().saturating_sub(p / 8);
    let stretches = bytes.get_mut(hit / 8..hit / 8 + sure).unwrap_or_default().chunks_exact_mut(p);
    let done = 8 * p * stretches.len();
    for stretch in stretches {
        for (i, &place) in places.iter().enumerate() {
            stretch[place] |= 1 << i;
        }
    }
    done
}

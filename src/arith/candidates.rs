//! A run of nearby odd numbers that may be prime, and how subsets of it are named.

use num_bigint::BigUint;
use strength_reduce::StrengthReducedU32;

use super::integer::{self, Int};
use super::prime;

/// A position in a run of candidates, or in a column that goes with it.
pub(crate) type Lane = u32;

/// The odd numbers `base + offset` > 1, for ascending offsets below 2^31. Residues to a small
/// modulus then take 32-bit arithmetic, however large the base.
pub(crate) struct Candidates {
    pub base: BigUint,
    pub offsets: Vec<u32>,
    /// Whether every one is known to be prime.
    pub all_prime: bool,
}

impl Candidates {
    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn get(&self, lane: Lane) -> BigUint {
        &self.base + self.offsets[lane as usize]
    }

    /// The first and last candidates of a run that is not empty.
    pub fn ends(&self) -> [BigUint; 2] {
        [self.get(0), self.get(self.len() as Lane - 1)]
    }

    pub fn is_prime(&self, lane: Lane) -> bool {
        self.all_prime || prime::is_prime(&self.get(lane))
    }

    /// The candidate in a lane, in a width that holds it.
    pub fn narrow<T: Int>(&self, lane: Lane) -> T {
        T::from_big(&self.base) + T::from(self.offsets[lane as usize].into())
    }

    pub fn select(&self, lanes: &[Lane]) -> Self {
        Self {
            base: self.base.clone(),
            offsets: gather(&self.offsets, lanes),
            all_prime: self.all_prime,
        }
    }

    /// The s with r − 1 = 2^s · odd, for the candidate at an offset.
    #[inline]
    pub fn twos(&self, offset: u32) -> u32 {
        let low = self.base.iter_u64_digits().next().unwrap_or(0);
        match low.wrapping_add(offset.into()).wrapping_sub(1) {
            0 => (&self.base + offset - 1u8).trailing_zeros().expect("r > 1") as u32,
            low => low.trailing_zeros(),
        }
    }
}

/// Each base + offset modulo m. The offsets and m are below 2^31.
pub(crate) fn residues(
    base: &BigUint,
    offsets: impl Iterator<Item = u32>,
    m: u32,
) -> impl Iterator<Item = u32> {
    let base = integer::residue(base, m.into()) as u32;
    let m = StrengthReducedU32::new(m);
    offsets.map(move |offset| (base + offset) % m)
}

/// The lanes whose flag is set. Flags are packed 64 to a word, so that a clear one costs no branch.
pub(crate) fn lanes_where(flags: &[bool]) -> Vec<Lane> {
    let mut lanes = Vec::with_capacity(flags.len());
    let (words, rest) = flags.as_chunks::<64>();
    for (word, first) in words.iter().zip((0..).step_by(64)) {
        lanes.extend(set_bits(packed(word)).map(|bit| first + bit));
    }
    let first = (flags.len() - rest.len()) as Lane;
    lanes.extend((first..).zip(rest).filter(|(_, flag)| **flag).map(|(lane, _)| lane));
    lanes
}

/// A bit for each flag. The product gathers the low bits of eight bytes in the top byte.
#[inline(always)]
pub(crate) fn packed(flags: &[bool; 64]) -> u64 {
    let byte = |eight: &[bool; 8]| {
        u64::from_le_bytes(eight.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    flags.as_chunks::<8>().0.iter().rev().fold(0, |bits, eight| bits << 8 | byte(eight))
}

/// The positions of the set bits, ascending.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> {
    (0..bits.count_ones()).map(move |_| {
        let position = bits.trailing_zeros();
        bits &= bits.wrapping_sub(1);
        position
    })
}

pub(crate) fn gather<T: Clone>(column: &[T], lanes: &[Lane]) -> Vec<T> {
    lanes.iter().map(|&lane| column[lane as usize].clone()).collect()
}

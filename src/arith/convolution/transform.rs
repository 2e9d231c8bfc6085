//! The number-theoretic transform, with a different prime in each SIMD lane.
//!
//! One block of butterflies splits a polynomial modulo X^2n − z² into its remainders modulo Xⁿ − z
//! and Xⁿ + z, where z is the twiddle factor. Starting from X^len − 1 and splitting level by level
//! gives the polynomial's values at the len-th roots of unity. The blocks of a level are numbered
//! from 0. Block b has the same z at every level and for every length, so one table of twiddle
//! factors is enough.

use super::primes::{MAX_LOG_LEN, Prime};
use crate::arith::kernel::{MAX_LANES, Pack};
use crate::arith::lanes::{ResidueVector, Small};
use crate::arith::modular::words;

/// A coefficient is reduced in limbs of this many bits, the most that [`ResidueVector::residue`]
/// accepts.
const LIMB_BITS: u32 = 48;
/// The number of vectors that fit in the L1 cache. A chunk of this length goes through all its
/// remaining levels of butterflies before the next chunk is touched, so that it stays cached.
const CACHED_VECTORS: usize = 256;
/// The number of coefficients whose reductions are interleaved, to hide the latency of
/// multiplication.
const INTERLEAVE: usize = 8;

/// An integer: the words of its absolute value, and its sign.
#[derive(Clone, Copy)]
pub(crate) struct Coefficient<'a> {
    pub words: &'a [u64],
    pub is_negative: bool,
}

impl<'a> Coefficient<'a> {
    /// Wraps non-negative numbers, each given by its words, as coefficients.
    pub fn of_each(numbers: &'a [Vec<u64>]) -> Vec<Self> {
        numbers.iter().map(|words| Self { words, is_negative: false }).collect()
    }
}

/// The transform's constants for a group of primes, one in each lane of a vector. Unused lanes
/// repeat the last prime.
pub(super) struct Group<W: ResidueVector> {
    pub m: W::Modulus,
    /// The twiddle factor z_b of each block b of butterflies. They satisfy z_(2b)² = z_b and
    /// z_(2b+1)² = −z_b.
    roots: Vec<W>,
    /// The residue of 2^48, the base in which coefficients are split into limbs.
    radix: W,
    /// The CRT weight 1/(M/p) mod p, where M is the product of all the primes.
    pub weight: W,
}

/// Reduces a 64-bit number in each lane modulo that lane's prime.
#[inline(always)]
fn residue_of<W: ResidueVector>(numbers: [u64; MAX_LANES], m: &W::Modulus) -> W {
    let numbers = Small::<W>::load(&numbers);
    let high = W::residue(numbers >> 32, m).mul(&W::residue(Small::<W>::splat(1 << 32), m), m);
    high.add(&W::residue(numbers & Small::<W>::splat(u32::MAX.into()), m), m)
}

impl<W: ResidueVector> Group<W> {
    pub fn new(primes: &[Prime], weights: &[u64], max_len: usize) -> Self {
        let used: [usize; MAX_LANES] = std::array::from_fn(|lane| lane.min(primes.len() - 1));
        let moduli = used.map(|i| W::item(&(primes[i].p as i64)));
        let (top_roots, weights) = (used.map(|i| primes[i].root), used.map(|i| weights[i]));
        W::enter(
            #[inline(always)]
            || {
                let m = W::load(&moduli).modulus();
                let mut roots = Vec::with_capacity(max_len / 2);
                roots.push(W::one(&m));
                while roots.len() < max_len / 2 {
                    // The table of twiddle factors doubles in length. If it has n entries so far,
                    // the next n are those entries times a root of unity of order 4n.
                    let mut rotation: W = residue_of(top_roots, &m);
                    for _ in (4 * roots.len()).ilog2()..MAX_LOG_LEN {
                        rotation = rotation.square(&m);
                    }
                    for block in 0..roots.len() {
                        roots.push(roots[block].mul(&rotation, &m));
                    }
                }
                Self {
                    m,
                    roots,
                    radix: residue_of([1 << LIMB_BITS; MAX_LANES], &m),
                    weight: residue_of(weights, &m),
                }
            },
        )
    }

    /// Reduces the coefficients modulo this group's primes by Horner's rule, and pads the result
    /// with zeros to length `len`.
    pub fn residues(&self, coefficients: &[Coefficient], len: usize) -> Vec<W> {
        W::enter(
            #[inline(always)]
            || {
                let m = &self.m;
                let mut values = vec![W::splat(W::BLANK); len];
                for (values, coefficients) in
                    values.chunks_mut(INTERLEAVE).zip(coefficients.chunks(INTERLEAVE))
                {
                    let bits = coefficients.iter().map(|c| words::bits(c.words)).max().unwrap_or(0);
                    for limb in (0..bits.div_ceil(LIMB_BITS)).rev() {
                        for (value, c) in values.iter_mut().zip(coefficients) {
                            let limb = Small::<W>::splat(words::field(
                                c.words,
                                limb * LIMB_BITS,
                                LIMB_BITS,
                            ));
                            *value = value.mul_add_limb(&self.radix, limb, m);
                        }
                    }
                    for (value, c) in values.iter_mut().zip(coefficients) {
                        if c.is_negative {
                            *value = value.negated(m);
                        }
                    }
                }
                values
            },
        )
    }

    /// Applies the forward transform in place.
    pub fn forward(&self, values: &mut [W]) {
        let chunk_len = values.len().min(CACHED_VECTORS);
        for log_half in (chunk_len.ilog2()..values.len().ilog2()).rev() {
            self.level::<true>(values, 0, 1 << log_half);
        }
        for (number, values) in values.chunks_mut(chunk_len).enumerate() {
            for log_half in (0..chunk_len.ilog2()).rev() {
                self.level::<true>(values, number * chunk_len, 1 << log_half);
            }
        }
    }

    /// Applies the inverse transform in place, up to a scaling and a permutation. An exact inverse
    /// butterfly would divide by z and by 2. Multiplying by z instead needs no table of inverses,
    /// and gives the polynomial with X replaced by 1/X and multiplied by the length.
    pub fn backward(&self, values: &mut [W]) {
        let chunk_len = values.len().min(CACHED_VECTORS);
        for (number, values) in values.chunks_mut(chunk_len).enumerate() {
            for log_half in 0..chunk_len.ilog2() {
                self.level::<false>(values, number * chunk_len, 1 << log_half);
            }
        }
        for log_half in chunk_len.ilog2()..values.len().ilog2() {
            self.level::<false>(values, 0, 1 << log_half);
        }
    }

    /// Applies one level of forward or inverse butterflies, in blocks of 2·`half` values. `start`
    /// is the offset of `values` within the whole transform.
    fn level<const IS_FORWARD: bool>(&self, values: &mut [W], start: usize, half: usize) {
        W::enter(
            #[inline(always)]
            || {
                let m = &{ self.m };
                for (pair, &z) in
                    values.chunks_exact_mut(2 * half).zip(&self.roots[start / (2 * half)..])
                {
                    let (low, high) = pair.split_at_mut(half);
                    for (x, y) in low.iter_mut().zip(high) {
                        if IS_FORWARD {
                            let twiddled = y.mul(&z, m);
                            (*x, *y) = (x.add(&twiddled, m), x.sub(&twiddled, m));
                        } else {
                            (*x, *y) = (x.add(y, m), x.sub(y, m).mul(&z, m));
                        }
                    }
                }
            },
        );
    }
}

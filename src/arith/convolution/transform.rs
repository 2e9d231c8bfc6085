//! The number-theoretic transform, with a different prime in each SIMD lane.
//!
//! A block of butterflies splits a polynomial modulo X^2n − z² into its remainders modulo Xⁿ − z
//! and Xⁿ + z, where z is the twiddle factor. Splitting X^len − 1 level by level gives the values
//! at the len-th roots of unity. Block b, counted from 0, has the same z at every level and for
//! every length, so one table is enough.

use super::primes::{MAX_LOG_LEN, Prime};
use crate::arith::kernel::{MAX_LANES, Pack};
use crate::arith::lanes::{ResidueVector, Small};
use crate::arith::modular::words;

/// The most that [`ResidueVector::residue`] accepts.
const LIMB_BITS: u32 = 48;
/// A chunk of this length fits in the L1 cache, so it goes through all its remaining levels before
/// the next is touched.
const CACHED_VECTORS: usize = 256;
/// The number of coefficients reduced together, to hide latency.
const INTERLEAVE: usize = 8;

/// An integer, as magnitude and sign.
#[derive(Clone, Copy)]
pub(crate) struct Coefficient<'a> {
    pub words: &'a [u64],
    pub is_negative: bool,
}

impl<'a> Coefficient<'a> {
    pub fn of_each(numbers: &'a [Vec<u64>]) -> Vec<Self> {
        numbers.iter().map(|words| Self { words, is_negative: false }).collect()
    }
}

/// The constants for one vector of primes. Unused lanes repeat the last prime.
pub(super) struct Group<W: ResidueVector> {
    pub m: W::Modulus,
    /// The twiddle factors: z_(2b)² = z_b and z_(2b+1)² = −z_b.
    roots: Vec<W>,
    /// The residue of 2^`LIMB_BITS`.
    radix: W,
    /// The CRT weight 1/(M/p) mod p.
    pub weight: W,
}

/// The residues of full 64-bit numbers.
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
                    // The next n entries are the first n times a root of unity of order 4n.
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

    /// Reduces the coefficients by Horner's rule, and pads with zeros to `len`.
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

    /// The inverse transform, up to scaling and order. An exact inverse butterfly would divide by z
    /// and by 2. Multiplying by z instead needs no table of inverses, and gives len·f(1/X) for
    /// f(X).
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

    /// One level of butterflies, in blocks of 2·`half`. `start` is the offset of `values` in the
    /// whole transform.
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

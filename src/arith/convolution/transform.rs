//! The number-theoretic transform, with one prime in each lane.
//!
//! A polynomial modulo X^2n − z² splits into its remainders modulo Xⁿ − z and Xⁿ + z. From X^len − 1
//! down, that ends in its values at the len-th roots of unity. The splits of one level are numbered
//! from 0, and number b takes the same z at every level and for every length.

use super::primes::{MOST_DOUBLINGS, Prime};
use crate::arith::kernel::{MAX_LANES, Pack};
use crate::arith::lanes::{ResidueVector, Small};
use crate::arith::modular::words;

/// A coefficient enters the lanes in limbs of so many bits, the most that [`ResidueVector::residue`] takes.
const LIMB_BITS: u32 = 48;
/// So many words fit the first-level cache. A stretch of them is taken through all its levels at once.
const CACHED_WORDS: usize = 256;
/// So many coefficients are reduced side by side, which hides the latency of their products.
const AT_ONCE: usize = 8;

/// An integer: the words of its absolute value, and its sign.
#[derive(Clone, Copy)]
pub(crate) struct Coefficient<'a> {
    pub words: &'a [u64],
    pub is_negative: bool,
}

impl<'a> Coefficient<'a> {
    /// For the words of some numbers that are not negative.
    pub fn of_each(numbers: &'a [Vec<u64>]) -> Vec<Self> {
        numbers.iter().map(|words| Self { words, is_negative: false }).collect()
    }
}

/// The constants of the primes in one word. Any lanes that are left over repeat the last prime.
pub(super) struct Group<W: ResidueVector> {
    pub m: W::Modulus,
    /// The z of each split. Those of 2b and 2b + 1 are square roots of that of b and of its negative.
    roots: Vec<W>,
    /// 2^48, which leads from one limb to the next.
    radix: W,
    pub weight: W,
}

/// The residues of a number below 2^64 for each lane.
#[inline(always)]
fn residue_of<W: ResidueVector>(numbers: [u64; MAX_LANES], m: &W::Modulus) -> W {
    let numbers = Small::<W>::load(&numbers);
    let high = W::residue(numbers >> 32, m).mul(&W::residue(Small::<W>::splat(1 << 32), m), m);
    high.add(&W::residue(numbers & Small::<W>::splat(u32::MAX.into()), m), m)
}

impl<W: ResidueVector> Group<W> {
    pub fn new(primes: &[Prime], weights: &[u64], longest: usize) -> Self {
        let used: [usize; MAX_LANES] = std::array::from_fn(|lane| lane.min(primes.len() - 1));
        let moduli = used.map(|i| W::item(&(primes[i].p as i64)));
        let (top_roots, weights) = (used.map(|i| primes[i].root), used.map(|i| weights[i]));
        W::enter(
            #[inline(always)]
            || {
                let m = W::load(&moduli).modulus();
                let mut roots = Vec::with_capacity(longest / 2);
                roots.push(W::one(&m));
                while roots.len() < longest / 2 {
                    // The next n splits are the first n, turned by a root of unity of order 4n.
                    let mut turn: W = residue_of(top_roots, &m);
                    for _ in (4 * roots.len()).ilog2()..MOST_DOUBLINGS {
                        turn = turn.square(&m);
                    }
                    for split in 0..roots.len() {
                        roots.push(roots[split].mul(&turn, &m));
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

    /// The coefficients modulo these primes, by Horner's rule, and then zeros up to the length.
    pub fn residues(&self, coefficients: &[Coefficient], len: usize) -> Vec<W> {
        W::enter(
            #[inline(always)]
            || {
                let m = &self.m;
                let mut values = vec![W::splat(W::BLANK); len];
                for (values, coefficients) in
                    values.chunks_mut(AT_ONCE).zip(coefficients.chunks(AT_ONCE))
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
        let stretch = values.len().min(CACHED_WORDS);
        for size in (stretch.ilog2()..values.len().ilog2()).rev() {
            self.level::<true>(values, 0, 1 << size);
        }
        for (number, values) in values.chunks_mut(stretch).enumerate() {
            for size in (0..stretch.ilog2()).rev() {
                self.level::<true>(values, number * stretch, 1 << size);
            }
        }
    }

    /// Undoes the splits in the opposite order. Undoing one would divide by z and by 2. Multiplying by z
    /// instead gives the polynomial in 1/X, times its length, and needs no table of inverses.
    pub fn backward(&self, values: &mut [W]) {
        let stretch = values.len().min(CACHED_WORDS);
        for (number, values) in values.chunks_mut(stretch).enumerate() {
            for size in 0..stretch.ilog2() {
                self.level::<false>(values, number * stretch, 1 << size);
            }
        }
        for size in stretch.ilog2()..values.len().ilog2() {
            self.level::<false>(values, 0, 1 << size);
        }
    }

    /// Makes or undoes the splits into halves of one size, in a stretch that starts at this place.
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
                            let turned = y.mul(&z, m);
                            (*x, *y) = (x.add(&turned, m), x.sub(&turned, m));
                        } else {
                            (*x, *y) = (x.add(y, m), x.sub(y, m).mul(&z, m));
                        }
                    }
                }
            },
        );
    }
}

//! The hot loop: one modular power in each lane of a tile of machine words.
//!
//! The power runs left to right over a block of lanes: enough to hide the latency of a product,
//! and few enough to stay in registers. Nearby primes share the high bits of their exponents,
//! and a shared bit needs no choice per lane. A small base c costs no reduction of its own: it
//! folds into the square, as x·(x·c).

use std::hint::select_unpredictable;

use super::{Column, Exponent, Modulus, TILE, Tile, Word};

/// What the ladder needs beyond [`Word`]. Its products must bear stale lanes.
pub(super) trait MachineWord: Word + Copy {
    fn from_integer(n: u64) -> Self;

    /// The integer in a plain word.
    fn to_integer(self) -> u64;

    /// (r − 1)/k, where that is whole.
    fn cofactor(r: Self, k: u32) -> u64;

    /// Whether a residue mod r, scaled by a plain c, may still be a factor of a product.
    fn folds(r: u64, c: u64) -> bool;

    fn scaled(self, c: Self) -> Self;
}

/// The exponents of a tile, and what each set bit multiplies by.
pub(super) struct Ladder<'a, W> {
    tile: &'a Tile<W>,
    exponents: Column<u64>,
    /// The bits set in every exponent, and in some.
    in_all: u64,
    in_any: u64,
    folds: bool,
    /// The bases: plain numbers if they fold, else residues.
    factors: Column<W>,
}

/// Whether the bit `shift` places from the top is set.
#[inline(always)]
fn has_bit(exponent: u64, shift: u32) -> bool {
    ((exponent << shift) as i64) < 0
}

impl<'a, W: MachineWord> Ladder<'a, W> {
    #[inline(always)]
    pub fn new(tile: &'a Tile<W>) -> Self {
        Self {
            tile,
            exponents: Column::zeros(),
            in_all: 0,
            in_any: 0,
            folds: false,
            factors: Column::zeros(),
        }
    }

    /// Takes the exponents and bases, and sets x to the power that the top bit gives.
    #[inline(always)]
    pub fn start(&mut self, bases: &Column<u64>, exponent: Exponent, x: &mut Column<W>) {
        let Self { tile, exponents, in_all, in_any, folds, factors } = self;
        let odd_part = |r: &W| {
            let order = r.to_integer().wrapping_sub(1);
            order.wrapping_shr(order.trailing_zeros())
        };
        match exponent {
            Exponent::Cofactor(k) => tile.each(|i, m| exponents[i] = W::cofactor(*m.r, k)),
            Exponent::OddPart => tile.each(|i, m| exponents[i] = odd_part(m.r)),
            Exponent::HalfOddPart => tile.each(|i, m| exponents[i] = odd_part(m.r) / 2),
        }
        // A bitwise or bounds a column from above, and is cheaper than its maximum.
        let (mut all, mut any, mut r_bound, mut base_bound) = (!0, 0, 0, 0);
        for lane in 0..tile.len() {
            all &= exponents[lane];
            any |= exponents[lane];
            r_bound |= tile.modulus(lane).r.to_integer();
            base_bound |= bases[lane];
        }
        (*in_all, *in_any, *folds) = (all, any | 1, W::folds(r_bound, base_bound));
        if *folds {
            tile.each(|i, _| factors[i] = W::from_integer(bases[i]));
        } else {
            tile.each(|i, m| factors[i] = W::residue(bases[i], m));
        }
        let first = |i: usize| {
            select_unpredictable(has_bit(exponents[i], (any | 1).leading_zeros()), bases[i], 1)
        };
        tile.each(|i, m| x[i] = W::residue(first(i), m));
    }

    /// Takes x through the other bits, in blocks of `B` lanes. `B` divides `TILE`.
    #[inline(always)]
    pub fn climb<const B: usize>(&self, column: &mut Column<W>) {
        for block in 0..self.tile.len().div_ceil(B).min(TILE / B) {
            let lane = |i: usize| block * B + i;
            let mut x: [W; B] = column.as_chunks().0[block];
            for shift in self.in_any.leading_zeros() + 1..u64::BITS {
                let is_set = |i: usize| has_bit(self.exponents[lane(i)], shift);
                let factor = |i: usize| self.factors[lane(i)];
                let (in_any, in_all) = (has_bit(self.in_any, shift), has_bit(self.in_all, shift));
                if self.folds && in_all {
                    self.pass(block, &mut x, |i, x, m| x.mul(&x.scaled(factor(i)), m));
                } else if self.folds && in_any {
                    let chosen = |i| select_unpredictable(is_set(i), factor(i), W::from_integer(1));
                    self.pass(block, &mut x, |i, x, m| x.mul(&x.scaled(chosen(i)), m));
                } else {
                    self.pass(block, &mut x, |_, x, m| x.mul(&x, m));
                    if in_all {
                        self.pass(block, &mut x, |i, x, m| x.mul(&factor(i), m));
                    } else if in_any {
                        self.pass(block, &mut x, |i, x, m| {
                            select_unpredictable(is_set(i), x.mul(&factor(i), m), x)
                        });
                    }
                }
            }
            column.as_chunks_mut().0[block] = x;
        }
    }

    #[inline(always)]
    fn pass<const B: usize>(
        &self,
        block: usize,
        x: &mut [W; B],
        step: impl Fn(usize, W, &Modulus<W>) -> W,
    ) {
        for (i, x) in x.iter_mut().enumerate() {
            *x = step(i, *x, &self.tile.modulus(block * B + i));
        }
    }
}

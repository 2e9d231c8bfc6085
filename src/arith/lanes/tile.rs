//! The hot loop: one modular power in each of a tile of lanes.
//!
//! The power runs left to right, with one pass over the tile for each bit. Nearby primes share
//! the high bits of their exponents, and a pass over a shared bit needs no choice per lane. A
//! small base c costs no reduction of its own: it folds into the square, as x·(x·c).

use std::hint::select_unpredictable;

use super::Exponent;
use super::word::{Modulus, Word};

/// Enough lanes to hide the latency of a product, and few enough to share most exponent bits.
pub(super) const TILE: usize = 128;
/// A pass takes whole groups, so that it has no scalar remainder.
const GROUP: usize = 8;

/// Columns that start on cache lines.
#[repr(C, align(64))]
pub(super) struct Tile<W> {
    x: [W; TILE],
    r: [W; TILE],
    inverse: [W; TILE],
    exponents: [u64; TILE],
    /// The factor for a set bit: a plain number if it folds, else a residue.
    set: [W; TILE],
    /// The residue of 1.
    one: [W; TILE],
    bases: [u64; TILE],
    groups: usize,
}

impl<W: Word> Tile<W> {
    #[inline(always)]
    pub fn new() -> Self {
        let (zeros, words) = ([W::ZERO; TILE], [0; TILE]);
        Self {
            x: zeros,
            r: zeros,
            inverse: zeros,
            exponents: words,
            set: zeros,
            one: zeros,
            bases: words,
            groups: 0,
        }
    }

    /// base^exponent in each of from 1 to `TILE` lanes. `largest` bounds the moduli.
    #[inline(always)]
    pub fn power(
        &mut self,
        r: &[W],
        inverse: &[W],
        bases: &[u64],
        exponent: Exponent,
        largest: u64,
    ) -> &[W] {
        self.groups = r.len().div_ceil(GROUP);
        let lanes = (self.groups * GROUP).min(TILE);
        load(&mut self.r[..lanes], r);
        load(&mut self.inverse[..lanes], inverse);
        load(&mut self.bases[..lanes], bases);
        let odd_part = |r: W| (r.value() - 1) >> (r.value() - 1).trailing_zeros();
        match exponent {
            Exponent::Cofactor(k) => self.each(|t, i, m| t.exponents[i] = W::cofactor(m.r, k)),
            Exponent::OddPart => self.each(|t, i, m| t.exponents[i] = odd_part(m.r)),
            Exponent::HalfOddPart => self.each(|t, i, m| t.exponents[i] = odd_part(m.r) / 2),
        }
        self.each(|t, i, m| t.one[i] = W::residue(1, m));
        self.x = self.one;
        let folds = W::folds(largest, bases.iter().fold(0, |bound, c| bound | c));
        if folds {
            self.each(|t, i, _| t.set[i] = W::plain(t.bases[i]));
        } else {
            self.each(|t, i, m| t.set[i] = W::residue(t.bases[i], m));
        }
        self.ladder(lanes, folds);
        &self.x[..r.len()]
    }

    #[inline(always)]
    fn ladder(&mut self, lanes: usize, folds: bool) {
        let (in_all, in_any) =
            self.exponents[..lanes].iter().fold((!0, 0), |(all, any), e| (all & e, any | e));
        for shift in in_any.leading_zeros()..u64::BITS {
            let has_bit = |exponent: u64| ((exponent << shift) as i64) < 0;
            let factor = |t: &Self, i: usize, clear| {
                select_unpredictable(has_bit(t.exponents[i]), t.set[i], clear)
            };
            match (folds, has_bit(in_all), has_bit(in_any)) {
                (true, true, _) => self.pass(|t, i, x, m| x.mul(x.scaled(t.set[i]), m)),
                (true, false, true) => {
                    self.pass(|t, i, x, m| x.mul(x.scaled(factor(t, i, W::ONE)), m))
                }
                (_, is_shared, is_set) => {
                    self.pass(|_, _, x, m| x.mul(x, m));
                    if is_shared {
                        self.pass(|t, i, x, m| x.mul(t.set[i], m));
                    } else if is_set {
                        self.pass(|t, i, x, m| x.mul(factor(t, i, t.one[i]), m));
                    }
                }
            }
        }
    }

    /// x ← step(tile, lane, x, modulus) in every lane.
    #[inline(always)]
    fn pass(&mut self, step: impl Fn(&Self, usize, W, Modulus<W>) -> W) {
        self.each(
            #[inline(always)]
            |t, i, m| t.x[i] = step(t, i, t.x[i], m),
        );
    }

    #[inline(always)]
    fn each(&mut self, step: impl Fn(&mut Self, usize, Modulus<W>)) {
        for i in 0..self.groups.min(TILE / GROUP) * GROUP {
            step(self, i, Modulus { r: self.r[i], inverse: self.inverse[i] });
        }
    }
}

/// Copies the values, and repeats the last to fill the column.
#[inline(always)]
fn load<T: Copy>(column: &mut [T], values: &[T]) {
    let (own, padding) = column.split_at_mut(values.len());
    own.copy_from_slice(values);
    padding.fill(values[values.len() - 1]);
}

//! A tile of moduli, and columns with an entry for each. They live on the stack and start on
//! cache lines. All of this is inlined into its caller, which runs under a `Kernel`.

use std::ops::{Deref, DerefMut};

use num_bigint::BigUint;

use super::{Kernel, Modulus, Word};
use crate::arith::candidates::set_bits;

/// Enough lanes to spread the cost of a loop, and few enough to share most exponent bits.
pub(crate) const TILE: usize = 128;

#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Column<T>([T; TILE]);

impl<W: Word> Column<W> {
    #[inline(always)]
    pub fn zeros() -> Self {
        Self([W::ZERO; TILE])
    }
}

impl<T> Deref for Column<T> {
    type Target = [T; TILE];

    #[inline(always)]
    fn deref(&self) -> &[T; TILE] {
        &self.0
    }
}

impl<T> DerefMut for Column<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; TILE] {
        &mut self.0
    }
}

/// A set of lanes, with a bit for each.
pub(crate) type Mask = u128;

pub(crate) struct Tile<W> {
    pub(super) kernel: Kernel,
    base: W,
    len: usize,
    r: Column<W>,
    inverse: Column<W>,
}

impl<W: Word> Tile<W> {
    /// An empty tile, for moduli at offsets from `base`.
    #[inline(always)]
    pub fn new(base: &BigUint, kernel: Kernel) -> Self {
        Self { kernel, base: W::plain(base), len: 0, r: Column::zeros(), inverse: Column::zeros() }
    }

    /// Takes the moduli at the offsets of up to `TILE` items.
    #[inline(always)]
    pub fn load<T>(&mut self, items: &[T], offset: impl Fn(&T) -> u32) {
        let (base, mut offsets) = (self.base.clone(), Column::<u64>::zeros());
        offsets.iter_mut().zip(items).for_each(|(slot, item)| *slot = offset(item).into());
        self.len = items.len();
        for lane in 0..self.len().next_multiple_of(W::GROUP).min(TILE) {
            (self.r[lane], self.inverse[lane]) = W::modulus(&base, offsets[lane]);
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.min(TILE)
    }

    #[inline(always)]
    pub fn modulus(&self, lane: usize) -> Modulus<'_, W> {
        Modulus { r: &self.r[lane], inverse: &self.inverse[lane] }
    }

    /// Calls `step` for the first `len` lanes, and any that pad their last group.
    #[inline(always)]
    pub fn each_of(&self, len: usize, mut step: impl FnMut(usize, &Modulus<W>)) {
        for lane in 0..len.min(TILE).next_multiple_of(W::GROUP).min(TILE) {
            step(lane, &self.modulus(lane));
        }
    }

    #[inline(always)]
    pub fn each(&self, step: impl FnMut(usize, &Modulus<W>)) {
        self.each_of(self.len, step);
    }

    /// The lanes that pass a test.
    #[inline(always)]
    pub fn mask(&self, mut test: impl FnMut(usize, &Modulus<W>) -> bool) -> Mask {
        let (len, mut words) = (self.len().next_multiple_of(W::GROUP), [0u64; 2]);
        for (half, word) in words.iter_mut().enumerate() {
            for bit in 0..len.saturating_sub(64 * half).min(64) {
                let lane = 64 * half + bit;
                *word |= u64::from(test(lane, &self.modulus(lane))) << bit;
            }
        }
        (Mask::from(words[1]) << 64 | Mask::from(words[0])) & self.all()
    }

    #[inline(always)]
    pub fn all(&self) -> Mask {
        Mask::MAX.unbounded_shr((TILE - self.len()) as u32)
    }

    /// Calls `step` for the lanes of a mask, ascending.
    #[inline(always)]
    pub fn each_in(&self, mask: Mask, mut step: impl FnMut(usize, &Modulus<W>)) {
        for (first, word) in [(0, mask as u64), (64, (mask >> 64) as u64)] {
            for lane in set_bits(word).map(|bit| first + bit as usize % 64) {
                step(lane, &self.modulus(lane));
            }
        }
    }

    /// power ← a^n, for n ≥ 1.
    #[inline(always)]
    pub fn raise(&self, a: &Column<W>, n: u32, power: &mut Column<W>) {
        if n == 1 {
            return power.clone_from(a);
        }
        for bit in (0..n.ilog2()).rev() {
            if bit + 1 == n.ilog2() {
                self.each(|i, m| power[i] = a[i].mul(&a[i], m));
            } else {
                self.each(|i, m| power[i] = power[i].mul(&power[i], m));
            }
            if n >> bit & 1 == 1 {
                self.each(|i, m| power[i] = power[i].mul(&a[i], m));
            }
        }
    }
}

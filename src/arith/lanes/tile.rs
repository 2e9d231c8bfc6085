//! A tile of moduli. A layer is a word for each of them, and a step runs down a whole layer
//! before the next begins, so that its products are independent.

use std::ops::Range;

use super::{Exponent, ResidueVector, Small};
use crate::arith::kernel::Kernel;

/// The most words in a tile: enough to spread the cost of a loop, and few enough for the first cache.
pub(crate) const TILE: usize = 32;

/// The positions of so many words, a tile at a time.
pub(crate) fn tiles(words: usize) -> impl Iterator<Item = Range<usize>> {
    (0..words).step_by(TILE).map(move |first| first..words.min(first + TILE))
}

/// Gives a layer so many words, of no particular value.
#[inline(always)]
pub(crate) fn sized<T: Copy>(layer: &mut Vec<T>, len: usize, any: T) -> &mut [T] {
    if layer.len() < len {
        layer.resize(len, any);
    }
    &mut layer[..len]
}

pub(crate) struct Tile<W: ResidueVector> {
    pub kernel: Kernel,
    room: Vec<W::Modulus>,
    len: usize,
}

impl<W: ResidueVector> Tile<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, room: Vec::new(), len: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn moduli(&self) -> &[W::Modulus] {
        &self.room[..self.len]
    }

    /// Sets the length, and gives the moduli to be filled in. Those that it had stay.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) -> &mut [W::Modulus] {
        if self.room.len() < len {
            self.room.resize(len, W::splat(W::item(&3i64)).modulus());
        }
        self.len = len;
        &mut self.room[..len]
    }

    /// Gives a layer the length of this tile.
    #[inline(always)]
    pub fn layer<'a>(&self, layer: &'a mut Vec<W>) -> &'a mut [W] {
        sized(layer, self.len, W::splat(W::BLANK))
    }

    /// See [`ResidueVector::power`].
    #[inline(always)]
    pub fn power(&self, bases: &[Small<W>], exponent: Exponent, x: &mut [W]) {
        debug_assert!(self.len <= TILE && x.len() == self.len);
        W::power(self.kernel, self.moduli(), bases, exponent, x);
    }

    /// See [`ResidueVector::lucas`].
    #[inline(always)]
    pub fn lucas(&self, p: &[Small<W>], v: &mut [[W; 2]]) {
        W::lucas(self.kernel, self.moduli(), p, v);
    }

    /// x ← x·factor.
    #[inline(always)]
    pub fn mul(&self, x: &mut [W], factor: &[W]) {
        for ((x, factor), m) in x.iter_mut().zip(factor).zip(self.moduli()) {
            *x = x.mul(factor, m);
        }
    }

    #[inline(always)]
    pub fn square(&self, x: &mut [W]) {
        for (x, m) in x.iter_mut().zip(self.moduli()) {
            *x = x.square(m);
        }
    }

    /// a^n, for n ≥ 1. The result is `a` itself if n = 1, and otherwise is put in `power`.
    #[inline(always)]
    pub fn raise<'a>(&self, a: &'a [W], n: u32, power: &'a mut [W]) -> &'a [W] {
        if n == 1 {
            return a;
        }
        for ((power, a), m) in power.iter_mut().zip(a).zip(self.moduli()) {
            *power = a.square(m);
        }
        for bit in (0..n.ilog2()).rev() {
            if bit + 1 < n.ilog2() {
                self.square(power);
            }
            if n >> bit & 1 == 1 {
                self.mul(power, a);
            }
        }
        power
    }
}

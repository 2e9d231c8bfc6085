//! A *tile* is up to [`TILE`] vectors of moduli, and a *layer* has a vector of residues for each.
//! Operations apply to whole layers, so that consecutive multiplications are independent.

use std::ops::Range;

use super::{Exponent, ResidueVector, Small};
use crate::arith::kernel::Kernel;

/// Enough vectors to amortise the loop overhead, and few enough to fit in the L1 cache.
pub(crate) const TILE: usize = 32;

/// Splits 0..`vectors` into ranges of at most [`TILE`].
pub(crate) fn tiles(vectors: usize) -> impl Iterator<Item = Range<usize>> {
    (0..vectors).step_by(TILE).map(move |first| first..vectors.min(first + TILE))
}

/// The first `len` elements of `layer`, which is grown with `filler` if necessary.
#[inline(always)]
pub(crate) fn sized<T: Copy>(layer: &mut Vec<T>, len: usize, filler: T) -> &mut [T] {
    if layer.len() < len {
        layer.resize(len, filler);
    }
    &mut layer[..len]
}

pub(crate) struct Tile<W: ResidueVector> {
    pub kernel: Kernel,
    buffer: Vec<W::Modulus>,
    len: usize,
}

impl<W: ResidueVector> Tile<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, buffer: Vec::new(), len: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn moduli(&self) -> &[W::Modulus] {
        &self.buffer[..self.len]
    }

    /// Returns `len` vectors of moduli for the caller to fill in. Existing ones keep their values.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) -> &mut [W::Modulus] {
        if self.buffer.len() < len {
            self.buffer.resize(len, W::splat(W::item(&3i64)).modulus());
        }
        self.len = len;
        &mut self.buffer[..len]
    }

    /// Takes a layer from the buffer, growing it if necessary. The contents are unspecified.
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

    /// a^n for n ≥ 1: `a` itself if n = 1, and otherwise stored in `power`.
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

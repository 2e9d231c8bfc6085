//! A tile of moduli. A column is a word for each of them, and a step runs down a whole column
//! before the next begins, so that its products are independent.

use std::ops::Range;

use super::Word;
use crate::arith::kernel::{Kernel, Pack};

/// The most words in a tile.
pub(crate) const TILE: usize = 32;

/// Words in a tile: enough to spread the cost of a loop, and few enough for the first cache.
pub(crate) const fn tile_length<P: Pack>() -> usize {
    if P::LANES > 1 { TILE / 2 } else { TILE }
}

/// The positions of so many words, a tile at a time.
pub(crate) fn tiles<P: Pack>(words: usize) -> impl Iterator<Item = Range<usize>> {
    let length = tile_length::<P>();
    (0..words).step_by(length).map(move |first| first..words.min(first + length))
}

/// Gives a column so many words, of no particular value.
#[inline(always)]
pub(crate) fn sized<T: Copy>(column: &mut Vec<T>, len: usize, any: T) -> &mut [T] {
    if column.len() < len {
        column.resize(len, any);
    }
    &mut column[..len]
}

pub(crate) struct Tile<W: Word> {
    pub kernel: Kernel,
    room: Vec<W::Modulus>,
    len: usize,
}

impl<W: Word> Tile<W> {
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

    /// Gives a column the length of this tile.
    #[inline(always)]
    pub fn column<'a>(&self, column: &'a mut Vec<W>) -> &'a mut [W] {
        sized(column, self.len, W::splat(W::BLANK))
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

    /// a^n for n ≥ 1, which is put in `power` unless it is a.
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

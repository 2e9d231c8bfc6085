//! A tile of moduli. A column is a word for each of them, and a step runs down a whole column
//! before the next begins, so that its products are independent.

use super::Word;
use crate::arith::kernel::Kernel;

/// Words in a tile: enough to spread the cost of a loop, and few enough for the first cache.
pub(crate) const TILE: usize = 32;

pub(crate) struct Tile<W: Word> {
    pub kernel: Kernel,
    pub moduli: Vec<W::Modulus>,
}

impl<W: Word> Tile<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, moduli: Vec::new() }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.moduli.len()
    }

    /// Lengthens a column to this tile, and returns that much of it.
    #[inline(always)]
    pub fn column<'a>(&self, column: &'a mut Vec<W>) -> &'a mut [W] {
        if column.len() < self.len() {
            column.resize(self.len(), W::splat(W::BLANK));
        }
        &mut column[..self.len()]
    }

    /// x ← x·factor.
    #[inline(always)]
    pub fn mul(&self, x: &mut [W], factor: &[W]) {
        for ((x, factor), m) in x.iter_mut().zip(factor).zip(&self.moduli) {
            *x = x.mul(factor, m);
        }
    }

    #[inline(always)]
    pub fn square(&self, x: &mut [W]) {
        for (x, m) in x.iter_mut().zip(&self.moduli) {
            *x = x.square(m);
        }
    }

    /// power ← a^n, for n ≥ 1.
    #[inline(always)]
    pub fn raise(&self, a: &[W], n: u32, power: &mut [W]) {
        for ((power, a), m) in power.iter_mut().zip(a).zip(&self.moduli) {
            *power = if n == 1 { *a } else { a.square(m) };
        }
        for bit in (0..n.ilog2()).rev() {
            if bit + 1 < n.ilog2() {
                self.square(power);
            }
            if n >> bit & 1 == 1 {
                self.mul(power, a);
            }
        }
    }
}

//! Converts between one slice of words for each lane and one SIMD vector for each limb. Scalar code
//! only moves whole words, and the vectors cut them into limbs and join them again.

use super::Problem;
use super::product::Shape;
use crate::arith::kernel::{Limb, MAX_LANES};
use crate::arith::modular::words;

/// One number for each lane. Unused lanes keep stale values, whose results are never read.
pub(super) struct Transposer {
    /// The number of bits in a limb.
    bits: u32,
    /// Row i has word i of every lane. The last row is a spare, above every bit of the limbs.
    rows: Vec<[u64; MAX_LANES]>,
    /// The number of lanes last read.
    lanes: usize,
    scratch: Vec<u64>,
}

impl Transposer {
    pub fn new(Shape { len, bits }: Shape) -> Self {
        let words = (len * bits as usize).div_ceil(64).max(2) + 1;
        Self { bits, rows: vec![[0; MAX_LANES]; words], lanes: 0, scratch: vec![0; words] }
    }

    /// The number of words that each lane holds.
    pub fn words(&self) -> usize {
        self.rows.len()
    }

    /// Sets each lane to the number that `number` picks from its problem.
    #[inline(always)]
    pub fn read<'a>(&mut self, lanes: &[Problem<'a>], number: impl Fn(&Problem<'a>) -> &'a [u64]) {
        self.lanes = lanes.len();
        for (i, lane) in lanes.iter().enumerate() {
            set_lane(&mut self.rows, i, number(lane));
        }
    }

    /// Sets each lane to the number that `make` writes, in as many words as the modulus has.
    #[inline(never)]
    pub fn compute(&mut self, lanes: &[Problem], make: &dyn Fn(&Problem, &mut [u64])) {
        self.lanes = lanes.len();
        for (i, lane) in lanes.iter().enumerate() {
            let number = &mut self.scratch[..lane.n.len()];
            make(lane, number);
            set_lane(&mut self.rows, i, number);
        }
    }

    /// The largest bit length among the numbers last read.
    #[inline(never)]
    pub fn longest(&mut self) -> u32 {
        for (union, row) in self.scratch.iter_mut().zip(&self.rows) {
            *union = row[..self.lanes].iter().fold(0, |union, word| union | word);
        }
        words::bits(&self.scratch)
    }

    /// Reduces the lanes modulo n, and writes them to every `step`-th result.
    #[inline(never)]
    pub fn write(&self, lanes: &[Problem], results: &mut [&mut [u64]], step: usize) {
        for (i, (lane, result)) in lanes.iter().zip(results.iter_mut().step_by(step)).enumerate() {
            let result = &mut result[..lane.n.len()];
            result.iter_mut().zip(&self.rows).for_each(|(word, row)| *word = row[i]);
            words::reduce(result, self.rows[lane.n.len()][i], lane.n);
        }
    }

    #[inline(always)]
    pub fn load_words<L: Limb>(&self, x: &mut [L]) {
        for (x, row) in x.iter_mut().zip(&self.rows) {
            *x = L::load(row);
        }
    }

    #[inline(always)]
    pub fn load_limbs<L: Limb>(&self, x: &mut [L]) {
        let mask = L::splat((1 << self.bits) - 1);
        for (i, x) in x.iter_mut().enumerate() {
            let (word, shift) = self.place_of_limb(i);
            let mut limb = L::load(&self.rows[word]).shifted_right(shift);
            if shift + self.bits > 64 {
                limb = limb.plus(L::load(&self.rows[word + 1]).shifted_left(64 - shift));
            }
            *x = limb.and(mask);
        }
    }

    #[inline(always)]
    pub fn store_limbs<L: Limb>(&mut self, x: &[L]) {
        self.rows.fill([0; MAX_LANES]);
        for (i, limb) in x.iter().enumerate() {
            let (word, shift) = self.place_of_limb(i);
            L::load(&self.rows[word]).plus(limb.shifted_left(shift)).store(&mut self.rows[word]);
            if shift + self.bits > 64 {
                limb.shifted_right(64 - shift).store(&mut self.rows[word + 1]);
            }
        }
    }

    /// The word and the bit at which a limb starts.
    #[inline(always)]
    fn place_of_limb(&self, limb: usize) -> (usize, u32) {
        let start = limb * self.bits as usize;
        (start / 64, start as u32 % 64)
    }
}

#[inline(always)]
fn set_lane(rows: &mut [[u64; MAX_LANES]], lane: usize, number: &[u64]) {
    for (i, row) in rows.iter_mut().enumerate() {
        row[lane % MAX_LANES] = number.get(i).copied().unwrap_or(0);
    }
}

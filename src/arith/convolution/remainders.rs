//! Reconstruction of an integer c from its residues by the Chinese remainder theorem (CRT). M is
//! the product of the primes p_i, and |c| < M/4. With y_i ≡ c/(M/p_i) modulo p_i,
//!
//! c = Σ y_i·(M/p_i) − α·M, where α is Σ y_i/p_i rounded to the nearest integer.
//!
//! This is linear in the constants M/p_i and −M. So a caller that wants only c mod q can replace
//! them in advance by their *images* modulo q.

use std::iter::repeat;

use num_bigint::BigUint;

use crate::arith::lanes::FLOAT_BITS;

/// The result words accumulated in one pass: as many as fit in registers.
const BAND: usize = 4;

/// α from Σ y_i, as if every p_i were 2^50. The exact Σ y_i/p_i is within 1/4 of α, and the
/// approximation moves it by less than 1/8, so it still rounds to α.
#[inline(always)]
pub(super) fn alpha(sum: i64) -> i64 {
    (sum + (1 << (FLOAT_BITS - 1))) >> FLOAT_BITS
}

/// Evaluates the formula on the images, in multi-word arithmetic.
pub(super) struct Reconstructor {
    /// A row of words for each image, split into bands of `BAND` columns.
    bands: Vec<Vec<[u64; BAND]>>,
}

impl Reconstructor {
    /// `images` are those of each M/p_i and then of −M. Results have `words` words.
    pub fn new(images: &[BigUint], words: usize) -> Self {
        let row = |image: &BigUint| {
            Vec::from_iter(image.iter_u64_digits().chain(repeat(0)).take(words + BAND))
        };
        let rows = Vec::from_iter(images.iter().map(row));
        let band = |number: usize| Vec::from_iter(rows.iter().map(|row| row.as_chunks().0[number]));
        Self { bands: (0..words.div_ceil(BAND)).map(band).collect() }
    }

    /// `words` ← Σ y_i·image(M/p_i) + α·image(−M). `factors` holds the least non-negative y_i, and
    /// then α.
    pub fn reconstruct(&self, factors: &[u64], words: &mut [u64]) {
        let mut carry = 0;
        for (words, band) in words.chunks_mut(BAND).zip(&self.bands) {
            for (word, sum) in words.iter_mut().zip(column_sums(factors, band)) {
                let sum = carry + sum;
                (*word, carry) = (sum as u64, sum >> 64);
            }
        }
    }
}

/// Σ y_i·`band[i]` for each column, without carries. As y_i < 2^50, up to 2^12 terms cannot
/// overflow.
fn column_sums(y: &[u64], band: &[[u64; BAND]]) -> [u128; BAND] {
    let mut sums = [0; BAND];
    for (&y, row) in y.iter().zip(band) {
        for (sum, &word) in sums.iter_mut().zip(row) {
            *sum += u128::from(y) * u128::from(word);
        }
    }
    sums
}

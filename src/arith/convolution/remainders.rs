//! The Chinese remainder theorem, for a number c whose size is below a quarter of the product M of some
//! primes p_i. With y_i ≡ c/(M/p_i) modulo p_i,
//!
//! c = Σ y_i·(M/p_i) − α·M, where α is Σ y_i/p_i rounded to the nearest integer.
//!
//! That is linear in M/p_i and M. So a caller who wants only c mod q has those reduced beforehand, and
//! the results are called their *images*.

use std::iter::repeat;

use num_bigint::BigUint;

use crate::arith::lanes::FLOAT_BITS;

/// The sums of so many columns are taken in one pass, which is as many as the registers hold.
const BAND: usize = 4;

/// α, from the sum of the y_i. The true quotient is within 1/4 of it. The primes are so near 2^50 that
/// putting that for each of them moves the quotient by less than 1/8.
#[inline(always)]
pub(super) fn alpha(sum: i64) -> i64 {
    (sum + (1 << (FLOAT_BITS - 1))) >> FLOAT_BITS
}

/// Takes those sums in words.
pub(super) struct Joiner {
    /// Each column has one word of each image. They are kept in bands, each with a row for each image.
    bands: Vec<Vec<[u64; BAND]>>,
}

impl Joiner {
    /// For the image of each M/p_i and then that of −M, and results of so many words.
    pub fn new(images: &[BigUint], words: usize) -> Self {
        let row = |image: &BigUint| {
            Vec::from_iter(image.iter_u64_digits().chain(repeat(0)).take(words + BAND))
        };
        let rows = Vec::from_iter(images.iter().map(row));
        let band = |number: usize| Vec::from_iter(rows.iter().map(|row| row.as_chunks().0[number]));
        Self { bands: (0..words.div_ceil(BAND)).map(band).collect() }
    }

    /// words ← the sum for c, given the least y_i and then α.
    pub fn join(&self, factors: &[u64], words: &mut [u64]) {
        let mut carry = 0;
        for (words, band) in words.chunks_mut(BAND).zip(&self.bands) {
            for (word, sum) in words.iter_mut().zip(column_sums(factors, band)) {
                let sum = carry + sum;
                (*word, carry) = (sum as u64, sum >> 64);
            }
        }
    }
}

/// Σ y_i·row_i. No sum of up to 2^12 products of a word and a y_i overflows.
fn column_sums(y: &[u64], band: &[[u64; BAND]]) -> [u128; BAND] {
    let mut sums = [0; BAND];
    for (&y, row) in y.iter().zip(band) {
        for (sum, &word) in sums.iter_mut().zip(row) {
            *sum += u128::from(y) * u128::from(word);
        }
    }
    sums
}

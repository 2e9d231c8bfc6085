//! Reconstruction of an integer c from its residues by the Chinese remainder theorem (CRT). M is
//! the product of the primes p_i, and |c| < M/4. With y_i ≡ c/(M/p_i) modulo p_i,
//!
//! c = Σ y_i·(M/p_i) − α·M, where α is Σ y_i/p_i rounded to the nearest integer.
//!
//! This formula is linear in the constants M/p_i and M. So a caller that only wants c mod q can
//! reduce the constants modulo q in advance. The reduced constants are called their *images*.

use std::iter::repeat;

use num_bigint::BigUint;

use crate::arith::lanes::FLOAT_BITS;

/// The number of result words that are accumulated in one pass: as many as fit in registers.
const BAND: usize = 4;

/// Returns α, the multiple of M = Π p_i that the CRT subtracts from Σ y_i·(M/p_i). `sum` is Σ y_i,
/// and α is found by rounding `sum`/2^50, as if every prime p_i were 2^50. The exact Σ y_i/p_i is
/// within 1/4 of α, and the approximation changes it by less than 1/8, so rounding still gives α.
#[inline(always)]
pub(super) fn alpha(sum: i64) -> i64 {
    (sum + (1 << (FLOAT_BITS - 1))) >> FLOAT_BITS
}

/// Evaluates the CRT formula Σ y_i·(M/p_i) − α·M in multi-word arithmetic, where M = Π p_i. The
/// constants M/p_i and −M are replaced by their *images*, such as their residues modulo q.
pub(super) struct Reconstructor {
    /// The matrix with one row for each constant of the CRT formula and one column for each word
    /// position, split into bands of `BAND` adjacent columns.
    bands: Vec<Vec<[u64; BAND]>>,
}

impl Reconstructor {
    /// `images` holds the constants of the CRT formula, perhaps reduced modulo q: each M/p_i and
    /// then −M, where M is the product of the primes p_i. Results have `words` words.
    pub fn new(images: &[BigUint], words: usize) -> Self {
        let row = |image: &BigUint| {
            Vec::from_iter(image.iter_u64_digits().chain(repeat(0)).take(words + BAND))
        };
        let rows = Vec::from_iter(images.iter().map(row));
        let band = |number: usize| Vec::from_iter(rows.iter().map(|row| row.as_chunks().0[number]));
        Self { bands: (0..words.div_ceil(BAND)).map(band).collect() }
    }

    /// Reconstructs a number by the CRT, where M is the product of the primes p_i: writes Σ
    /// y_i·image(M/p_i) + α·image(−M) to `words`. `factors` holds the least non-negative y_i,
    /// followed by α.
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

/// Returns Σ y_i·`band[i]`, summed separately for each of a few adjacent word positions, with no
/// carries between them. As y_i < 2^50, a sum of up to 2^12 terms cannot overflow 128 bits.
fn column_sums(y: &[u64], band: &[[u64; BAND]]) -> [u128; BAND] {
    let mut sums = [0; BAND];
    for (&y, row) in y.iter().zip(band) {
        for (sum, &word) in sums.iter_mut().zip(row) {
            *sum += u128::from(y) * u128::from(word);
        }
    }
    sums
}

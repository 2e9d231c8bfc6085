//! The ring of integers. Long polynomials and very large integers are multiplied by
//! number-theoretic transforms.
//!
//! Reducing a coefficient modulo the transform's primes, and reconstructing it, takes time
//! quadratic in its length. So each coefficient is cut into short pieces, which become consecutive
//! coefficients of a longer polynomial. Zeros between the pieces of neighbouring coefficients keep
//! their products from overlapping. This is Kronecker substitution.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use super::traits::Ring;
use crate::arith::convolution::{Coefficient, Convolver};
use crate::arith::{kernel::Kernel, modular::words};

/// With pieces of this length, sixteen primes recover a sum of products of two pieces, and they
/// fill whole vectors.
const PIECE_WORDS: usize = 6;
/// The length of a sum of products of two pieces, including its sign.
const SUM_WORDS: usize = 2 * PIECE_WORDS + 1;
/// The maximum transform length, which takes 64 MB for each operand. Longer products are first
/// split by Karatsuba's method.
const LONGEST_TRANSFORM: usize = 1 << 19;
/// Transforms are faster than Karatsuba's method if both operands have at least `MIN_COEFFICIENTS`
/// coefficients, or both have a coefficient of at least `MIN_BITS` bits.
const MIN_COEFFICIENTS: usize = 8;
const MIN_BITS: u64 = 24_000;

#[derive(Clone, Copy)]
pub(crate) struct Integers(pub Kernel);

impl Ring for Integers {
    type Element = BigInt;

    fn zero(&self) -> BigInt {
        BigInt::ZERO
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let by_transform = self.long_product(std::slice::from_ref(a), std::slice::from_ref(b));
        by_transform.and_then(|mut product| product.pop()).unwrap_or_else(|| a * b)
    }

    fn long_product(&self, a: &[BigInt], b: &[BigInt]) -> Option<Vec<BigInt>> {
        let [a_bits, b_bits] =
            [a, b].map(|factor| factor.iter().map(BigInt::bits).max().unwrap_or(0));
        let pieces = |bits: u64| (bits as usize).div_ceil(64 * PIECE_WORDS).max(1);
        let stride = pieces(a_bits) + pieces(b_bits) - 1;
        let product_len = stride * (a.len() + b.len() - 1);
        let is_worthwhile =
            a.len().min(b.len()) >= MIN_COEFFICIENTS || a_bits.min(b_bits) >= MIN_BITS;
        if !is_worthwhile || product_len > LONGEST_TRANSFORM {
            return None;
        }
        let len = product_len.next_power_of_two();
        let wrap = BigInt::one() << (64 * SUM_WORDS);
        let twos_complement =
            |n: BigInt| -> BigUint { if n.is_negative() { n + &wrap } else { n }.into_parts().1 };
        let sum_bits = 128 * PIECE_WORDS as u64 + u64::from(len.ilog2());
        let convolver = Convolver::new(sum_bits, len, SUM_WORDS, twos_complement, self.0);

        let spectrum = |factor: &[BigInt]| {
            let words = Vec::from_iter(factor.iter().map(|c| c.magnitude().to_u64_digits()));
            let mut pieces = Vec::new();
            for (i, (c, words)) in factor.iter().zip(&words).enumerate() {
                pieces.resize(i * stride, Coefficient { words: &[], is_negative: false });
                pieces.extend(
                    words
                        .chunks(PIECE_WORDS)
                        .map(|words| Coefficient { words, is_negative: c.is_negative() }),
                );
            }
            convolver.forward(&pieces, len)
        };
        let mut product = spectrum(a);
        convolver.multiply(&mut product, (!std::ptr::eq(a, b)).then(|| spectrum(b)).as_ref());
        let (mut coefficients, mut accumulator) = (Vec::new(), CarryAccumulator::default());
        convolver.backward(product, 0..product_len, |sum| {
            accumulator.add(sum);
            if accumulator.bytes.len() == stride * 8 * PIECE_WORDS {
                coefficients.push(std::mem::take(&mut accumulator).finish());
            }
        });
        Some(coefficients)
    }
}

/// Reassembles a coefficient Σ s_i·2^(64·`PIECE_WORDS`·i) from the overlapping sums s_i, which
/// arrive in order and in two's complement.
#[derive(Default)]
struct CarryAccumulator {
    /// The low bytes, which no later sum can change.
    bytes: Vec<u8>,
    carry: [u64; SUM_WORDS],
}

impl CarryAccumulator {
    fn add(&mut self, sum: &[u64]) {
        words::add(&mut self.carry, sum);
        let sign = (self.carry[SUM_WORDS - 1] as i64 >> 63) as u64;
        self.bytes.extend(self.carry[..PIECE_WORDS].iter().flat_map(|word| word.to_le_bytes()));
        self.carry.copy_within(PIECE_WORDS.., 0);
        self.carry[SUM_WORDS - PIECE_WORDS..].fill(sign);
    }

    fn finish(mut self) -> BigInt {
        self.bytes.extend(self.carry.iter().flat_map(|word| word.to_le_bytes()));
        BigInt::from_signed_bytes_le(&self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;
    use crate::field::polynomial::product;

    #[test]
    fn products_of_integers_equal_the_definition_on_every_kernel() {
        let mut random = Random::new(2, 0);
        let shapes = [
            (1, 1, 30_000),
            (2, 1, 25_000),
            (3, 7, 70),
            (8, 8, 1),
            (9, 40, 384),
            (33, 20, 385),
            (70, 70, 1500),
        ];
        for ((m, n, bits), kernel) in shapes
            .into_iter()
            .flat_map(|shape| Kernel::available().into_iter().map(move |kernel| (shape, kernel)))
        {
            let bound = BigUint::from(1u8) << bits;
            let mut draw = |i: usize| match i % 5 {
                0 => -BigInt::from(&bound - 1u8),
                3 => BigInt::ZERO,
                _ => BigInt::from(random.below(&bound)) - BigInt::from(random.below(&bound)),
            };
            let (a, b) =
                (Vec::from_iter((0..m).map(&mut draw)), Vec::from_iter((0..n).map(&mut draw)));
            let mut plain = vec![BigInt::ZERO; m + n - 1];
            (0..m * n).for_each(|i| plain[i / n + i % n] += &a[i / n] * &b[i % n]);
            let ring = Integers(kernel);
            assert!(product(&ring, &a, &b) == plain, "{m} by {n}");
            assert!(product(&ring, &a, &a) == product(&ring, &a, &a.clone()));
        }
    }
}

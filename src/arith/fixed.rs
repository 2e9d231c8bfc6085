//! Fixed-width integers of ten words (640 bits), which need no allocation. For a longer q, the
//! primality test costs so much more than computing q that `BigInt` is just as good.

use bnum::cast::As;
use num_bigint::{BigInt, BigUint};

use super::integer::{Int, ln, residue_of_words};
use super::modular::{add_row, words};

const WORDS: usize = 10;

pub(crate) type I640 = bnum::Int<{ 8 * WORDS }>;

/// Returns the words of n in two's complement, least significant first.
#[inline(always)]
fn to_words(n: &I640) -> [u64; WORDS] {
    std::array::from_fn(|i| u64::from_le_bytes(n.as_bytes().as_chunks().0[i]))
}

impl Int for I640 {
    #[inline]
    fn of(n: i64) -> Self {
        n.as_()
    }

    /// Goes through `BigInt`, because the conversion in `bnum` does not always round down: it maps
    /// 2/3 to 1.
    fn floor_of(x: f64) -> Self {
        Self::from_big(BigInt::floor_of(x).magnitude())
    }

    #[inline]
    fn from_words(words: &[u64]) -> Self {
        debug_assert!(words.len() <= WORDS, "the width holds the value");
        let mut bytes = [0; 8 * WORDS];
        for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
            *bytes = word.to_le_bytes();
        }
        Self::from_le_bytes(bytes)
    }

    fn from_big(n: &BigUint) -> Self {
        Self::from_words(&n.to_u64_digits())
    }

    #[inline]
    fn words(&self) -> impl Iterator<Item = u64> {
        let words = to_words(self);
        words.into_iter().take(words::trimmed(&words).len())
    }

    #[inline]
    fn bits(&self) -> u64 {
        words::bits(&to_words(self)).into()
    }

    fn to_signed_big(&self) -> BigInt {
        BigInt::from_signed_bytes_le(self.as_bytes())
    }

    fn ln(&self) -> f64 {
        ln(&self.to_big())
    }

    fn modulo(&self, m: u64) -> u64 {
        residue_of_words(to_words(self).into_iter(), m)
    }

    fn times_modulo(&self, b: &Self, m: &Self) -> Self {
        self * b % m
    }

    /// Since u² fits in ten words, |u| fits in five. Squaring only those, and multiplying by the
    /// single word d, saves most of the work of two full-width multiplications.
    #[inline]
    fn plus_square(&self, d: u64, u: &Self) -> Self {
        const HALF: usize = WORDS / 2;
        let (u, mut square) = (to_words(&u.abs()), [0; WORDS]);
        debug_assert!(words::trimmed(&u).len() <= HALF);
        for i in 0..HALF {
            square[i + HALF] = add_row(&mut square[i..i + HALF], &u[..HALF], u[i]);
        }
        let mut sum = to_words(self);
        add_row(&mut sum, &square, d);
        Self::from_words(&sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;

    /// Returns the result of every [`Int`] operation that the sweep uses, for positive n and m and
    /// for both signs of u.
    fn results<T: Int>(n: &BigUint, m: &BigUint, u: &BigUint, d: u64) -> (Vec<BigInt>, [u64; 5]) {
        let [n, m, u] = [n, m, u].map(T::from_big);
        let (minus_n, minus_u) = (-n.clone(), -u.clone());
        let integers = [
            n.plus_square(d, &u),
            n.plus_square(1, &minus_u),
            n.sqrt(),
            n.clone() / m.clone(),
            minus_n.mod_floor(&m),
            u.times_modulo(&u, &m),
            n.clone() >> 2,
            minus_n + T::of(-7),
            T::of(n.is_multiple_of(&m).into()),
            T::of((m.clone() - u.clone()).to_i32().map_or(i64::MAX, i64::from)),
            T::floor_of(n.ln().exp() / 3.0),
        ];
        let words =
            [n.bits(), n.to_u64().unwrap_or(0), n.modulo(d), n.mod_12().into(), n.ln().to_bits()];
        (integers.iter().map(T::to_signed_big).collect(), words)
    }

    #[test]
    fn i640_agrees_with_bigint() {
        let mut random = Random::new(1, 0);
        for bits in (1..=632u32).step_by(7).chain([128, 129, 632]) {
            for (d, d_bits) in [(1, 0), (3, 2), (9_999_999_999_973, 44)] {
                let mut draw = |bits: u32| random.below(&(BigUint::from(1u8) << bits)) + 1u8;
                let (n, m, u) = (draw(bits), draw(bits / 3), draw(bits.saturating_sub(d_bits) / 2));
                assert_eq!(results::<I640>(&n, &m, &u, d), results::<BigInt>(&n, &m, &u, d));
            }
        }
    }
}

//! Fixed-width integers of ten words (640 bits), which need no allocation. For a longer q, the
//! primality test costs so much more than computing q that `BigInt` is just as good.

use bnum::cast::As;
use num_bigint::{BigInt, BigUint};

use super::integer::{Int, residue_of_words};
use super::modular::{Wide, add_row, mul_add, square_product, words};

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
        Self::from_words(&Wide::<WORDS>::of(n.iter_u64_digits()).0)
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
        let words = to_words(self);
        match words::bits(&words) {
            ..=128 => libm::log((u128::from(words[1]) << 64 | u128::from(words[0])) as f64),
            bits => {
                let top = words::field(&words, bits - 64, 64);
                libm::log(top as f64) + f64::from(bits - 64) * std::f64::consts::LN_2
            }
        }
    }

    fn modulo(&self, m: u64) -> u64 {
        residue_of_words(to_words(self).into_iter(), m)
    }

    fn times_modulo(&self, b: &Self, m: &Self) -> Self {
        self * b % m
    }

    #[inline]
    fn plus_square(&self, d: u64, u: &Self) -> Self {
        let mut sum = to_words(self);
        add_row(&mut sum, &square::<{ WORDS / 2 }, WORDS>(&magnitude(u)), d);
        Self::from_words(&sum)
    }

    /// Modulo 2^640, two's complement lets `self` and `step` be treated as unsigned. A negative n
    /// is handled by the identity −|n|·x = |n|·!x + |n|, where !x is the bitwise complement of x.
    #[inline]
    fn plus_multiple(&self, n: i32, step: &Self) -> Self {
        let (flip, n) = (i64::from(n >> 31) as u64, u64::from(n.unsigned_abs()));
        let (mut sum, mut carry) = (to_words(self), n & flip);
        for (sum, step) in sum.iter_mut().zip(to_words(step)) {
            *sum = mul_add(step ^ flip, n, *sum, &mut carry);
        }
        Self::from_words(&sum)
    }

    #[inline]
    fn quarter_norm(t: &Self, d: u64, u: &Self) -> Self {
        let (t, u) = (magnitude(t), magnitude(u));
        if t[2..].iter().chain(&u[2..]).all(|&word| word == 0) {
            return Self::from_words(&quarter_norm::<2, 5>(&t, d, &u));
        }
        Self::from_words(&quarter_norm::<{ WORDS / 2 }, WORDS>(&t, d, &u))
    }

    #[inline]
    fn leading(&self, shift: u32) -> i64 {
        debug_assert!(shift + u64::BITS <= Self::BITS);
        words::field(&to_words(self), shift, u64::BITS) as i64
    }
}

/// Returns the words of |n|, for an n whose square fits in ten words.
#[inline(always)]
fn magnitude(n: &I640) -> [u64; WORDS / 2] {
    debug_assert!(n.abs().bits() <= u64::from(I640::BITS / 2));
    let words = to_words(n);
    let flip = (words[WORDS - 1] as i64 >> 63) as u64;
    let mut carry = flip & 1;
    std::array::from_fn(|i| mul_add(0, 0, words[i] ^ flip, &mut carry))
}

/// Returns the square of the first `LEN` words of x, in `WIDTH` ≥ 2·`LEN` words.
#[inline(always)]
fn square<const LEN: usize, const WIDTH: usize>(x: &[u64]) -> [u64; WIDTH] {
    let mut square = [0; WIDTH];
    square_product::<LEN>(&mut square[..2 * LEN], &x[..LEN]);
    square
}

/// Returns (t² + d·u²)/4 in `WIDTH` words, for t and u of `LEN` words.
#[inline(always)]
fn quarter_norm<const LEN: usize, const WIDTH: usize>(
    t: &[u64],
    d: u64,
    u: &[u64],
) -> [u64; WIDTH] {
    let mut norm = square::<LEN, WIDTH>(t);
    add_row(&mut norm, &square::<LEN, WIDTH>(u), d);
    std::array::from_fn(|i| norm[i] >> 2 | norm.get(i + 1).map_or(0, |next| next << 62))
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
            T::quarter_norm(&minus_u, d, &u),
            T::quarter_norm(&u, 1, &minus_u),
            minus_n.plus_multiple(-70_000, &m),
            n.plus_multiple(3, &minus_u),
            T::of(minus_n.leading(n.bits().saturating_sub(62).min(576) as u32)),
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

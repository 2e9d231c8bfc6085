//! The trait [`Int`] for the integer types in which t, u and q are computed, and integer helpers.

pub(crate) mod progression;
pub(crate) mod random;

use std::ops::{AddAssign, Shr};

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::{Integer, Roots};
use num_traits::{FromPrimitive, Signed, ToPrimitive};

/// `i64`, `i128`, `I640` or `BigInt`. The caller must choose a type that holds every value that it
/// converts.
pub(crate) trait Int:
    Integer
    + Signed
    + Roots
    + Clone
    + ToPrimitive
    + Shr<u32, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + Send
    + 'static
{
    fn of(n: i64) -> Self;

    /// ⌊x⌋, for an x ≥ 0.
    fn floor_of(x: f64) -> Self;

    /// Builds a non-negative number from its words, least significant first.
    fn from_words(words: &[u64]) -> Self;

    fn from_big(n: &BigUint) -> Self;

    /// Returns the words of a non-negative number, least significant first. For a negative number,
    /// only the count of trailing zero bits is meaningful.
    fn words(&self) -> impl Iterator<Item = u64>;

    /// Returns the bit length of a non-negative number.
    fn bits(&self) -> u64;

    fn to_signed_big(&self) -> BigInt;

    /// The absolute value.
    fn to_big(&self) -> BigUint {
        self.to_signed_big().into_parts().1
    }

    /// The natural logarithm of a positive number, to a relative error below 2^-50.
    fn ln(&self) -> f64;

    /// Returns a non-negative number modulo 12, using 2^(64·i) ≡ 4 (mod 12) for every i ≥ 1.
    #[inline]
    fn mod_12(&self) -> u32 {
        let mut words = self.words();
        let low = words.next().unwrap_or(0) % 12;
        (words.fold(low, |sum, word| sum + 4 * (word % 3)) % 12) as u32
    }

    /// Returns a non-negative number modulo m.
    fn modulo(&self, m: u64) -> u64;

    /// Returns self·b mod m, for factors in 0..m. `i64` and `i128` require m < 2^64.
    fn times_modulo(&self, b: &Self, m: &Self) -> Self;

    /// self + d·u².
    fn plus_square(&self, d: u64, u: &Self) -> Self;

    /// self + n·`step`.
    fn plus_multiple(&self, n: i32, step: &Self) -> Self;

    /// (t² + d·u²)/4, rounded down.
    #[inline]
    fn quarter_norm(t: &Self, d: u64, u: &Self) -> Self {
        Self::zero().plus_square(1, t).plus_square(d, u) >> 2
    }

    /// Returns ⌊self/2^`shift`⌋, which must fit in an `i64`.
    fn leading(&self, shift: u32) -> i64;
}

macro_rules! machine_int {
    ($int:ty) => {
        impl Int for $int {
            #[inline(always)]
            fn of(n: i64) -> Self {
                n.into()
            }

            fn floor_of(x: f64) -> Self {
                Self::from_f64(x).expect("the width holds the value")
            }

            fn to_signed_big(&self) -> BigInt {
                (*self).into()
            }
            fn from_words(words: &[u64]) -> Self {
                words.iter().rev().fold(0, |high: u128, &word| high << 64 | u128::from(word))
                    as Self
            }

            fn from_big(n: &BigUint) -> Self {
                n.try_into().expect("the width holds the value")
            }

            #[inline]
            fn words(&self) -> impl Iterator<Item = u64> {
                (0..Self::BITS / 64).map(move |i| (self >> (64 * i)) as u64)
            }

            #[inline]
            fn bits(&self) -> u64 {
                (Self::BITS - self.leading_zeros()).into()
            }

            fn ln(&self) -> f64 {
                libm::log(*self as f64)
            }

            #[inline]
            fn modulo(&self, m: u64) -> u64 {
                u64::try_from(*self)
                    .map_or_else(|_| (*self as u128 % u128::from(m)) as u64, |n| n % m)
            }

            fn times_modulo(&self, b: &Self, m: &Self) -> Self {
                (*self as u128 * *b as u128 % *m as u128) as Self
            }

            #[inline]
            fn plus_square(&self, d: u64, u: &Self) -> Self {
                self + d as Self * u * u
            }

            #[inline]
            fn plus_multiple(&self, n: i32, step: &Self) -> Self {
                self + Self::from(n) * step
            }

            #[inline]
            fn leading(&self, shift: u32) -> i64 {
                (self >> shift) as i64
            }
        }
    };
}
machine_int!(i64);
machine_int!(i128);

impl Int for BigInt {
    fn of(n: i64) -> Self {
        n.into()
    }

    fn floor_of(x: f64) -> Self {
        Self::from_f64(x).expect("it is finite")
    }

    fn to_signed_big(&self) -> BigInt {
        self.clone()
    }
    fn from_words(words: &[u64]) -> Self {
        let halves = words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        Self::new(Sign::Plus, halves.collect())
    }

    fn from_big(n: &BigUint) -> Self {
        n.clone().into()
    }

    fn words(&self) -> impl Iterator<Item = u64> {
        self.iter_u64_digits()
    }

    fn bits(&self) -> u64 {
        self.magnitude().bits()
    }

    fn ln(&self) -> f64 {
        ln(self.magnitude())
    }

    fn modulo(&self, m: u64) -> u64 {
        residue(self.magnitude(), m)
    }

    fn times_modulo(&self, b: &Self, m: &Self) -> Self {
        self * b % m
    }

    fn plus_square(&self, d: u64, u: &Self) -> Self {
        u * u * d + self
    }

    fn plus_multiple(&self, n: i32, step: &Self) -> Self {
        step * n + self
    }

    fn leading(&self, shift: u32) -> i64 {
        (self >> shift).to_i64().expect("the quotient fits")
    }
}

/// Returns ln n with a relative error below 2^-50, or −∞ for n = 0. For n < 2^128 the result is bit
/// for bit the same as that of [`Int::ln`] on `i64` and `i128`.
pub(crate) fn ln(n: &BigUint) -> f64 {
    match n.bits() {
        ..=64 => libm::log(n.to_u64().expect("it fits") as f64),
        65..=128 => libm::log(n.to_u128().expect("it fits") as f64),
        bits => ln(&(n >> (bits - 64))) + (bits - 64) as f64 * std::f64::consts::LN_2,
    }
}

/// ⌊e^y⌋ to a relative error below (1 + |y|)·2^-50.
pub(crate) fn exp(y: f64) -> BigUint {
    let bits = y / std::f64::consts::LN_2;
    let shift = (bits - 60.0).max(0.0) as u64;
    BigUint::from(libm::exp2(bits - shift as f64) as u64) << shift
}

/// n mod m, with no allocation.
pub(crate) fn residue(n: &BigUint, m: u64) -> u64 {
    residue_of_words(n.iter_u64_digits(), m)
}

/// Returns n mod m, for n given by its words, least significant first.
pub(super) fn residue_of_words(words: impl DoubleEndedIterator<Item = u64>, m: u64) -> u64 {
    words.rev().fold(0, |high, digit| match high {
        0 => digit % m,
        _ => ((u128::from(high) << 64 | u128::from(digit)) % u128::from(m)) as u64,
    })
}

/// Returns 1/n mod 2^64 for an odd n. The initial guess 3n xor 2 is correct in its low five bits,
/// and each Newton step doubles the number of correct bits.
#[inline(always)]
pub(crate) fn word_inverse(n: u64) -> u64 {
    debug_assert!(n % 2 == 1);
    let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x)));
    (0..4).fold(n.wrapping_mul(3) ^ 2, step)
}

pub(crate) fn is_square(n: &BigUint) -> bool {
    n.sqrt().pow(2) == *n
}

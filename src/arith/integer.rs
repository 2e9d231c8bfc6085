//! The integer widths that t, u and q are computed in.

use std::ops::Shr;

use num_bigint::{BigInt, BigUint};
use num_integer::{Integer, Roots};
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use super::prime;

/// `i64`, `i128` or `BigInt`. The caller picks one wide enough for every value it converts.
pub(crate) trait Int:
    Integer
    + Signed
    + Roots
    + Clone
    + From<i64>
    + FromPrimitive
    + ToPrimitive
    + Into<BigInt>
    + Shr<u32, Output = Self>
{
    fn from_big(n: &BigUint) -> Self;

    fn from_word(n: u64) -> Self {
        Self::from_u64(n).expect("the width holds r")
    }

    /// The absolute value.
    fn to_big(&self) -> BigUint {
        self.abs().to_u64().map_or_else(|| self.clone().into().into_parts().1, BigUint::from)
    }

    /// The natural logarithm of a positive number, to a relative error below 2^-50.
    fn ln(&self) -> f64;

    /// A non-negative number modulo 12.
    fn mod_12(&self) -> u32 {
        (self.clone() % Self::from(12)).to_u32().expect("the number is not negative")
    }

    fn is_prime(&self) -> bool;
}

impl Int for i64 {
    fn from_big(n: &BigUint) -> Self {
        n.to_i64().expect("the width holds the value")
    }

    fn ln(&self) -> f64 {
        libm::log(*self as f64)
    }

    fn is_prime(&self) -> bool {
        machine_prime::is_prime(*self as u64)
    }
}

impl Int for i128 {
    fn from_big(n: &BigUint) -> Self {
        n.to_i128().expect("the width holds the value")
    }

    fn ln(&self) -> f64 {
        libm::log(*self as f64)
    }

    fn is_prime(&self) -> bool {
        machine_prime::is_prime_128(*self as u128)
    }
}

impl Int for BigInt {
    fn from_big(n: &BigUint) -> Self {
        n.clone().into()
    }

    fn ln(&self) -> f64 {
        ln(self.magnitude())
    }

    fn is_prime(&self) -> bool {
        self.is_positive() && prime::is_prime(self.magnitude())
    }
}

/// The natural logarithm, to a relative error below 2^-50; −∞ for 0. Below 2^128 it has the
/// same bits as that of the machine widths.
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
    n.iter_u64_digits().rev().fold(0, |high, digit| match high {
        0 => digit % m,
        _ => ((u128::from(high) << 64 | u128::from(digit)) % u128::from(m)) as u64,
    })
}

/// 1/n mod 2^64 for an odd n. 3n xor 2 is right to five bits, and each Newton step doubles them.
#[inline(always)]
pub(crate) fn word_inverse(n: u64) -> u64 {
    let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x)));
    (0..4).fold(n.wrapping_mul(3) ^ 2, step)
}

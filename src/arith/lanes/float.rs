//! Exact residues in doubles, for r < 2^50: the arithmetic of the vector kernel.
//!
//! A residue is any integer x of its class with |x| ≤ r. To multiply a by b, where
//! |ab| ≤ 2^50·r:
//!
//! - h = fl(ab), and l = fma(a, b, −h) is its rounding error, exactly.
//! - n is h·fl(1/r) rounded once to an integer. h and 1/r each err by 2^-53 at most, so
//!   |ab/r − n| ≤ 1/2 + 2^50·2^-52·(1 + 2^-54) < 1.
//! - h − n·r is an integer below r + |l| < 2^51, so the fma that forms it is exact, and so is
//!   adding l. The result ab − n·r is a residue again.
//!
//! Two residues meet the condition, and so do a and a·c when c·r ≤ 2^50.

use super::word::{Modulus, Word};

/// Moduli have at most this many bits.
pub(crate) const FLOAT_BITS: u64 = 50;

/// Adding this to |x| < 2^51 rounds x to an integer, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// An integer below 2^51 as a double, in operations that AVX2 has for vectors.
#[inline(always)]
fn from_integer(n: u64) -> f64 {
    f64::from_bits(ROUNDER.to_bits() + n) - ROUNDER
}

#[inline(always)]
fn to_integer(x: f64) -> u64 {
    (x + ROUNDER).to_bits() - ROUNDER.to_bits()
}

/// x − n·r for n = round(x/r). For |x| ≤ 2r it is the representative nearest 0: as r is odd,
/// x/r is at least 1/2r > 2^-51 from a half, and is computed to within 2^-52.
#[inline(always)]
fn reduce(x: f64, m: Modulus<f64>) -> f64 {
    let n = x.mul_add(m.inverse, ROUNDER) - ROUNDER;
    (-n).mul_add(m.r, x)
}

impl Word for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn modulus(r: u64) -> Modulus<Self> {
        let r = from_integer(r);
        Modulus { r, inverse: 1.0 / r }
    }

    #[inline(always)]
    fn plain(n: u64) -> Self {
        from_integer(n)
    }

    #[inline(always)]
    fn cofactor(r: Self, k: u32) -> u64 {
        // The quotient is whole and below 2^49, so two roundings move it by less than 1/8.
        to_integer((r - 1.0) * (1.0 / f64::from(k)))
    }

    #[inline(always)]
    fn value(self) -> u64 {
        to_integer(self)
    }

    #[inline(always)]
    fn residue(n: u64, m: Modulus<Self>) -> Self {
        reduce(from_integer(n), m)
    }

    fn folds(r: u64, c: u64) -> bool {
        u128::from(r) * u128::from(c) <= 1 << FLOAT_BITS
    }

    #[inline(always)]
    fn scaled(self, c: Self) -> Self {
        self * c
    }

    #[inline(always)]
    fn mul(self, b: Self, m: Modulus<Self>) -> Self {
        let high = self * b;
        reduce(high, m) + self.mul_add(b, -high)
    }

    #[inline(always)]
    fn add(self, b: Self, m: Modulus<Self>) -> Self {
        reduce(self + b, m)
    }

    #[inline(always)]
    fn sub(self, b: Self, m: Modulus<Self>) -> Self {
        reduce(self - b, m)
    }

    #[inline(always)]
    fn is_one(self, m: Modulus<Self>) -> bool {
        (self == 1.0) | (self == 1.0 - m.r)
    }

    #[inline(always)]
    fn size(self, m: Modulus<Self>) -> f64 {
        reduce(self, m).abs() * m.inverse
    }

    #[inline(always)]
    fn least(self, m: Modulus<Self>) -> u64 {
        let r = to_integer(m.r);
        let fold = |x: u64| x.min(x.wrapping_sub(r));
        fold(fold(to_integer(self + m.r)))
    }
}

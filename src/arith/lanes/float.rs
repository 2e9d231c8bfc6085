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

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::ladder::{Ladder, MachineWord};
use super::{Column, Exponent, Modulus, Tile, Word};
use crate::arith::integer::Int;

/// Moduli have at most this many bits.
pub(crate) const FLOAT_BITS: u64 = 50;

/// Adding this to |x| < 2^51 rounds x to an integer, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// x − n·r for n = round(x/r). For |x| ≤ 2r it is the representative nearest 0: as r is odd,
/// x/r is at least 1/2r > 2^-51 from a half, and is computed to within 2^-52.
#[inline(always)]
fn reduce(x: f64, m: &Modulus<f64>) -> f64 {
    let n = x.mul_add(*m.inverse, ROUNDER) - ROUNDER;
    (-n).mul_add(*m.r, x)
}

impl Word for f64 {
    const ZERO: Self = 0.0;
    const GROUP: usize = 8;

    fn plain(n: &BigUint) -> Self {
        n.to_f64().expect("every integer has a nearest double")
    }

    #[inline(always)]
    fn modulus(base: &Self, offset: u64) -> (Self, Self) {
        let r = base + Self::from_integer(offset);
        (r, 1.0 / r)
    }

    #[inline(always)]
    fn residue(n: u64, m: &Modulus<Self>) -> Self {
        reduce(Self::from_integer(n), m)
    }

    #[inline(always)]
    fn negative_inverse(n: u32, m: &Modulus<Self>) -> Self {
        Self::from_integer(Self::cofactor(*m.r, n))
    }

    #[inline(always)]
    fn half(m: &Modulus<Self>) -> Self {
        (m.r + 1.0) * 0.5
    }

    #[inline(always)]
    fn mul(&self, b: &Self, m: &Modulus<Self>) -> Self {
        let high = self * b;
        reduce(high, m) + self.mul_add(*b, -high)
    }

    #[inline(always)]
    fn add(&self, b: &Self, m: &Modulus<Self>) -> Self {
        reduce(self + b, m)
    }

    #[inline(always)]
    fn sub(&self, b: &Self, m: &Modulus<Self>) -> Self {
        reduce(self - b, m)
    }

    #[inline(always)]
    fn is_one(&self, m: &Modulus<Self>) -> bool {
        (*self == 1.0) | (*self == 1.0 - m.r)
    }

    #[inline(always)]
    fn size(&self, m: &Modulus<Self>) -> f64 {
        reduce(*self, m).abs() * m.inverse
    }

    #[inline(always)]
    fn integer<T: Int>(&self, m: &Modulus<Self>) -> T {
        let lowered = |x: u64| x.min(x.wrapping_sub(m.r.to_integer()));
        T::from(lowered(lowered((self + m.r).to_integer())) as i64)
    }

    #[inline(always)]
    fn power(tile: &Tile<Self>, bases: &Column<u64>, exponent: Exponent, x: &mut Column<Self>) {
        let mut ladder = Ladder::new(tile);
        ladder.start(bases, exponent, x);
        // Eight vectors of eight lanes, or of four.
        if tile.kernel.has_eight_lanes() { ladder.climb::<64>(x) } else { ladder.climb::<32>(x) }
    }
}

/// The conversions go through the bits, since AVX2 has none between 64-bit integers and doubles.
impl MachineWord for f64 {
    #[inline(always)]
    fn from_integer(n: u64) -> Self {
        f64::from_bits(ROUNDER.to_bits().wrapping_add(n)) - ROUNDER
    }

    #[inline(always)]
    fn to_integer(self) -> u64 {
        (self + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
    }

    /// The quotient is whole and below 2^50, so two roundings move it by at most 1/4.
    #[inline(always)]
    fn cofactor(r: Self, k: u32) -> u64 {
        ((r - 1.0) * (1.0 / f64::from(k))).to_integer()
    }

    #[inline(always)]
    fn folds(r: u64, c: u64) -> bool {
        u128::from(r) * u128::from(c) <= 1 << FLOAT_BITS
    }

    #[inline(always)]
    fn scaled(self, c: Self) -> Self {
        self * c
    }
}

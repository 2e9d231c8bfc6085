//! Residues in Montgomery form, for any odd r < 2^64: x is held as x·2^64 mod r, in 0..r.
//! Neighbouring lanes are independent, so the CPU interleaves their multiplications.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::ladder::{Ladder, MachineWord};
use super::{Column, Exponent, Modulus, Tile, Word};
use crate::arith::integer::{Int, word_inverse};

/// t/2^64 mod r, for t < r·2^64. Subtracting the multiple of r cannot overflow, as adding could.
#[inline(always)]
fn redc(t: u128, m: &Modulus<u64>) -> u64 {
    let multiple = u128::from((t as u64).wrapping_mul(*m.inverse)) * u128::from(*m.r);
    Word::sub(&((t >> 64) as u64), &((multiple >> 64) as u64), m)
}

impl Word for u64 {
    const ZERO: Self = 0;
    const GROUP: usize = 1;

    fn plain(n: &BigUint) -> Self {
        n.to_u64().expect("the moduli fit a word")
    }

    #[inline(always)]
    fn modulus(base: &Self, offset: u64) -> (Self, Self) {
        let r = base + offset;
        (r, word_inverse(r))
    }

    #[inline(always)]
    fn residue(n: u64, m: &Modulus<Self>) -> Self {
        ((u128::from(n) << 64) % u128::from(*m.r)) as u64
    }

    #[inline(always)]
    fn negative_inverse(n: u32, m: &Modulus<Self>) -> Self {
        Self::residue(Self::cofactor(*m.r, n), m)
    }

    #[inline(always)]
    fn half(m: &Modulus<Self>) -> Self {
        (1 << 63) % m.r
    }

    #[inline(always)]
    fn mul(&self, b: &Self, m: &Modulus<Self>) -> Self {
        redc(u128::from(*self) * u128::from(*b), m)
    }

    #[inline(always)]
    fn add(&self, b: &Self, m: &Modulus<Self>) -> Self {
        Word::sub(self, &(m.r - b), m)
    }

    #[inline(always)]
    fn sub(&self, b: &Self, m: &Modulus<Self>) -> Self {
        let (difference, borrow) = self.overflowing_sub(*b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(*m.r), difference)
    }

    #[inline(always)]
    fn is_one(&self, m: &Modulus<Self>) -> bool {
        redc((*self).into(), m) == 1
    }

    #[inline(always)]
    fn size(&self, m: &Modulus<Self>) -> f64 {
        let x = redc((*self).into(), m);
        x.min(m.r - x) as f64 / *m.r as f64
    }

    #[inline(always)]
    fn integer<T: Int>(&self, m: &Modulus<Self>) -> T {
        T::from_word(redc((*self).into(), m))
    }

    #[inline(always)]
    fn power(tile: &Tile<Self>, bases: &Column<u64>, exponent: Exponent, x: &mut Column<Self>) {
        let mut ladder = Ladder::new(tile);
        ladder.start(bases, exponent, x);
        ladder.climb::<8>(x);
    }
}

impl MachineWord for u64 {
    #[inline(always)]
    fn from_integer(n: u64) -> Self {
        n
    }

    #[inline(always)]
    fn to_integer(self) -> u64 {
        self
    }

    #[inline(always)]
    fn cofactor(r: Self, k: u32) -> u64 {
        (r - 1) / u64::from(k)
    }

    #[inline(always)]
    fn folds(r: u64, c: u64) -> bool {
        r.checked_mul(c).is_some()
    }

    #[inline(always)]
    fn scaled(self, c: Self) -> Self {
        self.wrapping_mul(c)
    }
}

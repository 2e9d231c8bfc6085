//! Scalar Montgomery arithmetic for any odd modulus r < 2^64: x is stored as x·2^64 mod r, in 0..r.
//! Each vector has one lane. Consecutive vectors are independent, so the CPU overlaps their
//! multiplications.

use std::hint::select_unpredictable;

use super::ladder::{self, LadderOps};
use super::{Exponent, ResidueVector, Small, TrialDivisors, lucas};
use crate::arith::integer::{Int, word_inverse};
use crate::arith::kernel::{Ints, Kernel, Mask, PlainInts, PlainReals};

pub(crate) type Single = PlainInts<1>;

#[derive(Clone, Copy)]
pub(crate) struct SingleModulus {
    r: u64,
    inverse: u64,
    one: u64,
}

impl SingleModulus {
    /// t/2^64 mod r, for t < r·2^64. It subtracts a multiple of r, because the usual addition could
    /// overflow.
    #[inline(always)]
    fn reduce(&self, t: u128) -> Single {
        let multiple = u128::from((t as u64).wrapping_mul(self.inverse)) * u128::from(self.r);
        self.difference((t >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline(always)]
    fn difference(&self, a: u64, b: u64) -> Single {
        let (difference, borrow) = a.overflowing_sub(b);
        PlainInts([select_unpredictable(borrow, difference.wrapping_add(self.r), difference)])
    }
}

impl ResidueVector for Single {
    type Reals = PlainReals<1>;
    type Modulus = SingleModulus;

    #[inline(always)]
    fn item<T: Int>(n: &T) -> u64 {
        n.words().next().unwrap_or(0)
    }

    #[inline(always)]
    fn integer<T: Int>(item: &u64) -> T {
        T::from_words(&[*item])
    }

    #[inline(always)]
    fn gather(table: &[u64], Self([index]): Self) -> Self {
        Self([table[index as usize]])
    }

    #[inline(always)]
    fn modulus_at(base: &u64, Self([offset]): Self) -> SingleModulus {
        Self([base + offset]).modulus()
    }

    #[inline(always)]
    fn modulus(&self) -> SingleModulus {
        let [r] = self.0;
        debug_assert!(r % 2 == 1, "the modulus is odd");
        SingleModulus { r, inverse: word_inverse(r), one: r.wrapping_neg() % r }
    }

    #[inline(always)]
    fn one(m: &SingleModulus) -> Self {
        Self([m.one])
    }

    #[inline(always)]
    fn residue(Self([n]): Self, m: &SingleModulus) -> Self {
        Self([(u128::from(n) * u128::from(m.one) % u128::from(m.r)) as u64])
    }

    #[inline(always)]
    fn sum_of_multiples(n: &[u64], x: &[Self], m: &SingleModulus) -> Self {
        let sum: u128 = n.iter().zip(x).map(|(&n, x)| u128::from(n) * u128::from(x.0[0])).sum();
        Self([(sum % u128::from(m.r)) as u64])
    }

    #[inline(always)]
    fn negative_inverse(n: u32, m: &SingleModulus) -> Self {
        Self::residue(Self::exponent(Exponent::Cofactor(n), m), m)
    }

    #[inline(always)]
    fn mul(&self, b: &Self, m: &SingleModulus) -> Self {
        m.reduce(u128::from(self.0[0]) * u128::from(b.0[0]))
    }

    #[inline(always)]
    fn add(&self, b: &Self, m: &SingleModulus) -> Self {
        m.difference(self.0[0], m.r - b.0[0])
    }

    #[inline(always)]
    fn sub(&self, b: &Self, m: &SingleModulus) -> Self {
        m.difference(self.0[0], b.0[0])
    }

    #[inline(always)]
    fn halved(&self, m: &SingleModulus) -> Self {
        Self([self.0[0] / 2 + self.0[0] % 2 * (m.r / 2 + 1)])
    }

    #[inline(always)]
    fn is_one(&self, m: &SingleModulus) -> Mask {
        (self.0[0] == m.one).into()
    }

    #[inline(always)]
    fn equals(&self, b: &Self, _: &SingleModulus) -> Mask {
        (self.0[0] == b.0[0]).into()
    }

    #[inline(always)]
    fn is_blank(&self) -> Mask {
        (self.0[0] == 0).into()
    }

    #[inline(always)]
    fn plain(&self, m: &SingleModulus) -> Self {
        m.reduce(self.0[0].into())
    }

    #[inline(always)]
    fn size(&self, m: &SingleModulus) -> PlainReals<1> {
        let [x] = self.plain(m).0;
        PlainReals([x.min(m.r - x) as i64 as f64 / m.r as f64])
    }

    #[inline(always)]
    fn exponent(exponent: Exponent, m: &SingleModulus) -> Self {
        let odd_part = |n: u64| n >> n.trailing_zeros();
        Self([match exponent {
            Exponent::Cofactor(k) => (m.r - 1) / u64::from(k),
            Exponent::OddPart => odd_part(m.r - 1),
            Exponent::HalfOddPart => odd_part(m.r - 1) / 2,
            Exponent::OddPartAbove => odd_part(m.r / 2 + 1),
        }])
    }

    #[inline(always)]
    fn length(&self) -> u32 {
        u64::BITS - self.0[0].leading_zeros()
    }

    #[inline(always)]
    fn has_bit(&self, bit: u32) -> Mask {
        (self.0[0] >> bit & 1) as Mask
    }

    #[inline(always)]
    fn has_factor_in(&self, divisors: &TrialDivisors, _: Kernel) -> Mask {
        divisors
            .groups
            .iter()
            .fold(false, |found, group| found | group.divide_word(self.0[0]))
            .into()
    }

    fn power(
        _: Kernel,
        moduli: &[Self::Modulus],
        bases: &[Small<Self>],
        exponent: Exponent,
        x: &mut [Self],
    ) {
        ladder::power(moduli, bases, exponent, x);
    }

    fn lucas(_: Kernel, moduli: &[Self::Modulus], p: &[Small<Self>], v: &mut [[Self; 2]]) {
        lucas::ladder(moduli, p, v);
    }
}

impl LadderOps for Single {
    const FOLDING_BITS: u32 = 64;
    const IS_FLOAT: bool = false;

    #[inline(always)]
    fn pick(indices: Self, table: &[u64; 8]) -> Self {
        indices.pick(table)
    }

    #[inline(always)]
    fn integers_of(exponent: Self) -> Self {
        exponent
    }

    #[inline(always)]
    fn by_bit(bits: Self, bit: u32, if_set: Self, if_clear: Self) -> Self {
        Ints::by_bit(bits, bit, if_set, if_clear)
    }

    #[inline(always)]
    fn integers(m: &SingleModulus) -> Self {
        Self([m.r])
    }

    #[inline(always)]
    fn factor(c: Self) -> Self {
        c
    }

    #[inline(always)]
    fn scaled(self, c: Self) -> Self {
        Self([self.0[0] * c.0[0]])
    }

    #[inline(always)]
    fn reduced(self, _: &SingleModulus) -> Self {
        self
    }

    #[inline(always)]
    fn short_mul(self, b: Self, m: &SingleModulus) -> Self {
        self.mul(&b, m)
    }
}

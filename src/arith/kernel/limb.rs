//! A vector multiplier: one limb of a long number in each lane, and a multiply-add.
//!
//! AVX2 multiplies 32 bits by 32 and gives the whole product. AVX-512 IFMA multiplies 52 by 52
//! and gives either half. Both fit one shape, if the first is said to have no high half.

use std::array::from_fn;

use super::plain::PlainInts;
use super::vector::{Ints, Pack};

pub(crate) trait Limb: Copy + 'static {
    const LANES: usize;
    /// Whether products come as two halves of 52 bits.
    const SPLITS: bool;

    /// As [`Pack::enter`].
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: u64) -> Self;

    fn load(lanes: &[u64]) -> Self;

    fn store(self, lanes: &mut [u64]);

    fn plus(self, other: Self) -> Self;

    fn and(self, other: Self) -> Self;

    fn shifted_right(self, bits: u32) -> Self;

    /// A choice by one bit of this.
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// Adds a·b, or its low half if products split.
    fn plus_low(self, a: Self, b: Self) -> Self;

    /// Adds the high half of a·b, if products split.
    fn plus_high(self, a: Self, b: Self) -> Self;
}

/// All of [`Limb`] but the products, for a type that wraps a vector of integers.
macro_rules! wraps_ints {
    ($ints:ty) => {
        const LANES: usize = <$ints>::LANES;

        #[inline(always)]
        fn splat(value: u64) -> Self {
            Self(<$ints>::splat(value))
        }

        #[inline(always)]
        fn load(lanes: &[u64]) -> Self {
            Self(<$ints>::load(lanes))
        }

        #[inline(always)]
        fn store(self, lanes: &mut [u64]) {
            self.0.store(lanes);
        }

        #[inline(always)]
        fn plus(self, other: Self) -> Self {
            Self(self.0 + other.0)
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            Self(self.0 & other.0)
        }

        #[inline(always)]
        fn shifted_right(self, bits: u32) -> Self {
            Self(self.0 >> bits)
        }

        #[inline(always)]
        fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self {
            Self(self.0.by_bit(bit, if_set.0, if_clear.0))
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use wraps_ints;

/// Whole products of up to 32 bits by 32.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Halves<I>(I);

impl<I: Ints> Limb for Halves<I> {
    const SPLITS: bool = false;
    wraps_ints!(I);

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        I::enter(work)
    }

    #[inline(always)]
    fn plus_low(self, a: Self, b: Self) -> Self {
        Self(self.0 + a.0.mul_halves(b.0))
    }

    #[inline(always)]
    fn plus_high(self, _: Self, _: Self) -> Self {
        self
    }
}

/// What the two IFMA instructions do, on any CPU.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct Plain52(PlainInts<2>);

impl Plain52 {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    fn plus_part(self, a: Self, b: Self, shift: u32) -> Self {
        let low_52 = |x: u128| x & ((1 << 52) - 1);
        let part = |a: u64, b: u64| low_52((low_52(a.into()) * low_52(b.into())) >> shift) as u64;
        Self(self.0 + PlainInts(from_fn(|i| part(a.0.0[i], b.0.0[i]))))
    }
}

impl Limb for Plain52 {
    const SPLITS: bool = true;
    wraps_ints!(PlainInts<2>);

    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn plus_low(self, a: Self, b: Self) -> Self {
        self.plus_part(a, b, 0)
    }

    fn plus_high(self, a: Self, b: Self) -> Self {
        self.plus_part(a, b, 52)
    }
}

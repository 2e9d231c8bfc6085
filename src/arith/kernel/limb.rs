//! One interface to the SIMD multipliers.
//!
//! AVX2 multiplies 32-bit numbers and returns the whole product. AVX-512 IFMA multiplies 52-bit
//! numbers and returns the low or the high half. The AVX2 product is treated as a low half whose
//! high half is zero.

use std::array::from_fn;

use super::plain::PlainInts;
use super::vector::{Ints, Pack};

/// A SIMD vector that holds one limb of a different number in each lane.
pub(crate) trait Limb: Copy + 'static {
    const LANES: usize;
    /// Whether a product is split into a low and a high half of 52 bits each, as with IFMA.
    const SPLITS_PRODUCT: bool;

    /// See [`super::Pack::enter`].
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: u64) -> Self;

    fn load(lanes: &[u64]) -> Self;

    fn store(self, lanes: &mut [u64]);

    fn plus(self, other: Self) -> Self;

    fn and(self, other: Self) -> Self;

    fn shifted_left(self, bits: u32) -> Self;

    fn shifted_right(self, bits: u32) -> Self;

    /// Selects each lane by that bit of `self`.
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// `self` plus the low half of a·b.
    fn plus_low(self, a: Self, b: Self) -> Self;

    /// `self` plus the high half of a·b.
    fn plus_high(self, a: Self, b: Self) -> Self;
}

/// The methods of [`Limb`] other than `enter` and the multiplications, for a newtype of `$ints`.
macro_rules! delegate_to_ints {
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
        fn shifted_left(self, bits: u32) -> Self {
            Self(self.0 << bits)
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
pub(super) use delegate_to_ints;

/// The 32-bit multiplier.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Halves<I>(I);

impl<I: Ints> Limb for Halves<I> {
    const SPLITS_PRODUCT: bool = false;
    delegate_to_ints!(I);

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

/// A portable emulation of the two IFMA instructions, to check them and to test on CPUs without
/// them.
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
    const SPLITS_PRODUCT: bool = true;
    delegate_to_ints!(PlainInts<2>);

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

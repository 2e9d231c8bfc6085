//! A pair of vectors that acts as one, so that every operation issues two independent instructions.
//!
//! A modular multiplication is a chain of five dependent instructions. Consecutive chains fill the
//! CPU's scheduler with waiting instructions, and interleaving two halves their number. Pairs also
//! halve the overhead of loops and masks, and hide the latency of products of few limbs.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};

use super::limb::Limb;
use super::vector::{Ints, Mask, Pack, Reals};

#[derive(Clone, Copy)]
pub(crate) struct Twin<V>(V, V);

/// Defines methods that act on both halves. Arguments before the `;` are pairs, and the one after
/// it goes to both.
macro_rules! by_halves {
    ($(fn $name:ident($($twin:ident: $kind:ty),* $(; $both:ident: $type:ty)?) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $twin: $kind)* $(, $both: $type)?) -> $output {
            Twin(self.0.$name($($twin.0,)* $($both)?), self.1.$name($($twin.1,)* $($both)?))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $method:ident),*; $($shift:ident $shift_method:ident),*) => {
        $(impl<V: $operator<Output = V>> $operator for Twin<V> {
            type Output = Self;
            by_halves!(fn $method(other: Self) -> Self;);
        })*
        $(impl<V: $shift<u32, Output = V>> $shift<u32> for Twin<V> {
            type Output = Self;
            by_halves!(fn $shift_method(; bits: u32) -> Self;);
        })*
    };
}
operators!(Add add, Sub sub, Mul mul, Div div, BitAnd bitand, BitOr bitor; Shl shl, Shr shr);

#[inline(always)]
fn joined<I: Ints>(low: Mask, high: Mask) -> Mask {
    low | high << I::LANES
}

impl<I: Ints> Pack for Twin<I> {
    const LANES: usize = 2 * I::LANES;
    type Item = u64;
    const BLANK: u64 = 0;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        I::enter(work)
    }

    #[inline(always)]
    fn splat(item: u64) -> Self {
        Self(I::splat(item), I::splat(item))
    }

    #[inline(always)]
    fn load(items: &[u64]) -> Self {
        Self(I::load(items), I::load(&items[I::LANES..]))
    }

    #[inline(always)]
    fn store(&self, items: &mut [u64]) {
        self.0.store(items);
        self.1.store(&mut items[I::LANES..]);
    }

    #[inline(always)]
    fn store_only(&self, mask: Mask, items: &mut [u64]) {
        let (low, high) = (mask & I::ALL, mask >> I::LANES);
        self.0.store_only(low, items);
        self.1.store_only(high, &mut items[low.count_ones() as usize..]);
    }

    #[inline(always)]
    fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self {
        Self(
            I::select(mask, &if_set.0, &if_clear.0),
            I::select(mask >> I::LANES, &if_set.1, &if_clear.1),
        )
    }
}

impl<I: Ints> Ints for Twin<I> {
    by_halves! {
        fn mul_halves(other: Self) -> Self;
        fn pick(; table: &[u64; 8]) -> Self;
        fn pick_high(; table: &[u64; 8]) -> Self;
        fn shifted_by(counts: Self) -> Self;
    }

    #[inline(always)]
    fn signs(self) -> Mask {
        joined::<I>(self.0.signs(), self.1.signs())
    }

    #[inline(always)]
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self {
        Self(self.0.by_bit(bit, if_set.0, if_clear.0), self.1.by_bit(bit, if_set.1, if_clear.1))
    }

    #[inline(always)]
    fn gather(table: &[u64], indices: Self) -> Self {
        Self(I::gather(table, indices.0), I::gather(table, indices.1))
    }
}

impl<V: Reals> Reals for Twin<V> {
    type Ints = Twin<V::Ints>;
    type Alone = V;

    by_halves! {
        fn to_bits() -> Self::Ints;
        fn mul_add(b: Self, c: Self) -> Self;
        fn mul_sub(b: Self, c: Self) -> Self;
        fn neg_mul_add(b: Self, c: Self) -> Self;
        fn reciprocal() -> Self;
    }

    #[inline(always)]
    fn from_bits(bits: Self::Ints) -> Self {
        Self(V::from_bits(bits.0), V::from_bits(bits.1))
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        joined::<V::Ints>(self.0.at_most(other.0), self.1.at_most(other.1))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Mask {
        joined::<V::Ints>(self.0.equals(other.0), self.1.equals(other.1))
    }
}

impl<L: Limb> Limb for Twin<L> {
    const LANES: usize = 2 * L::LANES;
    const SPLITS_PRODUCT: bool = L::SPLITS_PRODUCT;

    by_halves! {
        fn plus(other: Self) -> Self;
        fn and(other: Self) -> Self;
        fn shifted_left(; bits: u32) -> Self;
        fn shifted_right(; bits: u32) -> Self;
        fn plus_low(a: Self, b: Self) -> Self;
        fn plus_high(a: Self, b: Self) -> Self;
    }

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        L::enter(work)
    }

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(L::splat(value), L::splat(value))
    }

    #[inline(always)]
    fn load(lanes: &[u64]) -> Self {
        Self(L::load(lanes), L::load(&lanes[L::LANES..]))
    }

    #[inline(always)]
    fn store(self, lanes: &mut [u64]) {
        self.0.store(lanes);
        self.1.store(&mut lanes[L::LANES..]);
    }

    #[inline(always)]
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self {
        Self(self.0.by_bit(bit, if_set.0, if_clear.0), self.1.by_bit(bit, if_set.1, if_clear.1))
    }
}

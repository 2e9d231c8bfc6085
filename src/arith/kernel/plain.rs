//! Portable implementations of the vector traits, on arrays. NEON uses them with two lanes, and the
//! scalar residue types use them with one.

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};

use super::vector::{Ints, Mask, Pack, Reals};

#[derive(Clone, Copy)]
pub(crate) struct PlainInts<const L: usize>(pub [u64; L]);

#[derive(Clone, Copy)]
pub(crate) struct PlainReals<const L: usize>(pub [f64; L]);

macro_rules! operators {
    ($vector:ident: $($operator:ident $method:ident $lane:expr),*) => {$(
        impl<const L: usize> $operator for $vector<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| $lane(self.0[i], other.0[i])))
            }
        }
    )*};
}
operators!(PlainInts: Add add u64::wrapping_add, Sub sub u64::wrapping_sub);
operators!(PlainInts: BitAnd bitand u64::bitand, BitOr bitor u64::bitor);
operators!(PlainReals: Add add f64::add, Sub sub f64::sub, Mul mul f64::mul, Div div f64::div);

impl<const L: usize> Shl<u32> for PlainInts<L> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0.map(|lane| lane << bits))
    }
}

impl<const L: usize> Shr<u32> for PlainInts<L> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0.map(|lane| lane >> bits))
    }
}

#[inline(always)]
fn mask<const L: usize>(test: impl Fn(usize) -> bool) -> Mask {
    (0..L).fold(0, |mask, i| mask | Mask::from(test(i)) << i)
}

impl<const L: usize> Pack for PlainInts<L> {
    const LANES: usize = L;
    type Item = u64;
    const BLANK: u64 = 0;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(item: u64) -> Self {
        Self([item; L])
    }

    #[inline(always)]
    fn load(items: &[u64]) -> Self {
        Self(*items.first_chunk().expect("the slice holds a vector"))
    }

    #[inline(always)]
    fn store(&self, items: &mut [u64]) {
        items[..L].copy_from_slice(&self.0);
    }

    #[inline(always)]
    fn store_only(&self, mask: Mask, items: &mut [u64]) {
        let mut next = 0;
        for (i, lane) in self.0.into_iter().enumerate() {
            items[next] = lane;
            next += usize::from(mask >> i & 1);
        }
    }

    #[inline(always)]
    fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self {
        Self(from_fn(|i| select_unpredictable(mask >> i & 1 == 1, if_set.0[i], if_clear.0[i])))
    }
}

impl<const L: usize> Ints for PlainInts<L> {
    #[inline(always)]
    fn mul_halves(self, other: Self) -> Self {
        Self(from_fn(|i| u64::from(self.0[i] as u32) * u64::from(other.0[i] as u32)))
    }

    #[inline(always)]
    fn shifted_by(self, counts: Self) -> Self {
        Self(from_fn(|i| self.0[i] << counts.0[i]))
    }

    #[inline(always)]
    fn signs(self) -> Mask {
        mask::<L>(|i| self.0[i] >> 63 == 1)
    }

    #[inline(always)]
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self {
        Self(from_fn(|i| {
            select_unpredictable(self.0[i] >> bit & 1 == 1, if_set.0[i], if_clear.0[i])
        }))
    }

    #[inline(always)]
    fn pick(self, table: &[u64; 8]) -> Self {
        Self::gather(table, self & Self::splat(7))
    }

    #[inline(always)]
    fn gather(table: &[u64], indices: Self) -> Self {
        Self(indices.0.map(|index| table[index as usize]))
    }
}

impl<const L: usize> Reals for PlainReals<L> {
    type Ints = PlainInts<L>;
    type Alone = Self;

    #[inline(always)]
    fn from_bits(bits: PlainInts<L>) -> Self {
        Self(bits.0.map(f64::from_bits))
    }

    #[inline(always)]
    fn to_bits(self) -> PlainInts<L> {
        PlainInts(self.0.map(f64::to_bits))
    }

    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| self.0[i].mul_add(b.0[i], c.0[i])))
    }

    #[inline(always)]
    fn mul_sub(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| self.0[i].mul_add(b.0[i], -c.0[i])))
    }

    #[inline(always)]
    fn neg_mul_add(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| (-self.0[i]).mul_add(b.0[i], c.0[i])))
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        mask::<L>(|i| self.0[i] <= other.0[i])
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Mask {
        mask::<L>(|i| self.0[i] == other.0[i])
    }
}

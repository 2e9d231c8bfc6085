//! The traits for SIMD vectors with 64-bit lanes.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};

pub(crate) const MAX_LANES: usize = 16;

/// 1.5·2^52. Adding it to a double x with |x| < 2^51 rounds x to the nearest integer, and leaves
/// that integer in the low bits of the mantissa.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// A set of lanes of one vector, with a bit for each.
pub(crate) type Mask = u16;

/// Returns the mask of the first `count` lanes, or of all [`MAX_LANES`] lanes if `count` is larger.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> Mask {
    ((1u32 << count.min(MAX_LANES)) - 1) as Mask
}

/// A SIMD vector with one item in each of `LANES` lanes. Every operation is `#[inline(always)]`,
/// and is fast only when it is called inside [`Pack::enter`].
pub(crate) trait Pack: Copy + Send + 'static {
    const LANES: usize;
    const ALL: Mask = ((1u32 << Self::LANES) - 1) as Mask;
    /// The value of one lane, as it is stored in memory.
    type Item: Copy + Send;
    /// The zero item, which also fills unused lanes.
    const BLANK: Self::Item;

    /// Runs `work` with this vector's CPU features enabled. `work` must be `#[inline(always)]`. It
    /// should avoid inner closures, which may be compiled separately and without those features.
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(item: Self::Item) -> Self;

    /// Loads the first `LANES` items of a slice.
    fn load(items: &[Self::Item]) -> Self;

    fn store(&self, items: &mut [Self::Item]);

    /// A compress-store: writes the lanes selected by `mask` contiguously at the start of `items`.
    /// The rest of the first `LANES` items may be overwritten with arbitrary values.
    fn store_only(&self, mask: Mask, items: &mut [Self::Item]);

    fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self;
}

/// A type that has the same bits as an integer vector, and gets its [`Pack`] implementation from
/// that vector.
pub(crate) trait Bits: Copy + Send + 'static {
    type Ints: Ints;

    fn from_bits(bits: Self::Ints) -> Self;

    fn to_bits(self) -> Self::Ints;
}

impl<T: Bits> Pack for T {
    const LANES: usize = T::Ints::LANES;
    type Item = u64;
    const BLANK: u64 = 0;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        T::Ints::enter(work)
    }

    #[inline(always)]
    fn splat(item: u64) -> Self {
        Self::from_bits(T::Ints::splat(item))
    }

    #[inline(always)]
    fn load(items: &[u64]) -> Self {
        Self::from_bits(T::Ints::load(items))
    }

    #[inline(always)]
    fn store(&self, items: &mut [u64]) {
        self.to_bits().store(items);
    }

    #[inline(always)]
    fn store_only(&self, mask: Mask, items: &mut [u64]) {
        self.to_bits().store_only(mask, items);
    }

    #[inline(always)]
    fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self {
        Self::from_bits(T::Ints::select(mask, &if_set.to_bits(), &if_clear.to_bits()))
    }
}

/// A SIMD vector of 64-bit integers, with wrapping arithmetic.
pub(crate) trait Ints:
    Pack<Item = u64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// Multiplies the low 32 bits of each lane by the low 32 bits of `other`, giving 64-bit
    /// products.
    fn mul_halves(self, other: Self) -> Self;

    /// The lanes whose top bit is set.
    fn signs(self) -> Mask;

    /// In each lane, returns `if_set` if bit number `bit` of `self` is set, and otherwise
    /// `if_clear`.
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// Returns `table[index]` in each lane. Every index must be within the table.
    fn gather(table: &[u64], indices: Self) -> Self;

    /// Returns `table[self % 8]` in each lane.
    fn pick(self, table: &[u64; 8]) -> Self;

    /// Like [`Ints::pick`], for a table in which the low 32 bits of every entry are 0.
    #[inline(always)]
    fn pick_high(self, table: &[u64; 8]) -> Self {
        self.pick(table)
    }

    /// Each lane shifted left by its own count, which is below 64.
    fn shifted_by(self, counts: Self) -> Self;

    /// Treats `table` as a bit set, and returns the mask of the lanes whose value is in the set.
    #[inline(always)]
    fn are_in(self, table: &[u64]) -> Mask {
        let words =
            if let [word] = table { Self::splat(*word) } else { Self::gather(table, self >> 6) };
        words.shifted_by(Self::splat(63) - (self & Self::splat(63))).signs()
    }

    /// Returns the lanes as an array, padded with zeros.
    #[inline(always)]
    fn to_array(self) -> [u64; MAX_LANES] {
        let mut lanes = [0; MAX_LANES];
        self.store(&mut lanes);
        lanes
    }
}

/// A SIMD vector of doubles.
pub(crate) trait Reals:
    Copy
    + Send
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    type Ints: Ints;
    /// The type of one half if `Self` is a [`super::Twin`] pair, and otherwise `Self`.
    type Alone: Reals;

    fn from_bits(bits: Self::Ints) -> Self;

    fn to_bits(self) -> Self::Ints;

    /// self·b + c, rounded once.
    fn mul_add(self, b: Self, c: Self) -> Self;

    /// self·b − c, rounded once.
    fn mul_sub(self, b: Self, c: Self) -> Self;

    /// c − self·b, rounded once.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;

    /// 1/x, to a relative error below 1.2·2^-53.
    #[inline(always)]
    fn reciprocal(self) -> Self {
        Self::of(1.0) / self
    }

    fn at_most(self, other: Self) -> Mask;

    fn equals(self, other: Self) -> Mask;

    #[inline(always)]
    fn of(x: f64) -> Self {
        Self::from_bits(Self::Ints::splat(x.to_bits()))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::from_bits(self.to_bits() & Self::Ints::splat(u64::MAX >> 1))
    }

    /// Loads a vector from the start of a slice that holds the bit patterns of doubles.
    #[inline(always)]
    fn load(bits: &[u64]) -> Self {
        Self::from_bits(Self::Ints::load(bits))
    }

    /// self − n·m, rounded once, where n is the integer nearest to self·`reciprocal`.
    #[inline(always)]
    fn less_nearest_multiple(self, m: Self, reciprocal: Self) -> Self {
        (self.mul_add(reciprocal, Self::of(ROUNDER)) - Self::of(ROUNDER)).neg_mul_add(m, self)
    }

    /// Returns self·b minus the nearest integer, rounded once. Requires |self·b| < 2^51.
    #[inline(always)]
    fn fraction_of_product(self, b: Self) -> Self {
        self.mul_sub(b, self.mul_add(b, Self::of(ROUNDER)) - Self::of(ROUNDER))
    }

    /// Converts signed integers with |n| < 2^51 to doubles. It works on the bit patterns, since
    /// AVX2 has no instruction for this conversion.
    #[inline(always)]
    fn from_integers(n: Self::Ints) -> Self {
        Self::from_bits(n + Self::of(ROUNDER).to_bits()) - Self::of(ROUNDER)
    }

    /// The nearest integer, for |x| < 2^51.
    #[inline(always)]
    fn to_integers(self) -> Self::Ints {
        (self + Self::of(ROUNDER)).to_bits() - Self::of(ROUNDER).to_bits()
    }

    /// Returns n mod m, where n = `self` and m are integers below 2^40. The quotient (n + ½)/m is
    /// at least 1/(2m) from any integer, and the error in computing that quotient is far smaller.
    /// So rounding (n + ½)/m − ½ to the nearest integer gives ⌊n/m⌋.
    #[inline(always)]
    fn modulo(self, m: f64) -> Self {
        let quotient = self * Self::of(1.0 / m) + Self::of(0.5 * (1.0 / m) - 0.5);
        self - (quotient + Self::of(ROUNDER) - Self::of(ROUNDER)) * Self::of(m)
    }
}

//! The traits for SIMD vectors with 64-bit lanes.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};

pub(crate) const MAX_LANES: usize = 16;

/// 1.5·2^52. Adding it to |x| < 2^51 leaves the nearest integer in the low bits of the mantissa.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// A set of lanes of one vector, with a bit for each.
pub(crate) type Mask = u16;

/// The first `count` lanes, up to [`MAX_LANES`].
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> Mask {
    ((1u32 << count.min(MAX_LANES)) - 1) as Mask
}

/// A SIMD vector. Every operation is `#[inline(always)]`, and is fast only inside [`Pack::enter`].
pub(crate) trait Pack: Copy + Send + 'static {
    const LANES: usize;
    const ALL: Mask = ((1u32 << Self::LANES) - 1) as Mask;
    /// One lane, as stored in memory.
    type Item: Copy + Send;
    /// The zero item, which also fills unused lanes.
    const BLANK: Self::Item;

    /// Runs `work` with this vector's CPU features. `work` must be `#[inline(always)]`, and should
    /// avoid inner closures, which may be compiled without those features.
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(item: Self::Item) -> Self;

    /// Loads the first `LANES` items.
    fn load(items: &[Self::Item]) -> Self;

    fn store(&self, items: &mut [Self::Item]);

    /// A compress-store: packs the selected lanes at the start of `items`. The rest of the first
    /// `LANES` items may be overwritten.
    fn store_only(&self, mask: Mask, items: &mut [Self::Item]);

    fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self;
}

/// A type that gets [`Pack`] from an integer vector with the same bits.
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
    /// The 64-bit products of the low 32 bits of each lane.
    fn mul_halves(self, other: Self) -> Self;

    /// The lanes whose top bit is set.
    fn signs(self) -> Mask;

    /// Selects each lane by that bit of `self`.
    fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// `table[index]` in each lane. Every index must be within the table.
    fn gather(table: &[u64], indices: Self) -> Self;

    /// `table[self % 8]` in each lane.
    fn pick(self, table: &[u64; 8]) -> Self;

    /// [`Ints::pick`] for entries whose low 32 bits are 0.
    #[inline(always)]
    fn pick_high(self, table: &[u64; 8]) -> Self {
        self.pick(table)
    }

    /// Each lane shifted left by its own count, which is below 64.
    fn shifted_by(self, counts: Self) -> Self;

    /// The lanes whose value is in the bit set `table`.
    #[inline(always)]
    fn are_in(self, table: &[u64]) -> Mask {
        let words =
            if let [word] = table { Self::splat(*word) } else { Self::gather(table, self >> 6) };
        words.shifted_by(Self::splat(63) - (self & Self::splat(63))).signs()
    }

    /// The lanes, padded with zeros.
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
    /// One half of a [`super::Twin`], and otherwise `Self`.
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

    /// Loads the bit patterns of doubles.
    #[inline(always)]
    fn load(bits: &[u64]) -> Self {
        Self::from_bits(Self::Ints::load(bits))
    }

    /// self − n·m, rounded once, where n is the integer nearest to self·`reciprocal`.
    #[inline(always)]
    fn less_nearest_multiple(self, m: Self, reciprocal: Self) -> Self {
        (self.mul_add(reciprocal, Self::of(ROUNDER)) - Self::of(ROUNDER)).neg_mul_add(m, self)
    }

    /// self·b minus the nearest integer, rounded once, for |self·b| < 2^51.
    #[inline(always)]
    fn fraction_of_product(self, b: Self) -> Self {
        self.mul_sub(b, self.mul_add(b, Self::of(ROUNDER)) - Self::of(ROUNDER))
    }

    /// Converts signed |n| < 2^51 through the bit patterns, since AVX2 has no such instruction.
    #[inline(always)]
    fn from_integers(n: Self::Ints) -> Self {
        Self::from_bits(n + Self::of(ROUNDER).to_bits()) - Self::of(ROUNDER)
    }

    /// The nearest integer, for |x| < 2^51.
    #[inline(always)]
    fn to_integers(self) -> Self::Ints {
        (self + Self::of(ROUNDER)).to_bits() - Self::of(ROUNDER).to_bits()
    }

    /// n mod m, for integers n = `self` and m below 2^40. (n + ½)/m is at least 1/(2m) from any
    /// integer, and its computed error is far smaller. So (n + ½)/m − ½ rounds to ⌊n/m⌋.
    #[inline(always)]
    fn modulo(self, m: f64) -> Self {
        let quotient = self * Self::of(1.0 / m) + Self::of(0.5 * (1.0 / m) - 0.5);
        self - (quotient + Self::of(ROUNDER) - Self::of(ROUNDER)) * Self::of(m)
    }
}

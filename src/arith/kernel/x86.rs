//! AVX2, AVX-512 and AVX-512 IFMA, through their intrinsics.
//!
//! An intrinsic is unsafe because the CPU may not support it. The types in this file cannot be
//! named outside `kernel`, and [`super::Kernel`] passes one to generic code only after the matching
//! `has_` function has returned true. So code that uses such a type always runs on a CPU that
//! supports its instructions.

#![allow(unsafe_code, reason = "intrinsics are called once their feature is detected")]

use std::arch::asm;
use std::arch::is_x86_feature_detected as has;
use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};
use std::sync::LazyLock;

use super::limb::{Limb, Plain52, delegate_to_ints};
use super::vector::{Ints, Mask, Pack, Reals};

pub(super) fn has_avx2() -> bool {
    has!("avx2") && has!("fma") && has!("bmi1") && has!("bmi2") && has!("popcnt")
}

pub(super) fn has_avx512() -> bool {
    has_avx2() && has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl")
}

/// Whether the CPU has IFMA and VBMI2, which came together, and IFMA agrees with its emulation on a
/// fixed product.
pub(super) fn has_ifma() -> bool {
    /// 1 plus each half of the product, in the first and last lanes. The factors have bits above
    /// the low 52, which must be ignored.
    #[inline(always)]
    fn halves<L: Limb>() -> [[u64; 2]; 2] {
        let [one, a, b] = std::hint::black_box([1, u64::MAX, 0x123f_edcb_a987_6543]);
        let (one, a, b, mut low, mut high) =
            (L::splat(one), L::splat(a), L::splat(b), [0; 8], [0; 8]);
        one.plus_low(a, b).store(&mut low);
        one.plus_high(a, b).store(&mut high);
        [0, L::LANES - 1].map(|lane| [low[lane], high[lane]])
    }
    static IS_SOUND: LazyLock<bool> = LazyLock::new(|| {
        has_avx512()
            && has!("avx512ifma")
            && has!("avx512vbmi2")
            && Ifma::enter(halves::<Ifma>) == halves::<Plain52>()
    });
    *IS_SOUND
}

#[target_feature(enable = "avx2,fma,bmi1,bmi2,popcnt")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,bmi1,bmi2,popcnt")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx512ifma,avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,bmi1,bmi2")]
fn with_ifma<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[derive(Clone, Copy)]
pub(super) struct Ints4(__m256i);
#[derive(Clone, Copy)]
pub(super) struct Reals4(__m256d);
#[derive(Clone, Copy)]
pub(super) struct Ints8(__m512i);
#[derive(Clone, Copy)]
pub(super) struct Reals8(__m512d);
#[derive(Clone, Copy)]
pub(super) struct Ifma(Ints8);

/// Defines methods whose intrinsics access no memory, so that their only safety condition is that
/// the CPU has the feature.
macro_rules! in_registers {
    ($(fn $name:ident$(<$generic:ident>)?($($parameters:tt)*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name$(<$generic>)?($($parameters)*) -> $output {
            // SAFETY: the CPU has the feature, as the module's comment shows.
            unsafe { $body }
        }
    )*};
}

/// Unless the compiler can see that a shift count is below 64, it emits a range check for every
/// lane.
#[inline(always)]
fn below_64(bits: u32) -> u64 {
    (bits % 64).into()
}

macro_rules! operators {
    ($vector:ident: $($operator:ident $method:ident $intrinsic:ident),*) => {$(
        impl $operator for $vector {
            type Output = Self;
            in_registers!(fn $method(self, other: Self) -> Self = Self($intrinsic(self.0, other.0)););
        }
    )*};
    ($vector:ident by bits: $($operator:ident $method:ident $intrinsic:ident),*) => {$(
        impl $operator<u32> for $vector {
            type Output = Self;
            in_registers! {
                fn $method(self, bits: u32) -> Self =
                    Self($intrinsic(self.0, Self::splat(below_64(bits)).0));
            }
        }
    )*};
}
operators!(Ints4: Add add _mm256_add_epi64, Sub sub _mm256_sub_epi64);
operators!(Ints4: BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256);
operators!(Ints4 by bits: Shl shl _mm256_sllv_epi64, Shr shr _mm256_srlv_epi64);
operators!(Reals4: Add add _mm256_add_pd, Sub sub _mm256_sub_pd);
operators!(Reals4: Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
operators!(Ints8: Add add _mm512_add_epi64, Sub sub _mm512_sub_epi64);
operators!(Ints8: BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512);
operators!(Ints8 by bits: Shl shl _mm512_sllv_epi64, Shr shr _mm512_srlv_epi64);
operators!(Reals8: Add add _mm512_add_pd, Sub sub _mm512_sub_pd);
operators!(Reals8: Mul mul _mm512_mul_pd, Div div _mm512_div_pd);

/// Defines the constants of [`Pack`] and its `load` and `store` methods.
macro_rules! in_memory {
    ($lanes:literal, $load:ident, $store:ident) => {
        const LANES: usize = $lanes;
        type Item = u64;
        const BLANK: u64 = 0;

        #[inline(always)]
        fn load(items: &[u64]) -> Self {
            // SAFETY: the CPU has the feature, and the slice is cut to one vector.
            unsafe { Self($load(items[..$lanes].as_ptr().cast())) }
        }

        #[inline(always)]
        fn store(&self, items: &mut [u64]) {
            // SAFETY: as for `load`.
            unsafe { $store(items[..$lanes].as_mut_ptr().cast(), self.0) }
        }
    };
}

/// The last index, truncated to 32 bits.
#[inline(always)]
fn last_index(table: &[u64]) -> u64 {
    (table.len().checked_sub(1).expect("the table is not empty") as u32).into()
}

/// For each mask, the permutation of 32-bit elements that moves the selected lanes to the front.
/// AVX2 has no compress instruction.
static COMPRESSIONS: [[u64; 4]; 16] = {
    let (mut table, mut mask) = ([[0; 4]; 16], 0);
    while mask < 16 {
        let (mut lane, mut next) = (0, 0);
        while lane < 4 {
            table[mask][next] = (2 * lane + 1) << 32 | (2 * lane);
            next += mask >> lane & 1;
            lane += 1;
        }
        mask += 1;
    }
    table
};

/// Defines a function that is exactly one instruction, for an intrinsic that the compiler would
/// rewrite into something slower.
macro_rules! instruction {
    ($(#[$doc:meta])* $name:ident($($input:ident),*): $vector:ty, $class:ident, $feature:literal,
        $template:literal) => {
        $(#[$doc])*
        #[inline]
        #[target_feature(enable = $feature)]
        fn $name($($input: $vector),*) -> $vector {
            let output;
            // SAFETY: the function has the feature, and the instruction only writes its output.
            unsafe {
                asm!($template, lateout($class) output, $(in($class) $input,)*
                    options(pure, nomem, nostack, preserves_flags));
            }
            output
        }
    };
}

instruction! {
    /// Replaces `_mm256_mul_epu32`, which the compiler expands to two masks and a 64-bit
    /// multiplication. If it then hoists a mask out of a loop, it emits up to three
    /// multiplications.
    mul_halves_4(a, b): __m256i, ymm_reg, "avx2", "vpmuludq {}, {}, {}"
}
instruction! {
    /// Replaces `_mm512_mul_epu32`, for the same reason.
    mul_halves_8(a, b): __m512i, zmm_reg, "avx512f", "vpmuludq {}, {}, {}"
}
instruction! {
    /// Replaces `_mm256_blendv_pd`, which the compiler turns into a masked store if the result
    /// overwrites an input in memory. On AMD that store costs more than a modular multiplication.
    blend_by_signs(if_clear, if_set, signs): __m256i, ymm_reg, "avx2", "vblendvpd {}, {}, {}, {}"
}

impl Pack for Ints4 {
    in_memory!(4, _mm256_loadu_si256, _mm256_storeu_si256);
    in_registers! {
        fn enter<R>(work: impl FnOnce() -> R) -> R = with_avx2(work);
        fn splat(item: u64) -> Self = Self(_mm256_set1_epi64x(item as i64));
        fn store_only(&self, mask: Mask, items: &mut [u64]) -> () = {
            let halves = Self::load(&COMPRESSIONS[usize::from(mask % 16)]);
            Self(_mm256_permutevar8x32_epi32(self.0, halves.0)).store(items);
        };
        fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self =
            Self(_mm256_sllv_epi64(Self::splat(mask.into()).0, _mm256_setr_epi64x(63, 62, 61, 60)))
                .by_bit(63, *if_set, *if_clear);
    }
}

impl Ints for Ints4 {
    in_registers! {
        fn mul_halves(self, other: Self) -> Self = Self(mul_halves_4(self.0, other.0));
        // AVX2 can index only eight 32-bit elements, so each half is looked up separately.
        fn pick(self, table: &[u64; 8]) -> Self = {
            let (mut low, mut high) = ([0; 4], [0; 4]);
            for (i, &[a, b]) in table.as_chunks().0.iter().enumerate() {
                (low[i], high[i]) = (a << 32 >> 32 | b << 32, a >> 32 | b >> 32 << 32);
            }
            let indices = _mm256_shuffle_epi32::<0b1010_0000>(self.0);
            Self(_mm256_blend_epi32::<0b1010_1010>(
                _mm256_permutevar8x32_epi32(Self::load(&low).0, indices),
                _mm256_permutevar8x32_epi32(Self::load(&high).0, indices),
            ))
        };
        fn pick_high(self, table: &[u64; 8]) -> Self = {
            let mut high = [0; 4];
            for (high, &[a, b]) in high.iter_mut().zip(table.as_chunks().0) {
                *high = a >> 32 | b;
            }
            Self(_mm256_permutevar8x32_epi32(Self::load(&high).0, self.0)) << 32
        };
        fn shifted_by(self, counts: Self) -> Self = Self(_mm256_sllv_epi64(self.0, counts.0));
        fn signs(self) -> Mask = _mm256_movemask_pd(Reals4::from_bits(self).0) as Mask;
        fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self =
            Self(blend_by_signs(if_clear.0, if_set.0, (self << (63 - bit)).0));
    }

    /// Four loads are as fast as AVX2's gather, and on some CPUs much faster.
    #[inline(always)]
    fn gather(table: &[u64], indices: Self) -> Self {
        let [a, b, c, d, ..] = indices.to_array();
        Self::load(&[table[a as usize], table[b as usize], table[c as usize], table[d as usize]])
    }
}

impl Reals for Reals4 {
    type Ints = Ints4;
    type Alone = Self;
    in_registers! {
        fn from_bits(bits: Ints4) -> Self = Self(_mm256_castsi256_pd(bits.0));
        fn to_bits(self) -> Ints4 = Ints4(_mm256_castpd_si256(self.0));
        fn mul_add(self, b: Self, c: Self) -> Self = Self(_mm256_fmadd_pd(self.0, b.0, c.0));
        fn mul_sub(self, b: Self, c: Self) -> Self = Self(_mm256_fmsub_pd(self.0, b.0, c.0));
        fn neg_mul_add(self, b: Self, c: Self) -> Self = Self(_mm256_fnmadd_pd(self.0, b.0, c.0));
        fn at_most(self, other: Self) -> Mask =
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0)) as Mask;
        fn equals(self, other: Self) -> Mask =
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_EQ_OQ>(self.0, other.0)) as Mask;
    }
}

impl Pack for Ints8 {
    in_memory!(8, _mm512_loadu_si512, _mm512_storeu_si512);
    in_registers! {
        fn enter<R>(work: impl FnOnce() -> R) -> R = with_avx512(work);
        fn splat(item: u64) -> Self = Self(_mm512_set1_epi64(item as i64));
        fn store_only(&self, mask: Mask, items: &mut [u64]) -> () =
            Self(_mm512_mask_compress_epi64(self.0, mask as u8, self.0)).store(items);
        fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self =
            Self(_mm512_mask_blend_epi64(mask as u8, if_clear.0, if_set.0));
    }
}

impl Ints for Ints8 {
    in_registers! {
        fn mul_halves(self, other: Self) -> Self = Self(mul_halves_8(self.0, other.0));
        fn pick(self, table: &[u64; 8]) -> Self = Self(_mm512_permutexvar_epi64(self.0, Self::load(table).0));
        fn shifted_by(self, counts: Self) -> Self = Self(_mm512_sllv_epi64(self.0, counts.0));
        fn signs(self) -> Mask = _mm512_movepi64_mask(self.0).into();
        fn by_bit(self, bit: u32, if_set: Self, if_clear: Self) -> Self =
            Self::select(_mm512_test_epi64_mask(self.0, Self::splat(1 << bit).0).into(), &if_set, &if_clear);
    }

    #[inline(always)]
    fn gather(table: &[u64], indices: Self) -> Self {
        let last = Self::splat(last_index(table)).0;
        // SAFETY: the CPU has the feature, and each index is first brought within the table.
        unsafe {
            let within = _mm512_min_epu64(indices.0, last);
            Self(_mm512_i64gather_epi64::<8>(within, table.as_ptr().cast()))
        }
    }
}

impl Reals for Reals8 {
    type Ints = Ints8;
    type Alone = Self;
    in_registers! {
        fn from_bits(bits: Ints8) -> Self = Self(_mm512_castsi512_pd(bits.0));
        fn to_bits(self) -> Ints8 = Ints8(_mm512_castpd_si512(self.0));
        fn mul_add(self, b: Self, c: Self) -> Self = Self(_mm512_fmadd_pd(self.0, b.0, c.0));
        fn mul_sub(self, b: Self, c: Self) -> Self = Self(_mm512_fmsub_pd(self.0, b.0, c.0));
        fn neg_mul_add(self, b: Self, c: Self) -> Self = Self(_mm512_fnmadd_pd(self.0, b.0, c.0));
        fn at_most(self, other: Self) -> Mask =
            _mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0).into();
        fn equals(self, other: Self) -> Mask =
            _mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0).into();
        // `rcp14` gives 14 bits and two Newton steps give 56, in a quarter of a division's time.
        fn reciprocal(self) -> Self = {
            let rough = Self(_mm512_rcp14_pd(self.0));
            let closer = self.neg_mul_add(rough, Self::of(1.0)).mul_add(rough, rough);
            self.neg_mul_add(closer, Self::of(1.0)).mul_add(closer, closer)
        };
    }
}

impl Ifma {
    pub(super) fn clear_bits(words: &[[u8; 8]], buffer: &mut [u16]) -> usize {
        // SAFETY: the CPU has the feature, as the module's comment shows.
        unsafe { by_compression(words, buffer) }
    }
}

/// The VBMI2 [`super::Kernel::clear_bits`], which returns the number of positions. One compress
/// instruction lists those of a word, as bytes.
#[target_feature(enable = "avx512vbmi2,avx512f,avx512bw,popcnt")]
fn by_compression(words: &[[u8; 8]], positions: &mut [u16]) -> usize {
    let in_order = std::array::from_fn::<_, 8, _>(|i| {
        0x0706_0504_0302_0100 + i as u64 * 0x0808_0808_0808_0808
    });
    let (in_order, mut first, mut len) = (Ints8::load(&in_order).0, _mm512_setzero_si512(), 0);
    for clear in words.iter().map(|word| !u64::from_le_bytes(*word)) {
        let (bytes, count) =
            (_mm512_mask_compress_epi8(in_order, clear, in_order), clear.count_ones() as usize);
        let (low, high) = positions[len..len + 64].split_at_mut(32);
        let store = |half, buffer: &mut [u16]| {
            let half = _mm512_add_epi16(first, _mm512_cvtepu8_epi16(half));
            // SAFETY: the slice is cut to one vector.
            unsafe { _mm512_storeu_si512(buffer[..32].as_mut_ptr().cast(), half) }
        };
        store(_mm512_castsi512_si256(bytes), low);
        if count > 32 {
            store(_mm512_extracti64x4_epi64::<1>(bytes), high);
        }
        (first, len) = (_mm512_add_epi16(first, _mm512_set1_epi16(64)), len + count);
    }
    len
}

impl Limb for Ifma {
    const SPLITS_PRODUCT: bool = true;
    delegate_to_ints!(Ints8);
    in_registers! {
        fn enter<R>(work: impl FnOnce() -> R) -> R = with_ifma(work);
        fn plus_low(self, a: Self, b: Self) -> Self =
            Self(Ints8(_mm512_madd52lo_epu64(self.0.0, a.0.0, b.0.0)));
        fn plus_high(self, a: Self, b: Self) -> Self =
            Self(Ints8(_mm512_madd52hi_epu64(self.0.0, a.0.0, b.0.0)));
    }
}

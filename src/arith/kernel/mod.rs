//! SIMD vector types, and the run-time choice of an instruction set (a *kernel*).
//!
//! Hot code is generic over [`Reals`], [`Ints`] or [`Limb`]. The x86 types behind them are private
//! to this module, and reach that code only through a [`Kernel`], which proves that the CPU has
//! their instructions. Every kernel gives the same results.

mod limb;
mod plain;
mod positions;
mod twin;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use limb::Limb;
#[cfg(test)]
pub(crate) use limb::Plain52;
pub(crate) use plain::{PlainInts, PlainReals};
pub(crate) use twin::Twin;
pub(crate) use vector::{Bits, Ints, MAX_LANES, Mask, Pack, ROUNDER, Reals, first_lanes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512Ifma,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Scalar,
}

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kernel(InstructionSet);

/// A computation for [`Kernel::on_reals`].
pub(crate) trait OnReals {
    type Output;

    fn run<V: Reals>(self) -> Self::Output;
}

/// A computation for [`Kernel::on_limbs`].
pub(crate) trait OnLimbs {
    type Output;

    // Only the x86 kernels have a `Limb` type.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    fn run<L: Limb>(self) -> Self::Output;
}

impl Kernel {
    pub const SCALAR: Self = Self(InstructionSet::Scalar);

    /// The kernels that this CPU can run, fastest first.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = [
            (InstructionSet::Avx512Ifma, x86::has_ifma()),
            (InstructionSet::Avx512, x86::has_avx512()),
            (InstructionSet::Avx2, x86::has_avx2()),
        ];
        #[cfg(target_arch = "aarch64")]
        let vector = [(InstructionSet::Neon, cfg!(target_feature = "neon"))];
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let vector: [(InstructionSet, bool); 0] = [];

        let present = vector.into_iter().filter_map(|(set, present)| present.then_some(set));
        present.chain([InstructionSet::Scalar]).map(Self).collect()
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512Ifma => "avx512ifma",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => "neon",
            InstructionSet::Scalar => "scalar",
        }
    }

    /// `None` if the kernel has no vectors with a fused multiply-add.
    pub fn on_reals<T: OnReals>(self, work: T) -> Option<T::Output> {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512Ifma | InstructionSet::Avx512 => {
                Some(work.run::<Twin<x86::Reals8>>())
            }
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => Some(work.run::<Twin<x86::Reals4>>()),
            // NEON is part of the aarch64 baseline, so the compiler vectorises plain arrays.
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => Some(work.run::<Twin<PlainReals<2>>>()),
            InstructionSet::Scalar => None,
        }
    }

    /// `None` if the kernel has no SIMD multiplier that beats the scalar 64-bit one.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn on_limbs<T: OnLimbs>(self, work: T) -> Option<T::Output> {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512Ifma => Some(work.run::<x86::Ifma>()),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => Some(work.run::<limb::Halves<x86::Ints8>>()),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => Some(work.run::<limb::Halves<x86::Ints4>>()),
            _ => None,
        }
    }

    /// The ascending positions of the zero bits in up to 1024 little-endian words. `buffer` must
    /// have an element for every bit.
    #[inline(always)]
    pub fn clear_bits<'a>(self, words: &[[u8; 8]], buffer: &'a mut [u16]) -> &'a [u16] {
        let len = match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512Ifma => x86::Ifma::clear_bits(words, buffer),
            _ => positions::by_table(words, buffer),
        };
        &buffer[..len]
    }

    /// Runs `work` with this kernel's CPU features, so that the compiler can vectorise ordinary
    /// loops. `work` and all that its loops call must be `#[inline(always)]` to benefit.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512Ifma | InstructionSet::Avx512 => x86::Ints8::enter(work),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => x86::Ints4::enter(work),
            _ => work(),
        }
    }
}

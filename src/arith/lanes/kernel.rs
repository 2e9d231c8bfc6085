//! The choice of instruction set, made at run time.
//!
//! The hot loops are plain loops over slices. [`Kernel::run`] compiles them once for each
//! instruction set, and the compiler vectorises each copy. Every copy performs the same IEEE
//! operations, so all give the same bits.

#![allow(unsafe_code, reason = "code for a CPU feature is called once the feature is detected")]

use super::Word;
use crate::error::{Result, excerpt, refuse};

const VARIABLE: &str = "CPINCH_KERNEL";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Scalar,
}

/// An instruction set that this CPU has: only [`Kernel::available`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kernel(InstructionSet);

impl Kernel {
    /// The kernels that this CPU can run, fastest first.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = {
            use std::arch::is_x86_feature_detected as has;
            let bits = has!("bmi1") && has!("bmi2") && has!("popcnt");
            let avx2 = bits && has!("avx2") && has!("fma");
            let avx512 =
                has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl");
            [(InstructionSet::Avx512, avx2 && avx512), (InstructionSet::Avx2, avx2)]
        };
        #[cfg(target_arch = "aarch64")]
        let vector = [(InstructionSet::Neon, cfg!(target_feature = "neon"))];
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let vector: [(InstructionSet, bool); 0] = [];

        let present = vector.into_iter().filter_map(|(set, present)| present.then_some(set));
        present.chain([InstructionSet::Scalar]).map(Self).collect()
    }

    pub fn best() -> Self {
        Self::available()[0]
    }

    /// The kernel that `CPINCH_KERNEL` names, or else the best.
    pub fn from_environment() -> Result<Self> {
        let wanted = std::env::var_os(VARIABLE).unwrap_or_default();
        if wanted.is_empty() {
            return Ok(Self::best());
        }
        let available = Self::available();
        match available.iter().find(|kernel| wanted.eq_ignore_ascii_case(kernel.name())) {
            Some(kernel) => Ok(*kernel),
            None => refuse!(
                "{VARIABLE}={} is not a kernel of this CPU; unset it or use one of: {}",
                excerpt(wanted.display()),
                available.iter().map(|kernel| kernel.name()).collect::<Vec<_>>().join(", ")
            ),
        }
    }

    fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => "neon",
            InstructionSet::Scalar => "scalar",
        }
    }

    /// Whether there is a vector unit with a fused multiply-add.
    pub fn is_vector(self) -> bool {
        self.0 != InstructionSet::Scalar
    }

    /// Whether a vector holds eight doubles.
    #[inline(always)]
    pub fn has_eight_lanes(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.0 == InstructionSet::Avx512;
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// As [`Kernel::run`], for loops over a word. One that has no vector form is left scalar,
    /// since the compiler's attempt at it is twice as slow.
    #[inline(always)]
    pub fn run_for<W: Word, R>(self, work: impl FnOnce() -> R) -> R {
        if W::GROUP > 1 { self.run(work) } else { work() }
    }

    /// Runs `work` compiled for this instruction set. `work`, and all that it calls in its
    /// loops, must be `#[inline(always)]` to gain from it.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `available` made this kernel after detecting each feature that is enabled.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => unsafe { with_avx512(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => unsafe { with_avx2(work) },
            // NEON is part of the aarch64 baseline.
            _ => work(),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,bmi1,bmi2,popcnt")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,popcnt")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

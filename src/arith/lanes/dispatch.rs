//! Chooses the fastest residue type for moduli of a given bit length.

use super::{FLOAT_BITS, Float, ResidueVector, Single};
use crate::arith::kernel::{Kernel, OnReals, Reals};
use crate::arith::modular::{Wide, with_capacity};

/// A computation that is generic over the residue type. [`OnResidues::run_for`] chooses the type.
pub(crate) trait OnResidues: Sized {
    type Output;
    /// Whether the moduli are always below 2^64, so that the computation need not be compiled for
    /// the multi-word residue types.
    const IS_NARROW: bool = false;

    /// Whether the computation has too few moduli to fill a pair of SIMD vectors. If so it gets
    /// single vectors, and must hide latency itself.
    const HAS_FEW_MODULI: bool = false;

    fn run<W: ResidueVector>(self) -> Self::Output;

    /// Runs the computation with the fastest residue type that supports moduli of `bits` bits.
    fn run_for(self, bits: u64, kernel: Kernel) -> Self::Output {
        let mut work = Some(self);
        if bits <= FLOAT_BITS
            && let Some(output) = kernel.on_reals(AsFloats(&mut work))
        {
            return output;
        }
        let work = work.expect("a kernel without vectors leaves the work");
        if bits <= 64 {
            return work.run::<Single>();
        }
        if const { Self::IS_NARROW } {
            unreachable!("the moduli are narrow");
        }
        with_capacity!(bits, N => work.run::<Wide<N>>())
    }
}

/// Adapts an [`OnResidues`] computation to [`OnReals`]. The computation is taken out of the
/// `Option` only if the kernel has vectors of doubles, and otherwise remains available to the
/// caller.
struct AsFloats<'a, T>(&'a mut Option<T>);

impl<T: OnResidues> OnReals for AsFloats<'_, T> {
    type Output = T::Output;

    fn run<V: Reals>(self) -> T::Output {
        let work = self.0.take().expect("it is run once");
        if const { T::HAS_FEW_MODULI } {
            work.run::<Float<V::Alone>>()
        } else {
            work.run::<Float<V>>()
        }
    }
}

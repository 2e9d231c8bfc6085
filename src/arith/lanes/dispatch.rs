//! Chooses the fastest residue type for moduli of a given bit length.

use super::{FLOAT_BITS, Float, ResidueVector, Single};
use crate::arith::kernel::{Kernel, OnReals, Reals};
use crate::arith::modular::{Wide, with_capacity};

/// A computation that is generic over the residue type.
pub(crate) trait OnResidues: Sized {
    type Output;
    /// Whether the moduli are always below 2^64, so that no multi-word version need be compiled.
    const IS_NARROW: bool = false;

    /// Whether the moduli are too few to fill a pair of vectors. The computation then gets single
    /// vectors, and must hide latency itself.
    const HAS_FEW_MODULI: bool = false;

    fn run<W: ResidueVector>(self) -> Self::Output;

    /// Runs with the fastest residue type for moduli of `bits` bits.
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

/// Adapts [`OnResidues`] to [`OnReals`]. The work stays in the `Option` if the kernel has no
/// vectors of doubles.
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

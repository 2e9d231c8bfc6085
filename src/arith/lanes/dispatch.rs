//! The choice of the fastest word that holds some moduli.

use super::{FLOAT_BITS, Float, ResidueVector, Single};
use crate::arith::kernel::{Kernel, OnReals, Reals};
use crate::arith::modular::{Wide, with_capacity};

/// Work that is written for any word.
pub(crate) trait OnResidues: Sized {
    type Output;
    /// Whether its moduli are always below 2^64, so that it need not be compiled for wider ones.
    const IS_NARROW: bool = false;

    /// Whether it has too few moduli to fill pairs of vectors, and hides latency in its own way.
    const HAS_FEW_MODULI: bool = false;

    fn run<W: ResidueVector>(self) -> Self::Output;

    /// Runs on the fastest word that holds moduli of so many bits.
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

/// It takes the work only if the kernel has vectors of doubles to run it on.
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

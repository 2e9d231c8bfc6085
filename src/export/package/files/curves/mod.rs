//! The groups G1 and G2, and the optimal ate pairing.

pub(crate) mod endomorphism;
pub(crate) mod final_exponent;
pub mod g1;
pub mod g2;
pub(crate) mod miller;

use ark_ec::pairing::{MillerLoopOutput, Pairing, PairingOutput};

pub use self::g1::{G1Affine, G1Projective};
pub use self::g2::{G2Affine, G2Projective};
pub use self::miller::{G1Prepared, G2Prepared};
use crate::{Fq, Fr, TargetField};

/// The optimal ate pairing. Its arguments must lie in G1 and G2, as deserializing ensures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Curve;

impl Pairing for Curve {
    type BaseField = Fq;
    type ScalarField = Fr;
    type G1 = G1Projective;
    type G1Affine = G1Affine;
    type G1Prepared = G1Prepared;
    type G2 = G2Projective;
    type G2Affine = G2Affine;
    type G2Prepared = G2Prepared;
    type TargetField = TargetField;

    /// Panics if the lists differ in length.
    fn multi_miller_loop(
        a: impl IntoIterator<Item = impl Into<G1Prepared>>,
        b: impl IntoIterator<Item = impl Into<G2Prepared>>,
    ) -> MillerLoopOutput<Self> {
        let a = alloc::vec::Vec::from_iter(a.into_iter().map(Into::into));
        let b = alloc::vec::Vec::from_iter(b.into_iter().map(Into::into));
        MillerLoopOutput(miller::product(&a, &b))
    }

    fn final_exponentiation(f: MillerLoopOutput<Self>) -> Option<PairingOutput<Self>> {
        final_exponent::final_power(&f.0).map(PairingOutput)
    }
}

//! The tower for k = 4: Fq4 = Fq2\[w\]/(w² − u), so that w⁴ = β = ξ.

pub(crate) mod factor;
pub mod fq;
pub mod fq2;
pub mod fr;
mod quartic;

use ark_ff::{AdditiveGroup, Field, Fp4, Fp4Config};

pub use self::{fq::*, fq2::*, fr::*};
use crate::constants::FROBENIUS_OF_W;

/// The field of the coordinates of G2.
pub type TwistField = Fq;
/// The field of the pairing's values.
pub type TargetField = Fq4;

pub type Fq4 = Fp4<Fq4Config>;

pub struct Fq4Config;

impl Fp4Config for Fq4Config {
    type Fp2Config = Fq2Config;

    const NONRESIDUE: Fq2 = Fq2::new(Fq::ZERO, Fq::ONE);
    const FROBENIUS_COEFF_FP4_C1: &[Fq] = FROBENIUS_OF_W;
}

pub(crate) fn mul_by_line(f: &mut Fq4, line: [Fq; 3]) {
    quartic::mul_by_line(f, line);
}

pub(crate) fn cyclotomic_square(f: &mut Fq4) {
    quartic::cyclotomic_square(f);
}

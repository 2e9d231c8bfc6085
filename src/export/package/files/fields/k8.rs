//! The tower for k = 8: Fq4 = Fq2\[v\]/(v² − ξ) and Fq8 = Fq4\[w\]/(w² − v).

pub(crate) mod factor;
pub mod fq;
pub mod fq2;
pub mod fq8;
pub mod fr;
mod quartic;

use ark_ff::{AdditiveGroup, Field, QuadExtConfig, QuadExtField};

pub use self::{fq::*, fq2::*, fq8::*, fr::*};
use crate::constants::{FROBENIUS_OF_W, FROBENIUS_OF_W2, XI};

/// The field of the coordinates of G2.
pub type TwistField = Fq2;
/// The field of the pairing's values.
pub type TargetField = Fq8;

pub type Fq4 = QuadExtField<Fq4Config>;

pub struct Fq4Config;

impl QuadExtConfig for Fq4Config {
    type BasePrimeField = Fq;
    type BaseField = Fq2;
    type FrobCoeff = Fq2;

    const DEGREE_OVER_BASE_PRIME_FIELD: usize = 4;
    const NONRESIDUE: Fq2 = XI.value;
    const FROBENIUS_COEFF_C1: &[Fq2] = FROBENIUS_OF_W2;

    #[inline(always)]
    fn mul_base_field_by_nonresidue_in_place(x: &mut Fq2) -> &mut Fq2 {
        *x = XI.times(*x);
        x
    }

    fn mul_base_field_by_frob_coeff(x: &mut Fq2, power: usize) {
        *x *= FROBENIUS_OF_W2[power % 4];
    }
}

pub struct Fq8Config;

impl QuadExtConfig for Fq8Config {
    type BasePrimeField = Fq;
    type BaseField = Fq4;
    type FrobCoeff = Fq2;

    const DEGREE_OVER_BASE_PRIME_FIELD: usize = 8;
    const NONRESIDUE: Fq4 = Fq4::new(Fq2::ZERO, Fq2::ONE);
    const FROBENIUS_COEFF_C1: &[Fq2] = FROBENIUS_OF_W;

    #[inline(always)]
    fn mul_base_field_by_nonresidue_in_place(x: &mut Fq4) -> &mut Fq4 {
        *x = Fq4::new(XI.times(x.c1), x.c0);
        x
    }

    fn mul_base_field_by_frob_coeff(x: &mut Fq4, power: usize) {
        x.mul_assign_by_basefield(&FROBENIUS_OF_W[power % 8]);
    }
}

pub(crate) fn mul_by_line(f: &mut Fq8, line: [Fq2; 3]) {
    quartic::mul_by_line(&mut f.0, line);
}

pub(crate) fn cyclotomic_square(f: &mut Fq8) {
    quartic::cyclotomic_square(&mut f.0);
}

//! The tower for k = 12: Fq6 = Fq2\[v\]/(v³ − ξ) and Fq12 = Fq6\[w\]/(w² − v).

pub(crate) mod factor;
pub mod fq;
pub mod fq2;
pub mod fr;

use ark_ff::{AdditiveGroup, CyclotomicMultSubgroup, Field, Fp6, Fp6Config, Fp12, Fp12Config};

pub use self::{fq::*, fq2::*, fr::*};
use crate::constants::{self, TWIST_IS_M, XI};

/// The field of the coordinates of G2.
pub type TwistField = Fq2;
/// The field of the pairing's values.
pub type TargetField = Fq12;

pub type Fq6 = Fp6<Fq6Config>;

#[derive(Clone, Copy)]
pub struct Fq6Config;

impl Fp6Config for Fq6Config {
    type Fp2Config = Fq2Config;

    const NONRESIDUE: Fq2 = XI.value;
    const FROBENIUS_COEFF_FP6_C1: &[Fq2] = constants::FROBENIUS_OF_W2;
    const FROBENIUS_COEFF_FP6_C2: &[Fq2] = constants::FROBENIUS_OF_W4;

    #[inline(always)]
    fn mul_fp2_by_nonresidue_in_place(x: &mut Fq2) -> &mut Fq2 {
        *x = XI.times(*x);
        x
    }
}

pub type Fq12 = Fp12<Fq12Config>;

#[derive(Clone, Copy)]
pub struct Fq12Config;

impl Fp12Config for Fq12Config {
    type Fp6Config = Fq6Config;

    const NONRESIDUE: Fq6 = Fq6::new(Fq2::ZERO, Fq2::ONE, Fq2::ZERO);
    const FROBENIUS_COEFF_FP12_C1: &[Fq2] = constants::FROBENIUS_OF_W;
}

/// Multiplies f by a line, given as in [`crate::curves::miller::Line`] and evaluated at a point.
pub(crate) fn mul_by_line(f: &mut Fq12, [y, x, constant]: [Fq2; 3]) {
    if TWIST_IS_M {
        f.mul_by_014(&constant, &x, &y);
    } else {
        f.mul_by_034(&y, &x, &constant);
    }
}

pub(crate) fn cyclotomic_square(f: &mut Fq12) {
    f.cyclotomic_square_in_place();
}

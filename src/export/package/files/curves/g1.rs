//! G1, the group of order r on the curve over Fq.

use ark_ec::CurveConfig;
use ark_ec::scalar_mul::glv::GLVConfig;
use ark_ec::short_weierstrass::{Affine, Projective, SWCurveConfig};

use super::endomorphism;
use crate::constants::{self, g1 as curve};
use crate::{Fq, Fr};

pub type G1Affine = Affine<Config>;
pub type G1Projective = Projective<Config>;

pub const G1_GENERATOR_X: Fq = curve::X;
pub const G1_GENERATOR_Y: Fq = curve::Y;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config;

endomorphism::implement_curve!(Fq);

//! G2, the group of order r on the twist.

use ark_ec::CurveConfig;
use ark_ec::scalar_mul::glv::GLVConfig;
use ark_ec::short_weierstrass::{Affine, Projective, SWCurveConfig};

use super::endomorphism;
use crate::constants::{self, g2 as curve};
use crate::{Fr, TwistField};

pub type G2Affine = Affine<Config>;
pub type G2Projective = Projective<Config>;

pub const G2_GENERATOR_X: TwistField = curve::X;
pub const G2_GENERATOR_Y: TwistField = curve::Y;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config;

endomorphism::implement_curve!(TwistField);

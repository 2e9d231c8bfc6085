//! The Miller loop of the optimal ate pairing (Vercauteren, "Optimal pairings", 2010).
//!
//! One running point of the twist builds Σ cᵢ·πⁱ(Q) = O, for Frobenius π and short integers cᵢ.
//! It starts at the image of Q that `LOOP_START` names, and follows `LOOP_STEPS`. A step 0 doubles
//! it, and a step ±(i + 1) adds ±πⁱ(Q). The last addition is left out: its line is vertical, so it
//! lies in a subfield, which the final exponent maps to 1. cpinch checked that for a Q in G2 no
//! other step meets the identity or adds a point to itself.

use alloc::vec::Vec;

use ark_ec::AffineRepr;
use ark_ff::{AdditiveGroup, Field};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize, Compress, Read};
use ark_serialize::{SerializationError, Valid, Validate};

use crate::constants::{K, LOOP_START, LOOP_STEPS, THREE_B2, TWIST_DEGREE, TWIST_FROBENIUS, g2};
use crate::fields::mul_by_line;
use crate::{G1Affine, G1Projective, G2Affine, G2Projective, TargetField, TwistField};

/// The coefficients of y, x and 1 in a line on the twist. At a point of G1, its three terms are the
/// coefficients of w³, w² and 1 for a twist of type M, and of 1, w and w³ for type D.
pub(crate) type Line = [TwistField; 3];

#[derive(Clone, Debug, Default, PartialEq, Eq, CanonicalSerialize, CanonicalDeserialize)]
pub struct G1Prepared(pub G1Affine);

/// The lines of the loop for one point of G2, which serve for any number of pairings. Deserializing
/// cannot check that they come from a point, so take them only from a source that you trust.
#[derive(Clone, Debug, Default, PartialEq, Eq, CanonicalSerialize)]
pub struct G2Prepared {
    /// One for each step, or none for the identity.
    lines: Vec<Line>,
}

/// Returns the product of the loops of all the pairs, which share their squarings.
pub(super) fn product(a: &[G1Prepared], b: &[G2Prepared]) -> TargetField {
    assert_eq!(a.len(), b.len(), "a pairing needs as many points of G1 as of G2");
    let pairs = a.iter().zip(b).filter(|(_, q)| !q.lines.is_empty());
    let pairs = Vec::from_iter(pairs.filter_map(|(p, q)| Some((p.0.xy()?, &q.lines))));
    let mut f = TargetField::ONE;
    for (i, &step) in LOOP_STEPS.iter().enumerate() {
        if step == 0 && i > 0 {
            f.square_in_place();
        }
        for ((x, y), lines) in &pairs {
            let [of_y, of_x, constant] = &lines[i];
            let line =
                [of_y.mul_by_base_prime_field(y), of_x.mul_by_base_prime_field(x), *constant];
            mul_by_line(&mut f, line);
        }
    }
    f
}

/// The running point (x/z, y/z).
struct Running {
    x: TwistField,
    y: TwistField,
    z: TwistField,
}

impl Running {
    /// Doubles a point of y² = x³ + b, and returns the tangent.
    fn double_on_sextic_twist(&mut self) -> Line {
        let Self { x, y, z } = *self;
        let (xx, yy, zz) = (x.square(), y.square(), z.square());
        let two_yz = (y + z).square() - yy - zz;
        let e = THREE_B2.times(zz);
        let three_e = e.double() + e;
        let four_ee = e.double().square();
        self.x = ((x + y).square() - xx - yy) * (yy - three_e);
        self.y = (yy + three_e).square() - four_ee.double() - four_ee;
        self.z = (yy * two_yz).double().double();
        [-two_yz, xx.double() + xx, e - yy]
    }

    /// Doubles a point of y² = x³ + a·x, and returns the tangent.
    fn double_on_quartic_twist(&mut self) -> Line {
        let Self { x, y, z } = *self;
        let (xx, yy, zz) = (x.square(), y.square(), z.square());
        let two_yz = (y + z).square() - yy - zz;
        let two_xz = (x + z).square() - xx - zz;
        let azz = g2::A.times(zz);
        let (difference, sum) = (xx - azz, xx + azz);
        let square = difference.square();
        self.x = square * two_yz;
        self.y = difference * (sum.square().double() - square);
        self.z = two_yz.square() * two_yz;
        [-two_yz, xx.double() + sum, g2::A.times(two_xz) - yy]
    }

    /// Adds a point with another x, and returns the chord.
    fn add(&mut self, (x, y): (TwistField, TwistField)) -> Line {
        let (rise, run) = (y * self.z - self.y, x * self.z - self.x);
        let square = run.square();
        let (cube, old_x) = (square * run, square * self.x);
        let new_x = rise.square() * self.z - cube - old_x.double();
        self.x = run * new_x;
        self.y = TwistField::sum_of_products(&[rise, cube], &[old_x - new_x, -self.y]);
        self.z *= cube;
        let of_x = -rise;
        [run, of_x, -TwistField::sum_of_products(&[run, of_x], &[y, x])]
    }
}

impl From<G2Affine> for G2Prepared {
    fn from(point: G2Affine) -> Self {
        let frobenius = |(x, y): &(TwistField, TwistField)| {
            Some((x.frobenius_map(1) * TWIST_FROBENIUS[0], y.frobenius_map(1) * TWIST_FROBENIUS[1]))
        };
        let images = Vec::from_iter(core::iter::successors(point.xy(), frobenius).take(K / 2));
        if images.is_empty() {
            return Self::default();
        }
        let image = |step: i8| {
            let (x, y) = images[usize::from(step.unsigned_abs()) - 1];
            (x, if step < 0 { -y } else { y })
        };
        let (x, y) = image(LOOP_START);
        let mut running = Running { x, y, z: TwistField::ONE };
        let line = |&step: &i8| match (step, TWIST_DEGREE) {
            (0, 6) => running.double_on_sextic_twist(),
            (0, _) => running.double_on_quartic_twist(),
            _ => running.add(image(step)),
        };
        Self { lines: LOOP_STEPS.iter().map(line).collect() }
    }
}

impl From<G1Affine> for G1Prepared {
    fn from(point: G1Affine) -> Self {
        Self(point)
    }
}

macro_rules! prepare {
    ($Prepared:ty, $Affine:ty, $Projective:ty) => {
        impl From<&$Affine> for $Prepared {
            fn from(point: &$Affine) -> Self {
                Self::from(*point)
            }
        }

        impl From<$Projective> for $Prepared {
            fn from(point: $Projective) -> Self {
                Self::from(<$Affine>::from(point))
            }
        }

        impl From<&$Projective> for $Prepared {
            fn from(point: &$Projective) -> Self {
                Self::from(*point)
            }
        }
    };
}

prepare!(G1Prepared, G1Affine, G1Projective);
prepare!(G2Prepared, G2Affine, G2Projective);

impl Valid for G2Prepared {
    fn check(&self) -> Result<(), SerializationError> {
        let is_whole = self.lines.is_empty() || self.lines.len() == LOOP_STEPS.len();
        is_whole.then_some(()).ok_or(SerializationError::InvalidData)
    }
}

impl CanonicalDeserialize for G2Prepared {
    /// Checks the number of lines even without `validate`, since the loop relies on it.
    fn deserialize_with_mode<R: Read>(
        reader: R,
        compress: Compress,
        validate: Validate,
    ) -> Result<Self, SerializationError> {
        let prepared = Self { lines: Vec::deserialize_with_mode(reader, compress, validate)? };
        prepared.check().map(|()| prepared)
    }
}

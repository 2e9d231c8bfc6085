//! Multiples of points, with half the doublings.
//!
//! The curve and its twist have an automorphism φ. It is (x, y) ↦ (ζ·x, y) with ζ of order 3 if
//! a = 0, and (x, y) ↦ (−x, ζ·y) with ζ of order 4 if b = 0. Each has the ζ for which φ multiplies
//! its group of order r by λ.

use alloc::vec::Vec;

use ark_ec::scalar_mul::glv::GLVConfig;
use ark_ec::short_weierstrass::{Affine, Projective};
use ark_ff::{AdditiveGroup, BigInteger, BitIteratorLE, PrimeField, Zero};

use crate::Fr;
use crate::constants::TWIST_DEGREE;

/// An integer in base 2, least significant digit first. Each digit is 0 or odd, of either sign.
pub(crate) type Digits<'a> = &'a [i8];

/// Implements the traits of a curve for `Config`, with the constants of the module `curve`.
macro_rules! implement_curve {
    ($field:ty) => {
        impl CurveConfig for Config {
            type BaseField = $field;
            type ScalarField = Fr;

            const COFACTOR: &[u64] = curve::COFACTOR;
            const COFACTOR_INV: Fr = curve::COFACTOR_INVERSE;
        }

        impl SWCurveConfig for Config {
            // (0, 0) is a point of the curve if b = 0, so it cannot stand for the identity.
            type ZeroFlag = bool;

            const COEFF_A: $field = curve::A.value;
            const COEFF_B: $field = curve::B;
            const GENERATOR: Affine<Self> = Affine::new_unchecked(curve::X, curve::Y);

            #[inline(always)]
            fn mul_by_a(x: $field) -> $field {
                curve::A.times(x)
            }

            /// The kernel of `GROUP_TEST` has r points, so this is exact whatever the cofactor.
            fn is_in_correct_subgroup_assuming_on_curve(point: &Affine<Self>) -> bool {
                Self::cofactor_is_one() || endomorphism::kills(constants::GROUP_TEST, point)
            }

            /// Maps the curve onto the group. The result is not that of `mul_by_cofactor`.
            fn clear_cofactor(point: &Affine<Self>) -> Affine<Self> {
                endomorphism::image(curve::COFACTOR_MAP, &(*point).into()).into()
            }

            fn mul_projective(point: &Projective<Self>, n: &[u64]) -> Projective<Self> {
                endomorphism::multiple(point, n)
            }

            fn mul_affine(point: &Affine<Self>, n: &[u64]) -> Projective<Self> {
                endomorphism::multiple(&(*point).into(), n)
            }
        }

        impl GLVConfig for Config {
            const ENDO_COEFFS: &[$field] = &[curve::ZETA];
            const LAMBDA: Fr = constants::LAMBDA;
            const SCALAR_DECOMP_COEFFS: [(bool, <Fr as ark_ff::PrimeField>::BigInt); 4] =
                constants::GLV_BASIS;

            fn endomorphism(point: &Projective<Self>) -> Projective<Self> {
                let [x, y] = endomorphism::phi::<Self>(point.x, point.y);
                Projective::new_unchecked(x, y, point.z)
            }

            fn endomorphism_affine(point: &Affine<Self>) -> Affine<Self> {
                let mut image = *point;
                [image.x, image.y] = endomorphism::phi::<Self>(point.x, point.y);
                image
            }
        }
    };
}
pub(super) use implement_curve;

pub(super) fn phi<C: GLVConfig>(x: C::BaseField, y: C::BaseField) -> [C::BaseField; 2] {
    let zeta = C::ENDO_COEFFS[0];
    if TWIST_DEGREE == 6 { [x * zeta, y] } else { [-x, y * zeta] }
}

/// Returns how many odd multiples 1, 3, 5, … the digits call for.
pub(super) fn table_len(digits: Digits) -> usize {
    digits.iter().map(|digit| usize::from(digit.unsigned_abs()).div_ceil(2)).max().unwrap_or(0)
}

/// Returns a·P + b·φ(P), for any point P of the curve.
pub(super) fn image<C: GLVConfig>([a, b]: [Digits; 2], point: &Projective<C>) -> Projective<C> {
    let mut multiples = alloc::vec![*point];
    let len = table_len(a).max(table_len(b));
    if len > 1 {
        let double = point.double();
        (1..len).for_each(|i| multiples.push(multiples[i - 1] + double));
    }
    let images = Vec::from_iter(multiples[..table_len(b)].iter().map(C::endomorphism));
    let mut sum = Projective::ZERO;
    for i in (0..a.len().max(b.len())).rev() {
        sum.double_in_place();
        for (digits, table) in [(a, &multiples), (b, &images)] {
            match digits.get(i) {
                None | Some(0) => {}
                Some(&digit @ 1..) => sum += &table[digit as usize / 2],
                Some(&digit) => sum -= &table[-digit as usize / 2],
            }
        }
    }
    sum
}

pub(super) fn kills<C: GLVConfig>(map: [Digits; 2], point: &Affine<C>) -> bool {
    image(map, &(*point).into()).is_zero()
}

/// Returns n·P. Splitting n as a + b·λ modulo r, after Gallant, Lambert and Vanstone, is right only
/// inside the group. So the n that are meant for other points are not split: the cofactor, any
/// n ≥ r, and any n of at most half the bits of r.
pub(super) fn multiple<C>(point: &Projective<C>, n: &[u64]) -> Projective<C>
where
    C: GLVConfig<ScalarField = Fr>,
{
    let n = &n[..n.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)];
    let mut padded = <Fr as PrimeField>::BigInt::zero();
    let scalar = padded.0.get_mut(..n.len()).map(|words| words.copy_from_slice(n));
    let is_split = n != C::COFACTOR && padded.num_bits() > Fr::MODULUS_BIT_SIZE / 2;
    match scalar.filter(|()| is_split).and_then(|()| Fr::from_bigint(padded)) {
        Some(scalar) => {
            let (a, b) = C::scalar_decomposition(scalar);
            let [a, b] = [a, b].map(|(is_positive, n)| digits(&n.into_bigint().0, is_positive));
            image([&a, &b], point)
        }
        None => image([&digits(n, true), &[]], point),
    }
}

/// Returns the non-adjacent form of ±n, with a window that suits its length.
fn digits(n: &[u64], is_positive: bool) -> Vec<i8> {
    let bits = Vec::from_iter(BitIteratorLE::without_trailing_zeros(n));
    let width = match bits.len() {
        0..=24 => 2,
        25..=72 => 4,
        _ => 5,
    };
    let (mut digits, mut carry) = (Vec::with_capacity(bits.len() + width), 0);
    while digits.len() < bits.len() || carry == 1 {
        let rest = bits.get(digits.len()..).unwrap_or_default();
        let window = rest.iter().take(width).rfold(0, |sum, &bit| 2 * sum + i8::from(bit)) + carry;
        if window % 2 == 0 {
            digits.push(0);
        } else {
            carry = window >> (width - 1);
            let digit = window - (carry << width);
            digits.push(if is_positive { digit } else { -digit });
            digits.resize(digits.len() + width - 1, 0);
        }
    }
    digits
}

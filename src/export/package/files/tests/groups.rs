//! The uses of the endomorphism, against plain doubling and adding.

use alloc::vec::Vec;

use ark_ec::scalar_mul::double_and_add_affine as plain_multiple;
use ark_ec::short_weierstrass::{Affine, SWCurveConfig};
use ark_ec::{AffineRepr, CurveGroup, PrimeGroup};
use ark_ff::{AdditiveGroup, Field, PrimeField, UniformRand, Zero};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};

use super::integer;
use crate::{Fr, g1, g2};

/// Returns random points of the whole curve.
fn points<C: SWCurveConfig>() -> impl Iterator<Item = Affine<C>> {
    let mut random = ark_std::test_rng();
    let point = move || {
        let (x, is_greatest) = (C::BaseField::rand(&mut random), bool::rand(&mut random));
        Affine::get_point_from_x_unchecked(x, is_greatest)
    };
    core::iter::repeat_with(point).flatten()
}

fn is_in_the_group<C: SWCurveConfig>(point: &Affine<C>) -> bool {
    plain_multiple(point, Fr::MODULUS).is_zero()
}

fn check_multiples<C: SWCurveConfig<ScalarField = Fr>>() {
    let random = &mut ark_std::test_rng();
    let scalars = [Fr::ZERO, Fr::ONE, Fr::NEG_ONE].into_iter();
    for (n, point) in scalars.chain((0..20).map(|_| Fr::rand(random))).zip(points::<C>()) {
        let inside = plain_multiple(&point, C::COFACTOR).into_affine();
        assert_eq!(inside * n, plain_multiple(&inside, n.into_bigint()));
        assert_eq!(inside.into_group() * n, inside * n);
        assert!((Affine::<C>::zero() * n).is_zero());

        let (r, n) = (integer(&Fr::MODULUS.0), integer(&n.into_bigint().0));
        let short = &n >> r.bits().div_ceil(2);
        let long = [&r * integer(C::COFACTOR), &r + n, (r.clone() << 128) - 1u8];
        for n in [integer(C::COFACTOR), r, short].into_iter().chain(long) {
            let words = [n.to_u64_digits(), alloc::vec![0]].concat();
            assert_eq!(point.mul_bigint(&words), plain_multiple(&point, &words));
            assert_eq!(point.into_group().mul_bigint(&words), point.mul_bigint(&words));
        }
    }
}

#[test]
fn multiples_are_right_inside_the_group_and_outside() {
    check_multiples::<g1::Config>();
    check_multiples::<g2::Config>();
}

fn check_membership<C: SWCurveConfig>() {
    let mut images = Vec::new();
    for point in points::<C>().take(20).chain([Affine::zero(), C::GENERATOR]) {
        assert_eq!(point.is_in_correct_subgroup_assuming_on_curve(), is_in_the_group(&point));
        let image = point.clear_cofactor();
        assert!(image.is_on_curve() && is_in_the_group(&image));
        assert!(image.is_in_correct_subgroup_assuming_on_curve());
        images.push(image);
    }
    assert!(images.last().is_some_and(|of_the_generator| !of_the_generator.is_zero()));
}

#[test]
fn the_subgroup_check_is_exact_and_the_cofactor_is_cleared() {
    check_membership::<g1::Config>();
    check_membership::<g2::Config>();
}

/// Tries points whose orders are the powers of each prime below 2^16 that divides the cofactor.
fn check_small_orders<C: SWCurveConfig>() {
    let mut unfactored = integer(C::COFACTOR);
    for prime in 2..1u64 << 16 {
        let mut others = integer(C::COFACTOR) * integer(&Fr::MODULUS.0);
        if !(&unfactored % prime).is_zero() {
            continue;
        }
        while (&unfactored % prime).is_zero() {
            (unfactored, others) = (unfactored / prime, others / prime);
        }
        let others = others.to_u64_digits();
        let multiples = points::<C>().map(|point| plain_multiple(&point, &others).into_affine());
        for mut point in multiples.filter(|point| !point.is_zero()).take(4) {
            while !point.is_zero() {
                for outside in [point, (point + C::GENERATOR).into_affine()] {
                    assert!(!outside.is_in_correct_subgroup_assuming_on_curve());
                    let mut bytes = Vec::new();
                    outside.serialize_compressed(&mut bytes).unwrap();
                    assert!(Affine::<C>::deserialize_compressed(&bytes[..]).is_err());
                }
                assert!(point.clear_cofactor().is_zero());
                point = plain_multiple(&point, [prime]).into_affine();
            }
        }
    }
}

#[test]
fn points_of_small_order_are_refused() {
    check_small_orders::<g1::Config>();
    check_small_orders::<g2::Config>();
}

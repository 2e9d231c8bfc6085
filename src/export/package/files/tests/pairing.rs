//! The pairing, against its definition and against a value from cpinch's own arithmetic.

use alloc::vec::Vec;

use ark_ec::pairing::{MillerLoopOutput, Pairing, PairingOutput};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{AdditiveGroup, BitIteratorBE, Field, PrimeField, UniformRand, Zero};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};

use super::integer;
use crate::constants::{K, KNOWN_ANSWER, TATE_POWER, TWIST_IS_M, g1};
use crate::{Curve, Fq, Fr, G1Affine, G2Affine, G2Prepared, TargetField, TwistField};

fn target(coefficients: impl Iterator<Item = Fq>) -> TargetField {
    let padded = coefficients.chain(core::iter::repeat(Fq::ZERO)).take(K);
    TargetField::from_base_prime_field_elems(padded).unwrap()
}

/// The reduced Tate pairing of Q and P, with affine points over the target field.
fn tate(q: G2Affine, p: G1Affine) -> TargetField {
    let w = target((0..K).map(|i| Fq::from(i == K / 2)));
    let scale = if TWIST_IS_M { w.inverse().unwrap() } else { w };
    let embedded = |c: TwistField| target(c.to_base_prime_field_elements());
    let q = (embedded(q.x) * scale.square(), embedded(q.y) * scale.pow([3]));
    let [x, y, a] = [p.x, p.y, g1::A.value].map(TargetField::from_base_prime_field);

    let (mut f, mut t) = (TargetField::ONE, q);
    for bit in BitIteratorBE::without_leading_zeros(Fr::MODULUS).skip(1) {
        f.square_in_place();
        for u in [t, q].into_iter().take(1 + usize::from(bit)) {
            if u == (t.0, -t.1) {
                f *= x - t.0;
                continue;
            }
            let slope = if u == t {
                (t.0.square() * TargetField::from(3u8) + a) / t.1.double()
            } else {
                (u.1 - t.1) / (u.0 - t.0)
            };
            let sum_x = slope.square() - t.0 - u.0;
            f *= (y - t.1 - slope * (x - t.0)) / (x - sum_x);
            t = (sum_x, slope * (t.0 - sum_x) - t.1);
        }
    }
    let exponent = (integer(&Fq::MODULUS.0).pow(K as u32) - 1u8) / integer(&Fr::MODULUS.0);
    f.pow(exponent.to_u64_digits())
}

fn random_pairs(count: usize) -> (Vec<G1Affine>, Vec<G2Affine>) {
    let random = &mut ark_std::test_rng();
    let scalars = core::iter::repeat_with(|| [Fr::rand(random), Fr::rand(random)]);
    let pair = |[m, n]: [Fr; 2]| {
        ((G1Affine::generator() * m).into_affine(), (G2Affine::generator() * n).into_affine())
    };
    scalars.filter(|scalars| !scalars.contains(&Fr::ZERO)).take(count).map(pair).unzip()
}

#[test]
fn the_generators_give_the_known_answer() {
    let value = Curve::pairing(G1Affine::generator(), G2Affine::generator());
    assert_eq!(value.0, target(KNOWN_ANSWER.iter().copied()));
    assert!(!value.is_zero());
}

#[test]
fn the_fast_loop_gives_a_power_of_the_plain_one() {
    let (a, b) = random_pairs(3);
    for (p, q) in a.into_iter().zip(b) {
        assert_eq!(Curve::pairing(p, q).0, tate(q, p).pow(TATE_POWER.into_bigint()));
    }
}

#[test]
fn a_product_of_any_number_of_pairs_is_right() {
    let (a, b) = random_pairs(9);
    let mut product = PairingOutput::<Curve>::ZERO;
    for count in 0..a.len() {
        assert_eq!(Curve::multi_pairing(&a[..count], &b[..count]), product);
        product += Curve::pairing(a[count], b[count]);
    }
}

#[test]
fn the_identity_gives_one() {
    let (p, q) = (G1Affine::generator(), G2Affine::generator());
    let (zero1, zero2) = (G1Affine::zero(), G2Affine::zero());
    for (a, b) in [(p, zero2), (zero1, q), (zero1, zero2)] {
        assert_eq!(Curve::pairing(a, b).0, TargetField::ONE);
        assert_eq!(Curve::multi_pairing([a, p], [b, q]), Curve::pairing(p, q));
    }
    assert!(Curve::final_exponentiation(MillerLoopOutput(TargetField::ZERO)).is_none());
}

#[test]
fn a_prepared_point_is_read_back_only_whole() {
    for prepared in [G2Affine::zero(), G2Affine::generator()].map(G2Prepared::from) {
        let mut bytes = Vec::new();
        prepared.serialize_compressed(&mut bytes).unwrap();
        assert_eq!(G2Prepared::deserialize_compressed(&bytes[..]).unwrap(), prepared);
    }
    let mut bytes = Vec::new();
    let lines = alloc::vec![[TwistField::ONE; 3]; crate::constants::LOOP_STEPS.len() + 1];
    lines.serialize_compressed(&mut bytes).unwrap();
    assert!(G2Prepared::deserialize_compressed_unchecked(&bytes[..]).is_err());
}

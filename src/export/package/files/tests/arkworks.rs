//! The test templates of arkworks.

use ark_algebra_test_templates::{test_field, test_group, test_pairing};

use crate::{Curve, Fq, Fr, G1Projective, G2Projective, TargetField, TwistField};

test_field!(100; fr; Fr; mont_prime_field);
test_field!(100; fq; Fq; mont_prime_field);
test_field!(20; twist_field; TwistField);
test_field!(10; target_field; TargetField);
test_group!(10; g1; G1Projective; sw);
test_group!(10; g2; G2Projective; sw);
test_group!(10; gt; ark_ec::pairing::PairingOutput<Curve>; msm);
test_pairing!(pairing; crate::Curve);

#[test]
fn glv() {
    fn check<C: ark_ec::scalar_mul::glv::GLVConfig>() {
        use ark_algebra_test_templates::glv;
        glv::glv_scalar_decomposition::<C>();
        glv::glv_endomorphism_eigenvalue::<C>();
        glv::glv_projective::<C>();
        glv::glv_affine::<C>();
    }
    check::<crate::g1::Config>();
    check::<crate::g2::Config>();
}

//! Tests Groth16 on the modules and crates that `tests/arkworks.sh` exports next to a copy of this file.
#![deny(warnings)]

pub mod four_negative;
pub mod four_positive;
pub mod six_negative;
pub mod six_positive;

use ark_ec::{AffineRepr, pairing::Pairing};
use ark_ff::Field;
use ark_groth16::{Groth16, Proof};
use ark_relations::gr1cs::{ConstraintSynthesizer, ConstraintSystemRef, SynthesisError};
use ark_relations::lc;
use ark_snark::SNARK;
use ark_std::rand::{SeedableRng, rngs::StdRng};

/// A circuit that proves knowledge of a square root of the public input.
#[derive(Clone, Copy)]
struct SquareRoot<F>(F);

impl<F: Field> ConstraintSynthesizer<F> for SquareRoot<F> {
    fn generate_constraints(self, system: ConstraintSystemRef<F>) -> Result<(), SynthesisError> {
        let root = system.new_witness_variable(|| Ok(self.0))?;
        let square = system.new_input_variable(|| Ok(self.0.square()))?;
        system.enforce_r1cs_constraint(|| lc!() + root, || lc!() + root, || lc!() + square)
    }
}

/// Proves knowledge of a square root of 49. Checks that the proof is accepted for 49, and that it is
/// rejected without a panic for 50, or when one of its points is replaced by the identity.
pub fn check_groth16<E: Pairing>() -> Result<(), SynthesisError> {
    // A fixed seed suits a test. A real setup or proof needs the system's randomness.
    let random = &mut StdRng::seed_from_u64(1);
    let circuit = SquareRoot(E::ScalarField::from(7u8));
    let (proving_key, verifying_key) = Groth16::<E>::circuit_specific_setup(circuit, random)?;
    let proof = Groth16::<E>::prove(&proving_key, circuit, random)?;
    let key = Groth16::<E>::process_vk(&verifying_key)?;
    let accepts = |square: u8, proof: &Proof<E>| {
        Groth16::<E>::verify_with_processed_vk(&key, &[square.into()], proof)
    };
    assert!(accepts(49, &proof)?);
    assert!(!accepts(50, &proof)?);
    assert!(!accepts(49, &Proof { a: E::G1Affine::zero(), ..proof })?);
    assert!(!accepts(49, &Proof { b: E::G2Affine::zero(), ..proof })?);
    Ok(())
}

#[test]
fn groth16_works_for_k_4() {
    check_groth16::<four_negative::Curve>().unwrap();
    check_groth16::<four_positive::Curve>().unwrap();
}

#[test]
fn groth16_works_for_k_6() {
    check_groth16::<six_negative::Curve>().unwrap();
    check_groth16::<six_positive::Curve>().unwrap();
}

#[test]
fn groth16_works_for_the_crates() {
    check_groth16::<k4::Curve>().unwrap();
    check_groth16::<k6::Curve>().unwrap();
    check_groth16::<k8::Curve>().unwrap();
    check_groth16::<k12::Curve>().unwrap();
}

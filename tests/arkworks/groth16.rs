//! A Groth16 proof on each curve that `tests/arkworks.sh` exports beside this file.
#![deny(warnings)]

pub mod four_negative;
pub mod four_positive;
pub mod six_negative;
pub mod six_positive;

use ark_ec::pairing::Pairing;
use ark_ff::Field;
use ark_groth16::Groth16;
use ark_relations::gr1cs::{ConstraintSynthesizer, ConstraintSystemRef, SynthesisError};
use ark_relations::lc;
use ark_snark::SNARK;
use ark_std::rand::{SeedableRng, rngs::StdRng};

/// The claim to know a square root of the public input.
#[derive(Clone, Copy)]
struct SquareRoot<F>(F);

impl<F: Field> ConstraintSynthesizer<F> for SquareRoot<F> {
    fn generate_constraints(self, system: ConstraintSystemRef<F>) -> Result<(), SynthesisError> {
        let root = system.new_witness_variable(|| Ok(self.0))?;
        let square = system.new_input_variable(|| Ok(self.0.square()))?;
        system.enforce_r1cs_constraint(|| lc!() + root, || lc!() + root, || lc!() + square)
    }
}

/// Whether a proof for the root 7 is accepted for this square.
pub fn accepts<E: Pairing>(square: u8) -> Result<bool, SynthesisError> {
    // A fixed seed suits a test. A real set-up or proof needs the system's randomness.
    let random = &mut StdRng::seed_from_u64(1);
    let circuit = SquareRoot(E::ScalarField::from(7u8));
    let (proving_key, verifying_key) = Groth16::<E>::circuit_specific_setup(circuit, random)?;
    let proof = Groth16::<E>::prove(&proving_key, circuit, random)?;
    Groth16::<E>::verify(&verifying_key, &[square.into()], &proof)
}

#[test]
fn a_true_claim_is_accepted_and_a_false_one_is_not() {
    for accepts in [
        accepts::<four_negative::Curve>,
        accepts::<four_positive::Curve>,
        accepts::<six_negative::Curve>,
        accepts::<six_positive::Curve>,
    ] {
        assert_eq!([49, 50].map(|square| accepts(square).unwrap()), [true, false]);
    }
}

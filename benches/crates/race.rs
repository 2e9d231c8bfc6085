//! The program of `benches/crates.sh`. It prints each time over that of the hand-made crate.

use std::hint::black_box;
use std::time::{Duration, Instant};

use ark_ec::{AffineRepr, pairing::Pairing};
use ark_ff::{Field, UniformRand};
use ark_groth16::Groth16;
use ark_relations::gr1cs::{ConstraintSynthesizer, ConstraintSystemRef, SynthesisError};
use ark_relations::lc;
use ark_snark::SNARK;
use ark_std::rand::{SeedableRng, rngs::StdRng};

type Operations = Vec<(String, Box<dyn FnMut()>)>;

/// A thousand squarings, whose result is public.
#[derive(Clone, Copy)]
struct Squarings<F>(F);

impl<F: Field> Squarings<F> {
    const LENGTH: usize = 1000;

    fn result(self) -> F {
        (0..Self::LENGTH).fold(self.0, |x, _| x.square())
    }
}

impl<F: Field> ConstraintSynthesizer<F> for Squarings<F> {
    fn generate_constraints(self, system: ConstraintSystemRef<F>) -> Result<(), SynthesisError> {
        let (mut value, mut x) = (self.0, system.new_witness_variable(|| Ok(self.0))?);
        for i in 1..=Self::LENGTH {
            value.square_in_place();
            let square = match i == Self::LENGTH {
                true => system.new_input_variable(|| Ok(value))?,
                false => system.new_witness_variable(|| Ok(value))?,
            };
            system.enforce_r1cs_constraint(|| lc!() + x, || lc!() + x, || lc!() + square)?;
            x = square;
        }
        Ok(())
    }
}

fn named<T>(name: &str, mut work: impl FnMut() -> T + 'static) -> (String, Box<dyn FnMut()>) {
    (name.into(), Box::new(move || drop(black_box(work()))))
}

fn of_group<G: AffineRepr>(group: &str) -> Operations {
    let random = &mut StdRng::seed_from_u64(1);
    let (point, n) = (G::rand(random), G::ScalarField::rand(random));
    vec![
        named(&format!("`*` in {group}"), move || black_box(point) * n),
        named(&format!("subgroup check in {group}"), move || black_box(point).check().unwrap()),
        named(&format!("`clear_cofactor` in {group}"), move || black_box(point).clear_cofactor()),
    ]
}

fn operations<E: Pairing>() -> Operations {
    let mut random = StdRng::seed_from_u64(1);
    let (p, q) = (E::G1Affine::rand(&mut random), E::G2Affine::rand(&mut random));
    let circuit = Squarings(E::ScalarField::from(3u8));
    let (key, verifying_key) = Groth16::<E>::circuit_specific_setup(circuit, &mut random).unwrap();
    let proof = Groth16::<E>::prove(&key, circuit, &mut random).unwrap();
    let (prepared, input) = (Groth16::<E>::process_vk(&verifying_key).unwrap(), [circuit.result()]);
    let mut other_random = random.clone();
    let mut all = vec![
        named("pairing", move || E::pairing(black_box(p), q)),
        named("Groth16 set-up", move || Groth16::<E>::circuit_specific_setup(circuit, &mut random)),
        named("Groth16 proof", move || Groth16::<E>::prove(&key, circuit, &mut other_random)),
        named("Groth16 verification", move || {
            assert!(Groth16::<E>::verify_with_processed_vk(&prepared, &input, &proof).unwrap())
        }),
    ];
    all.extend(of_group::<E::G1Affine>("G1"));
    all.extend(of_group::<E::G2Affine>("G2"));
    all
}

/// Alternates between the two crates for two seconds, and takes the least time of each.
fn race(curve: &str, written: Operations, hand_made: Operations) {
    for ((name, mut ours), (_, mut theirs)) in written.into_iter().zip(hand_made) {
        let (started, mut least) = (Instant::now(), [f64::MAX; 2]);
        while started.elapsed() < Duration::from_secs(2) {
            for (least, work) in least.iter_mut().zip([&mut ours, &mut theirs]) {
                let start = Instant::now();
                work();
                *least = least.min(start.elapsed().as_secs_f64() * 1e3);
            }
        }
        let [ours, theirs] = least;
        println!("| {curve} | {name} | {ours:.3} ms | {theirs:.3} ms | {:.2} |", ours / theirs);
    }
}

fn main() {
    println!("| curve | operation | written | hand-made | ratio |\n|---|---|---|---|---|");
    race("BW6-761", operations::<outer::Curve>(), operations::<ark_bw6_761::BW6_761>());
    race("BLS12-381", operations::<bls::Curve>(), operations::<ark_bls12_381::Bls12_381>());
}

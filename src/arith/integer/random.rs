//! Seeded draws of integers. Users publish seeds, so what a seed draws must never change.

use num_bigint::BigUint;
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone)]
pub(crate) struct Random(ChaCha20Rng);

impl Random {
    /// The streams of a seed are independent.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha20Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self(generator)
    }

    /// From 256 bits of true randomness.
    pub fn from_key(key: [u8; 32]) -> Self {
        Self(ChaCha20Rng::from_seed(key))
    }

    /// A stream that depends on every bit of some numbers, so that whoever chooses them cannot also
    /// choose what it draws. Each piece of a number is mixed into the key of the next stream.
    pub fn from_numbers(numbers: &[&BigUint]) -> Self {
        let mut random = Self::new(0, 0);
        for number in numbers {
            for piece in number.to_bytes_le().chunks(32) {
                let mut key = [0; 32];
                random.0.fill_bytes(&mut key);
                key.iter_mut().zip(piece).for_each(|(key, byte)| *key ^= byte);
                random = Self::from_key(key);
            }
        }
        random
    }

    /// Uniform to within 2^-120, for a bound above 0.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        let mut bytes = vec![0; bound.bits() as usize / 8 + 16];
        self.0.fill_bytes(&mut bytes);
        BigUint::from_bytes_le(&bytes) % bound
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A position in a list that is not empty.
    pub fn index(&mut self, len: usize) -> usize {
        (self.word() % len as u64) as usize
    }
}

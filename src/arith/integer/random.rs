//! A seeded random generator of integers. Users publish their seeds, so the output for a given seed
//! must never change.

use num_bigint::BigUint;
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone)]
pub(crate) struct Random(ChaCha20Rng);

impl Random {
    /// Different streams of a seed are independent.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha20Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self(generator)
    }

    /// The key should be truly random.
    pub fn from_key(key: [u8; 32]) -> Self {
        Self(ChaCha20Rng::from_seed(key))
    }

    /// Creates a generator whose output depends on every bit of `numbers`, so that whoever chooses
    /// the numbers cannot also choose the output. Each 32-byte chunk of each number is XORed into a
    /// key drawn from the current generator, and that key starts the next generator.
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

    /// Returns a random integer in 0..`bound`, with a bias below 2^-120. `bound` must be positive.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        let mut bytes = vec![0; bound.bits() as usize / 8 + 16];
        self.0.fill_bytes(&mut bytes);
        BigUint::from_bytes_le(&bytes) % bound
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A random index in 0..`len`, for `len` > 0.
    pub fn index(&mut self, len: usize) -> usize {
        (self.word() % len as u64) as usize
    }
}

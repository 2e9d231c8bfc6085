mod arkworks;
mod groups;
mod pairing;

use ark_algebra_test_templates::num_bigint::BigUint;

fn integer(words: &[u64]) -> BigUint {
    words.iter().rfold(BigUint::ZERO, |sum, &word| (sum << 64) + word)
}

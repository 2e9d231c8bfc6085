//! A finite arithmetic progression of big integers.

use num_bigint::BigUint;

/// The numbers `first + j·spacing`, for j below `len`.
pub(crate) struct Progression {
    first: BigUint,
    spacing: BigUint,
    pub len: BigUint,
}

impl Progression {
    /// The numbers from `least` to `most` that are ≡ `residue` modulo the spacing.
    pub fn between(least: &BigUint, most: &BigUint, residue: &BigUint, spacing: &BigUint) -> Self {
        let first = least + (residue + spacing - least % spacing) % spacing;
        let len = if first > *most { BigUint::ZERO } else { (most - &first) / spacing + 1u8 };
        Self { first, spacing: spacing.clone(), len }
    }

    pub fn term(&self, j: &BigUint) -> BigUint {
        &self.first + j * &self.spacing
    }
}

//! The prime field F_q, on words of a fixed capacity.

use num_bigint::BigUint;

use super::traits::{Field, Ring};
use crate::arith::modular::{Modulus, Wide};

/// F_q for an odd prime q of at most `N` words. Its elements are in Montgomery's form.
#[derive(Clone)]
pub(crate) struct PrimeField<const N: usize> {
    pub(super) modulus: Modulus<N>,
    q: BigUint,
}

impl<const N: usize> PrimeField<N> {
    pub fn new(q: &BigUint) -> Self {
        Self { modulus: Modulus::of(q), q: q.clone() }
    }

    /// The element that an integer below q stands for.
    pub fn of(&self, n: &BigUint) -> Wide<N> {
        debug_assert!(*n < self.q, "the integer is reduced");
        self.modulus.residue_of(n)
    }

    /// The integer below q that an element stands for.
    pub fn integer(&self, a: &Wide<N>) -> BigUint {
        self.modulus.integer(a)
    }
}

impl<const N: usize> Ring for PrimeField<N> {
    type Element = Wide<N>;

    fn zero(&self) -> Wide<N> {
        Wide::ZERO
    }

    fn add(&self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        self.modulus.add(a, b)
    }

    fn sub(&self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        self.modulus.sub(a, b)
    }

    fn mul(&self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        self.modulus.mul(a, b)
    }

    fn square(&self, a: &Wide<N>) -> Wide<N> {
        self.modulus.square(a)
    }

    fn is_zero(&self, a: &Wide<N>) -> bool {
        a.0[..self.modulus.len()].iter().all(|&word| word == 0)
    }
}

impl<const N: usize> Field for PrimeField<N> {
    fn one(&self) -> Wide<N> {
        self.modulus.one
    }

    fn inverse(&self, a: &Wide<N>) -> Wide<N> {
        debug_assert!(!self.is_zero(a), "0 has no inverse");
        self.modulus.inverse(a)
    }

    fn element(&self, coefficients: &[BigUint]) -> Wide<N> {
        coefficients.first().map_or(Wide::ZERO, |n| self.of(n))
    }

    fn coefficients(&self, a: &Wide<N>) -> Vec<BigUint> {
        vec![self.integer(a)]
    }
}

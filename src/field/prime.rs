//! The prime field F_q, with elements stored in fixed-capacity arrays of words.

use num_bigint::BigUint;

use super::traits::{Field, Ring};
use crate::arith::modular::{Modulus, Wide, words};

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

    /// Converts an integer below q to a field element.
    pub fn of(&self, n: &BigUint) -> Wide<N> {
        debug_assert!(*n < self.q, "the integer is reduced");
        self.modulus.residue_of(n)
    }

    /// Returns c·a, for an integer c of up to 48 bits. This is much cheaper than a full
    /// multiplication.
    pub fn scaled(&self, a: &Wide<N>, c: u64) -> Wide<N> {
        self.modulus.scaled(a, c)
    }

    /// Converts a field element to its integer representative in 0..q.
    pub fn integer(&self, a: &Wide<N>) -> BigUint {
        self.modulus.integer(a)
    }
}

impl<const N: usize> Ring for PrimeField<N> {
    type Element = Wide<N>;
    // `convolution` reduces a whole sum of products only once, which favours the schoolbook method.
    const SHORT_POLYNOMIAL: usize = 13;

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

    fn add_to(&self, sum: &mut Wide<N>, a: &Wide<N>) {
        words::add_modulo(&mut sum.0[..self.modulus.len()], &a.0, self.modulus.words());
    }

    fn subtract_from(&self, difference: &mut Wide<N>, a: &Wide<N>) {
        words::sub_modulo(&mut difference.0[..self.modulus.len()], &a.0, self.modulus.words());
    }

    fn convolution(&self, a: &[Wide<N>], b: &[Wide<N>]) -> Wide<N> {
        self.modulus.sum_of_products(a.iter().zip(b.iter().rev()))
    }

    fn square(&self, a: &Wide<N>) -> Wide<N> {
        self.modulus.square(a)
    }

    fn is_zero(&self, a: &Wide<N>) -> bool {
        a.0[..self.modulus.len()].iter().all(|&word| word == 0)
    }
}

impl<const N: usize> Field for PrimeField<N> {
    fn characteristic(&self) -> &BigUint {
        &self.q
    }

    fn degree(&self) -> usize {
        1
    }

    fn frobenius(&self, a: &Wide<N>) -> Wide<N> {
        *a
    }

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

//! Products of polynomials with long coefficients, in quasi-linear time.
//!
//! The coefficients are reduced modulo some primes p_i just below 2^50, whose product M is more than
//! four times any coefficient c of the result. Modulo each the product is a number-theoretic
//! transform. The Chinese remainder theorem then gives c back: with y_i ≡ c/(M/p_i) modulo p_i,
//!
//! c = Σ y_i·(M/p_i) − α·M, where α is Σ y_i/p_i rounded to the nearest integer.
//!
//! That is linear in M/p_i and M. So a caller who wants only c mod q has those reduced beforehand.

mod primes;
mod transform;

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_modular::ModularUnaryOps;

pub(crate) use transform::{Coefficient, Spectrum};

use super::integer::residue;
use super::kernel::Kernel;
use super::lanes::{FLOAT_BITS, OnWords};
use transform::{Plan, Transformer};

/// Σ y_i/p_i is taken in fixed point with so many places. Each term is then out by less than 2^-50,
/// and the true sum is within 1/4 of an integer, so the rounding is exact.
const FRACTION_BITS: u32 = 100;

pub(crate) struct Convolver {
    transformer: Box<dyn Transformer>,
    /// ⌊2^100/p_i⌋.
    reciprocals: Vec<u64>,
    /// For each word of a result, that word of the image of each M/p_i, and then of −M.
    images: Vec<Vec<u64>>,
}

impl Convolver {
    /// For products whose coefficients are below 2^`bits` in size, in transforms of up to `longest`
    /// places. A coefficient c comes back as the sum, modulo 2^(64·`words`), of small multiples of
    /// some values of `image`. For an additive `image`, that sum stands for the image of c.
    pub fn new(
        bits: u64,
        longest: usize,
        words: usize,
        image: impl Fn(BigInt) -> BigUint,
        kernel: Kernel,
    ) -> Self {
        // Two bits make M four times c. The third covers all that the primes fall short of 2^50.
        let primes = primes::first((bits + 3).div_ceil(FLOAT_BITS) as usize);
        let product: BigUint = primes.iter().map(|prime| BigUint::from(prime.p)).product();
        let cofactors = Vec::from_iter(primes.iter().map(|prime| &product / prime.p));
        let weight = |(prime, cofactor): (&primes::Prime, _)| {
            residue(cofactor, prime.p).invm(&prime.p).expect("the primes differ")
        };
        let weights = Vec::from_iter(primes.iter().zip(&cofactors).map(weight));
        let terms = cofactors.into_iter().map(BigInt::from).chain([-BigInt::from(product)]);
        let terms = Vec::from_iter(terms.map(|term| image(term).to_u64_digits()));
        let word_of_each =
            |word| Vec::from_iter(terms.iter().map(|term| term.get(word).copied().unwrap_or(0)));
        Self {
            transformer: Plan { primes: &primes, weights: &weights, longest }
                .run_for(FLOAT_BITS, kernel),
            reciprocals: primes
                .iter()
                .map(|prime| ((1u128 << FRACTION_BITS) / u128::from(prime.p)) as u64)
                .collect(),
            images: (0..words).map(word_of_each).collect(),
        }
    }

    /// The spectrum of a polynomial modulo X^`len` − 1. The length is a power of 2, and is at least the
    /// number of coefficients.
    pub fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum {
        debug_assert!(len.is_power_of_two() && coefficients.len() <= len);
        self.transformer.forward(coefficients, len)
    }

    /// a ← a·b, or a² without b. They have one length.
    pub fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>) {
        self.transformer.multiply(a, b);
    }

    /// Visits the words of some coefficients of the polynomial that has this spectrum, in their order.
    pub fn backward(
        &self,
        spectrum: Spectrum,
        places: Range<usize>,
        mut visit: impl FnMut(&mut [u64]),
    ) {
        // No sum of up to 2^12 products of a word and a y_i overflows.
        let dot = |a: &[u64], b: &[u64]| {
            a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum::<u128>()
        };
        let mut words = vec![0; self.images.len()];
        self.transformer.backward(spectrum, places, &mut |y| {
            let alpha = (dot(y, &self.reciprocals) + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
            let mut carry = 0;
            for (word, images) in words.iter_mut().zip(&self.images) {
                let sum = carry + dot(y, images) + alpha * u128::from(images[y.len()]);
                (*word, carry) = (sum as u64, sum >> 64);
            }
            visit(&mut words);
        });
    }
}

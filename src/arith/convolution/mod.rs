//! Multiplication of polynomials with large integer coefficients, in quasi-linear time.
//!
//! The coefficients are reduced modulo several primes p_i just below 2^50, whose product M is more
//! than 4·|c| for every coefficient c of the result. Modulo each prime, the polynomials are
//! multiplied by a number-theoretic transform (NTT). The Chinese remainder theorem (CRT) then
//! recovers c. The transformed polynomial is called its *spectrum*.

mod primes;
mod remainders;
mod spectra;
mod transform;

use std::cell::OnceCell;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_modular::ModularUnaryOps;

pub(crate) use spectra::{Part, Spectrum};
pub(crate) use transform::Coefficient;

use super::integer::residue;
use super::kernel::Kernel;
use super::lanes::{FLOAT_BITS, OnResidues};
use remainders::Reconstructor;
use spectra::{Plan, Table, Transformer};

/// Converts polynomials to and from spectra, and multiplies them.
pub(crate) struct Convolver {
    transformer: Box<dyn Transformer>,
    /// The images of each M/p_i and then of −M.
    images: Vec<BigUint>,
    /// `images` modulo each p_i.
    table: OnceCell<Table>,
    reconstructor: Reconstructor,
    /// The words in each coefficient from [`Convolver::backward`].
    words: usize,
}

impl Convolver {
    /// Prepares for products whose coefficients are below 2^`bits` in absolute value, with
    /// transforms of length up to `max_len`.
    ///
    /// `image` is an additive map to apply to the resulting coefficients, such as reduction modulo
    /// q. The CRT writes c as a combination of the M/p_i and −M with small multipliers. The same
    /// combination of their images, the *CRT sum*, represents the image of c. It is output modulo
    /// 2^(64·`words`).
    pub fn new(
        bits: u64,
        max_len: usize,
        words: usize,
        image: impl Fn(BigInt) -> BigUint,
        kernel: Kernel,
    ) -> Self {
        // M > 4·|c| takes two more bits. A third makes up for the primes being just below 2^50.
        let primes = primes::first((bits + 3).div_ceil(FLOAT_BITS) as usize);
        let product: BigUint = primes.iter().map(|prime| BigUint::from(prime.p)).product();
        let cofactors = Vec::from_iter(primes.iter().map(|prime| &product / prime.p));
        let weight = |(prime, cofactor): (&primes::Prime, _)| {
            residue(cofactor, prime.p).invm(&prime.p).expect("the primes differ")
        };
        let weights = Vec::from_iter(primes.iter().zip(&cofactors).map(weight));
        let factors = cofactors.into_iter().map(BigInt::from).chain([-BigInt::from(product)]);
        let images = Vec::from_iter(factors.map(image));
        Self {
            transformer: Plan { primes: &primes, weights: &weights, max_len }
                .run_for(FLOAT_BITS, kernel),
            reconstructor: Reconstructor::new(&images, words),
            words,
            table: OnceCell::new(),
            images,
        }
    }

    /// The spectrum of a polynomial modulo X^`len` − 1. `len` must be a power of 2, and at least
    /// the number of coefficients.
    pub fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum {
        debug_assert!(len.is_power_of_two() && coefficients.len() <= len);
        self.transformer.forward(coefficients, len)
    }

    /// a ← a·b, or a² if `b` is `None`. The lengths must be equal.
    pub fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>) {
        self.transformer.multiply(a, b);
    }

    /// a ← a − b. The lengths must be equal.
    pub fn subtract(&self, a: &mut Spectrum, b: &Spectrum) {
        self.transformer.subtract(a, b);
    }

    /// a modulo X^`len` − 1. `len` must not exceed the length of `a`.
    pub fn wrap_to_length(&self, a: &Spectrum, len: usize) -> Spectrum {
        self.transformer.wrap_to_length(a, len)
    }

    /// The spectrum of length `len` of the polynomial whose coefficients are the CRT sums of `part`
    /// (see [`Convolver::new`]).
    ///
    /// The sums are computed modulo each p_i, never as big integers. Each is below 2^50 times the
    /// largest image times the number of primes.
    pub fn map_coefficients(&self, spectrum: Spectrum, part: Part, len: usize) -> Spectrum {
        let table = self.table.get_or_init(|| {
            let words = Vec::from_iter(self.images.iter().map(BigUint::to_u64_digits));
            self.transformer.table(&Coefficient::of_each(&words))
        });
        self.transformer.map_coefficients(spectrum, part, table, len)
    }

    /// Inverts the transform, and visits the CRT sum of each coefficient in `indices`, in order.
    pub fn backward(
        &self,
        spectrum: Spectrum,
        indices: Range<usize>,
        mut visit: impl FnMut(&[u64]),
    ) {
        let mut words = vec![0; self.words];
        self.transformer.backward(spectrum, indices, &mut |factors| {
            self.reconstructor.reconstruct(factors, &mut words);
            visit(&words);
        });
    }
}

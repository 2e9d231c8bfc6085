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

/// Multiplies polynomials by NTT, and converts them to and from their spectra (their transforms).
pub(crate) struct Convolver {
    transformer: Box<dyn Transformer>,
    /// The values of the caller's `image` function, such as reduction modulo q, at each M/p_i and
    /// then at −M. M is the product of the transform's primes p_i.
    images: Vec<BigUint>,
    /// The residues of `images` modulo each of the transform's primes, computed on first use.
    table: OnceCell<Table>,
    reconstructor: Reconstructor,
    /// The number of 64-bit words in each coefficient that [`Convolver::backward`] outputs.
    words: usize,
}

impl Convolver {
    /// Prepares for products whose coefficients are below 2^`bits` in absolute value, with
    /// transforms of length up to `max_len`.
    ///
    /// `image` is an additive map that the caller wants applied to the resulting coefficients, such
    /// as reduction modulo q. The CRT writes a coefficient c as a combination of the M/p_i and −M
    /// with small multipliers. The output for c is the same combination of their images, modulo
    /// 2^(64·`words`), and so represents the image of c.
    pub fn new(
        bits: u64,
        max_len: usize,
        words: usize,
        image: impl Fn(BigInt) -> BigUint,
        kernel: Kernel,
    ) -> Self {
        // The CRT needs the product of the primes to exceed 4·|c| for every coefficient c, which
        // takes two bits more than c has. A third extra bit makes up for the primes being slightly
        // less than 2^50.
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

    /// Returns the spectrum (the number-theoretic transform) of a polynomial modulo X^`len` − 1.
    /// `len` must be a power of 2, and at least the number of coefficients.
    pub fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum {
        debug_assert!(len.is_power_of_two() && coefficients.len() <= len);
        self.transformer.forward(coefficients, len)
    }

    /// Sets a ← a·b, or a ← a² if `b` is `None`, for transformed polynomials. Their transforms must
    /// have the same length.
    pub fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>) {
        self.transformer.multiply(a, b);
    }

    /// Sets a ← a − b, for transformed polynomials. Their transforms must have the same length.
    pub fn subtract(&self, a: &mut Spectrum, b: &Spectrum) {
        self.transformer.subtract(a, b);
    }

    /// Reduces the transformed polynomial `a` modulo X^`len` − 1, and returns it still transformed.
    /// `len` must not exceed the length of `a`.
    pub fn wrap_to_length(&self, a: &Spectrum, len: usize) -> Spectrum {
        self.transformer.wrap_to_length(a, len)
    }

    /// Selects the coefficients `part` of a transformed polynomial, reduces each, and returns the
    /// transform of length `len` of the resulting polynomial. To reduce a coefficient, it evaluates
    /// the CRT sum for that coefficient with every constant replaced by its image under the
    /// caller's map, such as its residue modulo q (see [`Convolver::new`]).
    ///
    /// These CRT sums are computed modulo each of the transform's primes, and never as big
    /// integers. Each is less than 2^50 times the largest image of a constant times the number of
    /// primes.
    pub fn map_coefficients(&self, spectrum: Spectrum, part: Part, len: usize) -> Spectrum {
        let table = self.table.get_or_init(|| {
            let words = Vec::from_iter(self.images.iter().map(BigUint::to_u64_digits));
            self.transformer.table(&Coefficient::of_each(&words))
        });
        self.transformer.map_coefficients(spectrum, part, table, len)
    }

    /// Applies the inverse transform, and calls `visit` for each coefficient in `indices`, in
    /// ascending order. `visit` receives the words of the CRT sum for that coefficient, with every
    /// constant of the sum replaced by its image under the map given to [`Convolver::new`], such as
    /// its residue modulo q.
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

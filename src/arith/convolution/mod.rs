//! Products of polynomials with long coefficients, in quasi-linear time.
//!
//! The coefficients are reduced modulo some primes p_i just below 2^50, whose product M is more than
//! four times any coefficient c of the result. Modulo each the product is a number-theoretic
//! transform. The Chinese remainder theorem then gives c back.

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
use remainders::Joiner;
use spectra::{Plan, Table, Transformer};

pub(crate) struct Convolver {
    transformer: Box<dyn Transformer>,
    /// The image of each M/p_i, and then that of −M.
    images: Vec<BigUint>,
    /// The same modulo each prime.
    table: OnceCell<Table>,
    joiner: Joiner,
    /// The words of a result.
    words: usize,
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
        let factors = cofactors.into_iter().map(BigInt::from).chain([-BigInt::from(product)]);
        let images = Vec::from_iter(factors.map(image));
        Self {
            transformer: Plan { primes: &primes, weights: &weights, longest }
                .run_for(FLOAT_BITS, kernel),
            joiner: Joiner::new(&images, words),
            words,
            table: OnceCell::new(),
            images,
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

    /// a ← a − b. They have one length.
    pub fn subtract(&self, a: &mut Spectrum, b: &Spectrum) {
        self.transformer.subtract(a, b);
    }

    /// The spectrum of the same polynomial in a length that is no greater.
    pub fn wrapped(&self, a: &Spectrum, len: usize) -> Spectrum {
        self.transformer.wrapped(a, len)
    }

    /// The spectrum in a length `len` of a part of the polynomial that has this one, with each coefficient
    /// replaced by a sum that stands for its image. Those sums never leave the lanes. Each is below the
    /// largest image times 2^50 for each prime.
    pub fn mapped(&self, spectrum: Spectrum, part: Part, len: usize) -> Spectrum {
        let table = self.table.get_or_init(|| {
            let words = Vec::from_iter(self.images.iter().map(BigUint::to_u64_digits));
            self.transformer.table(&Coefficient::of_each(&words))
        });
        self.transformer.mapped(spectrum, part, table, len)
    }

    /// Visits the words of some coefficients of the polynomial that has this spectrum, in their order.
    pub fn backward(
        &self,
        spectrum: Spectrum,
        places: Range<usize>,
        mut visit: impl FnMut(&[u64]),
    ) {
        let mut words = vec![0; self.words];
        self.transformer.backward(spectrum, places, &mut |factors| {
            self.joiner.join(factors, &mut words);
            visit(&words);
        });
    }
}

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

use std::iter::repeat;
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

/// The sums of so many columns are taken in one pass, which is as many as the registers hold.
const BAND: usize = 4;

pub(crate) struct Convolver {
    transformer: Box<dyn Transformer>,
    /// The words of a result.
    words: usize,
    /// The columns that the y_i are multiplied by. The first has ⌊2^100/p_i⌋. Each of the others has one
    /// word of the image of each M/p_i. They are kept in bands, each with a row for each prime.
    bands: Vec<Vec<[u64; BAND]>>,
    /// The words of the image of −M.
    of_minus_m: Vec<u64>,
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
        let words_of =
            |n: BigInt| Vec::from_iter(image(n).iter_u64_digits().chain(repeat(0)).take(words));
        let row = |(prime, cofactor): (&primes::Prime, BigUint)| {
            let reciprocal = ((1u128 << FRACTION_BITS) / u128::from(prime.p)) as u64;
            [vec![reciprocal], words_of(cofactor.into()), vec![0; BAND - 1]].concat()
        };
        let rows = Vec::from_iter(primes.iter().zip(cofactors).map(row));
        let band = |number: usize| Vec::from_iter(rows.iter().map(|row| row.as_chunks().0[number]));
        Self {
            transformer: Plan { primes: &primes, weights: &weights, longest }
                .run_for(FLOAT_BITS, kernel),
            words,
            bands: (0..(words + 1).div_ceil(BAND)).map(band).collect(),
            of_minus_m: words_of(-BigInt::from(product)),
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

    /// Visits the words of some coefficients of the polynomial that has this spectrum, in their order.
    pub fn backward(
        &self,
        spectrum: Spectrum,
        places: Range<usize>,
        mut visit: impl FnMut(&mut [u64]),
    ) {
        let (mut sums, mut words) = (vec![[0; BAND]; self.bands.len()], vec![0; self.words]);
        self.transformer.backward(spectrum, places, &mut |y| {
            for (sums, band) in sums.iter_mut().zip(&self.bands) {
                *sums = column_sums(y, band);
            }
            let (fraction, sums) = sums.as_flattened().split_first().expect("there is a band");
            let alpha = ((fraction + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS) as u64;
            let mut carry = 0;
            for ((word, sum), &of_minus_m) in words.iter_mut().zip(sums).zip(&self.of_minus_m) {
                let sum = carry + sum + u128::from(alpha) * u128::from(of_minus_m);
                (*word, carry) = (sum as u64, sum >> 64);
            }
            visit(&mut words);
        });
    }
}

/// Σ y_i·row_i. No sum of up to 2^12 products of a word and a y_i overflows.
fn column_sums(y: &[u64], band: &[[u64; BAND]]) -> [u128; BAND] {
    let mut sums = [0; BAND];
    for (&y, row) in y.iter().zip(band) {
        for (sum, &word) in sums.iter_mut().zip(row) {
            *sum += u128::from(y) * u128::from(word);
        }
    }
    sums
}

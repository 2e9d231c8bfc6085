//! Squares modulo a polynomial f of degree n over F_q, in three products each.
//!
//! Read backwards, the quotient of a division by f is the top of the dividend times a fixed power
//! series: the reciprocal of f read backwards. The remainder then takes one product with f.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::product::{low_product, product, subtract_at};
use crate::arith::convolution::{Coefficient, Convolver, Spectrum};
use crate::arith::{kernel::Kernel, modular::Wide};
use crate::field::prime::PrimeField;
use crate::field::traits::{Field, Ring};

/// From this degree on, transforms are faster than products term by term.
const LEAST_TRANSFORMED_DEGREE: usize = 12;

/// Products of polynomials over F_q by transforms.
pub(super) struct Transforms<'a, const N: usize> {
    field: &'a PrimeField<N>,
    convolver: Convolver,
}

impl<'a, const N: usize> Transforms<'a, N> {
    /// For moduli of up to this degree. It is `None` if they are all too short to gain.
    pub fn new(field: &'a PrimeField<N>, degree: usize, kernel: Kernel) -> Option<Self> {
        if degree < LEAST_TRANSFORMED_DEGREE {
            return None;
        }
        let (q, words) = (BigInt::from(field.characteristic().clone()), field.modulus.len());
        // A product of two residues has Montgomery's factor twice. The image takes out all but one word
        // of the second, and `coefficients` takes out that word.
        let scale = (BigInt::from(1) << (64 * (words - 1))).modinv(&q).expect("q is odd");
        let image = |n: BigInt| -> BigUint { (n * &scale).mod_floor(&q).into_parts().1 };
        let longest = (2 * degree).next_power_of_two();
        let bits = 2 * q.bits() + u64::from(longest.ilog2());
        Some(Self { field, convolver: Convolver::new(bits, longest, words + 1, image, kernel) })
    }

    fn spectrum(&self, a: &[Wide<N>], len: usize) -> Spectrum {
        let words = self.field.modulus.len();
        let coefficients =
            a.iter().map(|c| Coefficient { words: &c.0[..words], is_negative: false });
        self.convolver.forward(&Vec::from_iter(coefficients), len)
    }

    /// The spectrum of a·b, or of a² without b, modulo X^`len` − 1.
    fn product(&self, a: &[Wide<N>], b: Option<&Spectrum>, len: usize) -> Spectrum {
        let mut spectrum = self.spectrum(a, len);
        self.convolver.multiply(&mut spectrum, b);
        spectrum
    }

    /// Some coefficients of a product, or of a difference of two.
    fn coefficients(&self, spectrum: Spectrum, places: Range<usize>) -> Vec<Wide<N>> {
        let mut coefficients = Vec::with_capacity(places.len());
        self.convolver.backward(spectrum, places, |sum| {
            coefficients.push(self.field.modulus.over_one_word(sum))
        });
        coefficients
    }
}

pub(super) struct Squarer<'a, const N: usize> {
    field: &'a PrimeField<N>,
    f: &'a [Wide<N>],
    /// The first n − 1 terms of the series.
    reciprocal: Vec<Wide<N>>,
    spectra: Option<Spectra<'a, N>>,
}

/// The two fixed factors, transformed once for all the squares.
struct Spectra<'a, const N: usize> {
    transforms: &'a Transforms<'a, N>,
    /// The length that holds a whole product of two remainders.
    whole: usize,
    reciprocal: Spectrum,
    /// The length that holds f. A product with f wraps around in it.
    wrapped: usize,
    f: Spectrum,
}

impl<'a, const N: usize> Squarer<'a, N> {
    /// For a monic f of degree 2 or more.
    pub fn new(
        field: &'a PrimeField<N>,
        f: &'a [Wide<N>],
        transforms: Option<&'a Transforms<'a, N>>,
    ) -> Self {
        let degree = f.len() - 1;
        let mut reciprocal = vec![field.one()];
        for n in 1..degree - 1 {
            // The term X^n of the product with f read backwards is 0.
            let terms = f[degree - n..degree].iter().zip(&reciprocal);
            reciprocal.push(field.negated(&field.modulus.sum_of_products(terms)));
        }
        let spectra = transforms.filter(|_| degree >= LEAST_TRANSFORMED_DEGREE).map(|transforms| {
            let (whole, wrapped) =
                ((2 * degree - 1).next_power_of_two(), f.len().next_power_of_two());
            Spectra {
                transforms,
                whole,
                reciprocal: transforms.spectrum(&reciprocal, whole),
                wrapped,
                f: transforms.spectrum(f, wrapped),
            }
        });
        Self { field, f, reciprocal, spectra }
    }

    /// a² mod f. Both have n coefficients.
    pub fn square(&self, a: &[Wide<N>]) -> Vec<Wide<N>> {
        if let Some(spectra) = &self.spectra {
            return spectra.square(a);
        }
        let (field, degree) = (self.field, a.len());
        let mut square = product(field, a, a);
        let top = reversed(square.split_off(degree));
        let quotient = reversed(low_product(field, &top, &self.reciprocal, degree - 1));
        subtract_at(field, &mut square, 0, &low_product(field, &quotient, self.f, degree));
        square
    }
}

impl<const N: usize> Spectra<'_, N> {
    /// The remainder is shorter than `wrapped`, so it is a² − quotient·f even when both wrap around. The
    /// difference is taken in the spectra, and the low half of a² never leaves them.
    fn square(&self, a: &[Wide<N>]) -> Vec<Wide<N>> {
        let (transforms, degree) = (self.transforms, a.len());
        let square = transforms.product(a, None, self.whole);
        let mut remainder = transforms.convolver.wrapped(&square, self.wrapped);
        let top = reversed(transforms.coefficients(square, degree..2 * degree - 1));
        let quotient = transforms.product(&top, Some(&self.reciprocal), self.whole);
        let quotient = reversed(transforms.coefficients(quotient, 0..degree - 1));
        transforms
            .convolver
            .subtract(&mut remainder, &transforms.product(&quotient, Some(&self.f), self.wrapped));
        transforms.coefficients(remainder, 0..degree)
    }
}

fn reversed<T>(mut items: Vec<T>) -> Vec<T> {
    items.reverse();
    items
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;
    use crate::arith::modular::MEDIUM;
    use crate::field::{Extension, Integers};

    #[test]
    fn squares_by_transforms_equal_the_plain_remainder_on_every_kernel() {
        let mut random = Random::new(1, 0);
        for (bits, less) in [(3u32, 1u32), (64, 59), (127, 1), (255, 19), (521, 1)] {
            let q = (BigUint::from(1u8) << bits) - less;
            let field = PrimeField::<MEDIUM>::new(&q);
            for (degree, kernel) in [2, 11, 12, 16, 17, 31, 150]
                .into_iter()
                .zip(Kernel::available().into_iter().cycle())
            {
                let mut f = Vec::from_iter((0..degree).map(|_| field.of(&random.below(&q))));
                let largest =
                    vec![field.modulus.sub(&Wide::ZERO, &Wide::of([1].into_iter())); degree];
                let samples = [f.clone(), largest];
                f.push(field.one());
                let transforms = Transforms::new(&field, degree, kernel);
                for a in samples {
                    let plain = Extension::new(&field, &f).square(&a);
                    assert!(
                        Squarer::new(&field, &f, transforms.as_ref()).square(&a) == plain,
                        "{bits} bits, degree {degree}"
                    );
                }
            }
        }
    }

    #[test]
    fn products_of_integers_equal_the_definition_on_every_kernel() {
        let mut random = Random::new(2, 0);
        let shapes = [
            (1, 1, 30_000),
            (2, 1, 25_000),
            (3, 7, 70),
            (8, 8, 1),
            (9, 40, 384),
            (33, 20, 385),
            (70, 70, 1500),
        ];
        for ((m, n, bits), kernel) in shapes
            .into_iter()
            .flat_map(|shape| Kernel::available().into_iter().map(move |kernel| (shape, kernel)))
        {
            let bound = BigUint::from(1u8) << bits;
            let mut draw = |i: usize| match i % 5 {
                0 => -BigInt::from(&bound - 1u8),
                3 => BigInt::ZERO,
                _ => BigInt::from(random.below(&bound)) - BigInt::from(random.below(&bound)),
            };
            let (a, b) =
                (Vec::from_iter((0..m).map(&mut draw)), Vec::from_iter((0..n).map(&mut draw)));
            let mut plain = vec![BigInt::ZERO; m + n - 1];
            (0..m * n).for_each(|i| plain[i / n + i % n] += &a[i / n] * &b[i % n]);
            let ring = Integers(kernel);
            assert!(product(&ring, &a, &b) == plain, "{m} by {n}");
            assert!(product(&ring, &a, &a) == product(&ring, &a, &a.clone()));
        }
    }
}

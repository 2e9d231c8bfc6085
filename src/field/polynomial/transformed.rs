//! The steps of a power of X + δ modulo a polynomial f over F_q, by transforms.
//!
//! The coefficients stay in the lanes for the whole power. After each product they are replaced by sums
//! that are congruent to them modulo q, and only some 55 bits longer than q.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::arith::convolution::{Coefficient, Convolver, Part, Spectrum};
use crate::arith::integer::Int;
use crate::arith::{kernel::Kernel, lanes::FLOAT_BITS, modular::Wide};
use crate::field::prime::PrimeField;
use crate::field::traits::Field;

/// From this degree on, transforms are faster than products term by term.
const LEAST_DEGREE: usize = 8;
/// The products have room for a factor X + δ with a δ of up to so many bits.
const DELTA_BITS: u32 = 12;

/// Products of polynomials over F_q by transforms.
pub(super) struct Transforms<'a, const N: usize> {
    field: &'a PrimeField<N>,
    convolver: Convolver,
}

impl<'a, const N: usize> Transforms<'a, N> {
    /// For moduli of up to this degree. It is `None` if they are all too short to gain.
    pub fn new(field: &'a PrimeField<N>, degree: usize, kernel: Kernel) -> Option<Self> {
        if degree < LEAST_DEGREE {
            return None;
        }
        let q = BigInt::from(field.characteristic().clone());
        let image = |n: BigInt| -> BigUint { n.mod_floor(&q).into_parts().1 };
        let longest = (2 * degree).next_power_of_two();
        // All but q adds less than 200 bits to a product, which bounds the number of primes.
        let most_primes = (2 * q.bits() + 200) / FLOAT_BITS + 1;
        let of_a_sum = q.bits() + FLOAT_BITS + u64::from(most_primes.ilog2() + 1);
        // A remainder has fewer than `longest` terms of (X + δ)·a², and as many of the quotient times f.
        let bits = 2 * of_a_sum + u64::from(longest.ilog2() + DELTA_BITS + 1);
        let convolver = Convolver::new(bits, longest, field.modulus.len() + 1, image, kernel);
        Some(Self { field, convolver })
    }

    /// The steps modulo a monic f of degree n, if transforms suit it. `reciprocal` has the first n terms of the
    /// reciprocal of f read backwards.
    pub fn steps(&self, f: &[Wide<N>], reciprocal: &[Wide<N>], delta: u64) -> Option<Steps<'_, N>> {
        let degree = f.len() - 1;
        if degree < LEAST_DEGREE || delta >> DELTA_BITS > 0 {
            return None;
        }
        let (whole, wrapped) = ((2 * degree).next_power_of_two(), f.len().next_power_of_two());
        let one = self.field.one();
        Some(Steps {
            transforms: self,
            degree,
            whole,
            reciprocal: self.spectrum(reciprocal, whole),
            linear: self.spectrum(&[self.field.scaled(&one, delta), one], whole),
            wrapped,
            f: self.spectrum(f, wrapped),
        })
    }

    fn spectrum(&self, a: &[Wide<N>], len: usize) -> Spectrum {
        let words = Vec::from_iter(a.iter().map(|c| self.field.integer(c).to_u64_digits()));
        self.convolver.forward(&Coefficient::of_each(&words), len)
    }
}

/// The fixed factors, transformed once for all the steps.
pub(super) struct Steps<'a, const N: usize> {
    transforms: &'a Transforms<'a, N>,
    degree: usize,
    /// The length that holds X + δ times the square of a remainder.
    whole: usize,
    reciprocal: Spectrum,
    /// X + δ.
    linear: Spectrum,
    /// The length that holds f, and in which remainders are kept. A product with f wraps around in it.
    wrapped: usize,
    f: Spectrum,
}

impl<const N: usize> Steps<'_, N> {
    pub fn one(&self) -> Spectrum {
        self.transforms.spectrum(&[self.transforms.field.one()], self.wrapped)
    }

    /// a² mod f, or (X + δ)·a² mod f if the bit is set.
    ///
    /// The remainder is shorter than `wrapped`, so it is the dividend less quotient·f even when both wrap
    /// around. The difference is taken in the spectra, and the low half of the dividend never leaves them.
    pub fn next(&self, a: Spectrum, bit: bool) -> Spectrum {
        let (convolver, degree) = (&self.transforms.convolver, self.degree);
        let mut dividend = convolver.mapped(a, Part::InOrder(0..degree), self.whole);
        convolver.multiply(&mut dividend, None);
        if bit {
            convolver.multiply(&mut dividend, Some(&self.linear));
        }
        let mut remainder = convolver.wrapped(&dividend, self.wrapped);
        let mut top = convolver.mapped(dividend, Part::Reversed(degree..2 * degree), self.whole);
        convolver.multiply(&mut top, Some(&self.reciprocal));
        let mut quotient = convolver.mapped(top, Part::Reversed(0..degree), self.wrapped);
        convolver.multiply(&mut quotient, Some(&self.f));
        convolver.subtract(&mut remainder, &quotient);
        remainder
    }

    pub fn coefficients(&self, a: Spectrum) -> Vec<Wide<N>> {
        let Transforms { field, convolver } = self.transforms;
        let mut coefficients = Vec::with_capacity(self.degree);
        convolver.backward(a, 0..self.degree, |sum| {
            coefficients
                .push(field.of(&(BigInt::from_words(sum).magnitude() % field.characteristic())));
        });
        coefficients
    }
}

//! The square-and-multiply steps for a power of X + δ modulo a polynomial f over F_q, using
//! number-theoretic transforms.
//!
//! The coefficients are stored only as residues modulo the transform's primes. After each
//! multiplication they are partially reduced modulo q, to about 55 bits longer than q.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::arith::convolution::{Coefficient, Convolver, Part, Spectrum};
use crate::arith::integer::Int;
use crate::arith::{kernel::Kernel, lanes::FLOAT_BITS, modular::Wide};
use crate::field::prime::PrimeField;
use crate::field::traits::Field;

/// From this degree on, transforms are faster than schoolbook multiplication.
const MIN_DEGREE: usize = 8;
/// The maximum bit length of δ for which the transform's primes can hold a product with X + δ.
const DELTA_BITS: u32 = 12;

/// Products of polynomials over F_q by transforms.
pub(super) struct Transforms<'a, const N: usize> {
    field: &'a PrimeField<N>,
    convolver: Convolver,
}

impl<'a, const N: usize> Transforms<'a, N> {
    /// Prepares for moduli of degree up to `degree`, or returns `None` if that is too low to gain.
    pub fn new(field: &'a PrimeField<N>, degree: usize, kernel: Kernel) -> Option<Self> {
        if degree < MIN_DEGREE {
            return None;
        }
        let q = BigInt::from(field.characteristic().clone());
        let image = |n: BigInt| -> BigUint { n.mod_floor(&q).into_parts().1 };
        let max_len = (2 * degree).next_power_of_two();
        // A coefficient of a product is below 2^200·q², and each prime covers `FLOAT_BITS` bits of
        // that.
        let max_primes = (2 * q.bits() + 200) / FLOAT_BITS + 1;
        let coefficient_bits = q.bits() + FLOAT_BITS + u64::from(max_primes.ilog2() + 1);
        // A step replaces a by (X + δ)·a² − quotient·f. Each coefficient sums fewer than `max_len`
        // terms from either product, and must fit in `bits`.
        let bits = 2 * coefficient_bits + u64::from(max_len.ilog2() + DELTA_BITS + 1);
        let convolver = Convolver::new(bits, max_len, field.modulus.len() + 1, image, kernel);
        Some(Self { field, convolver })
    }

    /// Prepares the steps modulo a monic f of degree n, or returns `None` if n is too small or δ
    /// too large. `reciprocal` is the first n terms of 1/rev(f), as in `power.rs`.
    pub fn steps(&self, f: &[Wide<N>], reciprocal: &[Wide<N>], delta: u64) -> Option<Steps<'_, N>> {
        let degree = f.len() - 1;
        if degree < MIN_DEGREE || delta >> DELTA_BITS > 0 {
            return None;
        }
        let (product_len, remainder_len) =
            ((2 * degree).next_power_of_two(), f.len().next_power_of_two());
        let one = self.field.one();
        Some(Steps {
            transforms: self,
            degree,
            product_len,
            reciprocal: self.spectrum(reciprocal, product_len),
            linear: self.spectrum(&[self.field.scaled(&one, delta), one], product_len),
            remainder_len,
            f: self.spectrum(f, remainder_len),
        })
    }

    fn spectrum(&self, a: &[Wide<N>], len: usize) -> Spectrum {
        let words = Vec::from_iter(a.iter().map(|c| self.field.integer(c).to_u64_digits()));
        self.convolver.forward(&Coefficient::of_each(&words), len)
    }
}

/// The transforms of the fixed polynomials that the steps multiply by.
pub(super) struct Steps<'a, const N: usize> {
    transforms: &'a Transforms<'a, N>,
    degree: usize,
    /// The transform length that holds X + δ times the square of a remainder.
    product_len: usize,
    reciprocal: Spectrum,
    /// X + δ.
    linear: Spectrum,
    /// The shorter transform length that holds f, and in which remainders are stored. A product
    /// with f wraps around cyclically at this length.
    remainder_len: usize,
    f: Spectrum,
}

impl<const N: usize> Steps<'_, N> {
    pub fn one(&self) -> Spectrum {
        self.transforms.spectrum(&[self.transforms.field.one()], self.remainder_len)
    }

    /// Returns a² mod f, or (X + δ)·a² mod f if `bit` is true.
    ///
    /// The remainder has fewer than `remainder_len` coefficients, so it equals
    /// dividend − quotient·f even when both terms are computed modulo X^`remainder_len` − 1. The
    /// subtraction is done on the transforms, so the low half of the dividend never needs to be
    /// reconstructed.
    pub fn next(&self, a: Spectrum, bit: bool) -> Spectrum {
        let (convolver, degree) = (&self.transforms.convolver, self.degree);
        let mut dividend =
            convolver.map_coefficients(a, Part::InOrder(0..degree), self.product_len);
        convolver.multiply(&mut dividend, None);
        if bit {
            convolver.multiply(&mut dividend, Some(&self.linear));
        }
        let mut remainder = convolver.wrap_to_length(&dividend, self.remainder_len);
        let mut top = convolver.map_coefficients(
            dividend,
            Part::Reversed(degree..2 * degree),
            self.product_len,
        );
        convolver.multiply(&mut top, Some(&self.reciprocal));
        let mut quotient =
            convolver.map_coefficients(top, Part::Reversed(0..degree), self.remainder_len);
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

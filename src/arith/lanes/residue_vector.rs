//! The interface of the residue types.

use super::divisor::TrialDivisors;
use crate::arith::integer::Int;
use crate::arith::kernel::{Kernel, Mask, Pack, Reals};

/// An exponent that depends on the lane's modulus r.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exponent {
    /// (r − 1)/k, where k divides r − 1.
    Cofactor(u32),
    /// m, where r − 1 = 2^s·m with m odd.
    OddPart,
    /// (m − 1)/2.
    HalfOddPart,
    /// The odd part of r + 1.
    OddPartAbove,
}

/// A vector of 64-bit integers with as many lanes as `W`.
pub(crate) type Small<W> = <<W as ResidueVector>::Reals as Reals>::Ints;

/// A SIMD vector of residues, with a different modulus in each lane.
///
/// A vector holds either residues, in the type's internal form, or *plain* integers such as the
/// moduli. Methods take and return residues unless they say otherwise. [`Pack::BLANK`] is 0 in both
/// forms.
pub(crate) trait ResidueVector: Pack {
    /// A vector of doubles with the same number of lanes.
    type Reals: Reals;
    /// An odd r > 1 for each lane, with its constants for reduction.
    type Modulus: Copy + Send;
    /// [`ResidueVector::size_of_product`] is at most 1/2 + r·`PRODUCT_EXCESS`, since a product need
    /// not be the least representative.
    const PRODUCT_EXCESS: f64 = 0.0;

    /// Encodes a plain integer, which must fit in a lane.
    fn item<T: Int>(n: &T) -> Self::Item;

    /// Decodes a plain integer.
    fn integer<T: Int>(item: &Self::Item) -> T;

    fn gather(table: &[Self::Item], indices: Small<Self>) -> Self;

    /// The moduli `base` + `offsets`.
    fn modulus_at(base: &Self::Item, offsets: Small<Self>) -> Self::Modulus;

    /// Prepares plain integers for use as moduli.
    fn modulus(&self) -> Self::Modulus;

    fn one(m: &Self::Modulus) -> Self;

    /// The residue of an n below 2^48.
    fn residue(n: Small<Self>, m: &Self::Modulus) -> Self;

    /// self·radix + n, a step of Horner's rule. Requires r > 2^49.9, n < 2^48 and radix ≡ 2^48.
    #[inline(always)]
    fn mul_add_limb(&self, radix: &Self, n: Small<Self>, m: &Self::Modulus) -> Self {
        self.mul(radix, m).add(&Self::residue(n, m), m)
    }

    /// Σ n_i·x_i, for up to 2^12 terms with plain |n_i| < 2^50.
    fn sum_of_multiples(n: &[Self::Item], x: &[Self], m: &Self::Modulus) -> Self;

    /// −1/n, computed as (r − 1)/n. n must divide r − 1.
    fn negative_inverse(n: u32, m: &Self::Modulus) -> Self;

    fn mul(&self, b: &Self, m: &Self::Modulus) -> Self;

    #[inline(always)]
    fn square(&self, m: &Self::Modulus) -> Self {
        self.mul(self, m)
    }

    fn add(&self, b: &Self, m: &Self::Modulus) -> Self;

    fn sub(&self, b: &Self, m: &Self::Modulus) -> Self;

    #[inline(always)]
    fn negated(&self, m: &Self::Modulus) -> Self {
        Self::splat(Self::BLANK).sub(self, m)
    }

    fn halved(&self, m: &Self::Modulus) -> Self;

    fn is_one(&self, m: &Self::Modulus) -> Mask;

    fn equals(&self, b: &Self, m: &Self::Modulus) -> Mask;

    /// The lanes that hold [`Pack::BLANK`].
    fn is_blank(&self) -> Mask;

    /// Converts to plain integers strictly between −r and r.
    fn plain(&self, m: &Self::Modulus) -> Self;

    /// The distance |x|/r ≤ 1/2 of the least representative x, with an absolute error below 2^-49.
    fn size(&self, m: &Self::Modulus) -> Self::Reals;

    /// [`ResidueVector::size`] for a result of `mul`. It may be too large if the true value is
    /// within r·[`Self::PRODUCT_EXCESS`] of 1/2.
    #[inline(always)]
    fn size_of_product(&self, m: &Self::Modulus) -> Self::Reals {
        self.size(m)
    }

    /// The sizes of self − b and self + b.
    #[inline(always)]
    fn sizes_around(&self, b: &Self, m: &Self::Modulus) -> [Self::Reals; 2] {
        [self.sub(b, m).size(m), self.add(b, m).size(m)]
    }

    /// The result may be read only through [`ResidueVector::length`] and
    /// [`ResidueVector::has_bit`].
    fn exponent(exponent: Exponent, m: &Self::Modulus) -> Self;

    /// The largest bit length among the lanes of an exponent.
    fn length(&self) -> u32;

    /// The lanes of an exponent that have `bit` set.
    fn has_bit(&self, bit: u32) -> Mask;

    /// The lanes whose plain integer has a factor in `divisors`. The largest divisors may be
    /// skipped.
    fn has_factor_in(&self, divisors: &TrialDivisors, kernel: Kernel) -> Mask;

    /// x ← base^exponent, for at most `TILE` vectors. The bases must be between 1 and 2^48, and
    /// small ones are fastest.
    fn power(
        kernel: Kernel,
        moduli: &[Self::Modulus],
        bases: &[Small<Self>],
        exponent: Exponent,
        x: &mut [Self],
    );

    /// v ← [V_d, V_(d+1)], where d is the odd part of r + 1, V_0 = 2, V_1 = P and
    /// V_(n+1) = P·V_n − V_(n−1).
    fn lucas(kernel: Kernel, moduli: &[Self::Modulus], p: &[Small<Self>], v: &mut [[Self; 2]]);
}

//! What the algorithms may ask of the residues in some lanes.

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

/// A small integer in each lane of a word.
pub(crate) type Small<W> = <<W as ResidueVector>::Reals as Reals>::Ints;

/// The arithmetic of some lanes. A word holds either residues or plain integers such as r, and
/// each method says which. Its blank is 0 in both senses.
pub(crate) trait ResidueVector: Pack {
    /// A double for each lane.
    type Reals: Reals;
    /// The odd r > 1, with what the arithmetic reduces by.
    type Modulus: Copy + Send;

    /// A plain integer that the word can hold.
    fn item<T: Int>(n: &T) -> Self::Item;

    fn integer<T: Int>(item: &Self::Item) -> T;

    fn gather(table: &[Self::Item], indices: Small<Self>) -> Self;

    /// For r = base + offset.
    fn modulus_at(base: &Self::Item, offsets: Small<Self>) -> Self::Modulus;

    /// For this plain r.
    fn modulus(&self) -> Self::Modulus;

    fn one(m: &Self::Modulus) -> Self;

    /// The residue of an n below 2^48.
    fn residue(n: Small<Self>, m: &Self::Modulus) -> Self;

    /// self·radix + n, a step of Horner's rule. The modulus is above 2^49.9, n is below 2^48, and the
    /// radix is the residue of 2^48.
    #[inline(always)]
    fn mul_add_limb(&self, radix: &Self, n: Small<Self>, m: &Self::Modulus) -> Self {
        self.mul(radix, m).add(&Self::residue(n, m), m)
    }

    /// Σ n_i·x_i, for up to 2^12 plain integers n_i below 2^50 in size.
    fn sum_of_multiples(n: &[Self::Item], x: &[Self], m: &Self::Modulus) -> Self;

    /// (r − 1)/n ≡ −1/n, where n divides r − 1.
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

    /// The lanes that hold the blank itself.
    fn is_blank(&self) -> Mask;

    /// A plain representative, strictly between −r and r.
    fn plain(&self, m: &Self::Modulus) -> Self;

    /// The distance from the nearest multiple of r, over r, to an absolute error below 2^-49.
    fn size(&self, m: &Self::Modulus) -> Self::Reals;

    /// The sizes of self − b and of self + b.
    #[inline(always)]
    fn sizes_around(&self, b: &Self, m: &Self::Modulus) -> [Self::Reals; 2] {
        [self.sub(b, m).size(m), self.add(b, m).size(m)]
    }

    /// The exponent, in a form that only [`ResidueVector::length`] and [`ResidueVector::has_bit`] read.
    fn exponent(exponent: Exponent, m: &Self::Modulus) -> Self;

    /// The bits of the longest lane of an exponent.
    fn length(&self) -> u32;

    fn has_bit(&self, bit: u32) -> Mask;

    /// The lanes of this plain integer that one of the divisors is found to divide.
    fn has_factor_in(&self, divisors: &TrialDivisors, kernel: Kernel) -> Mask;

    /// x ← base^exponent, in at most one tile of words and for bases from 1 to 2^48. Small bases are
    /// fastest.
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

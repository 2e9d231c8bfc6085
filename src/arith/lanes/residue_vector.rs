//! The trait for SIMD vectors of residues, with a different modulus in each lane.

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
    /// (m − 1)/2, where m is the odd part of r − 1.
    HalfOddPart,
    /// The odd part of r + 1.
    OddPartAbove,
}

/// A vector of 64-bit integers with as many lanes as the residue type `W`.
pub(crate) type Small<W> = <<W as ResidueVector>::Reals as Reals>::Ints;

/// A SIMD vector of residues, with a different modulus in each lane.
///
/// A vector holds either residues, in the type's internal form (such as Montgomery form), or
/// *plain* integers such as the moduli r themselves. The arithmetic methods take residues, and a
/// method that takes or returns plain integers says so. [`Pack::BLANK`] is 0 in both forms.
pub(crate) trait ResidueVector: Pack {
    /// A vector of doubles with the same number of lanes.
    type Reals: Reals;
    /// An odd modulus r > 1 for each lane, with the precomputed constants for reducing by it.
    type Modulus: Copy + Send;
    /// For a modulus r, [`ResidueVector::size_of_product`] returns at most 1/2 + r times this
    /// constant. It can exceed 1/2 because a product x need not be the representative with the
    /// least |x|/r.
    const PRODUCT_EXCESS: f64 = 0.0;

    /// Converts an integer to the value stored in one lane, as an ordinary integer and not as a
    /// residue. The integer must fit in a lane.
    fn item<T: Int>(n: &T) -> Self::Item;

    /// Converts the value stored in one lane to a `T`. The lane must hold an ordinary integer, and
    /// not a residue.
    fn integer<T: Int>(item: &Self::Item) -> T;

    /// Returns `table[index]` in each lane.
    fn gather(table: &[Self::Item], indices: Small<Self>) -> Self;

    /// Prepares the moduli r = `base` + offset, with one offset for each lane.
    fn modulus_at(base: &Self::Item, offsets: Small<Self>) -> Self::Modulus;

    /// Prepares the lanes of `self` for use as moduli. They must be plain integers, not residues.
    fn modulus(&self) -> Self::Modulus;

    fn one(m: &Self::Modulus) -> Self;

    /// The residue of an n below 2^48.
    fn residue(n: Small<Self>, m: &Self::Modulus) -> Self;

    /// Returns self·radix + n, which is one step of Horner's rule. The modulus must be above
    /// 2^49.9, n must be below 2^48, and `radix` must be the residue of 2^48.
    #[inline(always)]
    fn mul_add_limb(&self, radix: &Self, n: Small<Self>, m: &Self::Modulus) -> Self {
        self.mul(radix, m).add(&Self::residue(n, m), m)
    }

    /// Returns Σ n_i·x_i, for up to 2^12 residues x_i and plain (unreduced) integers |n_i| < 2^50.
    fn sum_of_multiples(n: &[Self::Item], x: &[Self], m: &Self::Modulus) -> Self;

    /// Returns the residue of −1/n, computed as (r − 1)/n. n must divide r − 1.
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

    /// Returns the mask of the lanes that hold [`Pack::BLANK`], which is zero.
    fn is_blank(&self) -> Mask;

    /// Converts residues from their internal form to plain integers strictly between −r and r.
    fn plain(&self, m: &Self::Modulus) -> Self;

    /// Returns |x|/r, where x is the representative of least absolute value. The result lies
    /// between 0 and 1/2, and has an absolute error below 2^-49.
    fn size(&self, m: &Self::Modulus) -> Self::Reals;

    /// Returns |x|/r as [`ResidueVector::size`] does, for a result x of `mul`. But if the least
    /// |x|/r is within r·[`Self::PRODUCT_EXCESS`] of 1/2, a larger value may be returned.
    #[inline(always)]
    fn size_of_product(&self, m: &Self::Modulus) -> Self::Reals {
        self.size(m)
    }

    /// Returns [`ResidueVector::size`] of self − b and of self + b.
    #[inline(always)]
    fn sizes_around(&self, b: &Self, m: &Self::Modulus) -> [Self::Reals; 2] {
        [self.sub(b, m).size(m), self.add(b, m).size(m)]
    }

    /// Computes each lane's exponent from its modulus. The result may only be read through
    /// [`ResidueVector::length`] and [`ResidueVector::has_bit`].
    fn exponent(exponent: Exponent, m: &Self::Modulus) -> Self;

    /// Returns the largest bit length among the lanes of an exponent.
    fn length(&self) -> u32;

    /// Returns the mask of the lanes in which an exponent has bit number `bit` set.
    fn has_bit(&self, bit: u32) -> Mask;

    /// Returns the mask of the lanes that are found to be divisible by one of `divisors`. The lanes
    /// must hold plain integers, not residues. The largest divisors may be skipped.
    fn has_factor_in(&self, divisors: &TrialDivisors, kernel: Kernel) -> Mask;

    /// Sets x ← base^exponent in every lane, for at most `TILE` vectors. The bases must be between
    /// 1 and 2^48, and small bases are fastest.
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

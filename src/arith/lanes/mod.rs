//! Arithmetic modulo many odd numbers at once.
//!
//! One modular power is a chain of dependent products, and leaves the CPU mostly idle. Powers
//! to different moduli are independent, so each modulus gets a lane of a [`Tile`], and every
//! step runs down a column of residues, one for each lane. The compiler turns those loops into
//! vector code. The algorithms are written once, over [`Word`]:
//!
//! | moduli | word | file |
//! |---|---|---|
//! | below 2^50, with a vector unit | `f64` | `float` |
//! | below 2^64 | `u64`, in Montgomery form | `montgomery` |
//! | any | `BigUint` | `wide` |

mod float;
mod kernel;
mod ladder;
mod montgomery;
mod tile;
mod wide;

pub(crate) use float::FLOAT_BITS;
pub(crate) use kernel::Kernel;
use num_bigint::BigUint;
pub(crate) use tile::{Column, Mask, TILE, Tile};

use super::integer::Int;

/// An exponent that depends on the lane's modulus r.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exponent {
    /// (r − 1)/k, where k divides r − 1.
    Cofactor(u32),
    /// m, where r − 1 = 2^s·m with m odd.
    OddPart,
    /// (m − 1)/2.
    HalfOddPart,
}

/// An odd modulus, with the inverse that its arithmetic reduces by.
pub(crate) struct Modulus<'a, W> {
    r: &'a W,
    inverse: &'a W,
}

/// One lane's arithmetic. A word holds a residue, or else a plain integer such as r.
pub(crate) trait Word: Clone {
    /// 0, both plain and as a residue.
    const ZERO: Self;
    /// A pass takes lanes in whole groups, so that a vector loop has no remainder. If this is
    /// above 1, every operation must bear the stale values in the lanes that pad a group.
    const GROUP: usize;

    fn plain(n: &BigUint) -> Self;

    /// r = base + offset, and its inverse.
    fn modulus(base: &Self, offset: u64) -> (Self, Self);

    /// The residue of an n below 2^50.
    fn residue(n: u64, m: &Modulus<Self>) -> Self;

    /// (r − 1)/n ≡ −1/n, where n divides r − 1.
    fn negative_inverse(n: u32, m: &Modulus<Self>) -> Self;

    /// (r + 1)/2 ≡ 1/2.
    fn half(m: &Modulus<Self>) -> Self;

    fn mul(&self, b: &Self, m: &Modulus<Self>) -> Self;

    fn add(&self, b: &Self, m: &Modulus<Self>) -> Self;

    fn sub(&self, b: &Self, m: &Modulus<Self>) -> Self;

    fn is_one(&self, m: &Modulus<Self>) -> bool;

    /// |x|/r for the representative x nearest 0, to an absolute error below 2^-50. It is 0 just
    /// when x is.
    fn size(&self, m: &Modulus<Self>) -> f64;

    /// The representative in 0..r.
    fn integer<T: Int>(&self, m: &Modulus<Self>) -> T;

    /// x ← base^exponent in each lane, for bases below 2^50. Small bases are fastest.
    fn power(tile: &Tile<Self>, bases: &Column<u64>, exponent: Exponent, x: &mut Column<Self>);
}

#[cfg(test)]
mod tests;

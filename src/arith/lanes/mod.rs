//! Arithmetic modulo many odd numbers at once.
//!
//! One modular power is a chain of dependent products, and leaves the CPU mostly idle. Powers
//! to different moduli are independent, so each modulus gets a lane, and an operation runs down
//! a whole column of residues, one per lane. The algorithms are written once over [`Lanes`]:
//!
//! | moduli | residues | file |
//! |---|---|---|
//! | below 2^50, with a vector unit | doubles | `float` |
//! | below 2^64 | Montgomery words | `montgomery` |
//! | any | `BigUint` | `wide` |

mod float;
mod kernel;
mod montgomery;
mod tile;
mod wide;
mod word;

pub(crate) use float::FLOAT_BITS;
pub(crate) use kernel::Kernel;
pub(crate) use wide::WideLanes;

use super::candidates::{Candidates, Lane};
use super::integer::Int;

pub(crate) type FloatLanes = word::WordLanes<f64>;
pub(crate) type MontgomeryLanes = word::WordLanes<u64>;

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

/// A column of odd moduli. A column of residues may be shorter: it then fills the first lanes.
pub(crate) trait Lanes: Sized {
    type Residue: Clone;

    fn new(moduli: &Candidates, kernel: Kernel) -> Self;

    fn select(&self, lanes: &[Lane]) -> Self;

    /// The residue of 0, in any lane.
    fn zero() -> Self::Residue;

    /// The residue of a number below 2^50, in every lane.
    fn constant(&self, n: u64) -> Vec<Self::Residue>;

    /// (r − 1)/n ≡ −1/n in every lane, where n divides r − 1.
    fn negative_inverse(&self, n: u32) -> Vec<Self::Residue>;

    /// The power of each lane's base, a number below 2^50. Small bases are fastest.
    fn power(&self, bases: &[u64], exponent: Exponent) -> Vec<Self::Residue>;

    /// a ← a·b.
    fn mul(&self, a: &mut [Self::Residue], b: &[Self::Residue]);

    /// a ← a².
    fn square(&self, a: &mut [Self::Residue]);

    /// a ← a + b.
    fn add(&self, a: &mut [Self::Residue], b: &[Self::Residue]);

    /// a ← a − b.
    fn sub(&self, a: &mut [Self::Residue], b: &[Self::Residue]);

    fn is_one(&self, a: &[Self::Residue]) -> Vec<bool>;

    /// `f` of each residue's size: |x|/r for the representative x nearest 0, to an absolute
    /// error below 2^-50. The size is 0 just when x is.
    fn map_sizes<A: Copy + Default>(
        &self,
        a: &[Self::Residue],
        f: impl Fn(f64) -> A + Copy,
    ) -> Vec<A>;

    /// The representative in 0..r.
    fn integer<T: Int>(&self, lane: Lane, a: &Self::Residue) -> T;

    /// The modulus of a lane.
    fn modulus<T: Int>(&self, lane: Lane) -> T;

    /// The representative of 2a in 0..r.
    #[inline(always)]
    fn doubled<T: Int>(&self, lane: Lane, a: &Self::Residue) -> T {
        let (a, r): (T, T) = (self.integer(lane, a), self.modulus(lane));
        let twice = a.clone() + a;
        twice.clone() - std::hint::select_unpredictable(twice >= r, r, T::zero())
    }

    /// −a.
    fn negated(&self, a: &[Self::Residue]) -> Vec<Self::Residue> {
        let mut negated = vec![Self::zero(); a.len()];
        self.sub(&mut negated, a);
        negated
    }

    /// a^n for n ≥ 1.
    fn raised(&self, a: &[Self::Residue], n: u32) -> Vec<Self::Residue> {
        let mut power = a.to_vec();
        for bit in (0..n.ilog2()).rev() {
            self.square(&mut power);
            if n >> bit & 1 == 1 {
                self.mul(&mut power, a);
            }
        }
        power
    }
}

#[cfg(test)]
mod tests;

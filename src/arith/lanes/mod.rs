//! Arithmetic modulo many odd numbers at once.
//!
//! One modular power is a chain of dependent products, and leaves the CPU mostly idle. Powers
//! to different moduli are independent, so each modulus gets a lane, and every step runs down a
//! [`Tile`] of them. The algorithms are written once, over [`Word`]:
//!
//! | moduli | word | lanes in it | its powers |
//! |---|---|---|---|
//! | below 2^50, with a vector unit | `float::Float` | two vectors' | `ladder` |
//! | below 2^64 | `single::Single` | one | `ladder` |
//! | any | `Wide`, in `wide` | one | `limbs`, with a vector multiplier |

mod divisor;
mod float;
mod ladder;
mod limbs;
mod list;
mod lucas;
mod selection;
mod single;
mod tile;
mod wide;

pub(crate) use divisor::Divisors;
pub(crate) use float::FLOAT_BITS;
use float::Float;
pub(crate) use list::{List, Reader};
pub(crate) use selection::{Positions, Selection};
pub(crate) use single::Single;
pub(crate) use tile::{TILE, Tile, sized, tile_length, tiles};

use super::integer::Int;
use super::kernel::{Kernel, Mask, OnReals, Pack, Reals};
use super::modular::{Wide, with_capacity};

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
pub(crate) type Small<W> = <<W as Word>::Reals as Reals>::Ints;

/// The arithmetic of some lanes. A word holds residues, or else plain integers such as r. Its
/// blank is 0 in either sense.
pub(crate) trait Word: Pack {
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

    /// The size of self·b, to an absolute error below r·0.8·2^-52 + 2^-49.
    #[inline(always)]
    fn rough_size_times(&self, b: &Self, m: &Self::Modulus) -> Self::Reals {
        self.mul(b, m).size(m)
    }

    /// The exponent, in a form that only the next two methods read.
    fn exponent(exponent: Exponent, m: &Self::Modulus) -> Self;

    /// The bits of the longest lane of an exponent.
    fn length(&self) -> u32;

    fn has_bit(&self, bit: u32) -> Mask;

    /// The lanes of this plain integer that one of the divisors divides.
    fn has_factor_in(&self, divisors: &[Divisors]) -> Mask;

    /// x ← base^exponent, in at most [`TILE`] words and for bases from 1 to 2^48. Small ones are
    /// fastest.
    fn power(tile: &Tile<Self>, bases: &[Small<Self>], exponent: Exponent, x: &mut [Self]);

    /// v ← [V_d, V_(d+1)], where d is the odd part of r + 1, V_0 = 2, V_1 = P and
    /// V_(n+1) = P·V_n − V_(n−1).
    fn lucas(tile: &Tile<Self>, p: &[Small<Self>], v: &mut [[Self; 2]]) {
        lucas::ladder(tile, p, v);
    }
}

/// Work that is written for any word.
pub(crate) trait OnWords: Sized {
    type Output;
    /// Whether its moduli are always below 2^64, so that it need not be compiled for wider ones.
    const IS_NARROW: bool = false;

    fn run<W: Word>(self) -> Self::Output;

    /// Runs on the fastest word that holds moduli of so many bits.
    fn run_for(self, bits: u64, kernel: Kernel) -> Self::Output {
        struct AsFloats<'a, T>(&'a mut Option<T>);

        impl<T: OnWords> OnReals for AsFloats<'_, T> {
            type Output = Option<T::Output>;

            fn run<V: Reals>(self) -> Self::Output {
                self.0.take().map(T::run::<Float<V>>)
            }
        }

        let mut work = Some(self);
        let floats = (bits <= FLOAT_BITS).then(|| kernel.on_reals(AsFloats(&mut work)));
        match work {
            None => floats.flatten().flatten().expect("the doubles took the work"),
            Some(work) if bits <= 64 => work.run::<Single>(),
            Some(work) => {
                if const { Self::IS_NARROW } {
                    unreachable!("the moduli are narrow");
                }
                with_capacity!(bits, N => work.run::<Wide<N>>())
            }
        }
    }
}

#[cfg(test)]
mod tests;

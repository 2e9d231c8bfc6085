//! Lanes whose residues are machine words. Each operation is one loop, for the kernel to vectorise.

use num_traits::ToPrimitive;

use super::tile::{TILE, Tile};
use super::{Exponent, Kernel, Lanes};
use crate::arith::candidates::{Candidates, Lane, gather};
use crate::arith::integer::Int;

/// An odd modulus, with the inverse that its arithmetic reduces by.
#[derive(Clone, Copy)]
pub(crate) struct Modulus<W> {
    pub r: W,
    pub inverse: W,
}

/// One lane's arithmetic. The type holds residues, and also plain integers.
pub(crate) trait Word: Copy {
    /// 0, both plain and as a residue.
    const ZERO: Self;
    /// The plain 1.
    const ONE: Self;

    fn modulus(r: u64) -> Modulus<Self>;
    fn plain(n: u64) -> Self;
    /// The integer that a plain word holds.
    fn value(self) -> u64;
    /// (r − 1)/k, where that is whole.
    fn cofactor(r: Self, k: u32) -> u64;
    /// The residue of an n below the limit on r.
    fn residue(n: u64, m: Modulus<Self>) -> Self;
    /// Whether a residue mod r, scaled by a plain c, may still be a factor in `mul`.
    fn folds(r: u64, c: u64) -> bool;
    fn scaled(self, c: Self) -> Self;
    fn mul(self, b: Self, m: Modulus<Self>) -> Self;
    fn add(self, b: Self, m: Modulus<Self>) -> Self;
    fn sub(self, b: Self, m: Modulus<Self>) -> Self;
    fn is_one(self, m: Modulus<Self>) -> bool;
    fn size(self, m: Modulus<Self>) -> f64;
    /// The representative in 0..r.
    fn least(self, m: Modulus<Self>) -> u64;
}

pub(crate) struct WordLanes<W> {
    r: Vec<W>,
    inverse: Vec<W>,
    /// No modulus exceeds this.
    largest: u64,
    kernel: Kernel,
}

impl<W: Word> WordLanes<W> {
    /// Calls `step` on each lane of `out`, with that lane's input and modulus.
    #[inline(always)]
    fn each<A, B: Copy>(&self, out: &mut [A], input: &[B], step: impl Fn(&mut A, B, Modulus<W>)) {
        self.kernel.run(
            #[inline(always)]
            move || {
                let moduli = self.r.iter().zip(&self.inverse);
                for ((out, &input), (&r, &inverse)) in out.iter_mut().zip(input).zip(moduli) {
                    step(out, input, Modulus { r, inverse });
                }
            },
        );
    }

    /// The column of `f` of each lane's input and modulus. It is first filled with `zero`.
    #[inline(always)]
    fn map<A: Copy, B: Copy>(
        &self,
        zero: A,
        input: &[B],
        f: impl Fn(B, Modulus<W>) -> A,
    ) -> Vec<A> {
        let mut out = vec![zero; input.len()];
        self.each(&mut out, input, move |out, input, m| *out = f(input, m));
        out
    }
}

impl<W: Word> Lanes for WordLanes<W> {
    type Residue = W;

    fn new(moduli: &Candidates, kernel: Kernel) -> Self {
        let base = moduli.base.to_u64().expect("the moduli fit a word");
        let (mut r, mut inverse) = (vec![W::ZERO; moduli.len()], vec![W::ZERO; moduli.len()]);
        kernel.run(
            #[inline(always)]
            || {
                for ((r, inverse), &offset) in r.iter_mut().zip(&mut inverse).zip(&moduli.offsets) {
                    Modulus { r: *r, inverse: *inverse } = W::modulus(base + u64::from(offset));
                }
            },
        );
        Self { largest: r.last().map_or(0, |r| r.value()), r, inverse, kernel }
    }

    fn select(&self, lanes: &[Lane]) -> Self {
        Self { r: gather(&self.r, lanes), inverse: gather(&self.inverse, lanes), ..*self }
    }

    fn zero() -> W {
        W::ZERO
    }

    fn constant(&self, n: u64) -> Vec<W> {
        self.map(W::ZERO, &self.r, |_, m| W::residue(n, m))
    }

    fn negative_inverse(&self, n: u32) -> Vec<W> {
        self.map(W::ZERO, &self.r, |r, m| W::residue(W::cofactor(r, n), m))
    }

    fn power(&self, bases: &[u64], exponent: Exponent) -> Vec<W> {
        let mut powers = Vec::with_capacity(self.r.len());
        self.kernel.run(
            #[inline(always)]
            || {
                let mut tile = Tile::new();
                let moduli = self.r.chunks(TILE).zip(self.inverse.chunks(TILE));
                for ((r, inverse), bases) in moduli.zip(bases.chunks(TILE)) {
                    powers.extend_from_slice(tile.power(r, inverse, bases, exponent, self.largest));
                }
            },
        );
        powers
    }

    fn mul(&self, a: &mut [W], b: &[W]) {
        self.each(a, b, |a, b, m| *a = a.mul(b, m));
    }

    fn square(&self, a: &mut [W]) {
        self.each(a, &self.r, |a, _, m| *a = a.mul(*a, m));
    }

    fn add(&self, a: &mut [W], b: &[W]) {
        self.each(a, b, |a, b, m| *a = a.add(b, m));
    }

    fn sub(&self, a: &mut [W], b: &[W]) {
        self.each(a, b, |a, b, m| *a = a.sub(b, m));
    }

    fn is_one(&self, a: &[W]) -> Vec<bool> {
        self.map(false, a, |a, m| a.is_one(m))
    }

    fn map_sizes<A: Copy + Default>(&self, a: &[W], f: impl Fn(f64) -> A + Copy) -> Vec<A> {
        self.map(A::default(), a, move |a, m| f(a.size(m)))
    }

    fn integer<T: Int>(&self, lane: Lane, a: &W) -> T {
        let lane = lane as usize;
        T::from_word(a.least(Modulus { r: self.r[lane], inverse: self.inverse[lane] }))
    }

    fn modulus<T: Int>(&self, lane: Lane) -> T {
        T::from_word(self.r[lane as usize].value())
    }
}

//! Lanes whose residues are machine words, and the hot loop: one power for each prime.
//!
//! The power runs left to right over a tile of lanes, one exponent bit for each pass. Nearby
//! primes share the high bits of their exponents, and a pass over a shared bit needs no choice
//! per lane. A small base c costs no reduction of its own: it folds into the square, as x·(x·c).

use std::hint::select_unpredictable;

use num_traits::ToPrimitive;

use super::{Exponent, Kernel, Lanes};
use crate::arith::candidates::{Candidates, Lane, gather};
use crate::arith::integer::Int;

/// Enough lanes to hide the latency of a product, and few enough to share most exponent bits.
const TILE: usize = 128;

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
    fn residue(n: u64, m: Modulus<Self>) -> Self;
    fn half(m: Modulus<Self>) -> Self;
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
            || {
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
        self.each(
            &mut out,
            input,
            #[inline(always)]
            |out, input, m| *out = f(input, m),
        );
        out
    }

    #[inline(always)]
    fn exponents(&self, exponent: Exponent) -> Vec<u64> {
        let odd_part = |r: W| (r.value() - 1) >> (r.value() - 1).trailing_zeros();
        match exponent {
            Exponent::Cofactor(k) => self.map(
                0,
                &self.r,
                #[inline(always)]
                |r, _| W::cofactor(r, k),
            ),
            Exponent::OddPart => self.map(
                0,
                &self.r,
                #[inline(always)]
                |r, _| odd_part(r),
            ),
            Exponent::HalfOddPart => self.map(
                0,
                &self.r,
                #[inline(always)]
                |r, _| odd_part(r) / 2,
            ),
        }
    }
}

/// The lanes of one tile, as columns of one length.
struct Tile<'a, W> {
    x: &'a mut [W],
    r: &'a [W],
    inverse: &'a [W],
    exponents: &'a [u64],
}

impl<W: Word> Tile<'_, W> {
    /// x ← step(x, lane, modulus) in every lane.
    #[inline(always)]
    fn pass(&mut self, step: impl Fn(W, usize, Modulus<W>) -> W) {
        for i in 0..self.x.len() {
            self.x[i] = step(self.x[i], i, Modulus { r: self.r[i], inverse: self.inverse[i] });
        }
    }

    /// x ← base^exponent. `largest` bounds the moduli.
    #[inline(always)]
    fn raise(&mut self, bases: &[u64], largest: u64) {
        let (n, exponents) = (self.x.len(), self.exponents);
        let (in_all, in_any) = exponents.iter().fold((!0, 0), |(all, any), e| (all & e, any | e));
        let folds = W::folds(largest, bases.iter().fold(0, |bound, c| bound | c));
        self.pass(
            #[inline(always)]
            |_, _, m| W::residue(1, m),
        );
        // The factors for a set and a clear bit: plain numbers if they fold, else residues.
        let (mut set, mut clear) = ([W::ZERO; TILE], [W::ZERO; TILE]);
        let (set, clear) = (&mut set[..n], &mut clear[..n]);
        clear.copy_from_slice(self.x);
        for i in 0..n {
            let m = Modulus { r: self.r[i], inverse: self.inverse[i] };
            set[i] = if folds { W::plain(bases[i]) } else { W::residue(bases[i], m) };
        }
        for position in (0..u64::BITS - in_any.leading_zeros()).rev() {
            let bit = 1 << position;
            let pick =
                |i: usize, clear: W| select_unpredictable(exponents[i] & bit == 0, clear, set[i]);
            match (folds, in_any & bit != 0, in_all & bit != 0) {
                (_, false, _) => self.pass(
                    #[inline(always)]
                    |x, _, m| x.mul(x, m),
                ),
                (true, _, true) => self.pass(
                    #[inline(always)]
                    |x, i, m| x.mul(x.scaled(set[i]), m),
                ),
                (true, _, false) => self.pass(
                    #[inline(always)]
                    |x, i, m| x.mul(x.scaled(pick(i, W::ONE)), m),
                ),
                (false, _, shared) => {
                    self.pass(
                        #[inline(always)]
                        |x, _, m| x.mul(x, m),
                    );
                    if shared {
                        self.pass(
                            #[inline(always)]
                            |x, i, m| x.mul(set[i], m),
                        );
                    } else {
                        self.pass(
                            #[inline(always)]
                            |x, i, m| x.mul(pick(i, clear[i]), m),
                        );
                    }
                }
            }
        }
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
        self.map(
            W::ZERO,
            &self.r,
            #[inline(always)]
            |_, m| W::residue(n, m),
        )
    }

    fn half(&self) -> Vec<W> {
        self.map(
            W::ZERO,
            &self.r,
            #[inline(always)]
            |_, m| W::half(m),
        )
    }

    fn power(&self, bases: &[u64], exponent: Exponent) -> Vec<W> {
        let exponents = self.exponents(exponent);
        let mut powers = vec![W::ZERO; self.r.len()];
        self.kernel.run(
            #[inline(always)]
            || {
                for (out, start) in powers.chunks_mut(TILE).zip((0..).step_by(TILE)) {
                    let n = out.len();
                    // A local column, which the compiler knows to overlap no other.
                    let x = &mut [W::ZERO; TILE][..n];
                    let (r, inverse) = (&self.r[start..][..n], &self.inverse[start..][..n]);
                    let mut tile = Tile { x, r, inverse, exponents: &exponents[start..][..n] };
                    tile.raise(&bases[start..][..n], self.largest);
                    out.copy_from_slice(x);
                }
            },
        );
        powers
    }

    fn mul(&self, a: &mut [W], b: &[W]) {
        self.each(
            a,
            b,
            #[inline(always)]
            |a, b, m| *a = a.mul(b, m),
        );
    }

    fn square(&self, a: &mut [W]) {
        self.each(
            a,
            &self.r,
            #[inline(always)]
            |a, _, m| *a = a.mul(*a, m),
        );
    }

    fn add(&self, a: &mut [W], b: &[W]) {
        self.each(
            a,
            b,
            #[inline(always)]
            |a, b, m| *a = a.add(b, m),
        );
    }

    fn sub(&self, a: &mut [W], b: &[W]) {
        self.each(
            a,
            b,
            #[inline(always)]
            |a, b, m| *a = a.sub(b, m),
        );
    }

    fn is_one(&self, a: &[W]) -> Vec<bool> {
        self.map(
            false,
            a,
            #[inline(always)]
            |a, m| a.is_one(m),
        )
    }

    fn size(&self, a: &[W]) -> Vec<f64> {
        self.map(
            0.0,
            a,
            #[inline(always)]
            |a, m| a.size(m),
        )
    }

    fn integer<T: Int>(&self, lane: Lane, a: &W) -> T {
        let lane = lane as usize;
        T::from_word(a.least(Modulus { r: self.r[lane], inverse: self.inverse[lane] }))
    }

    fn modulus<T: Int>(&self, lane: Lane) -> T {
        T::from_word(self.r[lane as usize].value())
    }
}

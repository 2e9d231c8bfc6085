//! The hot loop below 2^64: one modular power in each lane of a tile.
//!
//! The power runs left to right, and each step runs down the whole tile: a product takes about 25
//! cycles and the pipes start one every two, which registers alone are too few to hide. Nearby
//! primes share the high bits of their exponents, and a shared bit needs no choice per lane. A
//! small base c costs no reduction of its own: it folds into the square, as x·(x·c). If all
//! lanes have one c, up to three bits share one such factor, picked from the powers of c.

use arrayvec::ArrayVec;

use super::{Exponent, ResidueVector, Small, TILE};
use crate::arith::kernel::{Ints, Pack};

/// What the ladder needs beyond [`ResidueVector`].
pub(super) trait MachineWord: ResidueVector<Item = u64> {
    /// A residue mod r, scaled by a plain c, may be a factor if r·c has at most so many bits.
    const FOLDING_BITS: u32;
    /// Whether residues are plain integers in doubles, so that small products need less or no
    /// reduction.
    const IS_FLOAT: bool;

    fn integers_of(exponent: Self) -> Small<Self>;

    /// The word that holds these items.
    fn from_items(items: Small<Self>) -> Self;

    fn by_bit(bits: Small<Self>, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// The modulus r of each lane, as an integer.
    fn integers(m: &Self::Modulus) -> Small<Self>;

    /// A small integer c as a plain factor, for [`MachineWord::scaled`].
    fn factor(c: Small<Self>) -> Self;

    /// The product with a plain c, not reduced.
    fn scaled(self, c: Self) -> Self;

    /// The residue of an exact power, which only doubles form.
    fn reduced(self, m: &Self::Modulus) -> Self;

    /// A product of at most 2^53.
    fn short_mul(self, b: Self, m: &Self::Modulus) -> Self;
}

/// The bits that are set in some lane. They bound the lanes from above.
#[inline(always)]
pub(super) fn union<I: Ints>(bits: I) -> u64 {
    bits.to_array().iter().fold(0, |union, lane| union | lane)
}

/// For a tile of at most `TILE` words.
pub(super) fn power<W: MachineWord>(
    moduli: &[W::Modulus],
    bases: &[Small<W>],
    exponent: Exponent,
    x: &mut [W],
) {
    W::enter(
        #[inline(always)]
        || {
            let mut powers = ArrayVec::new();
            let mut ladder = Ladder::new(moduli, bases, exponent, x, &mut powers);
            ladder.start();
            match ladder.window() {
                Some(width) => ladder.climb_by_windows(width),
                None => ladder.climb_by_bits(bases),
            }
        },
    );
}

/// What is to be raised in one word, and to what.
struct Power<W: ResidueVector> {
    factor: W,
    /// The exponent's complement, since only a choice on a clear bit compiles to a masked product.
    flipped: Small<W>,
}

struct Ladder<'a, W: ResidueVector> {
    x: &'a mut [W],
    powers: &'a mut [Power<W>],
    moduli: &'a [W::Modulus],
    /// The bits of the exponents that are still to come.
    bits: u32,
    /// The bits that are set in some exponent, and the bits that are set in every one.
    in_any: u64,
    in_all: u64,
    /// Bounds on the moduli and on the bases.
    r: u128,
    c: u128,
    has_one_base: bool,
}

/// x ← `$step` in every word. A single lane's step is so short that its loop is unrolled.
macro_rules! pass {
    ($ladder:ident, |$x:pat_param, $power:pat_param, $m:pat_param| $step:expr) => {{
        let (words, powers, moduli) = (&mut *$ladder.x, &*$ladder.powers, $ladder.moduli);
        let mut done = 0;
        if const { W::LANES == 1 } {
            let fours = words.as_chunks_mut::<4>().0.iter_mut().zip(powers.as_chunks::<4>().0);
            for ((words, powers), moduli) in fours.zip(moduli.as_chunks::<4>().0) {
                for i in 0..4 {
                    let ($x, $power, $m) = (words[i], &powers[i], &moduli[i]);
                    words[i] = $step;
                }
                done += 4;
            }
        }
        let rest = words[done..].iter_mut().zip(&powers[done..]);
        for ((word, $power), $m) in rest.zip(&moduli[done..]) {
            let $x = *word;
            *word = $step;
        }
    }};
}

impl<W: MachineWord> Power<W> {
    /// x·c or x, by one bit of each lane's exponent.
    #[inline(always)]
    fn by_bit(&self, bit: u32, x: W) -> W {
        W::by_bit(self.flipped, bit, x, x.scaled(self.factor))
    }

    /// x times an entry of the table, by the bits of each lane's exponent from this one up.
    #[inline(always)]
    fn by_digit(&self, bit: u32, table: &[u64; 8], x: W) -> W {
        x.scaled(W::from_items((self.flipped >> bit).pick(table)))
    }
}

impl<'a, W: MachineWord> Ladder<'a, W> {
    #[inline(always)]
    fn new(
        moduli: &'a [W::Modulus],
        bases: &[Small<W>],
        exponent: Exponent,
        x: &'a mut [W],
        powers: &'a mut ArrayVec<Power<W>, TILE>,
    ) -> Self {
        let (zero, ones) = (Small::<W>::splat(0), Small::<W>::splat(!0));
        let (mut in_any, mut in_all, mut c_in_any, mut c_in_all) = (zero, ones, zero, ones);
        let mut r_in_any = zero;
        for (&c, m) in bases.iter().zip(moduli) {
            let exponent = W::integers_of(W::exponent(exponent, m));
            (in_any, in_all) = (in_any | exponent, in_all & exponent);
            (c_in_any, c_in_all) = (c_in_any | c, c_in_all & c);
            r_in_any = r_in_any | W::integers(m);
            powers.push(Power { factor: W::factor(c), flipped: ones - exponent });
        }
        let (in_any, c) = (union(in_any), union(c_in_any));
        Self {
            x,
            powers,
            moduli,
            bits: u64::BITS - in_any.leading_zeros(),
            in_any,
            in_all: !union(ones - in_all),
            r: union(r_in_any).into(),
            c: c.into(),
            has_one_base: !union(ones - c_in_all) == c,
        }
    }

    /// The number of low bits from the highest in which two exponents differ.
    #[inline(always)]
    fn own_bits(&self) -> u32 {
        u64::BITS - (self.in_any ^ self.in_all).leading_zeros()
    }

    /// Whether a square times a factor up to this one is exact in a double, and so has no rounding
    /// error to be mended.
    #[inline(always)]
    fn is_short(&self, factor: u128) -> bool {
        W::IS_FLOAT && (self.r * self.r).saturating_mul(factor) <= 1 << 53
    }

    /// Whether a residue times a factor up to this one may enter a product without being reduced.
    #[inline(always)]
    fn folds(&self, factor: u128) -> bool {
        self.r.saturating_mul(factor) <= 1 << W::FOLDING_BITS
    }

    /// Takes the next bit of the exponents if a double still holds the power exactly. `bound` bounds
    /// the power so far, and is raised with it.
    #[inline(always)]
    fn takes_exactly(&mut self, bound: &mut u128) -> bool {
        let Some(bit) = self.bits.checked_sub(1) else { return false };
        let next =
            (*bound * *bound).saturating_mul(if self.in_any >> bit & 1 == 1 { self.c } else { 1 });
        let is_exact = next <= 1 << W::FOLDING_BITS;
        if is_exact {
            (*bound, self.bits) = (next, bit);
        }
        is_exact
    }

    /// Starts the powers. In doubles the first few steps are exact without any reduction. While the
    /// lanes agree in base and bits, one scalar power serves them all.
    #[inline(always)]
    fn start(&mut self) {
        if !W::IS_FLOAT {
            return pass!(self, |_, _, m| W::one(m));
        }
        let mut bound = 1;
        let own_bits = if self.c == 1 { 0 } else { self.own_bits() };
        while self.has_one_base && self.bits > own_bits && self.takes_exactly(&mut bound) {}
        let shared = W::factor(Small::<W>::splat(bound as u64));
        if self.has_one_base && self.bits > own_bits {
            return pass!(self, |_, _, m| shared.reduced(m));
        }
        self.x.fill(shared);
        while self.takes_exactly(&mut bound) {
            let bit = self.bits;
            match self.in_any >> bit & 1 {
                1 => pass!(self, |x, power, _| x.scaled(power.by_bit(bit, x))),
                _ => pass!(self, |x, _, _| x.scaled(x)),
            }
        }
        pass!(self, |x, _, m| x.reduced(m));
    }

    #[inline(always)]
    fn square(&mut self) {
        match self.is_short(1) {
            true => pass!(self, |x, _, m| x.short_mul(x, m)),
            false => pass!(self, |x, _, m| x.square(m)),
        }
    }

    /// How many bits may share a factor, if more than one.
    #[inline(always)]
    fn window(&self) -> Option<u32> {
        let folds = |width: &u32| self.folds(self.c.saturating_pow((1 << width) - 1));
        [3, 2].into_iter().filter(|_| self.has_one_base).find(folds)
    }

    #[inline(always)]
    fn climb_by_windows(&mut self, widest: u32) {
        // The exponents are flipped, so the powers of c descend.
        let table = |width: u32| -> [u64; 8] {
            let power = |flipped: usize| (self.c as i64).pow(!flipped as u32 % (1 << width));
            std::array::from_fn(|flipped| W::item(&power(flipped)))
        };
        let mut width = (self.bits + widest - 1) % widest + 1;
        let (mut table, usual) = (table(width), table(widest));
        let is_short = self.is_short(self.c.pow((1 << widest) - 1));
        while self.bits > 0 {
            for _ in 1..width {
                self.square();
            }
            self.bits -= width;
            let bit = self.bits;
            match is_short {
                true => pass!(self, |x, power, m| x.short_mul(power.by_digit(bit, &table, x), m)),
                false => pass!(self, |x, power, m| x.mul(&power.by_digit(bit, &table, x), m)),
            }
            (width, table) = (widest, usual);
        }
    }

    #[inline(always)]
    fn climb_by_bits(&mut self, bases: &[Small<W>]) {
        let (folds, is_short) = (self.folds(self.c), self.is_short(self.c));
        if !folds {
            for ((power, &c), m) in self.powers.iter_mut().zip(bases).zip(self.moduli) {
                power.factor = W::residue(c, m);
            }
        }
        for bit in (0..self.bits).rev() {
            let is_shared = self.in_all >> bit & 1 == 1;
            if self.in_any >> bit & 1 == 0 {
                self.square();
            } else if !folds {
                self.square();
                pass!(self, |x, power, m| W::by_bit(
                    power.flipped,
                    bit,
                    x,
                    x.mul(&power.factor, m)
                ));
            } else if is_short {
                pass!(self, |x, power, m| x.short_mul(power.by_bit(bit, x), m));
            } else if is_shared {
                pass!(self, |x, power, m| x.mul(&x.scaled(power.factor), m));
            } else {
                pass!(self, |x, power, m| x.mul(&power.by_bit(bit, x), m));
            }
        }
    }
}

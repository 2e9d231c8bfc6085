//! Exponentiation of a tile, for moduli below 2^64. This is the hot loop of the sweep.
//!
//! The method is left-to-right square-and-multiply, with these refinements:
//!
//! - Each step is applied to the whole tile before the next begins. A modular multiplication has a
//!   latency of about 25 cycles and the CPU can start one every two cycles, so hiding the latency
//!   takes more independent operands than fit in registers.
//! - Nearby primes have the same high bits in their exponents. A bit that all lanes share needs no
//!   per-lane selection.
//! - Multiplying by a small base c needs no reduction of its own. It is *folded* into the squaring,
//!   as x·(x·c).
//! - If all lanes have the same c, a window of up to three exponent bits uses one such factor,
//!   looked up in a table of the powers of c.

use arrayvec::ArrayVec;

use super::{Exponent, ResidueVector, Small, TILE};
use crate::arith::kernel::{Ints, Pack};

/// The most bits in an entry of the table of powers. As a double, such an entry has its low 32 bits
/// zero, so AVX2 can look it up with one 32-bit permutation.
const TABLE_BITS: u32 = 21;

/// The further operations that exponentiation needs from a residue type with 64-bit lanes.
pub(super) trait LadderOps: ResidueVector<Item = u64> {
    /// The unreduced x·c is a valid operand of `mul` if r·c ≤ 2^`FOLDING_BITS`.
    const FOLDING_BITS: u32;
    /// Whether residues are plain integers in doubles, so that small products need a cheaper
    /// reduction or none.
    const IS_FLOAT: bool;

    /// Unwraps the result of [`ResidueVector::exponent`].
    fn integers_of(exponent: Self) -> Small<Self>;

    /// `table[indices % 8]`. The entries are plain integers of at most [`TABLE_BITS`] bits, encoded
    /// as lanes of this type.
    fn pick(indices: Small<Self>, table: &[u64; 8]) -> Self;

    /// Selects each lane by that bit of `bits`.
    fn by_bit(bits: Small<Self>, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// The moduli r.
    fn integers(m: &Self::Modulus) -> Small<Self>;

    /// Converts c to a multiplier for [`LadderOps::scaled`].
    fn factor(c: Small<Self>) -> Self;

    /// The unreduced self·c, for a plain c.
    fn scaled(self, c: Self) -> Self;

    /// Reduces an exact power. Only doubles compute such powers.
    fn reduced(self, m: &Self::Modulus) -> Self;

    /// A faster `mul`, for |self·b| ≤ 2^53.
    fn short_mul(self, b: Self, m: &Self::Modulus) -> Self;
}

/// The OR of all lanes, which is an upper bound on each.
#[inline(always)]
pub(super) fn union<I: Ints>(bits: I) -> u64 {
    bits.to_array().iter().fold(0, |union, lane| union | lane)
}

/// Implements [`ResidueVector::power`] for at most `TILE` vectors.
pub(super) fn power<W: LadderOps>(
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
                Some(width) => ladder.run_by_windows(width),
                None => ladder.run_by_bits(bases),
            }
        },
    );
}

/// The bases and exponents of one vector.
struct Power<W: ResidueVector> {
    factor: W,
    /// The complement of the exponent. The compiler emits one masked multiplication only if a zero
    /// bit selects the lanes.
    complement: Small<W>,
}

/// The exponentiation of one tile. `x` holds the partial powers.
struct Ladder<'a, W: ResidueVector> {
    x: &'a mut [W],
    powers: &'a mut [Power<W>],
    moduli: &'a [W::Modulus],
    /// The number of exponent bits left.
    bits: u32,
    /// The OR and the AND of all the exponents.
    in_any: u64,
    in_all: u64,
    /// Upper bounds on the moduli and on the bases.
    r: u128,
    c: u128,
    has_one_base: bool,
}

/// x ← `$step` for every vector x. With one lane the step is so short that the loop is unrolled.
macro_rules! pass {
    ($ladder:ident, |$x:pat_param, $power:pat_param, $m:pat_param| $step:expr) => {{
        let (vectors, powers, moduli) = (&mut *$ladder.x, &*$ladder.powers, $ladder.moduli);
        let mut done = 0;
        if const { W::LANES == 1 } {
            let fours = vectors.as_chunks_mut::<4>().0.iter_mut().zip(powers.as_chunks::<4>().0);
            for ((vectors, powers), moduli) in fours.zip(moduli.as_chunks::<4>().0) {
                for i in 0..4 {
                    let ($x, $power, $m) = (vectors[i], &powers[i], &moduli[i]);
                    vectors[i] = $step;
                }
                done += 4;
            }
        }
        let rest = vectors[done..].iter_mut().zip(&powers[done..]);
        for ((vector, $power), $m) in rest.zip(&moduli[done..]) {
            let $x = *vector;
            *vector = $step;
        }
    }};
}

impl<W: LadderOps> Power<W> {
    /// The unreduced x·c in the lanes whose exponent has `bit` set, and x in the others.
    #[inline(always)]
    fn by_bit(&self, bit: u32, x: W) -> W {
        W::by_bit(self.complement, bit, x, x.scaled(self.factor))
    }

    /// The unreduced x·c^digit, where digit is the three exponent bits from `bit` up. `table` lists
    /// the powers of c in descending order, since the exponent is complemented.
    #[inline(always)]
    fn by_digit(&self, bit: u32, table: &[u64; 8], x: W) -> W {
        x.scaled(W::pick(self.complement >> bit, table))
    }
}

impl<'a, W: LadderOps> Ladder<'a, W> {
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
            powers.push(Power { factor: W::factor(c), complement: ones - exponent });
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

    /// The exponents agree on all but this many low bits.
    #[inline(always)]
    fn unshared_bits(&self) -> u32 {
        u64::BITS - (self.in_any ^ self.in_all).leading_zeros()
    }

    /// Whether x²·`factor` is exact in a double for every residue x, as `short_mul` requires.
    #[inline(always)]
    fn is_short(&self, factor: u128) -> bool {
        W::IS_FLOAT && (self.r * self.r).saturating_mul(factor) <= 1 << 53
    }

    /// Whether the unreduced x·`factor` is a valid operand of `mul` for every residue x.
    #[inline(always)]
    fn folds(&self, factor: u128) -> bool {
        self.r.saturating_mul(factor) <= 1 << W::FOLDING_BITS
    }

    /// Consumes the next exponent bit if the unreduced power would stay exact in a double. Updates
    /// `bound`, an upper bound on the powers, and leaves the powers themselves to the caller.
    #[inline(always)]
    fn try_exact_step(&mut self, bound: &mut u128) -> bool {
        let Some(bit) = self.bits.checked_sub(1) else { return false };
        let next =
            (*bound * *bound).saturating_mul(if self.in_any >> bit & 1 == 1 { self.c } else { 1 });
        let is_exact = next <= 1 << W::FOLDING_BITS;
        if is_exact {
            (*bound, self.bits) = (next, bit);
        }
        is_exact
    }

    /// Initialises the powers. With doubles it also takes the first steps, which need no reduction:
    /// on a scalar while the lanes share their base and exponent bits, and then on vectors.
    #[inline(always)]
    fn start(&mut self) {
        if !W::IS_FLOAT {
            return pass!(self, |_, _, m| W::one(m));
        }
        let mut bound = 1;
        let unshared_bits = if self.c == 1 { 0 } else { self.unshared_bits() };
        while self.has_one_base && self.bits > unshared_bits && self.try_exact_step(&mut bound) {}
        let shared = W::factor(Small::<W>::splat(bound as u64));
        if self.has_one_base && self.bits > unshared_bits {
            return pass!(self, |_, _, m| shared.reduced(m));
        }
        self.x.fill(shared);
        while self.try_exact_step(&mut bound) {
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

    /// The widest window, of 3 or 2 bits, for which every c^digit fits the table and can be folded.
    /// The lanes must share their base.
    #[inline(always)]
    fn window(&self) -> Option<u32> {
        let folds = |width: &u32| {
            let factor = self.c.saturating_pow((1 << width) - 1);
            factor >> TABLE_BITS == 0 && self.folds(factor)
        };
        [3, 2].into_iter().filter(|_| self.has_one_base).find(folds)
    }

    /// The first window may be narrower than `widest`.
    #[inline(always)]
    fn run_by_windows(&mut self, widest: u32) {
        // Descending powers of c, since the exponent is complemented.
        let table = |width: u32| -> [u64; 8] {
            let power = |complement: usize| (self.c as i64).pow(!complement as u32 % (1 << width));
            std::array::from_fn(|complement| W::item(&power(complement)))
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
            if is_short {
                pass!(self, |x, power, m| x.short_mul(power.by_digit(bit, &table, x), m));
            } else if bit >= self.unshared_bits() {
                let factor = W::splat(table[(!self.in_all >> bit) as usize % 8]);
                pass!(self, |x, _, m| x.mul(&x.scaled(factor), m));
            } else {
                pass!(self, |x, power, m| x.mul(&power.by_digit(bit, &table, x), m));
            }
            (width, table) = (widest, usual);
        }
    }

    #[inline(always)]
    fn run_by_bits(&mut self, bases: &[Small<W>]) {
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
                    power.complement,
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

//! Modular exponentiation for moduli below 2^64, with one power in each lane of a tile (a group of
//! SIMD vectors). This is the hot loop of the sweep over the candidates for r.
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

/// The largest bit length of a power of the base c in the lookup table for windowed exponentiation.
/// As a double, such an integer has its low 32 bits zero, so AVX2 can look it up with one
/// instruction that permutes 32-bit elements.
const TABLE_BITS: u32 = 21;

/// The operations that exponentiation needs in addition to [`ResidueVector`]. They are implemented
/// by the residue types whose lanes are 64 bits wide.
pub(super) trait LadderOps: ResidueVector<Item = u64> {
    /// The unreduced product of a residue mod r and an integer c is a valid operand of `mul` if r·c
    /// ≤ 2^`FOLDING_BITS`.
    const FOLDING_BITS: u32;
    /// Whether residues are ordinary integers stored in doubles, so that small products need a
    /// cheaper reduction or none.
    const IS_FLOAT: bool;

    /// Converts the result of [`ResidueVector::exponent`] to an integer vector.
    fn integers_of(exponent: Self) -> Small<Self>;

    /// Returns `table[indices % 8]` in each lane. The table holds ordinary integers, not residues,
    /// of at most [`TABLE_BITS`] bits, each encoded as this type stores one lane.
    fn pick(indices: Small<Self>, table: &[u64; 8]) -> Self;

    /// In each lane, returns `if_set` if bit number `bit` of `bits` is set, and otherwise
    /// `if_clear`.
    fn by_bit(bits: Small<Self>, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// The modulus r of each lane, as an integer.
    fn integers(m: &Self::Modulus) -> Small<Self>;

    /// Converts a small integer c to a multiplier for [`LadderOps::scaled`].
    fn factor(c: Small<Self>) -> Self;

    /// Returns self·c without reducing it, where c is an ordinary integer and not a residue.
    fn scaled(self, c: Self) -> Self;

    /// Reduces a power that was computed exactly, without reduction. Only doubles compute such
    /// powers.
    fn reduced(self, m: &Self::Modulus) -> Self;

    /// A faster modular multiplication, valid when the integer product is at most 2^53 in absolute
    /// value.
    fn short_mul(self, b: Self, m: &Self::Modulus) -> Self;
}

/// Returns the bitwise OR of all lanes, which is also an upper bound on every lane.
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
    /// The bitwise complement of the exponent. The partial power is multiplied by the base only in
    /// the lanes whose exponent bit is 1, and the compiler does that in one masked instruction only
    /// if the lanes are selected by a zero bit.
    complement: Small<W>,
}

/// The state of the exponentiation of one tile (a group of SIMD vectors). `x` holds the partial
/// powers.
struct Ladder<'a, W: ResidueVector> {
    x: &'a mut [W],
    powers: &'a mut [Power<W>],
    moduli: &'a [W::Modulus],
    /// The number of exponent bits that remain to be processed.
    bits: u32,
    /// The bitwise OR and the bitwise AND of all the exponents.
    in_any: u64,
    in_all: u64,
    /// Upper bounds on the moduli and on the bases.
    r: u128,
    c: u128,
    has_one_base: bool,
}

/// Sets x ← `$step` for every SIMD vector x of partial powers. For one-lane vectors the step is so
/// short that the loop is unrolled four times.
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
    /// Returns the unreduced x·c in the lanes whose exponent has bit number `bit` set, and x in the
    /// others.
    #[inline(always)]
    fn by_bit(&self, bit: u32, x: W) -> W {
        W::by_bit(self.complement, bit, x, x.scaled(self.factor))
    }

    /// Returns x·c^digit without reducing it, where digit is the three bits of each lane's exponent
    /// that start at bit number `bit`. `table` lists the powers of c in descending order, since the
    /// exponent is stored complemented.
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

    /// Returns the number of low bits up to and including the highest bit in which two exponents
    /// differ. All lanes agree on the bits above these.
    #[inline(always)]
    fn unshared_bits(&self) -> u32 {
        u64::BITS - (self.in_any ^ self.in_all).leading_zeros()
    }

    /// Returns whether x²·c is exact in a double for every residue x and every c ≤ `factor`, so
    /// that `short_mul` may be used.
    #[inline(always)]
    fn is_short(&self, factor: u128) -> bool {
        W::IS_FLOAT && (self.r * self.r).saturating_mul(factor) <= 1 << 53
    }

    /// Returns whether the unreduced x·c is a valid operand of `mul` for every residue x and every
    /// c ≤ `factor`.
    #[inline(always)]
    fn folds(&self, factor: u128) -> bool {
        self.r.saturating_mul(factor) <= 1 << W::FOLDING_BITS
    }

    /// Consumes the next exponent bit and returns true, if the unreduced power after that step is
    /// still exact in a double. `bound` is an upper bound on the power so far, and is updated for
    /// the step. The caller updates the powers themselves.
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

    /// Initialises the powers. With doubles it also performs the first few steps, which are exact
    /// without reduction. As long as all lanes have the same base and the same exponent bits, those
    /// steps are computed once, on a scalar.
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

    /// Returns the widest window, of 3 or 2 exponent bits, for which c^digit is so small that
    /// x·(x·c^digit) needs only one reduction. Here c is the base, and digit is any value of the
    /// window. Returns `None` if neither width will do, or if the lanes have different bases.
    #[inline(always)]
    fn window(&self) -> Option<u32> {
        let folds = |width: &u32| {
            let factor = self.c.saturating_pow((1 << width) - 1);
            factor >> TABLE_BITS == 0 && self.folds(factor)
        };
        [3, 2].into_iter().filter(|_| self.has_one_base).find(folds)
    }

    /// Processes the remaining exponent bits in windows of `widest` bits. The first window may be
    /// narrower.
    #[inline(always)]
    fn run_by_windows(&mut self, widest: u32) {
        // The table is indexed by complemented exponent bits, so it lists the powers of c in
        // descending order.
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

    /// Processes the remaining exponent bits one at a time.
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

//! Montgomery multiplication on SIMD limbs.
//!
//! A number has `len` limbs of B bits, and the Montgomery radix is R = 2^(B·len). B is small enough
//! that a 64-bit lane can sum all the partial products of one column before any carry is
//! propagated. Since R ≥ 16n, operands below 4n give a result below 2n, so no comparison with n is
//! ever needed.

use crate::arith::kernel::Limb;
use crate::arith::modular::unrolled_for;

const SPARE_BITS: u32 = 4;

/// `len` limbs of B = `bits` bits.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub len: usize,
    pub bits: u32,
}

impl Shape {
    /// Without IFMA, B is the largest width for which 64 bits hold one column: 2·len products of
    /// limbs and a carry.
    pub fn of<L: Limb>(modulus_bits: u32) -> Self {
        let with =
            |bits| Self { len: (modulus_bits + SPARE_BITS).div_ceil(bits).max(2) as usize, bits };
        let cannot_overflow = |shape: &Self| 2 * shape.len < 1 << (64 - 2 * shape.bits);
        match L::SPLITS_PRODUCT {
            true => with(52),
            false => {
                (1..=29).rev().map(with).find(cannot_overflow).expect("26 bits suit every length")
            }
        }
    }
}

/// The moduli of one vector of lanes.
pub(super) struct Moduli<L> {
    pub shape: Shape,
    pub n: Vec<L>,
    /// −1/n mod 2^B.
    pub factor: L,
    /// 2·len limbs, used when len is not a compile-time constant.
    pub scratch: Vec<L>,
}

/// The routines for one number of limbs.
#[derive(Clone, Copy)]
pub(super) struct Multiplier<L> {
    /// Repeats x ← x²/R mod n the given number of times.
    pub square: fn(&mut Moduli<L>, &mut [L], u32),
    /// x ← x·f/S mod n, where S = 2^(B·`f.len()`). The result is below x·f/S + n.
    pub mul: fn(&mut Moduli<L>, &mut [L], &[L]),
}

impl<L: Limb> Multiplier<L> {
    /// `LEN` is the number of limbs, or 0 if it is only known at run time.
    pub const fn of<const LEN: usize>() -> Self {
        if const { L::SPLITS_PRODUCT } {
            Self { square: square::<L, LEN>, mul: mul::<L, LEN> }
        } else {
            Self { square: square_by_doubled_limbs::<L, LEN>, mul: mul::<L, LEN> }
        }
    }
}

/// The constants and scratch space of one multiplication. With a constant length they can all stay
/// in registers.
struct Frame<'a, L> {
    n: &'a [L],
    factor: L,
    bits: u32,
    mask: L,
    scratch: &'a mut [L],
}

impl<'a, L: Limb> Frame<'a, L> {
    #[inline(always)]
    fn new<const LEN: usize>(moduli: &'a mut Moduli<L>, local_scratch: &'a mut [L; LEN]) -> Self {
        let (bits, n, scratch): (_, _, &mut [L]) = match LEN {
            0 => (moduli.shape.bits, &moduli.n[..], &mut moduli.scratch[..moduli.n.len()]),
            _ => (if L::SPLITS_PRODUCT { 52 } else { 29 }, &moduli.n[..LEN], local_scratch),
        };
        Self { n, factor: moduli.factor, bits, mask: L::splat((1 << bits) - 1), scratch }
    }

    /// The quotient digit: the m < 2^B for which sum + m·n ≡ 0 (mod 2^B).
    #[inline(always)]
    fn multiple(&self, sum: L) -> L {
        let product = L::splat(0).plus_low(sum, self.factor);
        if L::SPLITS_PRODUCT { product } else { product.and(self.mask) }
    }
}

/// Sums the low and the high halves of `a[i]·b[column − i]` for i in `from..to`. Two accumulators
/// alternate, to hide the latency of the multiply-add.
#[inline(always)]
fn column_sum<L: Limb>(a: &[L], b: &[L], column: usize, from: usize, to: usize) -> (L, L) {
    let (a, b) = (&a[from..to], &b[column + 1 - to..column + 1 - from]);
    let (mut low, mut high) = (L::splat(0), L::splat(0));
    let (mut other_low, mut other_high) = (low, high);
    let ((a_pairs, a_rest), (b_rest, b_pairs)) = (a.as_chunks::<2>(), b.as_rchunks::<2>());
    for (a, b) in a_pairs.iter().zip(b_pairs.iter().rev()) {
        (low, high) = (low.plus_low(a[0], b[1]), high.plus_high(a[0], b[1]));
        (other_low, other_high) =
            (other_low.plus_low(a[1], b[0]), other_high.plus_high(a[1], b[0]));
    }
    if let ([a], [b]) = (a_rest, b_rest) {
        (low, high) = (low.plus_low(*a, *b), high.plus_high(*a, *b));
    }
    (low.plus(other_low), high.plus(other_high))
}

/// Repeated squaring with IFMA, by columns (product scanning). Each cross product is computed once
/// and doubled.
fn square<L: Limb, const LEN: usize>(moduli: &mut Moduli<L>, x: &mut [L], times: u32) {
    L::enter(
        #[inline(always)]
        || {
            let mut local_scratch = [L::splat(0); LEN];
            let frame = Frame::new(moduli, &mut local_scratch);
            let (n, len) = (frame.n, frame.n.len());
            let x = &mut x[..len];
            for _ in 0..times {
                let mut carry = L::splat(0);
                unrolled_for!(column < 2 * len, 2 * LEN, {
                    let from = (column + 1).saturating_sub(len);
                    let (low, high) = column_sum(x, x, column, from, column.div_ceil(2));
                    let (mut low, mut high) = (low.plus(low), high.plus(high));
                    if column.is_multiple_of(2) {
                        let middle = x[column / 2];
                        (low, high) =
                            (low.plus_low(middle, middle), high.plus_high(middle, middle));
                    }
                    let multiples = column_sum(frame.scratch, n, column, from, column.min(len));
                    (low, high) = (low.plus(multiples.0).plus(carry), high.plus(multiples.1));
                    if column < len {
                        let multiple = frame.multiple(low);
                        frame.scratch[column] = multiple;
                        (low, high) =
                            (low.plus_low(multiple, n[0]), high.plus_high(multiple, n[0]));
                    } else {
                        // No later column reads this limb of x.
                        x[column - len] = low.and(frame.mask);
                    }
                    carry = low.shifted_right(frame.bits).plus(high);
                });
                let _ = carry;
            }
        },
    );
}

/// Repeated squaring with the 32-bit multiplier, by columns. A doubled limb still fits in 32 bits,
/// so each cross product has one factor doubled, and a column needs only one sum.
fn square_by_doubled_limbs<L: Limb, const LEN: usize>(
    moduli: &mut Moduli<L>,
    x: &mut [L],
    times: u32,
) {
    L::enter(
        #[inline(always)]
        || {
            let zero = L::splat(0);
            let mut local_scratch = [zero; LEN];
            let frame = Frame::new(moduli, &mut local_scratch);
            let (n, x) = (frame.n, &mut x[..LEN]);
            for _ in 0..times {
                let (mut doubled, mut carry) = ([zero; LEN], zero);
                for (doubled, &limb) in doubled.iter_mut().zip(&*x) {
                    *doubled = limb.plus(limb);
                }
                unrolled_for!(column < 2 * LEN, 2 * LEN, {
                    let (from, mut sum) = ((column + 1).saturating_sub(LEN), zero);
                    for i in from..column.div_ceil(2) {
                        sum = sum.plus_low(doubled[i], x[column - i]);
                    }
                    if column.is_multiple_of(2) {
                        sum = sum.plus_low(x[column / 2], x[column / 2]);
                    }
                    for i in from..column.min(LEN) {
                        sum = sum.plus_low(frame.scratch[i], n[column - i]);
                    }
                    sum = sum.plus(carry);
                    if column < LEN {
                        frame.scratch[column] = frame.multiple(sum);
                        sum = sum.plus_low(frame.scratch[column], n[0]);
                    } else {
                        x[column - LEN] = sum.and(frame.mask);
                    }
                    carry = sum.shifted_right(frame.bits);
                });
                let _ = carry;
            }
        },
    );
}

/// Multiplies by rows (operand scanning), so that f may have fewer limbs than x.
fn mul<L: Limb, const LEN: usize>(moduli: &mut Moduli<L>, x: &mut [L], f: &[L]) {
    L::enter(
        #[inline(always)]
        || {
            let mut local_scratch = [L::splat(0); LEN];
            let frame = Frame::new(moduli, &mut local_scratch);
            let (n, len) = (frame.n, frame.n.len());
            let x = &mut x[..len];
            frame.scratch.fill(L::splat(0));
            for &limb in f {
                let low = frame.scratch[0].plus_low(x[0], limb);
                let multiple = frame.multiple(low);
                for j in 1..len {
                    let sum = frame.scratch[j].plus_low(x[j], limb).plus_high(x[j - 1], limb);
                    frame.scratch[j - 1] =
                        sum.plus_low(multiple, n[j]).plus_high(multiple, n[j - 1]);
                }
                let top = L::splat(0).plus_high(x[len - 1], limb);
                frame.scratch[len - 1] = top.plus_high(multiple, n[len - 1]);
                frame.scratch[0] =
                    frame.scratch[0].plus(low.plus_low(multiple, n[0]).shifted_right(frame.bits));
            }
            let mut carry = L::splat(0);
            for (x, &sum) in x.iter_mut().zip(&*frame.scratch) {
                let sum = sum.plus(carry);
                (*x, carry) = (sum.and(frame.mask), sum.shifted_right(frame.bits));
            }
        },
    );
}

/// x ← x·f/2^B mod n with the 32-bit multiplier. The product, its reduction and the carries share
/// one pass.
#[inline(always)]
pub(super) fn mul_by_limb<L: Limb>(moduli: &Moduli<L>, x: &mut [L], f: L) {
    debug_assert!(!L::SPLITS_PRODUCT);
    let (n, bits) = (&moduli.n[..x.len()], moduli.shape.bits);
    let (zero, mask) = (L::splat(0), L::splat((1 << bits) - 1));
    let lowest = zero.plus_low(x[0], f);
    let multiple = zero.plus_low(lowest, moduli.factor).and(mask);
    let mut carry = lowest.plus_low(multiple, n[0]).shifted_right(bits);
    for j in 1..x.len() {
        let sum = zero.plus_low(x[j], f).plus_low(multiple, n[j]).plus(carry);
        (x[j - 1], carry) = (sum.and(mask), sum.shifted_right(bits));
    }
    x[x.len() - 1] = carry;
}

/// x ← x + y, unreduced. The sum must be below R.
#[inline(always)]
pub(super) fn add<L: Limb>(x: &mut [L], y: &[L], bits: u32) {
    let (mut carry, mask) = (L::splat(0), L::splat((1 << bits) - 1));
    for (x, &y) in x.iter_mut().zip(y) {
        let sum = x.plus(y).plus(carry);
        (*x, carry) = (sum.and(mask), sum.shifted_right(bits));
    }
}

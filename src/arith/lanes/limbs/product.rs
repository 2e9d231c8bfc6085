//! Montgomery products on limbs, written once for every multiplier.
//!
//! A number is `len` limbs of B bits, and R = 2^(B·len). B is less than the multiplier's
//! accumulator by enough to add up all the products of one place before any carry. R ≥ 16n, so
//! factors below 4n give a product below 2n, and nothing is ever compared with n.

use crate::arith::kernel::Limb;
use crate::arith::modular::unrolled_for;

const SPARE_BITS: u32 = 4;

/// How numbers are cut into limbs.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub len: usize,
    pub bits: u32,
}

impl Shape {
    /// For moduli of so many bits. One place of the result sums 2·len whole products, and a carry.
    pub fn of<L: Limb>(modulus_bits: u32) -> Self {
        let with =
            |bits| Self { len: (modulus_bits + SPARE_BITS).div_ceil(bits).max(2) as usize, bits };
        let has_room = |shape: &Self| 2 * shape.len < 1 << (64 - 2 * shape.bits);
        match L::SPLITS {
            true => with(52),
            false => (1..=29).rev().map(with).find(has_room).expect("26 bits suit every length"),
        }
    }
}

/// The moduli of one vector of lanes.
pub(super) struct Moduli<L> {
    pub shape: Shape,
    pub n: Vec<L>,
    /// −1/n mod 2^B.
    pub factor: L,
    /// For the lengths that are not constants.
    pub room: Vec<L>,
}

/// The products of one length.
#[derive(Clone, Copy)]
pub(super) struct Multiplier<L> {
    /// x ← x²/R, so many times.
    pub square: fn(&mut Moduli<L>, &mut [L], u32),
    /// x ← x·f/2^(B·limbs of f). It is below x·f/2^(B·limbs of f) + n.
    pub mul: fn(&mut Moduli<L>, &mut [L], &[L]),
}

impl<L: Limb> Multiplier<L> {
    /// `LEN` is the number of limbs, or 0 for any.
    pub const fn of<const LEN: usize>() -> Self {
        Self { square: square::<L, LEN>, mul: mul::<L, LEN> }
    }
}

/// What a product needs at hand. With a constant length all of it can stay in registers.
struct Frame<'a, L> {
    n: &'a [L],
    factor: L,
    bits: u32,
    mask: L,
    room: &'a mut [L],
}

impl<'a, L: Limb> Frame<'a, L> {
    #[inline(always)]
    fn new<const LEN: usize>(moduli: &'a mut Moduli<L>, own_room: &'a mut [L; LEN]) -> Self {
        let (bits, n, room): (_, _, &mut [L]) = match LEN {
            0 => (moduli.shape.bits, &moduli.n[..], &mut moduli.room[..moduli.n.len()]),
            _ => (if L::SPLITS { 52 } else { 29 }, &moduli.n[..LEN], own_room),
        };
        Self { n, factor: moduli.factor, bits, mask: L::splat((1 << bits) - 1), room }
    }

    /// The multiple of n that clears the low limb of a sum.
    #[inline(always)]
    fn multiple(&self, sum: L) -> L {
        let product = L::splat(0).plus_low(sum, self.factor);
        if L::SPLITS { product } else { product.and(self.mask) }
    }
}

/// The low and high halves of Σ a[i]·b[place − i], over a range of i. Two sums run side by
/// side, since a multiply-add must wait for the last.
#[inline(always)]
fn place_sum<L: Limb>(a: &[L], b: &[L], place: usize, from: usize, to: usize) -> (L, L) {
    let (a, b) = (&a[from..to], &b[place + 1 - to..place + 1 - from]);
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

/// Place by place. The cross products are taken once and doubled.
fn square<L: Limb, const LEN: usize>(moduli: &mut Moduli<L>, x: &mut [L], times: u32) {
    L::enter(
        #[inline(always)]
        || {
            let mut own_room = [L::splat(0); LEN];
            let frame = Frame::new(moduli, &mut own_room);
            let (n, len) = (frame.n, frame.n.len());
            let x = &mut x[..len];
            for _ in 0..times {
                let mut carry = L::splat(0);
                unrolled_for!(place < 2 * len, 2 * LEN, {
                    let from = (place + 1).saturating_sub(len);
                    let (low, high) = place_sum(x, x, place, from, place.div_ceil(2));
                    let (mut low, mut high) = (low.plus(low), high.plus(high));
                    if place.is_multiple_of(2) {
                        let middle = x[place / 2];
                        (low, high) =
                            (low.plus_low(middle, middle), high.plus_high(middle, middle));
                    }
                    let multiples = place_sum(frame.room, n, place, from, place.min(len));
                    (low, high) = (low.plus(multiples.0).plus(carry), high.plus(multiples.1));
                    if place < len {
                        let multiple = frame.multiple(low);
                        frame.room[place] = multiple;
                        (low, high) =
                            (low.plus_low(multiple, n[0]), high.plus_high(multiple, n[0]));
                    } else {
                        // No later place reads this limb of x.
                        x[place - len] = low.and(frame.mask);
                    }
                    carry = low.shifted_right(frame.bits).plus(high);
                });
                let _ = carry;
            }
        },
    );
}

/// Row by row, so that f may have any number of limbs up to x's.
fn mul<L: Limb, const LEN: usize>(moduli: &mut Moduli<L>, x: &mut [L], f: &[L]) {
    L::enter(
        #[inline(always)]
        || {
            let mut own_room = [L::splat(0); LEN];
            let frame = Frame::new(moduli, &mut own_room);
            let (n, len) = (frame.n, frame.n.len());
            let x = &mut x[..len];
            frame.room.fill(L::splat(0));
            for &limb in f {
                let low = frame.room[0].plus_low(x[0], limb);
                let multiple = frame.multiple(low);
                for j in 1..len {
                    let sum = frame.room[j].plus_low(x[j], limb).plus_high(x[j - 1], limb);
                    frame.room[j - 1] = sum.plus_low(multiple, n[j]).plus_high(multiple, n[j - 1]);
                }
                let top = L::splat(0).plus_high(x[len - 1], limb);
                frame.room[len - 1] = top.plus_high(multiple, n[len - 1]);
                frame.room[0] =
                    frame.room[0].plus(low.plus_low(multiple, n[0]).shifted_right(frame.bits));
            }
            let mut carry = L::splat(0);
            for (x, &sum) in x.iter_mut().zip(&*frame.room) {
                let sum = sum.plus(carry);
                (*x, carry) = (sum.and(frame.mask), sum.shifted_right(frame.bits));
            }
        },
    );
}

/// x ← x + y, which is below R.
#[inline(always)]
pub(super) fn add<L: Limb>(x: &mut [L], y: &[L], bits: u32) {
    let (mut carry, mask) = (L::splat(0), L::splat((1 << bits) - 1));
    for (x, &y) in x.iter_mut().zip(y) {
        let sum = x.plus(y).plus(carry);
        (*x, carry) = (sum.and(mask), sum.shifted_right(bits));
    }
}

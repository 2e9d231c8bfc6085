//! Montgomery multiplication for any number of limbs, with the instruction that multiplies 32 by 32
//! bits.
//!
//! A *row* is the product of one limb with a whole number. Adding rows to the column sums one at a
//! time would take two loads and a store for each multiplication. Here [`BLOCK`] rows are added in
//! one pass, with their multipliers and their partial sums in registers. The number of limbs must
//! be at least `BLOCK`.
//!
//! The column sums are kept in the scratch space, which holds twice as many limbs as a number.
//! Between multiplications its lower half is zero. The upper half need not be, since each pass
//! initialises the columns that it is the first to reach.

use super::product::Moduli;
use crate::arith::kernel::Limb;
use crate::arith::modular::unrolled_for;

/// The number of limbs of one factor that are multiplied by the other factor in one pass. With
/// more, their values and partial sums for a pair of SIMD vectors would not fit in 16 registers.
const BLOCK: usize = 3;

/// Divides the `$rows` limbs of one factor into blocks, and runs `$body` for each block. `$first`
/// is the index of the block's first limb, and the constant `$count` is its number of limbs. Only
/// the last block may be short.
macro_rules! for_each_block {
    ($first:ident, $count:ident, $rows:expr, $body:block) => {
        let mut $first = 0;
        while $first + BLOCK <= $rows {
            const $count: usize = BLOCK;
            $body;
            $first += BLOCK;
        }
        if $first + 2 == $rows {
            const $count: usize = 2;
            $body;
        } else if $first + 1 == $rows {
            const $count: usize = 1;
            $body;
        }
    };
}

/// Adds `multipliers`·b + `pending` to `sums`, where all four are numbers given by their limbs and
/// no carry is propagated. The last limb of `pending` must be 0. The limbs from position `b.len()`
/// on are returned, and not added.
#[inline(always)]
fn add_rows<L: Limb, const ROWS: usize>(
    sums: &mut [L],
    multipliers: [L; ROWS],
    b: &[L],
    mut pending: [L; ROWS],
) -> [L; ROWS] {
    for (sum, &limb) in sums.iter_mut().zip(b) {
        *sum = sum.plus(pending[0].plus_low(multipliers[0], limb));
        for row in 1..ROWS {
            let later = if row + 1 < ROWS { pending[row] } else { L::splat(0) };
            pending[row - 1] = later.plus_low(multipliers[row], limb);
        }
    }
    pending
}

#[inline(always)]
fn add_to<L: Limb>(sums: &mut [L], terms: &[L]) {
    for (sum, &term) in sums[..terms.len()].iter_mut().zip(terms) {
        *sum = sum.plus(term);
    }
}

/// Initialises the first `ROWS` column sums.
#[inline(always)]
fn initialise<L: Limb, const ROWS: usize>(sums: &mut [L], terms: [L; ROWS]) {
    *sums.first_chunk_mut().expect("the columns are within the product") = terms;
}

/// Adds to `sums` the terms of x² that have one of the first `ROWS` limbs of x as a factor. The
/// term `x[i]·x[j]` goes to `sums[i + j]`.
#[inline(always)]
fn add_square_rows<L: Limb, const ROWS: usize>(sums: &mut [L], x: &[L]) {
    let (head, rest) = x.split_first_chunk::<ROWS>().expect("the block is within x");
    let (mut doubled, mut square) = (*head, [[L::splat(0); ROWS]; 2]);
    let columns = square.as_flattened_mut();
    unrolled_for!(i < ROWS, ROWS, {
        doubled[i] = head[i].plus(head[i]);
        columns[2 * i] = columns[2 * i].plus_low(head[i], head[i]);
        for j in i + 1..ROWS {
            columns[i + j] = columns[i + j].plus_low(doubled[i], head[j]);
        }
    });
    add_to(sums, &square[0]);
    let pending = add_rows(&mut sums[ROWS..], doubled, rest, square[1]);
    initialise(&mut sums[x.len()..], pending);
}

/// Performs `ROWS` steps of Montgomery reduction on `sums`, the limbs of a product before carrying.
/// It adds the multiple of n that makes each of the first `ROWS` limbs, with the carry into it,
/// divisible by the limb radix 2^B. Clears those limbs, and returns the carry out of the last.
#[inline(always)]
fn reduce_rows<L: Limb, const ROWS: usize>(
    sums: &mut [L],
    (n, factor, bits): (&[L], L, u32),
    mut carry: L,
) -> L {
    let (head, rest) = n.split_first_chunk::<ROWS>().expect("n has a whole block");
    let (zero, mask) = (L::splat(0), L::splat((1 << bits) - 1));
    let (mut digits, mut block) = ([zero; ROWS], [[zero; ROWS]; 2]);
    let (lowest, sums) = sums.split_first_chunk_mut().expect("the block is within the product");
    block[0] = std::mem::replace(lowest, [zero; ROWS]);
    let columns = block.as_flattened_mut();
    unrolled_for!(i < ROWS, ROWS, {
        columns[i] = columns[i].plus(carry);
        digits[i] = zero.plus_low(columns[i], factor).and(mask);
        for j in 0..ROWS {
            columns[i + j] = columns[i + j].plus_low(digits[i], head[j]);
        }
        carry = columns[i].shifted_right(bits);
    });
    let (sums, highest) = sums.split_at_mut(rest.len());
    let pending = add_rows(sums, digits, rest, block[1]);
    add_to(highest, &pending[..ROWS - 1]);
    carry
}

/// Montgomery reduction: sets x to the product in `moduli.scratch` divided by 2^(B·`rows`) modulo
/// n, where a limb has B bits. Clears the lower half of that scratch space.
#[inline(never)]
fn reduce<L: Limb>(moduli: &mut Moduli<L>, x: &mut [L], rows: usize) {
    L::enter(
        #[inline(always)]
        || {
            let (sums, bits, zero) = (&mut moduli.scratch[..], moduli.shape.bits, L::splat(0));
            let (modulus, mut carry) = ((&moduli.n[..], moduli.factor, bits), zero);
            for_each_block!(first, ROWS, rows, {
                carry = reduce_rows::<L, ROWS>(&mut sums[first..], modulus, carry);
            });
            let mask = L::splat((1 << bits) - 1);
            for (x, sum) in x.iter_mut().zip(&sums[rows..]) {
                let sum = sum.plus(carry);
                (*x, carry) = (sum.and(mask), sum.shifted_right(bits));
            }
            sums[rows..x.len()].fill(zero);
        },
    );
}

/// See [`super::product::Multiplier::square`].
pub(super) fn square<L: Limb>(moduli: &mut Moduli<L>, x: &mut [L], times: u32) {
    L::enter(
        #[inline(always)]
        || {
            for _ in 0..times {
                let sums = &mut moduli.scratch[..];
                for_each_block!(first, ROWS, x.len(), {
                    add_square_rows::<L, ROWS>(&mut sums[2 * first..], &x[first..]);
                });
                reduce(moduli, x, x.len());
            }
        },
    );
}

/// See [`super::product::Multiplier::mul`].
pub(super) fn mul<L: Limb>(moduli: &mut Moduli<L>, x: &mut [L], f: &[L]) {
    L::enter(
        #[inline(always)]
        || {
            let sums = &mut moduli.scratch[..];
            for_each_block!(first, ROWS, f.len(), {
                let limbs: [L; ROWS] = *f[first..].first_chunk().expect("the block is within f");
                let pending = add_rows(&mut sums[first..], limbs, x, [L::splat(0); ROWS]);
                initialise(&mut sums[first + x.len()..], pending);
            });
            reduce(moduli, x, f.len());
        },
    );
}

//! Montgomery multiplication with the 32-bit multiplier, for any length of at least `BLOCK` limbs.
//!
//! A *row* is the product of one limb with a whole number. Adding rows to the column sums one at a
//! time would take two loads and a store for each multiplication. So one pass adds [`BLOCK`] rows,
//! with their multipliers and partial sums in registers.
//!
//! The column sums are kept in the scratch space, whose lower half is zero between multiplications.
//! The upper half need not be, since each pass initialises the columns that it is the first to
//! reach.

use super::product::{Moduli, Multiplier};
use crate::arith::kernel::Limb;
use crate::arith::modular::unrolled_for;

/// Rows in one pass. With more, a pair of vectors would need over 16 registers.
const BLOCK: usize = 3;

/// Runs `$body` for each block of the `$rows` rows, with its first row in `$first` and its length
/// in the constant `$count`. Only the last block may be short.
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

/// Adds `multipliers`·b + `pending` to `sums`, without carrying. The last limb of `pending` must
/// be 0. The columns from `b.len()` on are returned instead of added.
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

#[inline(always)]
fn initialise<L: Limb, const ROWS: usize>(sums: &mut [L], terms: [L; ROWS]) {
    *sums.first_chunk_mut().expect("the columns are within the product") = terms;
}

/// Adds the terms of x² that have one of the first `ROWS` limbs as a factor. `x[i]·x[j]` goes to
/// `sums[i + j]`.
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

/// `ROWS` steps of Montgomery reduction: adds the multiple of n that makes each of the first `ROWS`
/// columns, with its carry in, divisible by 2^B. Clears them, and returns the carry out.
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

/// x ← `moduli.scratch`/2^(B·`rows`) mod n. Clears the lower half of the scratch space.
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
fn square<L: Limb>(moduli: &mut Moduli<L>, x: &mut [L], times: u32) {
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
fn mul<L: Limb>(moduli: &mut Moduli<L>, x: &mut [L], f: &[L]) {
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

impl<L: Limb> Multiplier<L> {
    /// These routines need the whole product from one instruction, so they do not serve IFMA.
    pub const BY_ROWS: Self = Self { square, mul };
}

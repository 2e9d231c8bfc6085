//! The hot loop: one modular power in each lane of a tile of machine words.
//!
//! The power runs left to right, with one pass over the tile for each bit. Nearby primes share
//! the high bits of their exponents, and a pass over a shared bit needs no choice per lane. A
//! small base c costs no reduction of its own: it folds into the square, as x·(x·c).

use std::hint::select_unpredictable;

use super::{Column, Exponent, Tile, Word};

/// What the ladder needs beyond [`Word`].
pub(super) trait MachineWord: Word + Copy {
    fn from_integer(n: u64) -> Self;

    /// The integer in a plain word.
    fn to_integer(self) -> u64;

    /// (r − 1)/k, where that is whole.
    fn cofactor(r: Self, k: u32) -> u64;

    /// Whether a residue mod r, scaled by a plain c, may still be a factor of a product.
    fn folds(r: u64, c: u64) -> bool;

    fn scaled(self, c: Self) -> Self;
}

#[inline(always)]
pub(super) fn power<W: MachineWord>(
    tile: &Tile<W>,
    bases: &Column<u64>,
    exponent: Exponent,
    x: &mut Column<W>,
) {
    let mut exponents = Column::<u64>::zeros();
    let odd_part = |r: &W| {
        let order = r.to_integer().wrapping_sub(1);
        order.wrapping_shr(order.trailing_zeros())
    };
    match exponent {
        Exponent::Cofactor(k) => tile.each(|i, m| exponents[i] = W::cofactor(*m.r, k)),
        Exponent::OddPart => tile.each(|i, m| exponents[i] = odd_part(m.r)),
        Exponent::HalfOddPart => tile.each(|i, m| exponents[i] = odd_part(m.r) / 2),
    }
    // A bitwise or bounds a column from above, and is cheaper than its maximum.
    let (mut in_all, mut in_any, mut r_bound, mut base_bound) = (!0, 0, 0, 0);
    for lane in 0..tile.len() {
        in_all &= exponents[lane];
        in_any |= exponents[lane];
        r_bound |= tile.modulus(lane).r.to_integer();
        base_bound |= bases[lane];
    }
    let has_bit = |exponent: u64, shift: u32| ((exponent << shift) as i64) < 0;
    let top = in_any.leading_zeros().min(u64::BITS - 1);
    tile.each(|i, m| {
        x[i] = W::residue(select_unpredictable(has_bit(exponents[i], top), bases[i], 1), m)
    });

    let mut set = Column::zeros();
    if W::folds(r_bound, base_bound) {
        tile.each(|i, _| set[i] = W::from_integer(bases[i]));
        for shift in top + 1..u64::BITS {
            let factor = |i: usize| {
                select_unpredictable(has_bit(exponents[i], shift), set[i], W::from_integer(1))
            };
            match (has_bit(in_any, shift), has_bit(in_all, shift)) {
                (false, _) => tile.each(|i, m| x[i] = x[i].mul(&x[i], m)),
                (true, true) => tile.each(|i, m| x[i] = x[i].mul(&x[i].scaled(set[i]), m)),
                (true, false) => tile.each(|i, m| x[i] = x[i].mul(&x[i].scaled(factor(i)), m)),
            }
        }
        return;
    }
    tile.each(|i, m| set[i] = W::residue(bases[i], m));
    for shift in top + 1..u64::BITS {
        tile.each(|i, m| x[i] = x[i].mul(&x[i], m));
        let is_set = |i: usize| has_bit(exponents[i], shift);
        match (has_bit(in_any, shift), has_bit(in_all, shift)) {
            (false, _) => {}
            (true, true) => tile.each(|i, m| x[i] = x[i].mul(&set[i], m)),
            (true, false) => {
                tile.each(|i, m| x[i] = select_unpredictable(is_set(i), x[i].mul(&set[i], m), x[i]))
            }
        }
    }
}

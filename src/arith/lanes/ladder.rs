//! The hot loop below 2^64: one modular power in each lane of a tile.
//!
//! The power runs left to right over eight words: enough to hide the latency of a product, and
//! few enough to stay in registers. Nearby primes share the high bits of their exponents, and a
//! shared bit needs no choice per lane. A small base c costs no reduction of its own: it folds
//! into the square, as x·(x·c).

use super::{Exponent, Small, Tile, Word};
use crate::arith::kernel::{Ints, Pack};

const WORDS: usize = 8;

/// What the ladder needs beyond [`Word`].
pub(super) trait MachineWord: Word {
    /// A residue mod r, scaled by a plain c, may be a factor if r·c has at most so many bits.
    const FOLDING_BITS: u32;
    /// Whether residues are plain integers in doubles, so that small products need less or no
    /// reduction.
    const IS_FLOAT: bool;

    fn integers_of(exponent: Self) -> Small<Self>;

    fn by_bit(bits: Small<Self>, bit: u32, if_set: Self, if_clear: Self) -> Self;

    /// r.
    fn integers(m: &Self::Modulus) -> Small<Self>;

    /// A plain c.
    fn factor(c: Small<Self>) -> Self;

    /// The product with a plain c, not reduced.
    fn scaled(self, c: Self) -> Self;

    /// A product of at most 2^53.
    fn short_mul(self, b: Self, m: &Self::Modulus) -> Self;
}

/// The bits that are set in some lane. They bound the lanes from above.
#[inline(always)]
pub(super) fn union<I: Ints>(bits: I) -> u64 {
    bits.to_array().iter().fold(0, |union, lane| union | lane)
}

pub(super) fn power<W: MachineWord>(
    tile: &Tile<W>,
    bases: &[Small<W>],
    exponent: Exponent,
    x: &mut [W],
) {
    W::enter(
        #[inline(always)]
        || {
            let chunks = tile.moduli().chunks(WORDS).zip(bases.chunks(WORDS));
            for ((moduli, bases), x) in chunks.zip(x.chunks_mut(WORDS)) {
                let (mut spare_moduli, mut spare_bases) = (None, None);
                let (moduli, bases) =
                    (filled(moduli, &mut spare_moduli), filled(bases, &mut spare_bases));
                let powers = climb::<W>(moduli, bases, exponent);
                match x.first_chunk_mut() {
                    Some(whole) => *whole = powers,
                    None => x.copy_from_slice(&powers[..x.len()]),
                }
            }
        },
    );
}

/// The items, and the first again in the place of any that are missing.
#[inline(always)]
fn filled<'a, T: Copy>(items: &'a [T], spare: &'a mut Option<[T; WORDS]>) -> &'a [T; WORDS] {
    if let Some(whole) = items.first_chunk() {
        return whole;
    }
    let filled = spare.insert([items[0]; WORDS]);
    filled[..items.len()].copy_from_slice(items);
    filled
}

#[inline(always)]
fn climb<W: MachineWord>(
    moduli: &[W::Modulus; WORDS],
    bases: &[Small<W>; WORDS],
    exponent: Exponent,
) -> [W; WORDS] {
    let (zero, plain_one) = (Small::<W>::splat(0), W::factor(Small::<W>::splat(1)));
    let (mut x, mut factors, mut exponents) =
        ([plain_one; WORDS], [plain_one; WORDS], [zero; WORDS]);
    let all_ones = Small::<W>::splat(!0);
    let (mut in_any, mut in_all, mut c_bound) = (zero, all_ones, zero);
    for i in 0..WORDS {
        (x[i], factors[i]) = (W::one(&moduli[i]), W::factor(bases[i]));
        exponents[i] = W::integers_of(W::exponent(exponent, &moduli[i]));
        (in_any, in_all, c_bound) =
            (in_any | exponents[i], in_all & exponents[i], c_bound | bases[i]);
    }
    let (in_any, in_all, c) =
        (union(in_any), !union(all_ones - in_all), u128::from(union(c_bound)));
    let r = if let Exponent::Cofactor(k) = exponent {
        u128::from(in_any) * u128::from(k) + 1
    } else {
        let mut r_bound = zero;
        for m in moduli {
            r_bound = r_bound | W::integers(m);
        }
        union(r_bound).into()
    };
    let mut bits = u64::BITS - in_any.leading_zeros();

    /// x ← `$step` in every word.
    macro_rules! pass {
        (|$i:ident, $x:ident, $m:pat_param| $step:expr) => {
            for $i in 0..WORDS {
                let ($x, $m) = (x[$i], &moduli[$i]);
                x[$i] = $step;
            }
        };
    }
    /// One word or the other, by the lane's next bit.
    macro_rules! choice {
        ($i:ident, $if_set:expr, $if_clear:expr) => {
            W::by_bit(exponents[$i], bits, $if_set, $if_clear)
        };
    }

    // The top bits give a power that a double holds exactly.
    let mut bound = 1;
    while W::IS_FLOAT && bits > 0 {
        bound *= bound;
        bound = if in_any >> (bits - 1) & 1 == 1 { c.saturating_mul(bound) } else { bound };
        if bound > 1 << W::FOLDING_BITS {
            break;
        }
        bits -= 1;
        match (in_all >> bits & 1, in_any >> bits & 1) {
            (1, _) => pass!(|i, x, _| x.scaled(x).scaled(factors[i])),
            (_, 1) => pass!(|i, x, _| x.scaled(choice!(i, x.scaled(factors[i]), x))),
            _ => pass!(|i, x, _| x.scaled(x)),
        }
    }
    if W::IS_FLOAT {
        pass!(|i, x, m| x.plain(m));
    }
    let folds = r * c <= 1 << W::FOLDING_BITS;
    if !folds {
        for i in 0..WORDS {
            factors[i] = W::residue(bases[i], &moduli[i]);
        }
    }
    let square_is_short = W::IS_FLOAT && r * r <= 1 << 53;
    let all_is_short = square_is_short && folds && r * r * c <= 1 << 53;
    let own_bits = u64::BITS - (in_any ^ in_all).leading_zeros();
    while bits > own_bits {
        bits -= 1;
        let is_set = in_all >> bits & 1 == 1;
        match (is_set && folds, if is_set && folds { all_is_short } else { square_is_short }) {
            (true, true) => pass!(|i, x, m| x.short_mul(x.scaled(factors[i]), m)),
            (true, false) => pass!(|i, x, m| x.mul(&x.scaled(factors[i]), m)),
            (false, true) => pass!(|i, x, m| x.short_mul(x, m)),
            (false, false) => pass!(|i, x, m| x.square(m)),
        }
        if is_set && !folds {
            pass!(|i, x, m| x.mul(&factors[i], m));
        }
    }
    while all_is_short && bits > 0 {
        bits -= 1;
        pass!(|i, x, m| x.short_mul(x.scaled(choice!(i, factors[i], plain_one)), m));
    }
    while folds && bits > 0 {
        bits -= 1;
        pass!(|i, x, m| x.mul(&x.scaled(choice!(i, factors[i], plain_one)), m));
    }
    while bits > 0 {
        bits -= 1;
        pass!(|i, x, m| x.square(m));
        pass!(|i, x, m| choice!(i, x.mul(&factors[i], m), x));
    }
    x
}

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

    fn by_sign(signs: Small<Self>, if_set: Self, if_clear: Self) -> Self;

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
            let chunks = tile.moduli.chunks(WORDS).zip(bases.chunks(WORDS));
            for ((moduli, bases), x) in chunks.zip(x.chunks_mut(WORDS)) {
                let powers = climb::<W>(&filled(moduli), &filled(bases), exponent);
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
fn filled<T: Copy>(items: &[T]) -> [T; WORDS] {
    if let Some(whole) = items.first_chunk() {
        return *whole;
    }
    let mut filled = [items[0]; WORDS];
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
    let (mut x, mut factors, mut exponents) = ([plain_one; WORDS], [plain_one; WORDS], [zero; WORDS]);
    let (mut set, mut clear, mut r_bound, mut c_bound) = (zero, zero, zero, zero);
    for i in 0..WORDS {
        (x[i], factors[i]) = (W::one(&moduli[i]), W::factor(bases[i]));
        exponents[i] = W::integers_of(W::exponent(exponent, &moduli[i]));
        (set, clear) = (set | exponents[i], clear | (Small::<W>::splat(!0) - exponents[i]));
        (r_bound, c_bound) = (r_bound | W::integers(&moduli[i]), c_bound | bases[i]);
    }
    let (in_any, in_all) = (union(set), !union(clear));
    let (r, c) = (u128::from(union(r_bound)), u128::from(union(c_bound)));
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
            W::by_sign(exponents[$i] << (63 - bits), $if_set, $if_clear)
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
        pass!(|i, x, _| x.scaled(x).scaled(choice!(i, factors[i], plain_one)));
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
    while bits > 0 {
        bits -= 1;
        let (in_any, in_all) = (in_any >> bits & 1 == 1, in_all >> bits & 1 == 1);
        if all_is_short && in_all {
            pass!(|i, x, m| x.short_mul(x.scaled(factors[i]), m));
        } else if all_is_short && in_any {
            pass!(|i, x, m| x.short_mul(choice!(i, x.scaled(factors[i]), x), m));
        } else if folds && in_all {
            pass!(|i, x, m| x.mul(&x.scaled(factors[i]), m));
        } else if folds && in_any {
            pass!(|i, x, m| x.mul(&choice!(i, x.scaled(factors[i]), x), m));
        } else {
            if square_is_short {
                pass!(|i, x, m| x.short_mul(x, m));
            } else {
                pass!(|i, x, m| x.square(m));
            }
            if in_any {
                pass!(|i, x, m| choice!(i, x.mul(&factors[i], m), x));
            }
        }
    }
    x
}

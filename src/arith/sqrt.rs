//! 1/√−D modulo each prime of a run, by Tonelli and Shanks or by a Gauss sum.
//!
//! With r − 1 = 2^s·m and a = −D, the power w = a^((m−1)/2) makes b = a·w² an element of order
//! dividing 2^(s−1). Each of s − 1 levels halves that bound, by multiplying w by a power of
//! y = c^m where needed; at the end a·w² = 1. The primes are sorted by descending s, so that the
//! lanes at work on a level come first in their tile.

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use super::candidates::{Candidates, gather, lanes_where};
use super::character::Character;
use super::lanes::{Column, Exponent, Kernel, TILE, Tile, Word};
use super::non_residue::Entry;
use crate::params::Discriminant;

/// The part of the work that every D shares.
pub(crate) struct SquareRoots<W> {
    base: BigUint,
    kernel: Kernel,
    /// The primes, by descending s. The lists below run beside this one.
    entries: Vec<Entry>,
    twos: Vec<u32>,
    /// y, of order 2^s, for the primes with s ≥ 2.
    generators: Vec<W>,
    /// The lanes in the whole run.
    run_length: usize,
}

impl<W: Word> SquareRoots<W> {
    /// For some of the entries of a run.
    pub fn new(candidates: &Candidates, entries: &[Entry], kernel: Kernel) -> Self {
        let twos: Vec<u32> = entries.iter().map(|entry| candidates.twos(entry.offset())).collect();
        let order = descending(&twos);
        let (entries, twos) = (gather(entries, &order), gather(&twos, &order));
        let mut generators = Vec::with_capacity(entries.len());
        kernel.run_for::<W, _>(
            #[inline(always)]
            || {
                let (mut tile, mut bases, mut y) =
                    (Tile::new(&candidates.base, kernel), Column::zeros(), Column::zeros());
                for entries in entries[..twos.partition_point(|&s| s >= 2)].chunks(TILE) {
                    tile.load(entries, |entry| entry.offset());
                    bases
                        .iter_mut()
                        .zip(entries)
                        .for_each(|(base, entry)| *base = entry.non_residue());
                    W::power(&tile, &bases, Exponent::OddPart, &mut y);
                    generators.extend_from_slice(&y[..entries.len()]);
                }
            },
        );
        Self {
            base: candidates.base.clone(),
            kernel,
            entries,
            twos,
            generators,
            run_length: candidates.len(),
        }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// For each lane of the run, 1/√−D if its entry is `wanted` and −D is a non-zero square
    /// there, and otherwise 0.
    pub fn inverse_roots(&self, d: u64, wanted: &[bool]) -> Vec<W> {
        let chosen = lanes_where(wanted);
        let (entries, twos) = (gather(&self.entries, &chosen), gather(&self.twos, &chosen));
        let generators = gather(&self.generators, &chosen[..twos.partition_point(|&s| s >= 2)]);
        let mut roots = vec![W::ZERO; self.run_length];
        self.kernel.run_for::<W, _>(
            #[inline(always)]
            || {
                let (mut tile, mut bases) = (Tile::new(&self.base, self.kernel), Column::zeros());
                let (mut w, mut b, mut y) =
                    (Column::zeros(), Column::<W>::zeros(), Column::zeros());
                bases.fill(d);
                for (index, (entries, twos)) in
                    entries.chunks(TILE).zip(twos.chunks(TILE)).enumerate()
                {
                    tile.load(entries, |entry| entry.offset());
                    y.iter_mut()
                        .zip(generators.iter().skip(index * TILE))
                        .for_each(|(y, own)| *y = own.clone());
                    // This w is the one above up to a sign, which neither b nor the caller minds.
                    W::power(&tile, &bases, Exponent::HalfOddPart, &mut w);
                    tile.each(|i, m| {
                        b[i] = W::ZERO.sub(&W::residue(d, m), m).mul(&w[i].mul(&w[i], m), m)
                    });
                    for level in (2..=twos[0]).rev() {
                        descend(
                            &tile,
                            level,
                            twos.partition_point(|&s| s >= level),
                            [&mut w, &mut b, &mut y],
                        );
                    }
                    let squares = tile.mask(|i, m| b[i].is_one(m));
                    tile.each_in(squares, |i, _| roots[entries[i].lane() as usize] = w[i].clone());
                }
            },
        );
        roots
    }
}

/// One level, in the first `len` lanes. On entry y has order 2^level and b^(2^(level−1)) = 1.
#[inline(always)]
fn descend<W: Word>(tile: &Tile<W>, level: u32, len: usize, [w, b, y]: [&mut Column<W>; 3]) {
    let mut power = b.clone();
    for _ in 2..level {
        tile.each_of(len, |i, m| power[i] = power[i].mul(&power[i], m));
    }
    // The lanes that pad the last group have their own, lower level to come.
    tile.each_of(
        len,
        #[inline(always)]
        |i, m| {
            let (is_at_level, square) = (i < len, y[i].mul(&y[i], m));
            let is_mended = is_at_level & !power[i].is_one(m);
            w[i] = select_unpredictable(is_mended, w[i].mul(&y[i], m), w[i].clone());
            b[i] = select_unpredictable(is_mended, b[i].mul(&square, m), b[i].clone());
            y[i] = select_unpredictable(is_at_level, square, y[i].clone());
        },
    );
}

/// root ← 1/√−D, from a ζ of order n = |D*| in each lane. The Gauss sum Σ χ(a)·ζ^a has the square
/// D*, and takes n products where a square root takes two powers.
#[inline(always)]
pub(crate) fn inverse_root_by_gauss<W: Word>(
    tile: &Tile<W>,
    zeta: &Column<W>,
    d: Discriminant,
    character: &Character,
    root: &mut Column<W>,
) {
    let (n, mut power) = (d.conductor(), zeta.clone());
    root.clone_from(zeta);
    for a in 2..n {
        tile.each(|i, m| power[i] = power[i].mul(&zeta[i], m));
        match character.at(a) {
            1 => tile.each(|i, m| root[i] = root[i].add(&power[i], m)),
            -1 => tile.each(|i, m| root[i] = root[i].sub(&power[i], m)),
            _ => {}
        }
    }
    // The sum is √−D or 2√−D, and 1/√−D = √−D/(−D).
    let divisor = if n == d.get() { n } else { n / 2 } as u32;
    tile.each(|i, m| root[i] = root[i].mul(&W::negative_inverse(divisor, m), m));
}

/// The positions by descending key, by counting. Equal keys keep their order, so that neighbours
/// still share the high bits of their exponents.
fn descending(keys: &[u32]) -> Vec<u32> {
    let mut next = vec![0; keys.iter().max().map_or(0, |&most| most as usize + 1)];
    keys.iter().for_each(|&key| next[key as usize] += 1);
    let mut start = 0;
    for slot in next.iter_mut().rev() {
        start += std::mem::replace(slot, start);
    }
    let mut order = vec![0; keys.len()];
    for (position, &key) in (0..).zip(keys) {
        order[next[key as usize]] = position;
        next[key as usize] += 1;
    }
    order
}

/// The least representative of 1/√−D modulo each prime below 2^31, or 0 where there is none.
pub(crate) fn inverse_roots_of_small(d: u64, primes: &[u32]) -> Vec<u64> {
    let kernel = Kernel::best();
    let mut tile = Tile::<u64>::new(&BigUint::ZERO, kernel);
    let mut integers = Vec::with_capacity(primes.len());
    for primes in primes.chunks(Entry::MAX_LANES) {
        let run = Candidates { base: BigUint::ZERO, offsets: primes.to_vec(), all_prime: true };
        let square_roots =
            SquareRoots::<u64>::new(&run, &super::non_residue::entries(&run, kernel), kernel);
        for (p, w) in primes.iter().zip(square_roots.inverse_roots(d, &vec![true; primes.len()])) {
            tile.load(&[*p], |&p| p);
            integers.push(w.integer::<i64>(&tile.modulus(0)) as u64);
        }
    }
    integers
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::arith::{non_residue::entries, prime::is_prime};

    fn check<W: Word>(base: BigUint) {
        let offsets =
            (1..9000u32).filter(|&n| (&base + n).bit(0) && is_prime(&(&base + n))).collect();
        let (mut tile, kernel) = (Tile::<W>::new(&base, Kernel::best()), Kernel::best());
        let primes = Candidates { base, offsets, all_prime: true };
        let roots = SquareRoots::<W>::new(&primes, &entries(&primes, kernel), kernel);
        for d in [1, 2, 3, 15, 779_246, 9_999_999_999_973] {
            let character = Character::new(Discriminant::new(d).unwrap(), 100);
            for (&offset, w) in
                primes.offsets.iter().zip(roots.inverse_roots(d, &vec![true; primes.len()]))
            {
                tile.load(&[offset], |&offset| offset);
                let (r, w) = (
                    &primes.base + offset,
                    w.integer::<BigInt>(&tile.modulus(0)).to_biguint().unwrap(),
                );
                let rest = if character.splits(&r) { (&w * &w * d + 1u8) % &r } else { w };
                assert_eq!(rest, BigUint::ZERO, "D = {d}, r = {r}");
            }
        }
    }

    /// Each base but the first is one short of a prime with a large s.
    #[test]
    fn squares_get_their_inverse_root_and_the_rest_zero() {
        check::<f64>(0u8.into());
        check::<f64>((27u64 << 40).into());
        check::<u64>((27u64 << 59).into());
        check::<BigUint>(BigUint::from(3u8) << 189u8);
    }
}

//! The least quadratic non-residue c of each prime r ≡ 1 (mod 4), without a power.
//!
//! By reciprocity (c/r) depends only on r modulo a period: c, or 8 for c = 2. One fused
//! multiply-add puts the fraction of r/period in the low six bits of a double, and those pick a bit
//! of a word. So the lanes need no table in memory.

use num_modular::ModularSymbols;

use super::entry::{Entries, Entry, EntryList};
use crate::arith::integer::residue;
use crate::arith::kernel::{Ints, Pack, ROUNDER, Reals};
use crate::arith::lanes::{List, Positions, Selection, Small, Word, tiles};
use crate::arith::primes::candidates::{Candidates, Lane};

const COMMON: [Symbol; 6] = Symbol::each([2, 3, 5, 7, 11, 13]);
/// About one prime in fifty needs these.
const RARE: [Symbol; 9] = Symbol::each([17, 19, 23, 29, 31, 37, 41, 43, 47]);

/// (c/r), as a function of r.
#[derive(Clone, Copy)]
struct Symbol {
    c: u64,
    period: u64,
    /// From the top bit down, for r/period in 64ths, whether the symbol is −1.
    is_negative: u64,
}

impl Symbol {
    /// For primes below 64.
    const fn each<const N: usize>(primes: [u64; N]) -> [Self; N] {
        let (mut symbols, mut i) = ([Self { c: 0, period: 0, is_negative: 0 }; N], 0);
        while i < N {
            let (c, period) = (primes[i], if primes[i] == 2 { 8 } else { primes[i] });
            let (mut all, mut squares, mut n) = (0, 0, 0);
            while n < period {
                all |= Self::bit(n, period);
                squares |= Self::bit(n * n % period, period);
                n += 1;
            }
            symbols[i] = Self { c, period, is_negative: all & !squares };
            i += 1;
        }
        symbols
    }

    const fn bit(rest: u64, period: u64) -> u64 {
        1 << (63 - (128 * rest + period) / (2 * period))
    }

    /// The top bit of each lane says whether the symbol is −1, for whole n < 2^41. Then 64·n/period
    /// errs by less than 2^-9, and is at least 1/2c from a half. So it rounds as in `bit`.
    #[inline(always)]
    fn at<V: Reals>(self, n: V) -> V::Ints {
        let (scale, rounder) = (V::of(64.0 / self.period as f64), V::of(ROUNDER));
        // Without vectors, a fused multiply-add may be a call.
        let place =
            if V::Ints::LANES > 1 { n.mul_add(scale, rounder) } else { n * scale + rounder }
                .to_bits();
        V::Ints::splat(self.is_negative).shifted_by(place & V::Ints::splat(63))
    }
}

/// Some symbols, with the residue of a run's base modulo all their periods.
struct Search<const N: usize>([Symbol; N], u64);

impl<const N: usize> Search<N> {
    #[inline(always)]
    fn new(symbols: [Symbol; N], candidates: &Candidates) -> Self {
        let period = symbols.iter().map(|symbol| symbol.period).product();
        Self(symbols, residue(&candidates.base, period))
    }

    /// The least c whose symbol is −1, or 0.
    #[inline(always)]
    fn least<W: Word>(&self, entries: Entries<Small<W>>) -> Small<W> {
        let splat = Small::<W>::splat;
        let (n, mut least) = (W::Reals::from_integers(entries.offsets() + splat(self.1)), splat(0));
        for symbol in self.0.iter().rev() {
            least = symbol.at(n).by_bit(63, splat(symbol.c), least);
        }
        least
    }
}

/// Tags entries of a run with their least non-residues. For a composite, or an r ≡ 3 (mod 4), that
/// is any small number.
pub(crate) fn tag<W: Word>(candidates: &Candidates, entries: &mut EntryList<W>) {
    W::enter(
        #[inline(always)]
        || {
            let (common, rare) = (Search::new(COMMON, candidates), Search::new(RARE, candidates));
            let mut open: (EntryList<W>, List<Small<W>>) = Default::default();
            for words in tiles::<W>(entries.reader().vectors()) {
                let mut is_open = Selection::default();
                for (word, items) in entries.vectors_mut(words.clone()).enumerate() {
                    let vector = Entries::load(items);
                    let c = common.least::<W>(vector);
                    vector.with_tags(c).store(items);
                    is_open.set(word, (c - Small::<W>::splat(1)).signs());
                }
                let rest = entries.reader().skip(words.start);
                is_open
                    .within(rest)
                    .pack_both((rest, Positions(words.start * W::LANES)), &mut open);
            }
            for items in open.0.vectors_mut(0..open.0.reader().vectors()) {
                let vector = Entries::load(items);
                vector.with_tags(rare.least::<W>(vector)).store(items);
            }
            let entries = entries.items_mut();
            for (&entry, &position) in open.0.items().iter().zip(open.1.items()) {
                entries[position as usize] = match Entry(entry).tag() {
                    0 => Entry(entry).tagged(beyond_tables(candidates, Entry(entry).lane())).0,
                    _ => entry,
                };
            }
        },
    );
}

#[cold]
fn beyond_tables(candidates: &Candidates, lane: Lane) -> u32 {
    let r = candidates.get(lane);
    let is_non_residue = |&c: &u32| u64::from(c).jacobi(&residue(&r, 4 * u64::from(c))) == -1;
    // A square has no such c.
    let far = || candidates.is_prime(lane).then(|| (79..).find(is_non_residue)).flatten();
    [53, 59, 61, 67, 71, 73].into_iter().find(is_non_residue).or_else(far).unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::arith::{kernel::Kernel, lanes::OnWords, roots::entry};

    struct Tags<'a>(&'a Candidates);

    impl OnWords for Tags<'_> {
        type Output = Vec<u32>;
        const IS_NARROW: bool = true;

        fn run<W: Word>(self) -> Vec<u32> {
            let mut entries = List::default();
            entry::list::<W>(self.0, &mut entries);
            tag::<W>(self.0, &mut entries);
            entries.items().iter().map(|&entry| Entry(entry).tag()).collect()
        }
    }

    /// The first run ends with primes beyond the tables. The second has the
    /// largest phase and offsets that the rare symbols can meet.
    #[test]
    fn the_symbols_agree_with_eulers_criterion() {
        let longest = RARE.iter().map(|symbol| symbol.period).product::<u64>() - 1;
        let small = (1..300_000).chain([48_473_881, 175_244_281, 898_716_289]);
        let far = (1 << 31) - 600_000..1 << 31;
        for (base, offsets) in [(0, Vec::from_iter(small)), (longest, Vec::from_iter(far))] {
            let at = |offset: u32| base + u64::from(offset);
            let is_wanted = |&offset: &u32| at(offset) % 4 == 1 && primal::is_prime(at(offset));
            let offsets = Vec::from_iter(offsets.into_iter().filter(is_wanted));
            let least = |&n: &u32| (2..).find(|c: &u64| c.legendre(&at(n)) == -1).unwrap() as u32;
            let plain = Vec::from_iter(offsets.iter().map(least));
            assert!(plain.iter().any(|&c| c > if base == 0 { 73 } else { 37 }));
            let run = Candidates::new(BigUint::from(base), offsets, true);
            for kernel in Kernel::available() {
                assert_eq!(Tags(&run).run_for(48, kernel), plain);
            }
        }
    }
}

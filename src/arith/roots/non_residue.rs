//! The least quadratic non-residue c of each prime r ≡ 1 (mod 4), without a power.
//!
//! By reciprocity (c/r) depends only on r modulo a period: c, or 8 for c = 2. One fused
//! multiply-add puts the fraction of r/period in the low six bits of a double, and those pick a bit
//! of a word. So the lanes need no table in memory.
//!
//! Each c in turn takes its half of the primes that are left. That sorts them by c, and a power is
//! faster where a whole tile has one base.

use num_modular::ModularSymbols;

use super::entry::{self, Entries, Entry, EntryList};
use crate::arith::integer::residue;
use crate::arith::kernel::{Ints, Pack, ROUNDER, Reals};
use crate::arith::lanes::{Reader, ResidueVector, Selection, Small, tiles};
use crate::arith::primes::candidates::{Candidates, Slot};

/// About one prime in 30,000 needs more.
const SYMBOLS: [Symbol; 15] =
    Symbol::each([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]);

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

    fn is_negative_at(self, r: u64) -> bool {
        self.is_negative & Self::bit(r % self.period, self.period) != 0
    }

    const fn bit(rest: u64, period: u64) -> u64 {
        1 << (63 - (128 * rest + period) / (2 * period))
    }

    /// The top bit of each lane says whether the symbol is −1, for whole n < 2^32. Then 64·n/period
    /// errs by less than 2^-16, and is at least 1/2c from a half. So it rounds as in `bit`.
    #[inline(always)]
    fn at<V: Reals>(self, n: V) -> V::Ints {
        let (scale, rounder) = (V::of(64.0 / self.period as f64), V::of(ROUNDER));
        // Without vectors, a fused multiply-add may be a call.
        let place =
            if V::Ints::LANES > 1 { n.mul_add(scale, rounder) } else { n * scale + rounder }
                .to_bits();
        V::Ints::splat(self.is_negative).shifted_by(place & V::Ints::splat(63))
    }

    /// Moves the entries where the symbol is −1 to `tagged`, and the others to `rest`. `phase` is
    /// the residue of their run's base.
    fn split<W: ResidueVector>(
        self,
        phase: u64,
        entries: Reader<Entries<Small<W>>>,
        tagged: &mut EntryList<W>,
        rest: &mut EntryList<W>,
    ) {
        W::enter(
            #[inline(always)]
            move || {
                let vectors = entries.vectors();
                let (mut tagged, mut rest) = (tagged.writer(vectors), rest.writer(vectors));
                for words in tiles(vectors) {
                    let (entries, mut is_negative) =
                        (entries.skip(words.start), Selection::default());
                    for word in 0..words.len() {
                        let n = entries.unmasked(word).offsets() + Small::<W>::splat(phase);
                        is_negative.set(word, self.at(W::Reals::from_integers(n)).signs());
                    }
                    let all = Selection::first::<W>(entries.len());
                    for word in 0..words.len() {
                        let (vector, mask) = (entries.unmasked(word), is_negative.mask(word));
                        tagged.push(&vector.tagged(self.c as u32), all.mask(word) & mask);
                        rest.push(&vector, all.mask(word) & !mask);
                    }
                }
            },
        );
    }
}

/// The symbols that may be −1 for an r ≡ 1 modulo this number.
fn symbols(progression: u64) -> impl Iterator<Item = Symbol> {
    SYMBOLS.into_iter().filter(move |symbol| !progression.is_multiple_of(symbol.period))
}

/// Room for the entries that have no non-residue yet.
pub(crate) struct Tagger<W: ResidueVector> {
    /// Every candidate is 1 modulo this, which settles some symbols.
    progression: u64,
    open: [EntryList<W>; 2],
}

impl<W: ResidueVector> Tagger<W> {
    pub fn new(progression: u32) -> Self {
        Self { progression: progression.into(), open: Default::default() }
    }

    /// Replaces a list by the entries of a whole run, as [`Tagger::tag`] leaves them. In most spokes of a wheel
    /// all have one tag, and then no symbol is taken in the lanes.
    pub fn list(&mut self, candidates: &Candidates, entries: &mut EntryList<W>) {
        let common = symbols(self.progression)
            .take_while(|symbol| candidates.is_alike_modulo(symbol.period))
            .find(|symbol| symbol.is_negative_at(residue(&candidates.base, symbol.period)));
        entry::list::<W>(candidates, common.map_or(0, |symbol| symbol.c as u32), entries);
        if common.is_none() {
            self.tag(candidates, entries);
        }
    }

    /// Tags entries of a run with their least non-residues, and sorts them by those. For a
    /// composite, or an r ≡ 3 (mod 4), the tag is any small number.
    pub fn tag(&mut self, candidates: &Candidates, entries: &mut EntryList<W>) {
        let [open, still_open] = &mut self.open;
        std::mem::swap(open, entries);
        entries.clear();
        let all_periods = SYMBOLS.iter().map(|symbol| symbol.period).product();
        let phase = residue(&candidates.base, all_periods);
        for symbol in symbols(self.progression) {
            if !candidates.is_alike_modulo(symbol.period) || symbol.is_negative_at(phase) {
                still_open.clear();
                symbol.split::<W>(phase % symbol.period, open.reader(), entries, still_open);
                std::mem::swap(open, still_open);
            }
        }
        for (tagged, &entry) in entries.extend(open.len()).iter_mut().zip(open.items()) {
            *tagged = Entry(entry).tagged(beyond_symbols(candidates, Entry(entry).slot())).0;
        }
    }
}

#[cold]
fn beyond_symbols(candidates: &Candidates, slot: Slot) -> u32 {
    let r = candidates.get(slot);
    let is_non_residue = |&c: &u32| u64::from(c).jacobi(&residue(&r, 4 * u64::from(c))) == -1;
    // A square has no such c.
    let far = || candidates.is_prime(slot).then(|| (79..).find(is_non_residue)).flatten();
    [53, 59, 61, 67, 71, 73].into_iter().find(is_non_residue).or_else(far).unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::arith::{kernel::Kernel, lanes::List, lanes::OnResidues};

    struct Tags<'a>(&'a Candidates);

    impl OnResidues for Tags<'_> {
        type Output = Vec<u32>;
        const IS_NARROW: bool = true;

        fn run<W: ResidueVector>(self) -> Vec<u32> {
            let mut entries = List::default();
            Tagger::<W>::new(4).list(self.0, &mut entries);
            entries.items_mut().sort_by_key(|&entry| Entry(entry).slot());
            entries.items().iter().map(|&entry| Entry(entry).tag()).collect()
        }
    }

    /// The first run ends with primes beyond the symbols. The second has the largest offsets.
    #[test]
    fn the_symbols_agree_with_eulers_criterion() {
        let small = (1..300_000).chain([48_473_881, 175_244_281, 898_716_289]);
        let far = (1 << 31) - 600_000..1 << 31;
        for (base, offsets) in [(0, Vec::from_iter(small)), ((1 << 47) - 1, Vec::from_iter(far))] {
            let at = |offset: u32| base + u64::from(offset);
            let is_wanted = |&offset: &u32| at(offset) % 4 == 1 && primal::is_prime(at(offset));
            let offsets = Vec::from_iter(offsets.into_iter().filter(is_wanted));
            let least = |&n: &u32| (2..).find(|c: &u64| c.legendre(&at(n)) == -1).unwrap() as u32;
            let plain = Vec::from_iter(offsets.iter().map(least));
            assert!(plain.iter().any(|&c| c > if base == 0 { 73 } else { 31 }));
            let run = Candidates::new(BigUint::from(base), offsets, true);
            for kernel in Kernel::available() {
                assert_eq!(Tags(&run).run_for(48, kernel), plain);
            }
        }
    }

    #[test]
    fn a_symbol_that_is_the_same_for_a_whole_run_gives_the_same_tags() {
        for base in (1..840u32).step_by(4).filter(|base| [3, 5, 7].iter().all(|p| base % p != 0)) {
            let is_prime = |offset: &u32| primal::is_prime((base + offset).into());
            let offsets = Vec::from_iter((840..200_000).step_by(840).filter(is_prime));
            let run = |spacing| Candidates::new(base.into(), offsets.clone(), true).spaced(spacing);
            for kernel in Kernel::available() {
                let [plain, spaced] =
                    [1, 840].map(|spacing| Tags(&run(spacing)).run_for(48, kernel));
                assert_eq!(spaced, plain, "r = {base} (mod 840)");
            }
        }
    }
}

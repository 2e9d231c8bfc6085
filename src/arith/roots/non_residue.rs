//! Finds the least quadratic non-residue c of each prime r ≡ 1 (mod 4), with no modular
//! exponentiation.
//!
//! By quadratic reciprocity, the Legendre symbol (c/r) depends only on r modulo a period, which is
//! c for an odd prime c and 8 for c = 2. One fused multiply-add puts the fractional part of
//! r/period, in 64ths, in the low six bits of a double. Those bits select one bit of a constant
//! word, so the SIMD code needs no table in memory.
//!
//! Each c in turn is a non-residue for about half of the remaining primes, and those move to the
//! output. The output is thus sorted by c, which helps later: an exponentiation is faster when a
//! whole group of SIMD vectors has the same base.

use num_modular::ModularSymbols;

use super::entry::{self, Entries, EntryList, NonResidue};
use crate::arith::integer::residue;
use crate::arith::kernel::{Ints, Pack, ROUNDER, Reals};
use crate::arith::lanes::{Reader, ResidueVector, Selection, Small, tiles};
use crate::arith::primes::candidates::{Candidates, Slot};

/// The Legendre symbols (c/r) that are evaluated with SIMD. About one prime r in 30,000 has a
/// larger least non-residue.
const SYMBOLS: [Symbol; 15] =
    Symbol::each([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]);

/// The Legendre symbol (c/r) for a fixed prime c, as a function of r.
#[derive(Clone, Copy)]
struct Symbol {
    c: u64,
    period: u64,
    /// Bit 63 − j is set if the Legendre symbol (c/r) is −1 when the fractional part of r/period
    /// rounds to j/64.
    is_negative: u64,
}

impl Symbol {
    /// Returns the Legendre symbol (c/·) of each given prime c. The primes must be below 64.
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

    /// Returns the mask of the bit of `is_negative` that holds the sign of the Legendre symbol
    /// (c/r) for r ≡ `rest` (mod `period`).
    const fn bit(rest: u64, period: u64) -> u64 {
        1 << (63 - (128 * rest + period) / (2 * period))
    }

    /// Returns a vector whose sign bits are set where the Legendre symbol (c/n) is −1, for integers
    /// n < 2^32. It looks the symbol up in `is_negative`, at the index round(64·n/period) mod 64.
    /// The computed 64·n/period has an error below 2^-16, and the true value is at least 1/(2c)
    /// from any half-integer. So both round to the index that [`Symbol::bit`] uses.
    #[inline(always)]
    fn at<V: Reals>(self, n: V) -> V::Ints {
        let (scale, rounder) = (V::of(64.0 / self.period as f64), V::of(ROUNDER));
        // In scalar code a fused multiply-add may compile to a slow library call.
        let place =
            if V::Ints::LANES > 1 { n.mul_add(scale, rounder) } else { n * scale + rounder }
                .to_bits();
        V::Ints::splat(self.is_negative).shifted_by(place & V::Ints::splat(63))
    }

    /// Appends the candidates r for which the Legendre symbol (c/r) is −1 to `tagged`, with c as
    /// their tag, and the others to `rest`. Each r is base + offset, and `base_residue` is that
    /// base modulo the period of the symbol.
    fn split<W: ResidueVector>(
        self,
        base_residue: u64,
        entries: Reader<Entries<Small<W>>>,
        tagged: &mut EntryList<W>,
        rest: &mut EntryList<W>,
    ) {
        W::enter(
            #[inline(always)]
            move || {
                let vector_count = entries.vectors();
                let (mut tagged, mut rest) =
                    (tagged.writer(vector_count), rest.writer(vector_count));
                for vectors in tiles(vector_count) {
                    let (entries, mut is_negative) =
                        (entries.skip(vectors.start), Selection::default());
                    for i in 0..vectors.len() {
                        let n = entries.unmasked(i).offsets() + Small::<W>::splat(base_residue);
                        is_negative.set(i, self.at(W::Reals::from_integers(n)).signs());
                    }
                    let all = Selection::first::<W>(entries.len());
                    for i in 0..vectors.len() {
                        let (vector, mask) = (entries.unmasked(i), is_negative.mask(i));
                        tagged.push(&vector.tagged(NonResidue(self.c as u32)), all.mask(i) & mask);
                        rest.push(&vector, all.mask(i) & !mask);
                    }
                }
            },
        );
    }
}

/// Returns the Legendre symbols (c/r) that can be −1 for an r ≡ 1 (mod `progression`).
fn symbols(progression: u64) -> impl Iterator<Item = Symbol> {
    SYMBOLS.into_iter().filter(move |symbol| !progression.is_multiple_of(symbol.period))
}

/// Tags each candidate r with the least quadratic non-residue modulo r. It owns the buffers for the
/// candidates that are still untagged.
pub(crate) struct Tagger<W: ResidueVector> {
    /// Every candidate r is 1 modulo this number, so a Legendre symbol (c/r) whose period in r
    /// divides this number is always 1.
    progression: u64,
    untagged: [EntryList<W>; 2],
}

impl<W: ResidueVector> Tagger<W> {
    pub fn new(progression: u32) -> Self {
        Self { progression: progression.into(), untagged: Default::default() }
    }

    /// Replaces the contents of `entries` by a whole batch of candidates for r, tagged with their
    /// least quadratic non-residues and sorted as by [`Tagger::tag`]. With wheel factorisation, the
    /// r of a batch are congruent modulo several small primes. They then usually share one least
    /// non-residue, and no Legendre symbol is evaluated for each r.
    pub fn list(&mut self, candidates: &Candidates, entries: &mut EntryList<W>) {
        let common = symbols(self.progression)
            .take_while(|symbol| candidates.is_alike_modulo(symbol.period))
            .find(|symbol| symbol.is_negative_at(residue(&candidates.base, symbol.period)));
        entry::list::<W>(candidates, common.map(|symbol| NonResidue(symbol.c as u32)), entries);
        if common.is_none() {
            self.tag(candidates, entries);
        }
    }

    /// Tags each candidate r in `entries` with its least quadratic non-residue, and sorts them by
    /// that tag. A composite, or an r ≡ 3 (mod 4), gets an arbitrary small number.
    pub fn tag(&mut self, candidates: &Candidates, entries: &mut EntryList<W>) {
        let [untagged, still_untagged] = &mut self.untagged;
        std::mem::swap(untagged, entries);
        entries.clear();
        let all_periods = SYMBOLS.iter().map(|symbol| symbol.period).product();
        let base_residue = residue(&candidates.base, all_periods);
        for symbol in symbols(self.progression) {
            if !candidates.is_alike_modulo(symbol.period) || symbol.is_negative_at(base_residue) {
                still_untagged.clear();
                symbol.split::<W>(
                    base_residue % symbol.period,
                    untagged.reader(),
                    entries,
                    still_untagged,
                );
                std::mem::swap(untagged, still_untagged);
            }
        }
        for (place, entry) in
            entries.append_places(untagged.len()).zip(untagged.as_entries().iter())
        {
            place.set(entry.tagged(NonResidue(large_non_residue(candidates, entry.slot()))));
        }
    }
}

/// Returns the least quadratic non-residue modulo the candidate r at the index `slot`, given that
/// no Legendre symbol in [`SYMBOLS`] is −1 for that r.
#[cold]
fn large_non_residue(candidates: &Candidates, slot: Slot) -> u32 {
    let r = candidates.get(slot);
    let is_non_residue = |&c: &u32| u64::from(c).jacobi(&residue(&r, 4 * u64::from(c))) == -1;
    // The search for a non-residue might never end for a composite r, since every Jacobi symbol of
    // a square is 0 or 1.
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
            entries.sort_entries_by_key(|entry| entry.slot());
            entries.as_entries().iter().map(|entry| entry.tag().0).collect()
        }
    }

    /// The first batch of candidates ends with primes whose least non-residue is above those in
    /// `SYMBOLS`. The second batch has the largest possible offsets.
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

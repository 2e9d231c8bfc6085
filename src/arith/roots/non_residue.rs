//! Finds the least quadratic non-residue c of each prime r ≡ 1 (mod 4), with no modular
//! exponentiation.
//!
//! By reciprocity, the Legendre symbol (c/r) has a period in r: c for an odd prime c, and 8 for
//! c = 2. One fused multiply-add puts the fractional part of r/period, in 64ths, in the low six
//! bits of a double. They select one bit of a constant word, so no table in memory is needed.
//!
//! Each c in turn moves about half of the remaining primes to the output, which is thus sorted by
//! c. That helps later: an exponentiation is faster when a whole tile has the same base.

use num_modular::ModularSymbols;

use super::entry::{self, Entries, EntryList, NonResidue};
use crate::arith::integer::residue;
use crate::arith::kernel::{Ints, Pack, ROUNDER, Reals};
use crate::arith::lanes::{Reader, ResidueVector, Selection, Small, tiles};
use crate::arith::primes::candidates::{Candidates, Slot};

/// The symbols that are evaluated with SIMD. About one prime in 30,000 has a larger least
/// non-residue.
const SYMBOLS: [Symbol; 15] =
    Symbol::each([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]);

/// (c/r) as a function of r.
#[derive(Clone, Copy)]
struct Symbol {
    c: u64,
    period: u64,
    /// Bit 63 − j is set if (c/r) = −1 when the fractional part of r/period rounds to j/64.
    is_negative: u64,
}

impl Symbol {
    /// The primes must be below 64.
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

    /// The mask in `is_negative` for r ≡ `rest` (mod `period`).
    const fn bit(rest: u64, period: u64) -> u64 {
        1 << (63 - (128 * rest + period) / (2 * period))
    }

    /// Returns a vector whose sign bits are set where (c/n) = −1, for n < 2^32. The computed
    /// 64·n/period has an error below 2^-16, and the true value is at least 1/(2c) from any
    /// half-integer, so both round to the index that [`Symbol::bit`] uses.
    #[inline(always)]
    fn at<V: Reals>(self, n: V) -> V::Ints {
        let (scale, rounder) = (V::of(64.0 / self.period as f64), V::of(ROUNDER));
        // In scalar code a fused multiply-add may compile to a slow library call.
        let place =
            if V::Ints::LANES > 1 { n.mul_add(scale, rounder) } else { n * scale + rounder }
                .to_bits();
        V::Ints::splat(self.is_negative).shifted_by(place & V::Ints::splat(63))
    }

    /// Appends the candidates with (c/r) = −1 to `tagged`, with the tag c, and the others to
    /// `rest`. `base_residue` is their base modulo the period.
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

/// The symbols that can be −1 for an r ≡ 1 (mod `progression`).
fn symbols(progression: u64) -> impl Iterator<Item = Symbol> {
    SYMBOLS.into_iter().filter(move |symbol| !progression.is_multiple_of(symbol.period))
}

/// Tags candidates with their least non-residues.
pub(crate) struct Tagger<W: ResidueVector> {
    /// Every candidate is 1 modulo this.
    progression: u64,
    untagged: [EntryList<W>; 2],
}

impl<W: ResidueVector> Tagger<W> {
    pub fn new(progression: u32) -> Self {
        Self { progression: progression.into(), untagged: Default::default() }
    }

    /// Replaces `entries` by the whole batch, tagged and sorted as by [`Tagger::tag`]. The r of one
    /// spoke are congruent modulo several small primes, so they usually share a least non-residue,
    /// which is then found only once.
    pub fn list(&mut self, candidates: &Candidates, entries: &mut EntryList<W>) {
        let common = symbols(self.progression)
            .take_while(|symbol| candidates.is_alike_modulo(symbol.period))
            .find(|symbol| symbol.is_negative_at(residue(&candidates.base, symbol.period)));
        entry::list::<W>(candidates, common.map(|symbol| NonResidue(symbol.c as u32)), entries);
        if common.is_none() {
            self.tag(candidates, entries);
        }
    }

    /// Tags `entries` and sorts them by tag. A composite, or an r ≡ 3 (mod 4), gets an arbitrary
    /// small number.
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

/// The least non-residue of a candidate at which none of [`SYMBOLS`] is −1.
#[cold]
fn large_non_residue(candidates: &Candidates, slot: Slot) -> u32 {
    let r = candidates.get(slot);
    let is_non_residue = |&c: &u32| u64::from(c).jacobi(&residue(&r, 4 * u64::from(c))) == -1;
    // For a composite r the search might never end: no Jacobi symbol of a square is −1.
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

    /// The first batch ends with primes whose least non-residue is beyond `SYMBOLS`. The second has
    /// the largest possible offsets.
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

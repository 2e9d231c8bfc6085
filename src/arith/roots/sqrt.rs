//! 1/√−D modulo each prime of a run, by Tonelli and Shanks.
//!
//! With r − 1 = 2^s·m and a = −D, the power w = a^((m−1)/2) makes b = a·w² an element of order
//! dividing 2^(s−1). Each of s − 1 levels halves that bound, by multiplying w by a power of
//! y = c^m where needed; at the end a·w² = 1. The primes are sorted by descending s, so that the
//! lanes at work on a level come first in their tile.

use std::ops::Range;

use num_bigint::BigUint;

use super::entry::{Entries, EntriesWithValues, Entry, EntryList, MAX_SLOTS, Period, SlotSet};
use super::{entry, non_residue::Tagger};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack, Reals};
use crate::arith::lanes::{
    Exponent, List, ResidueVector, Selection, Single, Small, Tile, sized, tiles,
};
use crate::arith::primes::candidates::{Candidates, Twos};

/// A bit for each residue of r in a period, set where −D is a square.
pub(crate) type Splitting<'a> = (Period, &'a [u64]);

/// Which of the prepared primes need the roots of one D.
#[derive(Clone, Copy)]
pub(crate) enum Among {
    All,
    /// Those given to [`SquareRoots::mark`].
    Marked,
}

pub(crate) struct SquareRoots<W: ResidueVector> {
    /// The primes by descending s, each tagged with its s, and with its y if s ≥ 2. Every D shares them.
    all: EntriesWithValues<W>,
    /// Those of them that are marked, in the same order.
    marked: EntriesWithValues<W>,
    /// Those modulo which the current −D is a square.
    chosen: EntriesWithValues<W>,
    solver: Solver<W>,
}

/// Room to work on a tile.
struct Solver<W: ResidueVector> {
    base: W::Item,
    found: List<W>,
    tile: Tile<W>,
    bases: Vec<Small<W>>,
    entries: Vec<Entries<Small<W>>>,
    layers: [Vec<W>; 4],
}

impl<W: ResidueVector> SquareRoots<W> {
    pub fn new(kernel: Kernel) -> Self {
        let solver = Solver {
            base: W::BLANK,
            found: List::default(),
            tile: Tile::new(kernel),
            bases: Vec::new(),
            entries: Vec::new(),
            layers: Default::default(),
        };
        Self {
            all: Default::default(),
            marked: Default::default(),
            chosen: Default::default(),
            solver,
        }
    }

    /// Gets ready for some entries of a run, which are tagged with their non-residues.
    pub fn prepare(&mut self, candidates: &Candidates, entries: &EntryList<W>) {
        let EntriesWithValues { entries: sorted, values: generators } = &mut self.all;
        let twos = candidates.twos();
        sort::<W>(twos, entries, sorted);
        let twos = |entry: u64| twos.at(Entry(entry).offset());

        self.solver.base = candidates.base_item::<W>();
        let with_levels = sorted.items().partition_point(|&entry| twos(entry) >= 2);
        self.solver.find_generators(sorted, with_levels, generators);
        generators.extend(entries.len().saturating_sub(generators.len()));
        for entry in sorted.items_mut() {
            *entry = Entry(*entry).tagged(twos(*entry)).0;
        }
    }

    /// Marks the prepared primes that are in some slots.
    pub fn mark(&mut self, slots: &SlotSet) {
        keep_only(
            &self.all,
            &mut self.marked,
            #[inline(always)]
            |entries| slots.contain(entries),
        );
    }

    /// The entries of some primes, which include all those asked for where −D is a non-zero square. Beside
    /// each of those is 1/(2√−D), and beside any other is the blank. Without a table of where −D is a
    /// square, trying the square root is the quickest test.
    pub fn solve(
        &mut self,
        d: u64,
        among: Among,
        splitting: Option<Splitting>,
    ) -> (&[u64], &[W::Item]) {
        let Self { all, marked, chosen, solver } = self;
        let mut primes = match among {
            Among::All => &*all,
            Among::Marked => &*marked,
        };
        if let Some((period, table)) = splitting {
            keep_only(
                primes,
                chosen,
                #[inline(always)]
                move |entries| period.residues::<W>(entries).to_integers().are_in(table),
            );
            primes = chosen;
        }
        solver.found.clear();
        for words in tiles(primes.entries.reader().vectors()) {
            solver.solve_tile(d, primes, words);
        }
        (primes.entries.items(), solver.found.items())
    }
}

/// Sorts entries by descending s. The common values are picked out a vector at a time. Equals keep
/// their order, so that neighbours still share the high bits of their exponents.
fn sort<W: ResidueVector>(twos: Twos, entries: &EntryList<W>, sorted: &mut EntryList<W>) {
    /// Only one prime in 32 has a larger s, and those few are sorted one by one.
    const COMMON: u32 = 5;
    let splat = Small::<W>::splat;
    sorted.clear();
    for s in (1..=COMMON + 1).rev() {
        // The low bits of r − 1, where the first round takes every larger s.
        let (low_bits, wanted) =
            if s > COMMON { ((1 << s) - 1, 0) } else { ((2 << s) - 1, 1 << s) };
        entries.pack_where(
            sorted,
            #[inline(always)]
            |entries| {
                let excess = entries.offsets() + splat(twos.low.wrapping_sub(wanted));
                ((excess & splat(low_bits)) - splat(1)).signs()
            },
        );
        if s > COMMON {
            sorted.items_mut().sort_by_key(|&entry| u32::MAX - twos.at(Entry(entry).offset()));
        }
    }
}

/// Replaces `kept` by the primes whose entries pass a test.
fn keep_only<W: ResidueVector>(
    primes: &EntriesWithValues<W>,
    kept: &mut EntriesWithValues<W>,
    test: impl Fn(Entries<Small<W>>) -> Mask,
) {
    let (entries, generators) = (primes.entries.reader(), primes.values.reader());
    kept.clear();
    W::enter(
        #[inline(always)]
        move || {
            for words in tiles(entries.vectors()) {
                let (entries, generators) =
                    (entries.skip(words.start), generators.skip(words.start));
                kept.append(&Selection::of(entries, &test), entries, generators);
            }
        },
    );
}

impl<W: ResidueVector> Solver<W> {
    /// y = c^m, for so many of the first entries, which are tagged with c.
    fn find_generators(&mut self, entries: &EntryList<W>, count: usize, generators: &mut List<W>) {
        let Self { tile, bases, base, layers: [y, ..], .. } = self;
        generators.clear();
        W::enter(
            #[inline(always)]
            || {
                let (entries, vectors) = (entries.reader(), count.div_ceil(W::LANES));
                let mut generators = generators.writer(vectors);
                for words in tiles(vectors) {
                    let bases = sized(bases, words.len(), Small::<W>::splat(0));
                    for ((m, c), index) in
                        tile.resize(words.len()).iter_mut().zip(&mut *bases).zip(words)
                    {
                        let entries = entries.get(index);
                        (*m, *c) = (W::modulus_at(base, entries.offsets()), entries.tags());
                    }
                    let y = tile.layer(y);
                    tile.power(bases, Exponent::OddPart, y);
                    for y in &*y {
                        generators.push_all(y);
                    }
                }
            },
        );
    }

    fn solve_tile(&mut self, d: u64, primes: &EntriesWithValues<W>, words: Range<usize>) {
        let Self { tile, base, bases, entries, found, layers: [w, b, y, power], .. } = self;
        let twos = &primes.entries.items()[words.start * W::LANES..];
        let twos = |word: usize| Entry(twos[word * W::LANES]).tag();
        let (primes, generators) = (primes.entries.reader(), primes.values.reader());
        W::enter(
            #[inline(always)]
            move || {
                let (d, blank) = (Small::<W>::splat(d), W::splat(W::BLANK));
                let (entries, y) =
                    (sized(entries, words.len(), Entries::splat(0)), sized(y, words.len(), blank));
                for (i, m) in tile.resize(words.len()).iter_mut().enumerate() {
                    (entries[i], y[i]) =
                        (primes.get(words.start + i), generators.get(words.start + i));
                    *m = W::modulus_at(base, entries[i].offsets());
                }
                let (bases, w) = (sized(bases, words.len(), d), tile.layer(w));
                bases.fill(d);
                // This is D^((m−1)/2), which is w up to a sign. Neither b nor the caller depends on that sign.
                tile.power(bases, Exponent::HalfOddPart, w);
                let (b, power) = (tile.layer(b), tile.layer(power));
                for ((b, w), m) in b.iter_mut().zip(&*w).zip(tile.moduli()) {
                    *b = w.mul(&W::residue(d, m).negated(m), m);
                }
                tile.mul(b, w);
                let mut at_work = 0;
                for level in (2..=twos(0)).rev() {
                    while at_work < tile.len() && twos(at_work) >= level {
                        at_work += 1;
                    }
                    descend(tile, level, &entries[..at_work], [w, b, y, power]);
                }
                let mut found = found.writer(words.len());
                for ((w, b), m) in w.iter().zip(&*b).zip(tile.moduli()) {
                    found.push_all(&W::select(b.is_one(m), &w.halved(m), &blank));
                }
            },
        );
    }
}

/// One level, in the lanes that have it. There y has order 2^level and b^(2^(level−1)) = 1.
#[inline(always)]
fn descend<W: ResidueVector>(
    tile: &Tile<W>,
    level: u32,
    entries: &[Entries<Small<W>>],
    [w, b, y, power]: [&mut [W]; 4],
) {
    let (w, b, y, power) = (
        &mut w[..entries.len()],
        &mut b[..entries.len()],
        &mut y[..entries.len()],
        &mut power[..entries.len()],
    );
    for ((power, b), m) in power.iter_mut().zip(&*b).zip(tile.moduli()) {
        *power = if level > 2 { b.square(m) } else { *b };
    }
    for _ in 3..level {
        tile.square(power);
    }
    for (i, (entries, m)) in entries.iter().zip(tile.moduli()).enumerate() {
        let has_level = !(entries.tags() - Small::<W>::splat(level.into())).signs();
        let (is_mended, square) = (has_level & !power[i].is_one(m), y[i].square(m));
        w[i] = W::select(is_mended, &w[i].mul(&y[i], m), &w[i]);
        b[i] = W::select(is_mended, &b[i].mul(&square, m), &b[i]);
        y[i] = W::select(has_level, &square, &y[i]);
    }
}

/// The least representative of 1/√−D modulo each odd prime below 2^31, or 0 where there is none.
/// The primes ascend.
pub(crate) fn inverse_roots_of_small(d: u64, primes: &[u32]) -> Vec<u64> {
    let (mut square_roots, mut integers) = (SquareRoots::<Single>::new(Kernel::SCALAR), Vec::new());
    for primes in primes.chunks(MAX_SLOTS) {
        let (run, mut entries) =
            (Candidates::new(BigUint::ZERO, primes.to_vec(), true), List::default());
        Tagger::<Single>::new(2).list(&run, &mut entries);
        square_roots.prepare(&run, &entries);
        let (entries, halves) = square_roots.solve(d, Among::All, None);
        let first = integers.len();
        integers.resize(first + primes.len(), 0);
        entry::for_each_slot(entries, |position, slot| {
            let p = u64::from(primes[slot]);
            let half = Single::splat(halves[position]).plain(&Single::splat(p).modulus());
            integers[first + slot] = 2 * half.0[0] % p;
        });
    }
    integers
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;
    use crate::arith::{kernel, lanes::OnResidues, primes::is_prime};

    struct Check(BigInt, Kernel);

    impl OnResidues for Check {
        type Output = ();

        fn run<W: ResidueVector>(self) {
            let Self(base, kernel) = self;
            let offsets = (3..9000u32).chain([1]).filter(|&n| is_prime(&(&base + n)));
            let mut offsets: Vec<u32> = offsets.collect();
            offsets.sort();
            let primes = Candidates::new(base.magnitude().clone(), offsets, true);
            let (mut roots, mut entries) = (SquareRoots::<W>::new(kernel), List::default());
            Tagger::<W>::new(2).list(&primes, &mut entries);
            roots.prepare(&primes, &entries);
            for d in [1, 2, 3, 15, 779_246, 9_999_999_999_973] {
                let (entries, halves) = roots.solve(d, Among::All, None);
                assert_eq!(entries.len(), primes.len());
                for (&entry, w) in entries.iter().zip(halves) {
                    let (r, mut plain) =
                        (&base + Entry(entry).offset(), [W::BLANK; kernel::MAX_LANES]);
                    W::splat(*w).plain(&W::splat(W::item(&r)).modulus()).store(&mut plain);
                    let w: BigInt = W::integer(&plain[0]);
                    let is_square =
                        (-BigInt::from(d)).mod_floor(&r).modpow(&(&r >> 1u8), &r) == 1.into();
                    let rest = if is_square { (&w * &w * d * 4u8 + 1u8) % &r } else { w };
                    assert_eq!(rest, BigInt::ZERO, "D = {d}, r = {r}");
                }
            }
        }
    }

    /// Each base but the first is one short of a prime with a large s.
    #[test]
    fn squares_get_their_inverse_root_and_the_rest_zero() {
        for base in [
            BigInt::from(0),
            BigInt::from(27) << 40u8,
            BigInt::from(27) << 59u8,
            BigInt::from(3) << 189u8,
        ] {
            for kernel in Kernel::available() {
                Check(base.clone(), kernel).run_for(base.bits().max(14), kernel);
            }
        }
    }
}

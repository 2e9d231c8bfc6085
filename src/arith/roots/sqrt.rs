//! Computes 1/√−D modulo many primes r at once, by the Tonelli-Shanks algorithm.
//!
//! Write r − 1 = 2^s·m with m odd, and a = −D. Let w = a^((m−1)/2) and b = a·w². If a is a square,
//! the order of b divides 2^(s−1). For a non-residue c, y = c^m generates the 2-Sylow subgroup.
//! Each of s − 1 rounds halves the bound on the order of b, by multiplying w by a power of y where
//! that is needed. At the end b = a·w² = 1, so w is an inverse square root of a.
//!
//! The primes are sorted by descending s, so the vectors that take part in a round come first in
//! their tile. The sort and the generators do not depend on D, and are computed once for a batch.

use std::ops::Range;

use num_bigint::BigUint;

use super::entry::{
    Entries, EntriesWithValues, Entry, EntryList, EntrySlice, MAX_SLOTS, NonResidue, Period,
    SlotSet, TwoAdicity,
};
use super::non_residue::Tagger;
use crate::arith::kernel::{Ints, Kernel, Mask, Pack, Reals};
use crate::arith::lanes::{
    Exponent, List, ResidueVector, Selection, Single, Small, Tile, sized, tiles,
};
use crate::arith::primes::candidates::{Candidates, Twos};

/// The period of the character of −D, and a bitmap of the residues of r for which −D is a non-zero
/// square modulo r.
pub(crate) type Splitting<'a> = (Period, &'a [u64]);

/// The primes of a batch modulo which √−D is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Among {
    All,
    /// The subset given to [`SquareRoots::prepare`], or all the primes if none was.
    Subset,
}

/// Primes by descending s, each with its generator y, which is arbitrary if s = 1.
type Generators<W> = EntriesWithValues<W, TwoAdicity>;

/// Buffers that are reused from batch to batch.
pub(crate) struct SquareRoots<W: ResidueVector> {
    sorted: EntryList<W, NonResidue>,
    all: Generators<W>,
    subset: Generators<W>,
    split: Generators<W>,
    solver: Solver<W>,
}

/// A batch of primes, sorted and with its generators, ready for any D.
pub(crate) struct PreparedPrimes<'a, W: ResidueVector> {
    all: &'a Generators<W>,
    subset: Option<&'a Generators<W>>,
    /// A buffer for the primes modulo which the current −D is a square.
    split: &'a mut Generators<W>,
    solver: &'a mut Solver<W>,
}

/// The buffers for one tile.
struct Solver<W: ResidueVector> {
    /// The base of the current primes r = base + offset.
    base: W::Item,
    found: List<W>,
    tile: Tile<W>,
    bases: Vec<Small<W>>,
    entries: Vec<Entries<Small<W>, TwoAdicity>>,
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
            sorted: List::default(),
            all: Default::default(),
            subset: Default::default(),
            split: Default::default(),
            solver,
        }
    }

    /// Sorts the primes and computes their generators. Each must be tagged with its least
    /// non-residue.
    pub fn prepare(
        &mut self,
        candidates: &Candidates,
        entries: &EntryList<W, NonResidue>,
        subset_slots: Option<&SlotSet>,
    ) -> PreparedPrimes<'_, W> {
        debug_assert!(entries.has_non_residues());
        let Self { sorted, all, subset, split, solver } = self;
        let twos = candidates.twos();
        sort_by_two_adicity::<W>(twos, entries, sorted);
        let s = |entry: Entry<NonResidue>| twos.at(entry.offset());

        solver.base = candidates.base_item::<W>();
        let need_generators = sorted.as_entries().partition_point(|entry| s(entry) >= 2);
        solver.find_generators(sorted, need_generators, &mut all.values);
        // Generators were computed only for r ≡ 1 (mod 4), but in whole vectors, so their list may
        // be too short or too long.
        all.values.truncate(sorted.len());
        all.values.extend(sorted.len() - all.values.len());
        all.entries.clear();
        for (place, entry) in
            all.entries.append_places(sorted.len()).zip(sorted.as_entries().iter())
        {
            place.set(entry.tagged(TwoAdicity(s(entry))));
        }

        if let Some(slots) = subset_slots {
            keep_only(
                all,
                subset,
                #[inline(always)]
                |entries| slots.contains(entries),
            );
        }
        PreparedPrimes { all, subset: subset_slots.and(Some(subset)), split, solver }
    }
}

impl<W: ResidueVector> PreparedPrimes<'_, W> {
    /// Returns parallel lists of primes and of 1/(2√−D) modulo each, with zero where −D is not a
    /// non-zero square. If `splitting` is given, those primes are left out. Without it, attempting
    /// the root is the fastest way to recognise them.
    pub fn half_inverse_roots(
        &mut self,
        d: u64,
        among: Among,
        splitting: Option<Splitting>,
    ) -> (EntrySlice<'_, TwoAdicity>, &[W::Item]) {
        let Self { all, subset, split, solver } = self;
        let mut primes = match among {
            Among::All => all,
            Among::Subset => subset.unwrap_or(all),
        };
        if let Some((period, table)) = splitting {
            keep_only(
                primes,
                split,
                #[inline(always)]
                move |entries| period.residues::<W>(entries).to_integers().are_in(table),
            );
            primes = split;
        }
        solver.found.clear();
        for vectors in tiles(primes.entries.reader().vectors()) {
            solver.solve_tile(d, primes, vectors);
        }
        (primes.entries.as_entries(), &solver.found.items()[..primes.entries.len()])
    }
}

/// Sorts by descending s, with one SIMD pass for each common s. The sort is stable, so the
/// exponents of neighbours still share their high bits.
fn sort_by_two_adicity<W: ResidueVector>(
    twos: Twos,
    entries: &EntryList<W>,
    sorted: &mut EntryList<W>,
) {
    /// Only one prime in 32 has a larger s. Those are sorted by scalar code.
    const COMMON: u32 = 5;
    let splat = Small::<W>::splat;
    sorted.clear();
    for s in (1..=COMMON + 1).rev() {
        // Select the r whose r − 1 has 2^s as its low s + 1 bits. The first pass instead selects
        // all r with 2^s | r − 1.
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
            sorted.sort_entries_by_key(|entry| u32::MAX - twos.at(entry.offset()));
        }
    }
}

/// Replaces `kept` by the primes that pass `test`, with their generators.
fn keep_only<W: ResidueVector>(
    primes: &Generators<W>,
    kept: &mut Generators<W>,
    test: impl Fn(Entries<Small<W>, TwoAdicity>) -> Mask,
) {
    let (entries, generators) = (primes.entries.reader(), primes.values.reader());
    kept.clear();
    W::enter(
        #[inline(always)]
        move || {
            for vectors in tiles(entries.vectors()) {
                let (entries, generators) =
                    (entries.skip(vectors.start), generators.skip(vectors.start));
                kept.append(&Selection::of(entries, &test), entries, generators);
            }
        },
    );
}

impl<W: ResidueVector> Solver<W> {
    /// Computes y = c^m for the first `count` primes, rounded up to a whole vector.
    fn find_generators(
        &mut self,
        entries: &EntryList<W, NonResidue>,
        count: usize,
        generators: &mut List<W>,
    ) {
        let Self { tile, bases, base, layers: [y, ..], .. } = self;
        generators.clear();
        W::enter(
            #[inline(always)]
            || {
                let (entries, vector_count) = (entries.reader(), count.div_ceil(W::LANES));
                let mut generators = generators.writer(vector_count);
                for vectors in tiles(vector_count) {
                    let bases = sized(bases, vectors.len(), Small::<W>::splat(0));
                    for ((m, c), index) in
                        tile.resize(vectors.len()).iter_mut().zip(&mut *bases).zip(vectors)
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

    /// Appends to `found` 1/(2√−D) modulo each prime of `vectors`, or zero where there is none.
    fn solve_tile(&mut self, d: u64, primes: &Generators<W>, vectors: Range<usize>) {
        let Self { tile, base, bases, entries, found, layers: [w, b, y, power], .. } = self;
        let sorted = primes.entries.as_entries().skip(vectors.start * W::LANES);
        let largest_s = |vector: usize| sorted.get(vector * W::LANES).tag().0;
        let (primes, generators) = (primes.entries.reader(), primes.values.reader());
        W::enter(
            #[inline(always)]
            move || {
                let (d, zero) = (Small::<W>::splat(d), W::splat(W::BLANK));
                let (entries, y) = (
                    sized(entries, vectors.len(), Entries::splat(0)),
                    sized(y, vectors.len(), zero),
                );
                for (i, m) in tile.resize(vectors.len()).iter_mut().enumerate() {
                    (entries[i], y[i]) =
                        (primes.get(vectors.start + i), generators.get(vectors.start + i));
                    *m = W::modulus_at(base, entries[i].offsets());
                }
                let (bases, w) = (sized(bases, vectors.len(), d), tile.layer(w));
                bases.fill(d);
                // D^((m−1)/2) is ±w. The sign affects neither b nor the caller, which accepts
                // either root.
                tile.power(bases, Exponent::HalfOddPart, w);
                let (b, power) = (tile.layer(b), tile.layer(power));
                for ((b, w), m) in b.iter_mut().zip(&*w).zip(tile.moduli()) {
                    *b = w.mul(&W::residue(d, m).negated(m), m);
                }
                tile.mul(b, w);
                let mut active = 0;
                for level in (2..=largest_s(0)).rev() {
                    while active < tile.len() && largest_s(active) >= level {
                        active += 1;
                    }
                    halve_the_order(tile, level, &entries[..active], [w, b, y, power]);
                }
                let mut found = found.writer(vectors.len());
                for ((w, b), m) in w.iter().zip(&*b).zip(tile.moduli()) {
                    found.push_all(&W::select(b.is_one(m), &w.halved(m), &zero));
                }
            },
        );
    }
}

/// One round, in the lanes with s ≥ `level`. On entry y has order 2^level there, and
/// b^(2^(level−1)) = 1. On return the same holds for `level` − 1.
#[inline(always)]
fn halve_the_order<W: ResidueVector>(
    tile: &Tile<W>,
    level: u32,
    entries: &[Entries<Small<W>, TwoAdicity>],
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
        let takes_part = !(entries.tags() - Small::<W>::splat(level.into())).signs();
        let (needs_correction, square) = (takes_part & !power[i].is_one(m), y[i].square(m));
        w[i] = W::select(needs_correction, &w[i].mul(&y[i], m), &w[i]);
        b[i] = W::select(needs_correction, &b[i].mul(&square, m), &b[i]);
        y[i] = W::select(takes_part, &square, &y[i]);
    }
}

/// Returns a value of 1/√−D in 0..p for each prime p, or 0 where there is none. The primes must be
/// odd, ascending and below 2^31.
pub(crate) fn inverse_roots_of_small(d: u64, primes: &[u32]) -> Vec<u64> {
    let (mut square_roots, mut integers) = (SquareRoots::<Single>::new(Kernel::SCALAR), Vec::new());
    for primes in primes.chunks(MAX_SLOTS) {
        let (run, mut entries) =
            (Candidates::new(BigUint::ZERO, primes.to_vec(), true), List::default());
        Tagger::<Single>::new(2).list(&run, &mut entries);
        let mut prepared = square_roots.prepare(&run, &entries, None);
        let (entries, halves) = prepared.half_inverse_roots(d, Among::All, None);
        let first = integers.len();
        integers.resize(first + primes.len(), 0);
        entries.for_each_slot(|position, slot| {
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
            let mut prepared = roots.prepare(&primes, &entries, None);
            for d in [1, 2, 3, 15, 779_246, 9_999_999_999_973] {
                let (entries, halves) = prepared.half_inverse_roots(d, Among::All, None);
                assert_eq!(entries.len(), primes.len());
                for (entry, w) in entries.iter().zip(halves) {
                    let (r, mut plain) = (&base + entry.offset(), [W::BLANK; kernel::MAX_LANES]);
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

    /// For each base but the first, base + 1 is a prime with a large s, which takes many rounds.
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

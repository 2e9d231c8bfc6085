//! 1/√−D modulo each prime of a run, by Tonelli and Shanks.
//!
//! With r − 1 = 2^s·m and a = −D, the power w = a^((m−1)/2) makes b = a·w² an element of order
//! dividing 2^(s−1). Each of s − 1 levels halves that bound, by multiplying w by a power of
//! y = c^m where needed; at the end a·w² = 1. The primes are sorted by descending s, so that the
//! lanes at work on a level come first in their tile.

use num_bigint::BigUint;

use super::entry::{Entries, Entry, EntryList, MAX_LANES, Period};
use super::non_residue::fill_entries;
use crate::arith::kernel::{Ints, Kernel, Pack, Reals};
use crate::arith::lanes::{Exponent, List, Single, Small, TILE, Tile, Word};
use crate::arith::primes::candidates::Candidates;

/// A bit for each residue of r in a period, set where −D is a square.
pub(crate) type Splitting<'a> = (Period, &'a [u64]);

pub(crate) struct SquareRoots<W: Word> {
    base: W::Item,
    /// The primes by descending s, tagged with it, and y for those with s ≥ 2. Every D shares them.
    primes: (EntryList<W>, List<W>),
    /// Those of them where one −D may be a square.
    chosen: (EntryList<W>, List<W>),
    found: List<W>,
    /// By lane.
    roots: Vec<W::Item>,
    tile: Tile<W>,
    bases: Vec<Small<W>>,
    entries: Vec<Entries<Small<W>>>,
    columns: [Vec<W>; 4],
}

impl<W: Word> SquareRoots<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            base: W::BLANK,
            primes: Default::default(),
            chosen: Default::default(),
            found: List::default(),
            roots: Vec::new(),
            tile: Tile::new(kernel),
            bases: Vec::new(),
            entries: Vec::new(),
            columns: Default::default(),
        }
    }

    /// Gets ready for some entries of a run, which are tagged with their non-residues.
    pub fn prepare(&mut self, candidates: &Candidates, base: &W::Item, entries: &[u64]) {
        let twos = |entry: u64| candidates.twos(Entry(entry).offset());
        self.base = *base;
        self.roots.resize(candidates.len().max(self.roots.len()), W::BLANK);
        self.primes.0.clear();
        self.primes.1.clear();
        sort_descending(entries, twos, self.primes.0.extend(entries.len()));
        let with_levels = self.primes.0.items().partition_point(|&entry| twos(entry) >= 2);
        W::enter(
            #[inline(always)]
            || {
                let vectors = with_levels.div_ceil(W::LANES);
                for first in (0..vectors).step_by(TILE) {
                    self.tile.moduli.clear();
                    self.bases.clear();
                    for index in first..vectors.min(first + TILE) {
                        let entries = self.primes.0.vector(index);
                        self.tile.moduli.push(W::modulus_at(base, entries.offsets()));
                        self.bases.push(entries.tags());
                    }
                    let y = self.tile.column(&mut self.columns[0]);
                    W::power(&self.tile, &self.bases, Exponent::OddPart, y);
                    for y in &*y {
                        self.primes.1.push(y, W::ALL);
                    }
                }
            },
        );
        self.primes.1.extend(entries.len().saturating_sub(self.primes.1.len()));
        for entry in self.primes.0.items_mut() {
            *entry = Entry(*entry).tagged(twos(*entry)).0;
        }
    }

    /// By lane, for the prepared entries: 1/√−D where −D is a non-zero square, and else the blank.
    /// Without a table of where it is, trying the square root is the quickest test.
    pub fn inverse_roots(&mut self, d: u64, splitting: Option<Splitting>) -> &[W::Item] {
        self.choose(splitting);
        self.found.clear();
        for first in (0..self.chosen.0.vectors()).step_by(TILE) {
            self.solve_tile(d, first);
        }
        if self.chosen.0.len() < self.primes.0.len() {
            for &entry in self.primes.0.items() {
                self.roots[Entry(entry).lane() as usize] = W::BLANK;
            }
        }
        for (&entry, root) in self.chosen.0.items().iter().zip(self.found.items()) {
            self.roots[Entry(entry).lane() as usize] = *root;
        }
        &self.roots
    }

    fn choose(&mut self, splitting: Option<Splitting>) {
        self.chosen.0.clear();
        self.chosen.1.clear();
        W::enter(
            #[inline(always)]
            || {
                for index in 0..self.primes.0.vectors() {
                    let (entries, mut mask) = (self.primes.0.vector(index), self.primes.0.mask(index));
                    if let Some((period, table)) = splitting {
                        mask &= period.residues::<W>(entries).to_integers().are_in(table);
                    }
                    self.chosen.0.push(&entries, mask);
                    self.chosen.1.push(&self.primes.1.vector(index), mask);
                }
            },
        );
    }

    fn solve_tile(&mut self, d: u64, first: usize) {
        let Self { tile, bases, entries, chosen, columns: [w, b, y, power], .. } = self;
        W::enter(
            #[inline(always)]
            || {
                tile.moduli.clear();
                entries.clear();
                y.clear();
                for index in first..chosen.0.vectors().min(first + TILE) {
                    entries.push(chosen.0.vector(index));
                    tile.moduli.push(W::modulus_at(&self.base, chosen.0.vector(index).offsets()));
                    y.push(chosen.1.vector(index));
                }
                bases.clear();
                bases.resize(tile.len(), Small::<W>::splat(d));
                let (w, b, power) = (tile.column(w), tile.column(b), tile.column(power));
                // This w is the one above up to a sign, which neither b nor the caller minds.
                W::power(tile, bases, Exponent::HalfOddPart, w);
                tile.raise(w, 2, b);
                for (b, m) in b.iter_mut().zip(&tile.moduli) {
                    *b = b.mul(&W::residue(bases[0], m), m).negated(m);
                }
                let twos = &chosen.0.items()[first * W::LANES..];
                let twos = |vector: usize| Entry(twos[vector * W::LANES]).tag();
                let mut at_work = 0;
                for level in (2..=twos(0)).rev() {
                    while at_work < tile.len() && twos(at_work) >= level {
                        at_work += 1;
                    }
                    descend(tile, level, &entries[..at_work], [w, b, y, power]);
                }
                for ((w, b), m) in w.iter().zip(&*b).zip(&tile.moduli) {
                    self.found.push(&W::select(b.is_one(m), w, &W::splat(W::BLANK)), W::ALL);
                }
            },
        );
    }
}

/// One level, in the lanes that have it. There y has order 2^level and b^(2^(level−1)) = 1.
#[inline(always)]
fn descend<W: Word>(
    tile: &Tile<W>,
    level: u32,
    entries: &[Entries<Small<W>>],
    [w, b, y, power]: [&mut [W]; 4],
) {
    let power = &mut power[..entries.len()];
    power.copy_from_slice(&b[..entries.len()]);
    for _ in 2..level {
        tile.square(power);
    }
    for (i, (entries, m)) in entries.iter().zip(&tile.moduli).enumerate() {
        let has_level = !(entries.tags() - Small::<W>::splat(level.into())).signs();
        let (is_mended, square) = (has_level & !power[i].is_one(m), y[i].square(m));
        w[i] = W::select(is_mended, &w[i].mul(&y[i], m), &w[i]);
        b[i] = W::select(is_mended, &b[i].mul(&square, m), &b[i]);
        y[i] = W::select(has_level, &square, &y[i]);
    }
}

/// Sorts by counting. Equal keys keep their order, so that neighbours still share the high bits
/// of their exponents.
#[inline(always)]
fn sort_descending(items: &[u64], key: impl Fn(u64) -> u32, sorted: &mut [u64]) {
    let keys: Vec<u32> = items.iter().map(|&item| key(item)).collect();
    let mut next = vec![0; keys.iter().max().map_or(0, |&most| most as usize + 1)];
    keys.iter().for_each(|&key| next[key as usize] += 1);
    let mut start = 0;
    for slot in next.iter_mut().rev() {
        start += std::mem::replace(slot, start);
    }
    for (&item, &key) in items.iter().zip(&keys) {
        sorted[next[key as usize]] = item;
        next[key as usize] += 1;
    }
}

/// The least representative of 1/√−D modulo each odd prime below 2^31, or 0 where there is none.
/// The primes ascend.
pub(crate) fn inverse_roots_of_small(d: u64, primes: &[u32]) -> Vec<u64> {
    let (mut square_roots, mut integers) = (SquareRoots::<Single>::new(Kernel::SCALAR), Vec::new());
    for primes in primes.chunks(MAX_LANES) {
        let (run, mut entries) = (Candidates::new(BigUint::ZERO, primes.to_vec(), true), vec![0; primes.len()]);
        fill_entries(&run, &mut entries);
        square_roots.prepare(&run, &0, &entries);
        let plain = |(&p, &w): (&u32, &u64)| Single::splat(w).plain(&Single::splat(p.into()).modulus()).0[0];
        integers.extend(primes.iter().zip(square_roots.inverse_roots(d, None)).map(plain));
    }
    integers
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;
    use crate::arith::{lanes::OnWords, primes::is_prime};

    struct Check(BigInt, Kernel);

    impl OnWords for Check {
        type Output = ();

        fn run<W: Word>(self) {
            let Self(base, kernel) = self;
            let offsets = (3..9000u32).chain([1]).filter(|&n| is_prime(&(&base + n)));
            let mut offsets: Vec<u32> = offsets.collect();
            offsets.sort();
            let primes = Candidates::new(base.magnitude().clone(), offsets, true);
            let (mut roots, mut entries) = (SquareRoots::<W>::new(kernel), vec![0; primes.len()]);
            fill_entries(&primes, &mut entries);
            roots.prepare(&primes, &W::item(&base), &entries);
            for d in [1, 2, 3, 15, 779_246, 9_999_999_999_973] {
                for (&offset, w) in primes.offsets.iter().zip(roots.inverse_roots(d, None)) {
                    let (r, mut plain) = (&base + offset, [W::BLANK; 8]);
                    W::splat(*w).plain(&W::splat(W::item(&r)).modulus()).store(&mut plain);
                    let w: BigInt = W::integer(&plain[0]);
                    let is_square = (-BigInt::from(d)).mod_floor(&r).modpow(&(&r >> 1u8), &r) == 1.into();
                    let rest = if is_square { (&w * &w * d + 1u8) % &r } else { w };
                    assert_eq!(rest, BigInt::ZERO, "D = {d}, r = {r}");
                }
            }
        }
    }

    /// Each base but the first is one short of a prime with a large s.
    #[test]
    fn squares_get_their_inverse_root_and_the_rest_zero() {
        for base in [0.into(), BigInt::from(27) << 40, BigInt::from(27) << 59, BigInt::from(3) << 189] {
            for kernel in Kernel::available() {
                Check(base.clone(), kernel).run_for(base.bits().max(14), kernel);
            }
        }
    }
}

//! The filter on y for eight D at once, with one D in each lane.
//!
//! Each prime has a row, which holds the size f of its w for each D. A trace meets the whole row of its
//! prime, so nothing is gathered. Nor is anything reduced modulo r: modulo 1 and up to its sign, y/r is
//! g·f − f for one of the roots ±g, and g·f + f for the other. Let p be the distance of g·f from an
//! integer. Then the nearer of the two to an integer is |p − f| from it, and the nearer to a half is
//! |p + f − 1/2| from that.

use std::hint::select_unpredictable;

use super::setting::{COLUMNS, NOTHING, Row, Setting};
use crate::arith::kernel::{Kernel, Pack, Reals};
use crate::arith::lanes::{Float, List, ResidueVector, sized};
use crate::arith::roots::entry::{self, EntriesWithValues, Entry, EntryList};
use crate::params::Discriminant;
use crate::search::sweep::{filter::Parity, roots::Sign};

/// The verdicts of so many traces are listed together, while the traces are still in the cache.
const TRACES_AT_ONCE: usize = 512;
/// So many sizes are worked out in a loop of their own, which the compiler turns into vectors.
const SIZES_AT_ONCE: usize = 64;

/// What the radius of the filter must gain, for an r of so many bits and a D up to this one. f errs by at
/// most 2^-55, which g ∓ 1 magnifies at most r times.
pub(super) fn margin(bits: u64, d: Discriminant) -> f64 {
    libm::exp2(bits as f64 - 55.0) * (d.get() as f64).sqrt()
}

/// The tag of a pair. From the low bits up it has the column of its D, a bit for the sign of g, and the
/// position of its walk.
#[derive(Clone, Copy)]
pub(super) struct Tag(pub u32);

impl Tag {
    pub const MINUS: u32 = COLUMNS as u32;

    #[inline(always)]
    fn new(walk: u32, column: usize) -> Self {
        Self(2 * Self::MINUS * walk + column as u32)
    }

    pub fn column(self) -> usize {
        self.0 as usize % COLUMNS
    }

    pub fn sign(self) -> Sign {
        select_unpredictable(self.0 & Self::MINUS == 0, Sign::Plus, Sign::Minus)
    }

    pub fn walk(self) -> usize {
        (self.0 / (2 * Self::MINUS)) as usize
    }
}

/// Pairs of a trace and a D, in lists that run side by side.
pub(super) struct Pairs<V: Reals> {
    /// The entry of the prime, with a [`Tag`].
    pub entries: EntryList<Float<V>>,
    pub g: List<Float<V>>,
    /// The size of w, as the bits of a double.
    pub f: List<V::Ints>,
}

/// The roots g, each with the entry of its prime.
type Roots<V> = EntriesWithValues<Float<V>>;

pub(super) struct Screen<V: Reals> {
    kernel: Kernel,
    /// By slot.
    rows: Vec<Row>,
    /// For each of some traces, a bit for each D that fails.
    failures: [u8; TRACES_AT_ONCE],
    positions: Vec<u16>,
    pairs: Pairs<V>,
}

impl<V: Reals> Screen<V> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            rows: Vec::new(),
            failures: [0; TRACES_AT_ONCE],
            positions: vec![0; COLUMNS * TRACES_AT_ONCE],
            pairs: Pairs { entries: List::default(), g: List::default(), f: List::default() },
        }
    }

    /// Empties the rows of some entries, in a run of so many slots.
    pub fn clear(&mut self, slots: usize, entries: &[u64]) {
        let rows = sized(&mut self.rows, slots, Row::EMPTY);
        V::Ints::enter(
            #[inline(always)]
            move || entry::for_each_slot(entries, |_, slot| rows[slot] = Row::EMPTY),
        );
    }

    /// Takes the w of one D, for some entries of the run with this base.
    pub fn fill_column(&mut self, column: usize, base: f64, entries: &[u64], w: &[u64]) {
        let rows = &mut self.rows[..];
        V::Ints::enter(
            #[inline(always)]
            move || {
                for (entries, w) in entries.chunks(SIZES_AT_ONCE).zip(w.chunks(SIZES_AT_ONCE)) {
                    let mut sizes = [0; SIZES_AT_ONCE];
                    for ((size, &entry), &w) in sizes.iter_mut().zip(entries).zip(w) {
                        let r = base + f64::from(Entry(entry).offset() as i32);
                        let w = f64::from_bits(w).abs();
                        let least = if w < r - w { w } else { r - w };
                        *size = if w == 0.0 { NOTHING } else { (least / r).to_bits() };
                    }
                    for (&entry, size) in entries.iter().zip(sizes) {
                        rows[Entry(entry).slot() as usize].0[column % COLUMNS] = size;
                    }
                }
            },
        );
    }

    /// Each root, once for each D with which it may have a class.
    pub fn pairs(&mut self, roots: &Roots<V>, setting: Setting) -> &Pairs<V> {
        let over_d = setting.row(|d| 1.0 / d as f64);
        let len = if over_d == Row::EMPTY { 0 } else { roots.entries.len() };
        self.pairs.entries.clear();
        self.pairs.g.clear();
        self.pairs.f.clear();
        for first in (0..len).step_by(TRACES_AT_ONCE) {
            match setting.parity {
                Parity::Even => self.judge::<false>(roots, first, setting, over_d),
                Parity::Odd => self.judge::<true>(roots, first, setting, over_d),
            }
            self.append_pairs(roots, first);
        }
        &self.pairs
    }

    /// Sets the failures of the roots from this one on. Any places past the last root fail.
    fn judge<const IS_ODD: bool>(
        &mut self,
        roots: &Roots<V>,
        first: usize,
        setting: Setting,
        over_d: Row,
    ) {
        let (rows, failures, lanes) = (&self.rows[..], &mut self.failures, V::Ints::LANES);
        let (entries, roots) =
            (roots.entries.reader().skip(first / lanes), roots.values.reader().skip(first / lanes));
        V::Ints::enter(
            #[inline(always)]
            move || {
                // Every room is found first, so that the long chain of its division holds nothing up.
                let mut rooms = [0; TRACES_AT_ONCE];
                for (word, rooms) in (0..entries.vectors()).zip(rooms.chunks_exact_mut(lanes)) {
                    let m = &Float::<V>::of(setting.r(entries.unmasked(word))).modulus();
                    let size = roots.unmasked(word).halved(m).size(m);
                    setting.filter.room(size, setting.parity).to_bits().store(rooms);
                }
                failures.fill(u8::MAX);
                let traces = entries.items().iter().zip(roots.items()).zip(&rooms);
                for (((&entry, &g), &room), failures) in traces.zip(failures) {
                    let row = &rows[Entry(entry).slot() as usize];
                    *failures = !passes::<V::Alone, IS_ODD>(
                        row,
                        f64::from_bits(g),
                        f64::from_bits(room),
                        &over_d,
                    );
                }
            },
        );
    }

    /// Appends the pairs that have not failed, of the roots from this one on.
    fn append_pairs(&mut self, roots: &Roots<V>, first: usize) {
        let Self { kernel, rows, failures, positions, pairs } = self;
        let passes = kernel.clear_bits(failures.as_chunks().0, positions);
        let entries = &roots.entries.items()[first..];
        let (roots, rows) = (&roots.values.items()[first..][..entries.len()], &rows[..]);
        let len = passes.len();
        let places =
            pairs.entries.extend(len).iter_mut().zip(pairs.g.extend(len)).zip(pairs.f.extend(len));
        for (&position, ((tagged, g), f)) in passes.iter().zip(places) {
            let (trace, column) =
                (usize::from(position) / COLUMNS, usize::from(position) % COLUMNS);
            let entry = Entry(entries[trace]);
            *tagged = entry.tagged(Tag::new(entry.tag(), column).0).0;
            *g = roots[trace];
            *f = rows[entry.slot() as usize].0[column];
        }
    }
}

/// A bit for each D of a row with which y may fit the room, for g or for −g.
#[inline(always)]
fn passes<V: Reals, const IS_ODD: bool>(row: &Row, g: f64, room: f64, over_d: &Row) -> u8 {
    let mut passes = 0;
    for first in (0..COLUMNS).step_by(V::Ints::LANES) {
        let f = V::load(&row.0[first..]);
        let p = V::of(g).fraction_of_product(f).abs();
        let y = if IS_ODD { p + (f - V::of(0.5)) } else { p - f };
        passes |= (y * y).at_most(V::of(room) * V::load(&over_d.0[first..])) << first;
    }
    passes as u8
}

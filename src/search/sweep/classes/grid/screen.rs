//! The filter on y for eight D at once, with one D in each lane.
//!
//! Each prime has a row, which holds the size f of its w for each D. A trace meets the whole row of its
//! prime, so nothing is gathered. Nor is anything reduced modulo r: modulo 1 and up to its sign, y/r is
//! g·f − f for one of the roots ±g, and g·f + f for the other. Let p be the distance of g·f from an
//! integer. Then the nearer of the two to an integer is |p − f| from it, and the nearer to a half is
//! |p + f − 1/2| from that.

use std::hint::select_unpredictable;

use crate::arith::kernel::{Ints, Kernel, Pack, Reals};
use crate::arith::lanes::{Float, List, sized};
use crate::arith::roots::entry::{self, Entry, EntryList};
use crate::params::Discriminant;
use crate::search::sweep::filter::Parity;
use crate::search::sweep::roots::{Sign, Traces};

/// A row has so many D. It is then one line of the cache, and its verdicts are one byte.
pub(super) const COLUMNS: usize = 8;
/// The verdicts of so many traces are listed together, while the traces are still in the cache.
const TRACES_AT_ONCE: usize = 512;
/// This stands where there is no w, or no D. No comparison with it holds.
const NOTHING: u64 = f64::NAN.to_bits();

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

/// The bits of a double for each D.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Row(pub [u64; COLUMNS]);

impl Row {
    const EMPTY: Self = Self([NOTHING; COLUMNS]);

    /// A value for each D that allows a trace of this parity.
    pub fn of(columns: &[Discriminant], parity: Parity, value: impl Fn(u64) -> f64) -> Self {
        let mut row = Self::EMPTY;
        for (bits, &d) in row.0.iter_mut().zip(columns) {
            if Parity::allowed(d).contains(&parity) {
                *bits = value(d.get()).to_bits();
            }
        }
        row
    }

    /// A bit for each D with which y may fit the room, for g or for −g.
    #[inline(always)]
    fn passes<V: Reals, const IS_ODD: bool>(&self, g: V, room: V, over_d: &Self) -> u8 {
        let mut passes = 0;
        for first in (0..COLUMNS).step_by(V::Ints::LANES) {
            let f = V::load(&self.0[first..]);
            let p = g.fraction_of_product(f).abs();
            let y = if IS_ODD { p + (f - V::of(0.5)) } else { p - f };
            passes |= (y * y).at_most(room * V::load(&over_d.0[first..])) << first;
        }
        passes as u8
    }
}

/// Pairs of a trace and a D, in lists that run side by side.
pub(super) struct Pairs<V: Reals> {
    /// The entry of the prime, with a [`Tag`].
    pub entries: EntryList<Float<V>>,
    pub g: List<Float<V>>,
    /// The size of w, which is not a whole number.
    pub f: List<V::Ints>,
}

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
                for (entries, w) in entries.chunks(64).zip(w.chunks(64)) {
                    // The divisions have a loop of their own, which the compiler vectorises.
                    let mut sizes = [0; 64];
                    for ((size, &entry), &w) in sizes.iter_mut().zip(entries).zip(w) {
                        let (r, w) = (
                            base + f64::from(Entry(entry).offset() as i32),
                            f64::from_bits(w).abs(),
                        );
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

    /// Each trace, once for each D with which it may have a class.
    pub fn pairs(
        &mut self,
        traces: &Traces<Float<V>>,
        columns: &[Discriminant],
        parity: Parity,
    ) -> &Pairs<V> {
        let over_d = Row::of(columns, parity, |d| 1.0 / d as f64);
        let len = if over_d == Row::EMPTY { 0 } else { traces.roots.entries.len() };
        self.pairs.entries.clear();
        self.pairs.g.clear();
        self.pairs.f.clear();
        for first in (0..len).step_by(TRACES_AT_ONCE) {
            match parity {
                Parity::Even => self.judge::<false>(traces, first, over_d),
                Parity::Odd => self.judge::<true>(traces, first, over_d),
            }
            self.append_pairs(traces, first);
        }
        &self.pairs
    }

    /// Sets the failures of the traces from this one on. Any places past the last trace fail.
    fn judge<const IS_ODD: bool>(&mut self, traces: &Traces<Float<V>>, first: usize, over_d: Row) {
        let (rows, failures, lanes) = (&self.rows[..], &mut self.failures, V::Ints::LANES);
        let entries = traces.roots.entries.items()[first..].chunks(lanes);
        let roots = traces.roots.values.items()[first..].chunks(lanes);
        let words = entries.zip(roots).zip(&traces.room[first / lanes..]);
        V::Ints::enter(
            #[inline(always)]
            move || {
                failures.fill(u8::MAX);
                for (((entries, roots), room), failures) in
                    words.zip(failures.chunks_exact_mut(lanes))
                {
                    let room = room.to_bits().to_array();
                    for (((&entry, &g), &room), failures) in
                        entries.iter().zip(roots).zip(&room).zip(failures)
                    {
                        let (g, room) =
                            (V::Alone::of(f64::from_bits(g)), V::Alone::of(f64::from_bits(room)));
                        let row = &rows[Entry(entry).slot() as usize];
                        *failures = !row.passes::<_, IS_ODD>(g, room, &over_d);
                    }
                }
            },
        );
    }

    /// Appends the pairs that have not failed, of the traces from this one on.
    fn append_pairs(&mut self, traces: &Traces<Float<V>>, first: usize) {
        let Self { kernel, rows, failures, positions, pairs } = self;
        let passes = kernel.clear_bits(failures.as_chunks().0, positions);
        let entries = &traces.roots.entries.items()[first..];
        let (roots, rows) = (&traces.roots.values.items()[first..][..entries.len()], &rows[..]);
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

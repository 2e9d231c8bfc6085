//! An approximate filter on the size of y = u/2. It tests one root of unity against eight D, with
//! one D in each lane.
//!
//! Write ‖z‖ for the distance from z to the nearest integer. Each prime has a row that holds
//! f = ‖w/r‖ for each D, where w = 1/(2√−D). A root g is tested against the whole row of its prime,
//! so no gather instruction is needed.
//!
//! No reduction modulo r is needed either. Modulo 1 and up to sign, y/r is g·f − f for one of the
//! roots ±g and g·f + f for the other. Let p = ‖g·f‖. Of those two values,
//!
//! - the one nearer to an integer is |p − f| from it, which decides the even classes;
//! - the one nearer to a half-integer is |p + f − 1/2| from it, which decides the odd classes.

use std::ops::Range;

use super::pairs::{PairTag, Pairs};
use super::setting::{COLUMNS, NOTHING, Row, Setting};
use crate::arith::kernel::{Kernel, Pack, Reals};
use crate::arith::lanes::{Float, ResidueVector, sized};
use crate::arith::roots::entry::{EntrySlice, TwoAdicity};
use crate::params::Discriminant;
use crate::search::sweep::classes::inverse_roots::InverseRoots;
use crate::search::sweep::{parity::Parity, roots::SmallRoots};

/// This many roots are tested before the pairs that pass are listed, so that the roots are still in
/// the cache.
const ROOTS_PER_CHUNK: usize = 512;
/// This many f are computed in one vectorised loop, before a second loop scatters them to their
/// rows.
const DISTANCES_PER_CHUNK: usize = 64;

/// How much the radius must grow to cover this module's rounding errors, for r < 2^`bits` and
/// D ≤ `d`. f errs by at most 2^-55, and is multiplied by |g ∓ 1| ≤ r.
pub(super) fn margin(bits: u64, d: Discriminant) -> f64 {
    libm::exp2(bits as f64 - 55.0) * (d.get() as f64).sqrt()
}

/// The buffers of the filter, reused for each run.
pub(super) struct Screen<V: Reals> {
    kernel: Kernel,
    /// The row of each slot.
    rows: Vec<Row>,
    /// For each root of the chunk, one bit for each D, set if u is too large.
    failures: [u8; ROOTS_PER_CHUNK],
    /// A buffer for the positions of the clear bits of `failures`.
    positions: Vec<u16>,
    pairs: Pairs<V>,
}

/// A [`Screen`] whose rows are filled for one run and up to eight D.
pub(super) struct LoadedScreen<'a, V: Reals>(&'a mut Screen<V>);

impl<V: Reals> LoadedScreen<'_, V> {
    /// The pairs (g, D) for which g or −g may give a lift of the setting's parity in the ellipse.
    pub fn pairs(&mut self, roots: &SmallRoots<Float<V>>, setting: Setting) -> &Pairs<V> {
        let screen = &mut *self.0;
        let inverse_d = setting.row(|d| 1.0 / d as f64);
        // If no D allows this parity, no root needs testing.
        let len = if inverse_d == Row::EMPTY { 0 } else { roots.entries.len() };
        screen.pairs.clear();
        for first in (0..len).step_by(ROOTS_PER_CHUNK) {
            match setting.parity {
                Parity::Even => screen.test_chunk::<false>(roots, first, setting, inverse_d),
                Parity::Odd => screen.test_chunk::<true>(roots, first, setting, inverse_d),
            }
            screen.append_pairs(roots, first);
        }
        &screen.pairs
    }
}

impl<V: Reals> Screen<V> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            rows: Vec::new(),
            failures: [0; ROOTS_PER_CHUNK],
            positions: vec![0; COLUMNS * ROOTS_PER_CHUNK],
            pairs: Pairs::new(),
        }
    }

    /// Fills the row of each prime that has a small root. `discriminants` holds indices in the
    /// job's list, and each r is `base` plus an offset.
    pub fn load(
        &mut self,
        run_length: usize,
        base: f64,
        inverse_roots: &mut InverseRoots<Float<V>>,
        discriminants: Range<usize>,
    ) -> LoadedScreen<'_, V> {
        debug_assert!(discriminants.len() <= COLUMNS);
        let (rows, primes) =
            (sized(&mut self.rows, run_length, Row::EMPTY), inverse_roots.primes());
        V::Ints::enter(
            #[inline(always)]
            move || primes.for_each_slot(|_, slot| rows[slot] = Row::EMPTY),
        );
        for (column, discriminant) in discriminants.enumerate() {
            let (entries, w) = inverse_roots.list(discriminant);
            self.fill_column(column, base, entries, w);
        }
        LoadedScreen(self)
    }

    /// Stores f in one column of the row of each prime in `entries`. `w` holds the bits of doubles.
    fn fill_column(
        &mut self,
        column: usize,
        base: f64,
        entries: EntrySlice<TwoAdicity>,
        w: &[u64],
    ) {
        let rows = &mut self.rows[..];
        V::Ints::enter(
            #[inline(always)]
            move || {
                for (entries, w) in
                    entries.chunks(DISTANCES_PER_CHUNK).zip(w.chunks(DISTANCES_PER_CHUNK))
                {
                    let mut distances = [0; DISTANCES_PER_CHUNK];
                    for ((f, entry), &w) in distances.iter_mut().zip(entries.iter()).zip(w) {
                        let r = base + f64::from(entry.offset() as i32);
                        let w = f64::from_bits(w).abs();
                        let least = if w < r - w { w } else { r - w };
                        *f = if w == 0.0 { NOTHING } else { (least / r).to_bits() };
                    }
                    for (entry, f) in entries.iter().zip(distances) {
                        // The `%` changes nothing, but lets the compiler omit a bounds check.
                        rows[entry.slot() as usize].0[column % COLUMNS] = f;
                    }
                }
            },
        );
    }

    /// Fills `failures` for the chunk of roots that starts at `first`. If the chunk is short, the
    /// unused elements fail.
    fn test_chunk<const IS_ODD: bool>(
        &mut self,
        roots: &SmallRoots<Float<V>>,
        first: usize,
        setting: Setting,
        inverse_d: Row,
    ) {
        let (rows, failures, lanes) = (&self.rows[..], &mut self.failures, V::Ints::LANES);
        debug_assert!(first.is_multiple_of(lanes) && IS_ODD == (setting.parity == Parity::Odd));
        let (entries, entry_vectors) =
            (roots.entries.as_entries().skip(first), roots.entries.reader().skip(first / lanes));
        let roots = roots.values.reader().skip(first / lanes);
        V::Ints::enter(
            #[inline(always)]
            move || {
                // A slack needs a division. Computing them all first keeps its latency out of the
                // loop below.
                let mut slacks = [0; ROOTS_PER_CHUNK];
                for (i, slacks) in (0..entry_vectors.vectors()).zip(slacks.chunks_exact_mut(lanes))
                {
                    let m = &Float::<V>::of(setting.r(entry_vectors.unmasked(i))).modulus();
                    let distance = roots.unmasked(i).halved(m).size(m);
                    setting.filter.slack(distance, setting.parity).to_bits().store(slacks);
                }
                failures.fill(u8::MAX);
                let chunk = entries.iter().zip(roots.items()).zip(&slacks);
                for (((entry, &g), &slack), failures) in chunk.zip(failures) {
                    let (row, g, slack) =
                        (&rows[entry.slot() as usize], f64::from_bits(g), f64::from_bits(slack));
                    *failures = !passing_columns::<V::Alone, IS_ODD>(row, g, slack, &inverse_d);
                }
            },
        );
    }

    /// Appends a pair for each clear bit of `failures`, for the chunk that starts at `first`.
    fn append_pairs(&mut self, roots: &SmallRoots<Float<V>>, first: usize) {
        let Self { kernel, rows, failures, positions, pairs } = self;
        let passes = V::Ints::enter(
            #[inline(always)]
            || kernel.clear_bits(failures.as_chunks().0, positions),
        );
        let entries = roots.entries.as_entries().skip(first);
        let (roots, rows) = (&roots.values.items()[first..][..entries.len()], &rows[..]);
        let len = passes.len();
        let places =
            pairs.entries.append_places(len).zip(pairs.g.extend(len)).zip(pairs.f.extend(len));
        for (&position, ((place, g), f)) in passes.iter().zip(places) {
            let (root, column) = (usize::from(position) / COLUMNS, usize::from(position) % COLUMNS);
            let entry = entries.get(root);
            place.set(entry.tagged(PairTag::new(entry.tag(), column)));
            *g = roots[root];
            *f = rows[entry.slot() as usize].0[column];
        }
    }
}

/// One bit for each D, set if D·(y/r)² ≤ `slack` may hold for g or for −g.
#[inline(always)]
fn passing_columns<V: Reals, const IS_ODD: bool>(
    row: &Row,
    g: f64,
    slack: f64,
    inverse_d: &Row,
) -> u8 {
    let mut passes = 0;
    for first in (0..COLUMNS).step_by(V::Ints::LANES) {
        let f = V::load(&row.0[first..]);
        let p = V::of(g).fraction_of_product(f).abs();
        let y = if IS_ODD { p + (f - V::of(0.5)) } else { p - f };
        passes |= (y * y).at_most(V::of(slack) * V::load(&inverse_d.0[first..])) << first;
    }
    passes as u8
}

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

/// Each root of unity is tested, for eight D at once, for whether its u may be small enough for
/// q ≤ r^ρ. This many roots are tested before the pairs (root, D) that pass are listed. The roots
/// are then still in the cache.
const ROOTS_PER_CHUNK: usize = 512;
/// The number of quotients f = |w|/r, with w = 1/(2√−D) mod r, that are computed in one loop, which
/// the compiler vectorises, before a second loop scatters them to the rows of their primes.
const DISTANCES_PER_CHUNK: usize = 64;

/// Returns the amount by which the radius of the ellipse q ≤ r^ρ must grow to cover this module's
/// rounding errors, for r < 2^`bits` and D ≤ `d`. The quotient f = |w|/r, with w = 1/(2√−D) mod r,
/// has an error of at most 2^-55. It is multiplied by g ∓ 1 for a root of unity g, and |g ∓ 1| ≤ r.
pub(super) fn margin(bits: u64, d: Discriminant) -> f64 {
    libm::exp2(bits as f64 - 55.0) * (d.get() as f64).sqrt()
}

/// The buffers for testing approximately, for eight D at once, whether a root of unity gives a u
/// that is small enough for q ≤ r^ρ. They are reused for each batch of primes r.
pub(super) struct Screen<V: Reals> {
    kernel: Kernel,
    /// For each prime r of the batch, the distance from w/r to the nearest integer for each of
    /// eight D, where w = 1/(2√−D) mod r.
    rows: Vec<Row>,
    /// For each root of unity of the current chunk, one bit for each of eight D, which is set if
    /// the u that the root gives is too large for q ≤ r^ρ with that D.
    failures: [u8; ROOTS_PER_CHUNK],
    /// A buffer for the positions of the clear bits of `failures`.
    positions: Vec<u16>,
    pairs: Pairs<V>,
}

/// A [`Screen`] that is ready to test which roots of unity of one batch of primes may give a
/// q ≤ r^ρ, for each of up to eight D.
pub(super) struct LoadedScreen<'a, V: Reals>(&'a mut Screen<V>);

impl<V: Reals> LoadedScreen<'_, V> {
    /// Returns each root of unity g once for every D with which g or −g may give a q ≤ r^ρ, for t
    /// and u of the setting's parity.
    pub fn pairs(&mut self, roots: &SmallRoots<Float<V>>, setting: Setting) -> &Pairs<V> {
        let screen = &mut *self.0;
        let inverse_d = setting.row(|d| 1.0 / d as f64);
        // `inverse_d` holds 1/D only for the D that allow t and u to have this parity. If there is
        // no such D, no root of unity needs to be tested.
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

    /// Fills a row for each prime r that has a root of unity g for which t ≡ g + 1 may be small
    /// enough for q ≤ r^ρ. The row has one column for each D, which holds ‖w/r‖ for w = 1/(2√−D)
    /// mod r. `discriminants` holds indices in the job's list of D, and each r is `base` plus an
    /// offset.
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

    /// Stores f, the distance from w/r to the nearest integer, in one column of the row of each
    /// prime r in `entries`. `w` holds 1/(2√−D) modulo each prime, as the bits of doubles.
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
                        // `column` is below `COLUMNS`, so the `%` changes nothing, but it lets the
                        // compiler omit a bounds check.
                        rows[entry.slot() as usize].0[column % COLUMNS] = f;
                    }
                }
            },
        );
    }

    /// Tests the chunk of roots of unity that starts at index `first` against eight D, and sets a
    /// bit of `failures` where u is too large for q ≤ r^ρ. If the chunk is short, the unused
    /// elements are set to fail.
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
                // The slack of a root of unity g is the largest D·(u/2r)² for which q ≤ r^ρ can
                // hold, given t ≡ ±g + 1. It needs a division, whose latency is long. Computing the
                // slacks of the whole chunk first keeps that latency out of the loop below.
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

    /// Appends a pair of a root of unity and a D for each clear bit of `failures`, which marks a
    /// pair that may give a q ≤ r^ρ. It does so for the chunk of roots that starts at index
    /// `first`.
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

/// Returns one bit for each of eight D, which is set if y = u/2 may satisfy D·(y/r)² ≤ `slack` for
/// the root of unity g or for −g.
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

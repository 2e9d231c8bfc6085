//! The parameters that `screen` and `least_lifts` share, and the rows in which they keep one value
//! for each of eight D.

use crate::arith::kernel::Reals;
use crate::arith::roots::entry::{Entries, Tag};
use crate::params::Discriminant;
use crate::search::sweep::{filter::Filter, parity::Parity};

/// The number of D that are processed together. A row of eight doubles is one cache line, and one
/// pass-or-fail bit for each D makes one byte.
pub(super) const COLUMNS: usize = 8;
/// Fills a column that has no D, or whose −D has no inverse square root modulo the row's prime. It
/// is a NaN, so every comparison with it fails.
pub(super) const NOTHING: u64 = f64::NAN.to_bits();

/// One double for each D, stored as its bits.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Row(pub [u64; COLUMNS]);

impl Row {
    pub const EMPTY: Self = Self([NOTHING; COLUMNS]);
}

/// The parameters of one pass over the roots of a run.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// Each r of the run is `base` plus an offset.
    pub base: f64,
    /// Widened to cover the rounding errors of `screen`.
    pub filter: Filter,
    /// At most eight.
    pub columns: &'a [Discriminant],
    pub parity: Parity,
}

impl Setting<'_> {
    /// A row with `value(D)` for each D that allows this parity, and [`NOTHING`] elsewhere.
    pub fn row(self, value: impl Fn(u64) -> f64) -> Row {
        debug_assert!(self.columns.len() <= COLUMNS);
        let mut row = Row::EMPTY;
        for (bits, &d) in row.0.iter_mut().zip(self.columns) {
            if Parity::allowed(d).contains(&self.parity) {
                *bits = value(d.get()).to_bits();
            }
        }
        row
    }

    /// The prime of each lane, as a double.
    #[inline(always)]
    pub fn r<V: Reals>(self, entries: Entries<V::Ints, impl Tag>) -> V {
        V::of(self.base) + V::from_integers(entries.offsets())
    }
}

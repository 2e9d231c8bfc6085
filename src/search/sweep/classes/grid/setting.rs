//! What both stages know of the traces that they are given.

use crate::arith::kernel::Reals;
use crate::arith::roots::entry::Entries;
use crate::params::Discriminant;
use crate::search::sweep::filter::{Filter, Parity};

/// A row has so many D. It is then one line of the cache, and its verdicts are one byte.
pub(super) const COLUMNS: usize = 8;
/// This stands where there is no w, or no D. No comparison with it holds.
pub(super) const NOTHING: u64 = f64::NAN.to_bits();

/// The bits of a double for each D.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Row(pub [u64; COLUMNS]);

impl Row {
    pub const EMPTY: Self = Self([NOTHING; COLUMNS]);
}

#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// The base of the run.
    pub base: f64,
    /// The filter of the run, with the screen's margin.
    pub filter: Filter,
    /// The D of each column.
    pub columns: &'a [Discriminant],
    pub parity: Parity,
}

impl Setting<'_> {
    /// A value for each D that allows a trace of this parity.
    pub fn row(self, value: impl Fn(u64) -> f64) -> Row {
        let mut row = Row::EMPTY;
        for (bits, &d) in row.0.iter_mut().zip(self.columns) {
            if Parity::allowed(d).contains(&self.parity) {
                *bits = value(d.get()).to_bits();
            }
        }
        row
    }

    /// The primes of some entries.
    #[inline(always)]
    pub fn r<V: Reals>(self, entries: Entries<V::Ints>) -> V {
        V::of(self.base) + V::from_integers(entries.offsets())
    }
}

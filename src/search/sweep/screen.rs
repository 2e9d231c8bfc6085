//! A rough first filter of the classes, for where few of them pass. It forms no residue, and one
//! test serves both signs of g.
//!
//! With w = 1/(2√−D), y is ±g·w − w. Let g·w have the size a, and w the size b. Over the two signs,
//! the size of y comes within |a − b| of 0, and within |a + b − ½| of ½, and no nearer.

use num_traits::ToPrimitive;

use super::filter::{Filter, Parity};
use super::traces::Traces;
use crate::arith::kernel::{Kernel, Reals};
use crate::arith::lanes::{List, Selection, Word, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::params::Discriminant;

/// Beyond this width of the range of y, over r, too many traces pass for the screen to pay.
const WIDEST: f64 = 0.12;

pub(super) struct Screen<W: Word> {
    base: W::Item,
    filter: Filter,
    /// A bound on the errors of a and b together.
    error: f64,
    /// Those that passed, and their w.
    traces: Traces<W>,
    factors: List<W>,
    column: Vec<W>,
}

impl<W: Word> Screen<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            base: W::BLANK,
            filter: Filter::default(),
            error: 0.0,
            traces: Traces::new(kernel),
            factors: List::default(),
            column: Vec::new(),
        }
    }

    /// Gets ready for a run.
    pub fn start(&mut self, primes: &Candidates, filter: Filter) {
        // Past the largest r by enough to cover the errors that do not grow with it.
        let bound = primes.base.to_f64().unwrap_or(f64::MAX) + f64::from(u32::MAX);
        (self.base, self.filter) = (primes.base_item::<W>(), filter);
        self.error = bound * f64::EPSILON;
    }

    /// Single lanes have no rough product.
    pub fn pays(&self, d: Discriminant) -> bool {
        W::LANES > 1 && 2.0 * (self.filter.largest_y(d) + self.error) < WIDEST
    }

    /// The traces that may have a class, and their w, which is given by lane.
    pub fn sift(
        &mut self,
        all: &Traces<W>,
        by_lane: &[W::Item],
        d: Discriminant,
        parity: Parity,
    ) -> (&Traces<W>, &[W]) {
        let Self { base, filter, error, traces, factors, column } = self;
        let (entries, roots) = (all.lists.0.reader(), all.lists.1.reader());
        // If y² fits its room, then (|y| + error)² fits that and this.
        let slack = *error * (2.0 * filter.largest_y(d) + *error);
        let sign = if parity == Parity::Even { -1.0 } else { 1.0 };
        traces.lists.0.clear();
        traces.lists.1.clear();
        factors.clear();
        W::enter(
            #[inline(always)]
            || {
                let [over_d, slack, sign] = [1.0 / d.get() as f64, slack, sign].map(W::Reals::of);
                let shift = parity.shift();
                for words in tiles::<W>(entries.vectors()) {
                    let (entries, roots) = (entries.skip(words.start), roots.skip(words.start));
                    let column = sized(column, words.len(), W::splat(W::BLANK));
                    let lanes = all.tile.moduli()[words.clone()].iter().zip(&all.room[words]);
                    for (word, w) in column.iter_mut().enumerate() {
                        *w = W::gather(by_lane, entries.get(word).lanes());
                    }
                    let mut fits = Selection::default();
                    for (word, (w, (m, room))) in column.iter().zip(lanes).enumerate() {
                        let a = w.rough_size_times(&roots.unmasked(word), m);
                        let y = a + w.size(m).mul_sub(sign, shift);
                        fits.set(
                            word,
                            !w.is_blank() & (y * y).at_most(room.mul_add(over_d, slack)),
                        );
                    }
                    fits.within(entries).pack_both((entries, roots), &mut traces.lists);
                    fits.pack(&*column, factors);
                }
            },
        );
        traces.fill_tile(base, *filter, parity);
        let column = traces.tile.column(column);
        W::enter(
            #[inline(always)]
            || factors.reader().copy_to(column),
        );
        (traces, column)
    }
}

//! A rough first filter of the classes, for where few of them pass. It forms no residue, and one
//! test serves both signs of g.
//!
//! With w = 1/(2√−D), y is ±g·w − w. Let g·w have the size a, and w the size b. Over the two signs,
//! the size of y comes within |a − b| of 0, and within |a + b − ½| of ½, and no nearer.

use num_traits::ToPrimitive;

use crate::arith::kernel::{Kernel, Reals};
use crate::arith::lanes::{List, Selection, Word, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::params::Discriminant;
use crate::search::sweep::filter::{Filter, Parity};
use crate::search::sweep::roots::Traces;
use crate::search::tuning::WIDEST_SCREEN;

pub(super) struct Screen<W: Word> {
    base: W::Item,
    filter: Filter,
    /// A bound on the errors of a and b together.
    error: f64,
    /// The traces that passed the screen, and the w of each.
    traces: Traces<W>,
    half_roots: List<W>,
    layer: Vec<W>,
}

impl<W: Word> Screen<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            base: W::BLANK,
            filter: Filter::default(),
            error: 0.0,
            traces: Traces::new(kernel),
            half_roots: List::default(),
            layer: Vec::new(),
        }
    }

    /// Gets ready for a run.
    pub fn start(&mut self, primes: &Candidates, filter: Filter) {
        // The error is below r·2^-52 plus a constant, and the 2^32 added to the base covers both the
        // offsets of the run and that constant.
        let bound = primes.base.to_f64().unwrap_or(f64::MAX) + f64::from(u32::MAX);
        (self.base, self.filter) = (primes.base_item::<W>(), filter);
        self.error = bound * f64::EPSILON;
    }

    /// Whether few enough traces would pass. It never pays in single lanes, where a rough product
    /// costs as much as an exact one.
    pub fn pays(&self, d: Discriminant) -> bool {
        W::LANES > 1 && 2.0 * (self.filter.largest_y(d) + self.error) < WIDEST_SCREEN
    }

    /// The traces that may have a class, and their w, which is looked up by the slot of the prime.
    pub fn sift(
        &mut self,
        all: &Traces<W>,
        by_slot: &[W::Item],
        d: Discriminant,
        parity: Parity,
    ) -> (&Traces<W>, &[W]) {
        let Self { base, filter, error, traces, half_roots, layer } = self;
        let (entries, roots) = (all.roots.entries.reader(), all.roots.values.reader());
        // If y² fits its room, then (|y| + error)² fits the room plus this slack.
        let slack = *error * (2.0 * filter.largest_y(d) + *error);
        let sign = if parity == Parity::Even { -1.0 } else { 1.0 };
        traces.roots.clear();
        half_roots.clear();
        W::enter(
            #[inline(always)]
            || {
                let [over_d, slack, sign] = [1.0 / d.get() as f64, slack, sign].map(W::Reals::of);
                let shift = parity.shift();
                for words in tiles::<W>(entries.vectors()) {
                    let (entries, roots) = (entries.skip(words.start), roots.skip(words.start));
                    let layer = sized(layer, words.len(), W::splat(W::BLANK));
                    let lanes = all.tile.moduli()[words.clone()].iter().zip(&all.room[words]);
                    for (word, w) in layer.iter_mut().enumerate() {
                        *w = W::gather(by_slot, entries.get(word).slots());
                    }
                    let mut fits = Selection::default();
                    for (word, (w, (m, room))) in layer.iter().zip(lanes).enumerate() {
                        let a = w.rough_size_times(&roots.unmasked(word), m);
                        let y = a + w.size(m).mul_sub(sign, shift);
                        fits.set(
                            word,
                            !w.is_blank() & (y * y).at_most(room.mul_add(over_d, slack)),
                        );
                    }
                    traces.roots.append(fits.within(entries), entries, roots);
                    fits.pack(&*layer, half_roots);
                }
            },
        );
        traces.fill_tile(base, *filter, parity);
        let layer = traces.tile.layer(layer);
        W::enter(
            #[inline(always)]
            || half_roots.reader().copy_to(layer),
        );
        (traces, layer)
    }
}

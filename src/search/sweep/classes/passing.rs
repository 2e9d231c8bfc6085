//! The filter on y, and the traces that pass it.
//!
//! With w = 1/(2√−D), y is g·w − w for the root g, and −(g·w + w) for the root −g. So one product
//! serves both signs.

use super::half_roots::HalfRootsOf;
use crate::arith::kernel::Reals;
use crate::arith::lanes::{List, Reader, ResidueVector, Selection, Small, sized, tiles};
use crate::arith::roots::entry::{Entries, EntryList};
use crate::params::Discriminant;
use crate::search::sweep::filter::{Filter, Parity};
use crate::search::sweep::roots::{Sign, Traces, Walk};

/// The traces that passed with one sign of g, in three lists that run side by side.
pub(super) struct Passed<W: ResidueVector> {
    pub sign: Sign,
    /// Whether some k of the job is the order of a root with this sign.
    is_wanted: bool,
    /// The entry of each trace's prime, tagged with the position of its walk.
    pub entries: EntryList<W>,
    /// The root g before its sign is applied, as a plain integer.
    pub g: List<W>,
    /// y up to its sign, as a plain integer.
    pub y: List<W>,
}

pub(super) struct Passing<W: ResidueVector> {
    of_g: Passed<W>,
    of_minus_g: Passed<W>,
    w_layer: Vec<W>,
    product_layer: Vec<W>,
}

/// One tile of traces, with their w and g·w.
struct TileOfTraces<'a, W: ResidueVector> {
    entries: Reader<'a, Entries<Small<W>>>,
    g: Reader<'a, W>,
    moduli: &'a [W::Modulus],
    w: &'a [W],
    products: &'a [W],
}

/// Whether a word may have a square root. A single lane can afford the branch, and its products are
/// dear. Vectors are taken whole.
#[inline(always)]
fn may_split<W: ResidueVector>(w: &W) -> bool {
    W::LANES > 1 || w.is_blank() == 0
}

impl<W: ResidueVector> Passing<W> {
    pub fn new(walks: &[Walk]) -> Self {
        let passed = |sign| Passed {
            sign,
            is_wanted: walks.iter().any(|walk| walk.degree(sign).is_some()),
            entries: List::default(),
            g: List::default(),
            y: List::default(),
        };
        Self {
            of_g: passed(Sign::Plus),
            of_minus_g: passed(Sign::Minus),
            w_layer: Vec::new(),
            product_layer: Vec::new(),
        }
    }

    /// The traces whose class may meet the ellipse, for g and for −g.
    pub fn filter(
        &mut self,
        traces: &Traces<W>,
        half_roots: HalfRootsOf<W>,
        d: Discriminant,
        parity: Parity,
    ) -> [&Passed<W>; 2] {
        let Self { of_g, of_minus_g, w_layer, product_layer } = self;
        of_g.clear();
        of_minus_g.clear();
        let (entries, roots) = (traces.roots.entries.reader(), traces.roots.values.reader());
        W::enter(
            #[inline(always)]
            move || {
                for words in tiles(entries.vectors()) {
                    let (entries, g) = (entries.skip(words.start), roots.skip(words.start));
                    let moduli = &traces.tile.moduli()[words.clone()];
                    let w = match half_roots {
                        HalfRootsOf::Traces(layer) => &layer[words.clone()],
                        HalfRootsOf::Slots(table) => gathered(
                            table,
                            entries,
                            sized(w_layer, words.len(), W::splat(W::BLANK)),
                        ),
                    };
                    let products = sized(product_layer, words.len(), W::splat(W::BLANK));
                    for (word, ((product, w), m)) in
                        products.iter_mut().zip(w).zip(moduli).enumerate()
                    {
                        if may_split(w) {
                            *product = w.mul(&g.unmasked(word), m);
                        }
                    }
                    let tile = TileOfTraces { entries, g, moduli, w, products };
                    let [g_fits, minus_g_fits] = tile.fits(&traces.room[words], d, parity);
                    of_g.append(g_fits, &tile);
                    of_minus_g.append(minus_g_fits, &tile);
                }
            },
        );
        [&self.of_g, &self.of_minus_g]
    }
}

/// Fills a layer with the w of each entry's prime.
#[inline(always)]
fn gathered<'a, W: ResidueVector>(
    by_slot: &[W::Item],
    entries: Reader<Entries<Small<W>>>,
    layer: &'a mut [W],
) -> &'a [W] {
    for (word, w) in layer.iter_mut().enumerate() {
        *w = W::gather(by_slot, entries.get(word).slots());
    }
    layer
}

impl<W: ResidueVector> TileOfTraces<'_, W> {
    /// The lanes where y may fit the room that the trace leaves, for g and for −g.
    #[inline(always)]
    fn fits(&self, room: &[W::Reals], d: Discriminant, parity: Parity) -> [Selection; 2] {
        let over_d = W::Reals::of(1.0 / d.get() as f64);
        let (mut of_g, mut of_minus_g) = (Selection::default(), Selection::default());
        let words = self.products.iter().zip(self.w).zip(self.moduli).zip(room);
        for (word, (((product, w), m), &room)) in words.enumerate() {
            if may_split(w) {
                let [size_for_g, size_for_minus_g] = product.sizes_around(w, m);
                let (splits, room) = (!w.is_blank(), room * over_d);
                of_g.set(word, splits & Filter::admits_class(size_for_g, room, parity));
                of_minus_g.set(word, splits & Filter::admits_class(size_for_minus_g, room, parity));
            }
        }
        [of_g, of_minus_g]
    }
}

impl<W: ResidueVector> Passed<W> {
    fn clear(&mut self) {
        self.entries.clear();
        self.g.clear();
        self.y.clear();
    }

    #[inline(always)]
    fn append(&mut self, mut fits: Selection, tile: &TileOfTraces<W>) {
        if fits.is_empty() || !self.is_wanted {
            return;
        }
        fits.within(tile.entries);
        let words = tile.moduli.len();
        let (mut entries, mut g, mut y) =
            (self.entries.writer(words), self.g.writer(words), self.y.writer(words));
        for word in fits.words() {
            let (product, w, m) = (&tile.products[word], &tile.w[word], &tile.moduli[word]);
            let signed_y =
                if self.sign == Sign::Plus { product.sub(w, m) } else { product.add(w, m) };
            entries.push(&tile.entries.unmasked(word), fits.mask(word));
            g.push(&tile.g.unmasked(word).plain(m), fits.mask(word));
            y.push(&signed_y.plain(m), fits.mask(word));
        }
    }
}

//! For one D, keeps the small roots g for which y = u/2 may also fit the ellipse.
//!
//! With w = 1/(2√−D), y is g·w − w for the root g, and −(g·w + w) for the root −g. So one
//! multiplication serves both signs.

use super::loaded_roots::LoadedRoots;
use crate::arith::kernel::Reals;
use crate::arith::lanes::{List, Reader, ResidueVector, Selection, Small, sized, tiles};
use crate::arith::roots::entry::{Entries, EntryList};
use crate::params::Discriminant;
use crate::search::sweep::roots::{Sign, Walk, WalkIndex};
use crate::search::sweep::{filter::Filter, parity::Parity};

/// Where to find each root's w, which is 0 if −D is not a non-zero square.
#[derive(Clone, Copy)]
pub(super) enum InverseRootSource<'a, W: ResidueVector> {
    /// One value for each prime.
    BySlot(&'a [W::Item]),
    /// Vectors parallel to those of the roots.
    ByRoot(&'a [W]),
}

/// The roots of one sign that pass the filter, as three parallel lists.
pub(super) struct Survivors<W: ResidueVector> {
    pub sign: Sign,
    /// Whether a root of this sign can have an order k of the job. If not, the lists stay empty.
    is_wanted: bool,
    pub entries: EntryList<W, WalkIndex>,
    /// The root before the sign is applied, as a plain integer with |g| < r.
    pub g: List<W>,
    /// y = u/2 mod r, up to sign, as a plain integer with |y| < r.
    pub y: List<W>,
}

pub(super) struct ClassFilter<W: ResidueVector> {
    plus: Survivors<W>,
    minus: Survivors<W>,
    w_layer: Vec<W>,
    product_layer: Vec<W>,
}

/// A tile of roots g, with the w and g·w of each.
struct TileOfRoots<'a, W: ResidueVector> {
    entries: Reader<'a, Entries<Small<W>, WalkIndex>>,
    g: Reader<'a, W>,
    moduli: &'a [W::Modulus],
    w: &'a [W],
    products: &'a [W],
}

/// Whether a vector of w has to be processed. A single-lane residue type multiplies slowly, so a
/// branch that skips w = 0 pays. A SIMD vector is always processed.
#[inline(always)]
fn may_split<W: ResidueVector>(w: &W) -> bool {
    W::LANES > 1 || w.is_blank() == 0
}

impl<W: ResidueVector> ClassFilter<W> {
    pub fn new(walks: &[Walk]) -> Self {
        let survivors = |sign| Survivors {
            sign,
            is_wanted: walks.iter().any(|walk| walk.degree(sign).is_some()),
            entries: List::default(),
            g: List::default(),
            y: List::default(),
        };
        Self {
            plus: survivors(Sign::Plus),
            minus: survivors(Sign::Minus),
            w_layer: Vec::new(),
            product_layer: Vec::new(),
        }
    }

    /// The roots whose class may meet the ellipse: first for g, then for −g.
    pub fn apply(
        &mut self,
        roots: &LoadedRoots<W>,
        source: InverseRootSource<W>,
        d: Discriminant,
    ) -> [&Survivors<W>; 2] {
        let Self { plus, minus, w_layer, product_layer } = self;
        plus.clear();
        minus.clear();
        let (entries, g) = (roots.list.entries.reader(), roots.list.values.reader());
        W::enter(
            #[inline(always)]
            move || {
                for vectors in tiles(entries.vectors()) {
                    let (entries, g) = (entries.skip(vectors.start), g.skip(vectors.start));
                    let moduli = &roots.tile.moduli()[vectors.clone()];
                    let w = match source {
                        InverseRootSource::ByRoot(layer) => &layer[vectors.clone()],
                        InverseRootSource::BySlot(table) => gather(
                            table,
                            entries,
                            sized(w_layer, vectors.len(), W::splat(W::BLANK)),
                        ),
                    };
                    let products = sized(product_layer, vectors.len(), W::splat(W::BLANK));
                    for (i, ((product, w), m)) in products.iter_mut().zip(w).zip(moduli).enumerate()
                    {
                        if may_split(w) {
                            *product = w.mul(&g.unmasked(i), m);
                        }
                    }
                    let tile = TileOfRoots { entries, g, moduli, w, products };
                    let [plus_fits, minus_fits] = tile.fits(&roots.slack[vectors], d, roots.parity);
                    plus.append(plus_fits, &tile);
                    minus.append(minus_fits, &tile);
                }
            },
        );
        [&self.plus, &self.minus]
    }
}

/// Fills `layer` with the w of each entry, and returns it.
#[inline(always)]
fn gather<'a, W: ResidueVector>(
    by_slot: &[W::Item],
    entries: Reader<Entries<Small<W>, WalkIndex>>,
    layer: &'a mut [W],
) -> &'a [W] {
    for (i, w) in layer.iter_mut().enumerate() {
        *w = W::gather(by_slot, entries.get(i).slots());
    }
    layer
}

impl<W: ResidueVector> TileOfRoots<'_, W> {
    /// The lanes where D·(y/r)² ≤ `slack` may hold, for g and for −g.
    #[inline(always)]
    fn fits(&self, slack: &[W::Reals], d: Discriminant, parity: Parity) -> [Selection; 2] {
        let inverse_d = W::Reals::of(1.0 / d.get() as f64);
        let (mut plus, mut minus) = (Selection::default(), Selection::default());
        let vectors = self.products.iter().zip(self.w).zip(self.moduli).zip(slack);
        for (i, (((product, w), m), &slack)) in vectors.enumerate() {
            if may_split(w) {
                let [plus_distance, minus_distance] = product.sizes_around(w, m);
                let (splits, slack_over_d) = (!w.is_blank(), slack * inverse_d);
                plus.set(i, splits & Filter::admits_class(plus_distance, slack_over_d, parity));
                minus.set(i, splits & Filter::admits_class(minus_distance, slack_over_d, parity));
            }
        }
        [plus, minus]
    }
}

impl<W: ResidueVector> Survivors<W> {
    fn clear(&mut self) {
        self.entries.clear();
        self.g.clear();
        self.y.clear();
    }

    /// Appends the selected roots, and computes y for each.
    #[inline(always)]
    fn append(&mut self, mut fits: Selection, tile: &TileOfRoots<W>) {
        if fits.is_empty() || !self.is_wanted {
            return;
        }
        fits.within(tile.entries);
        let len = tile.moduli.len();
        let (mut entries, mut g, mut y) =
            (self.entries.writer(len), self.g.writer(len), self.y.writer(len));
        for i in fits.words() {
            let (product, w, m) = (&tile.products[i], &tile.w[i], &tile.moduli[i]);
            let signed_y =
                if self.sign == Sign::Plus { product.sub(w, m) } else { product.add(w, m) };
            entries.push(&tile.entries.unmasked(i), fits.mask(i));
            g.push(&tile.g.unmasked(i).plain(m), fits.mask(i));
            y.push(&signed_y.plain(m), fits.mask(i));
        }
    }
}

//! The least lifts of the pairs that the screen passes, exactly and in the lanes.
//!
//! Four in five have a q with a factor below 20. That shows in 4q = t² + D·u² modulo the product of those
//! primes, so they are dropped before they cost anything one by one.

use super::screen::{Pairs, Row, Tag};
use crate::arith::kernel::Kernel;
use crate::arith::kernel::{Bits, Ints, Mask, Pack, ROUNDER, Reals};
use crate::arith::lanes::{Float, List, Selection, TrialDivisors, Word, tiles};
use crate::arith::roots::entry::{Entries, EntryList};
use crate::params::Discriminant;
use crate::search::sweep::filter::{Filter, Parity};

const ODD_PRIMES: [u64; 7] = [3, 5, 7, 11, 13, 17, 19];
/// Their product, times 8 for the parity of q. A sum of two products of residues is below 2^50.
const PERIOD: u64 = 8 * 3 * 5 * 7 * 11 * 13 * 17 * 19;

/// Lifts, in lists that run side by side. t and u are plain integers.
pub(super) struct Lifts<V: Reals> {
    /// The entry of the prime, with a [`Tag`].
    pub entries: EntryList<Float<V>>,
    pub t: List<Float<V>>,
    pub u: List<Float<V>>,
}

/// One vector of lifts.
#[derive(Clone, Copy)]
struct Lift<V: Reals> {
    entries: Entries<V::Ints>,
    t: V,
    u: V,
}

impl<V: Reals> Lifts<V> {
    fn new() -> Self {
        Self { entries: List::default(), t: List::default(), u: List::default() }
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.t.clear();
        self.u.clear();
    }

    #[inline(always)]
    fn get(&self, word: usize) -> Lift<V> {
        Lift {
            entries: self.entries.reader().unmasked(word),
            t: V::from_bits(self.t.reader().unmasked(word).to_bits()),
            u: V::from_bits(self.u.reader().unmasked(word).to_bits()),
        }
    }

    /// Appends the selected lanes of a layer.
    #[inline(always)]
    fn append(&mut self, selection: &Selection, layer: &[Lift<V>]) {
        let words = layer.len();
        let (mut entries, mut t, mut u) =
            (self.entries.writer(words), self.t.writer(words), self.u.writer(words));
        for (word, lift) in layer.iter().enumerate() {
            entries.push(&lift.entries, selection.mask(word));
            t.push(&Float::of(lift.t), selection.mask(word));
            u.push(&Float::of(lift.u), selection.mask(word));
        }
    }
}

pub(super) struct LeastLifts<V: Reals> {
    divisors: TrialDivisors,
    /// For g and for −g.
    layers: [Vec<Lift<V>>; 2],
    in_ellipse: Lifts<V>,
    kept: Lifts<V>,
}

impl<V: Reals> LeastLifts<V> {
    pub fn new() -> Self {
        let divisors = TrialDivisors::new(&ODD_PRIMES);
        Self { divisors, layers: Default::default(), in_ellipse: Lifts::new(), kept: Lifts::new() }
    }

    /// The lifts that may lie in the ellipse and have a prime q. `base` is that of their run.
    pub fn of(
        &mut self,
        pairs: &Pairs<V>,
        base: f64,
        columns: &[Discriminant],
        filter: Filter,
        parity: Parity,
    ) -> &Lifts<V> {
        self.lift(pairs, base, &Row::of(columns, parity, |d| d as f64), filter, parity);
        self.drop_composites(&Row::of(columns, parity, |d| (d % PERIOD) as f64));
        &self.kept
    }

    fn lift(&mut self, pairs: &Pairs<V>, base: f64, d: &Row, filter: Filter, parity: Parity) {
        let Self { layers, in_ellipse, .. } = self;
        in_ellipse.clear();
        V::Ints::enter(
            #[inline(always)]
            move || {
                let all = pairs.entries.reader();
                for words in tiles::<Float<V>>(all.vectors()) {
                    let mut fits = [Selection::default(); 2];
                    layers.iter_mut().for_each(Vec::clear);
                    for (i, word) in words.clone().enumerate() {
                        let (entries, g) = (all.unmasked(word), pairs.g.reader().unmasked(word));
                        let r = V::of(base) + V::from_integers(entries.offsets());
                        let m = &Float::of(r).modulus();
                        // This is ±w again, since r < 2^50 leaves the product within 1/8 of it.
                        let f = V::from_bits(pairs.f.reader().unmasked(word));
                        let w = Float::of(f.mul_add(r, V::of(ROUNDER)) - V::of(ROUNDER));
                        let (product, g) = (g.mul(&w, m), g.least(m));
                        let d = V::from_bits(entries.tags().pick(&d.0));
                        let diameter = r * V::of(2.0 * filter.radius());
                        let of_minus_g =
                            entries.with_tags(entries.tags() | V::Ints::splat(Tag::MINUS.into()));
                        let signs = [
                            (entries, V::of(1.0) + g, product.sub(&w, m)),
                            (of_minus_g, V::of(1.0) - g, product.add(&w, m)),
                        ];
                        for (sign, (entries, t, y)) in signs.into_iter().enumerate() {
                            let y = V::from_bits(y.to_bits()).abs();
                            let u = (y + y - r * (parity.shift::<V>() + parity.shift())).abs();
                            fits[sign].set(i, (t * t + d * u * u).at_most(diameter * diameter));
                            layers[sign].push(Lift { entries, t, u });
                        }
                    }
                    for (fits, layer) in fits.iter_mut().zip(&*layers) {
                        in_ellipse.append(fits.within(all.skip(words.start)), layer);
                    }
                }
            },
        );
    }

    fn drop_composites(&mut self, d: &Row) {
        let Self { divisors, layers: [layer, _], in_ellipse, kept } = self;
        kept.clear();
        V::Ints::enter(
            #[inline(always)]
            move || {
                let all = in_ellipse.entries.reader();
                for words in tiles::<Float<V>>(all.vectors()) {
                    let mut passes = Selection::default();
                    layer.clear();
                    for (i, word) in words.clone().enumerate() {
                        let lift = in_ellipse.get(word);
                        passes.set(i, lift.may_have_a_prime_q(d, divisors));
                        layer.push(lift);
                    }
                    kept.append(passes.within(all.skip(words.start)), layer);
                }
            },
        );
    }
}

impl<V: Reals> Lift<V> {
    /// `d` has each D modulo the period.
    #[inline(always)]
    fn may_have_a_prime_q(self, d: &Row, divisors: &TrialDivisors) -> Mask {
        let (t, u) = (reduced(self.t), reduced(self.u));
        let four_q = t * t + reduced(u * u) * V::from_bits(self.entries.tags().pick(&d.0));
        let is_odd = (four_q.to_integers() << 61).signs();
        // If q is one of the divisors itself, then t² < 4·19.
        let may_be_tiny = self.t.abs().at_most(V::of(8.0));
        is_odd & (may_be_tiny | !Float::of(four_q).has_factor_in(divisors, Kernel::SCALAR))
    }
}

/// A residue of a whole n < 2^50 modulo the period, of hardly more than half its size.
#[inline(always)]
fn reduced<V: Reals>(n: V) -> V {
    n.less_nearest_multiple(V::of(PERIOD as f64), V::of(1.0 / PERIOD as f64))
}

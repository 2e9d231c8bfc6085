//! The least lifts of the pairs that the screen passes, exactly and in the lanes.
//!
//! Four in five have a q with a factor below 20. That shows in 4q = t² + D·u² modulo the product of those
//! primes, so they are dropped before they cost anything one by one.

use super::screen::{Pairs, Tag};
use super::setting::{Row, Setting};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack, ROUNDER, Reals};
use crate::arith::lanes::{Float, List, ResidueVector, Selection, TrialDivisors, tiles};
use crate::arith::roots::entry::{Entries, EntryList};
use crate::search::sweep::filter::Parity;

const ODD_PRIMES: [u64; 7] = [3, 5, 7, 11, 13, 17, 19];
/// Their product, times 8 for the parity of q. It is below 2^25.3, so that t² + D·u² stays below 2^50 when
/// each factor is reduced.
const PERIOD: u64 = 8 * 3 * 5 * 7 * 11 * 13 * 17 * 19;

/// Lifts, in lists that run side by side. t and u are plain integers.
pub(super) struct Lifts<V: Reals> {
    /// The entry of the prime, with a [`Tag`].
    pub entries: EntryList<Float<V>>,
    pub t: List<Float<V>>,
    pub u: List<Float<V>>,
}

/// One vector of them.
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
            t: self.t.reader().unmasked(word).get(),
            u: self.u.reader().unmasked(word).get(),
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
    kernel: Kernel,
    divisors: TrialDivisors,
    /// For g and for −g.
    layers: [Vec<Lift<V>>; 2],
    in_ellipse: Lifts<V>,
    kept: Lifts<V>,
}

impl<V: Reals> LeastLifts<V> {
    pub fn new(kernel: Kernel) -> Self {
        let divisors = TrialDivisors::new(&ODD_PRIMES);
        Self {
            kernel,
            divisors,
            layers: Default::default(),
            in_ellipse: Lifts::new(),
            kept: Lifts::new(),
        }
    }

    /// The lifts that may lie in the ellipse and have a prime q.
    pub fn of(&mut self, pairs: &Pairs<V>, setting: Setting) -> &Lifts<V> {
        self.find_those_in_the_ellipse(pairs, setting);
        self.drop_composites(setting);
        &self.kept
    }

    fn find_those_in_the_ellipse(&mut self, pairs: &Pairs<V>, setting: Setting) {
        let Self { layers, in_ellipse, .. } = self;
        let (all, d) = (pairs.entries.reader(), setting.row(|d| d as f64));
        in_ellipse.clear();
        V::Ints::enter(
            #[inline(always)]
            move || {
                for words in tiles(all.vectors()) {
                    let mut fits = [Selection::default(); 2];
                    layers.iter_mut().for_each(Vec::clear);
                    for (i, word) in words.clone().enumerate() {
                        for (sign, lift) in
                            Lift::of_both_signs(pairs, word, setting).into_iter().enumerate()
                        {
                            fits[sign].set(i, lift.may_fit(&d, setting));
                            layers[sign].push(lift);
                        }
                    }
                    for (fits, layer) in fits.iter_mut().zip(&*layers) {
                        in_ellipse.append(fits.within(all.skip(words.start)), layer);
                    }
                }
            },
        );
    }

    fn drop_composites(&mut self, setting: Setting) {
        let Self { kernel, divisors, layers: [layer, _], in_ellipse, kept } = self;
        let all = in_ellipse.entries.reader();
        let d = setting.row(|d| ((d + PERIOD / 2) % PERIOD) as f64 - (PERIOD / 2) as f64);
        kept.clear();
        V::Ints::enter(
            #[inline(always)]
            || {
                for words in tiles(all.vectors()) {
                    let mut passes = Selection::default();
                    layer.clear();
                    for (i, word) in words.clone().enumerate() {
                        let lift = in_ellipse.get(word);
                        passes.set(i, lift.may_have_a_prime_q(&d, divisors, *kernel));
                        layer.push(lift);
                    }
                    kept.append(passes.within(all.skip(words.start)), layer);
                }
            },
        );
    }
}

impl<V: Reals> Lift<V> {
    /// For g and for −g, in one vector of pairs.
    #[inline(always)]
    fn of_both_signs(pairs: &Pairs<V>, word: usize, setting: Setting) -> [Self; 2] {
        let (entries, g) = (pairs.entries.reader().unmasked(word), pairs.g.reader().unmasked(word));
        let r: V = setting.r(entries);
        let m = &Float::of(r).modulus();
        // This is ±w again, since r < 2^50 leaves the product within 1/32 of it.
        let f = V::from_bits(pairs.f.reader().unmasked(word));
        let w = Float::of(f.mul_add(r, V::of(ROUNDER)) - V::of(ROUNDER));
        let (product, g) = (g.mul(&w, m), for_a_trace(g.get(), r, setting.parity));
        let of_minus_g = entries.with_tags(entries.tags() | V::Ints::splat(Tag::MINUS.into()));
        // Twice the size of y is the least even u, and r less that is the least odd one.
        let (middle, two) = (r * setting.parity.shift(), V::of(2.0));
        let u_for_g = (product.sub(&w, m).get().abs() - middle).abs() * two;
        let u_for_minus_g = (product.add(&w, m).get().abs() - middle).abs() * two;
        [
            Self { entries, t: V::of(1.0) + g, u: u_for_g },
            Self { entries: of_minus_g, t: V::of(1.0) - g, u: u_for_minus_g },
        ]
    }

    /// The lane of a row that each lift has by its column.
    #[inline(always)]
    fn own(self, row: &Row) -> V {
        V::from_bits(self.entries.tags().pick(&row.0))
    }

    /// The radius of the filter is longer than the ellipse's by far more than these products err.
    #[inline(always)]
    fn may_fit(self, d: &Row, setting: Setting) -> Mask {
        let diameter = setting.r::<V>(self.entries) * V::of(2.0 * setting.filter.radius());
        (self.t * self.t + self.own(d) * self.u * self.u).at_most(diameter * diameter)
    }

    /// `d` has the residue of each D that is nearest 0.
    #[inline(always)]
    fn may_have_a_prime_q(self, d: &Row, divisors: &TrialDivisors, kernel: Kernel) -> Mask {
        let (t, u) = (reduced(self.t), reduced(self.u));
        let four_q = t * t + reduced(u * u) * self.own(d);
        let is_odd = (four_q.to_integers() << 61).signs();
        // If q is one of the divisors itself, then t² < 4·19.
        let may_be_tiny = self.t.abs().at_most(V::of(8.0));
        is_odd & (may_be_tiny | !Float::of(four_q).has_factor_in(divisors, kernel))
    }
}

/// The representative of g between −r and r for which 1 ± g has the parity of the trace.
#[inline(always)]
fn for_a_trace<V: Reals>(g: V, r: V, parity: Parity) -> V {
    let is_negative = g.at_most(V::of(0.0));
    let other_side = Float::select(is_negative, &Float::of(g + r), &Float::of(g - r)).get();
    let [if_odd, if_even] = match parity {
        Parity::Even => [g, other_side],
        Parity::Odd => [other_side, g],
    };
    let low_bits = (g + V::of(ROUNDER)).to_bits();
    V::from_bits(low_bits.by_bit(0, if_odd.to_bits(), if_even.to_bits()))
}

/// A residue of a whole n < 2^50 modulo the period, of hardly more than half its size.
#[inline(always)]
fn reduced<V: Reals>(n: V) -> V {
    n.less_nearest_multiple(V::of(PERIOD as f64), V::of(1.0 / PERIOD as f64))
}

//! Computes, exactly and with SIMD, the least lifts of the pairs (g, D) that pass `screen`.
//!
//! The first pass computes the lifts of each pair for g and for −g, and keeps those that may lie in
//! the ellipse. The second drops the lifts whose q has a small prime factor. The list is compacted
//! between the passes, so that the second works on full vectors.

use super::pairs::{PairTag, Pairs};
use super::setting::{Row, Setting};
use super::small_factors::SmallFactorTest;
use crate::arith::kernel::{Ints, Kernel, Mask, Pack, ROUNDER, Reals};
use crate::arith::lanes::{Float, List, ResidueVector, Selection, tiles};
use crate::arith::roots::entry::{Entries, EntryList};
use crate::search::sweep::parity::Parity;

/// The buffers of the two passes.
pub(super) struct LeastLifts<V: Reals> {
    small_factor_test: SmallFactorTest,
    /// The lifts for g and for −g. The second pass uses only the first layer.
    layers: [Vec<LiftVector<V>>; 2],
    in_ellipse: LiftList<V>,
    kept: LiftList<V>,
}

impl<V: Reals> LeastLifts<V> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            small_factor_test: SmallFactorTest::new(kernel),
            layers: Default::default(),
            in_ellipse: LiftList::new(),
            kept: LiftList::new(),
        }
    }

    /// The least lifts of `pairs` that may have a prime q ≤ r^ρ.
    pub fn of(&mut self, pairs: &Pairs<V>, setting: Setting) -> &LiftList<V> {
        let Self { small_factor_test, layers, in_ellipse, kept } = self;
        lift_pairs(pairs, setting, layers, in_ellipse);
        drop_composites(in_ellipse, setting, small_factor_test, &mut layers[0], kept);
        kept
    }
}

/// The first pass, which overwrites `in_ellipse`.
fn lift_pairs<V: Reals>(
    pairs: &Pairs<V>,
    setting: Setting,
    layers: &mut [Vec<LiftVector<V>>; 2],
    in_ellipse: &mut LiftList<V>,
) {
    let (entries, d) = (pairs.entries.reader(), setting.row(|d| d as f64));
    in_ellipse.clear();
    V::Ints::enter(
        #[inline(always)]
        move || {
            for vectors in tiles(entries.vectors()) {
                let mut fits = [Selection::default(); 2];
                layers.iter_mut().for_each(Vec::clear);
                for (i, index) in vectors.clone().enumerate() {
                    let both_signs = LiftVector::of_pairs(pairs, index, setting);
                    for (sign, lifts) in both_signs.into_iter().enumerate() {
                        fits[sign].set(i, lifts.may_lie_in_ellipse(&d, setting));
                        layers[sign].push(lifts);
                    }
                }
                for (fits, layer) in fits.iter_mut().zip(&*layers) {
                    in_ellipse.append(fits.within(entries.skip(vectors.start)), layer);
                }
            }
        },
    );
}

/// The second pass, which overwrites `kept`. It drops the q that are composite with a prime factor
/// below 20.
fn drop_composites<V: Reals>(
    lifts: &LiftList<V>,
    setting: Setting,
    test: &SmallFactorTest,
    layer: &mut Vec<LiftVector<V>>,
    kept: &mut LiftList<V>,
) {
    let (entries, reduced_d) = (lifts.entries.reader(), setting.row(SmallFactorTest::reduce_d));
    kept.clear();
    V::Ints::enter(
        #[inline(always)]
        || {
            for vectors in tiles(entries.vectors()) {
                let mut passes = Selection::default();
                layer.clear();
                for (i, index) in vectors.clone().enumerate() {
                    let vector = lifts.vector(index);
                    let d = PairTag::look_up(vector.entries, &reduced_d);
                    passes.set(i, test.may_be_prime(vector.t, vector.u, d));
                    layer.push(vector);
                }
                kept.append(passes.within(entries.skip(vectors.start)), layer);
            }
        },
    );
}

/// One lift in each lane, with |t| ≤ r and 0 < u < r.
#[derive(Clone, Copy)]
struct LiftVector<V: Reals> {
    entries: Entries<V::Ints, PairTag>,
    t: V,
    u: V,
}

impl<V: Reals> LiftVector<V> {
    /// The least lifts of the vector of pairs at `index`: first for g, then for −g.
    #[inline(always)]
    fn of_pairs(pairs: &Pairs<V>, index: usize, setting: Setting) -> [Self; 2] {
        let (entries, g) =
            (pairs.entries.reader().unmasked(index), pairs.g.reader().unmasked(index));
        let r: V = setting.r(entries);
        let m = &Float::of(r).modulus();

        // f is within 2^-55 of |w|/r, and r < 2^50. So f·r is within 1/32 of |w|, and rounding
        // recovers w up to a sign, which only changes the sign of u.
        let f = V::from_bits(pairs.f.reader().unmasked(index));
        let w = Float::of(f.mul_add(r, V::of(ROUNDER)) - V::of(ROUNDER));

        // u/2 ≡ (±g − 1)·w up to sign. `sub` and `add` return the representative nearest 0, which
        // is below r/2 in size, as `least_u` requires.
        let product = g.mul(&w, m);
        let u_plus = least_u(product.sub(&w, m).get(), r, setting.parity);
        let u_minus = least_u(product.add(&w, m).get(), r, setting.parity);

        let (one, g) = (V::of(1.0), lift_root(g.get(), r, setting.parity));
        [
            Self { entries, t: one + g, u: u_plus },
            Self { entries: entries.with_flag(PairTag::MINUS), t: one - g, u: u_minus },
        ]
    }

    /// The lanes where t² + D·u² ≤ (2r·radius)². The filter's radius exceeds r^(ρ/2−1) by far more
    /// than the rounding errors of these products, so no triple is lost.
    #[inline(always)]
    fn may_lie_in_ellipse(self, d: &Row, setting: Setting) -> Mask {
        let d: V = PairTag::look_up(self.entries, d);
        let t_max = setting.r::<V>(self.entries) * V::of(2.0 * setting.filter.radius());
        (self.t * self.t + d * self.u * self.u).at_most(t_max * t_max)
    }
}

/// Returns the least positive u ≡ ±2y (mod r) of this parity, for |y| < r/2. It is 2|y| if u is
/// even, and r − 2|y| if u is odd.
#[inline(always)]
fn least_u<V: Reals>(y: V, r: V, parity: Parity) -> V {
    (y.abs() - r * parity.shift()).abs() * V::of(2.0)
}

/// The representative of g between −r and r for which t = 1 ± g has this parity.
#[inline(always)]
fn lift_root<V: Reals>(g: V, r: V, parity: Parity) -> V {
    // The two representatives are g, and whichever of g ± r has the opposite sign. Since r is odd,
    // they differ in parity.
    let is_negative = g.at_most(V::of(0.0));
    let other_side = Float::select(is_negative, &Float::of(g + r), &Float::of(g - r)).get();
    let [if_g_is_odd, if_g_is_even] = match parity {
        Parity::Even => [g, other_side],
        Parity::Odd => [other_side, g],
    };
    // Adding `ROUNDER` puts g in the low bits of the double, so bit 0 is its parity.
    let low_bits = (g + V::of(ROUNDER)).to_bits();
    V::from_bits(low_bits.by_bit(0, if_g_is_odd.to_bits(), if_g_is_even.to_bits()))
}

/// Lifts with their primes, as three parallel lists. t and u are integers, not residues.
pub(super) struct LiftList<V: Reals> {
    pub entries: EntryList<Float<V>, PairTag>,
    pub t: List<Float<V>>,
    pub u: List<Float<V>>,
}

impl<V: Reals> LiftList<V> {
    fn new() -> Self {
        Self { entries: List::default(), t: List::default(), u: List::default() }
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.t.clear();
        self.u.clear();
    }

    /// Returns the vector at `index`. Lanes past the end of the list hold arbitrary values.
    #[inline(always)]
    fn vector(&self, index: usize) -> LiftVector<V> {
        LiftVector {
            entries: self.entries.reader().unmasked(index),
            t: self.t.reader().unmasked(index).get(),
            u: self.u.reader().unmasked(index).get(),
        }
    }

    /// Appends the selected lanes of a layer.
    #[inline(always)]
    fn append(&mut self, selection: &Selection, layer: &[LiftVector<V>]) {
        let len = layer.len();
        let (mut entries, mut t, mut u) =
            (self.entries.writer(len), self.t.writer(len), self.u.writer(len));
        for (i, lifts) in layer.iter().enumerate() {
            entries.push(&lifts.entries, selection.mask(i));
            t.push(&Float::of(lifts.t), selection.mask(i));
            u.push(&Float::of(lifts.u), selection.mask(i));
        }
    }
}

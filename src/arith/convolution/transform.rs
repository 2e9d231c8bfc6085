//! The number-theoretic transform, with one prime in each lane.
//!
//! A polynomial modulo X^2n − z² splits into its remainders modulo Xⁿ − z and Xⁿ + z. From X^len − 1
//! down, that ends in its values at the len-th roots of unity. The splits of one level are numbered
//! from 0, and number b takes the same z at every level and for every length.

use std::any::Any;
use std::ops::Range;

use super::primes::{MOST_DOUBLINGS, Prime};
use crate::arith::kernel::{MAX_LANES, Pack};
use crate::arith::lanes::{OnWords, Small, Word};
use crate::arith::modular::words;

/// A coefficient enters the lanes in limbs of so many bits, the most that [`Word::residue`] takes.
const LIMB_BITS: u32 = 48;
/// So many words fit the first-level cache. A stretch of them is taken through all its levels at once.
const CACHED_WORDS: usize = 256;
/// So many coefficients are reduced side by side, which hides the latency of their products.
const AT_ONCE: usize = 8;

/// An integer: the words of its absolute value, and its sign.
#[derive(Clone, Copy)]
pub(crate) struct Coefficient<'a> {
    pub words: &'a [u64],
    pub is_negative: bool,
}

/// The values of a polynomial modulo each prime. Only the transformer that made it can read it.
pub(crate) struct Spectrum(Box<dyn Any>);

/// The transforms, whatever the word of their lanes.
pub(super) trait Transformer {
    fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum;

    fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>);

    fn subtract(&self, a: &mut Spectrum, b: &Spectrum);

    fn wrapped(&self, a: &Spectrum, len: usize) -> Spectrum;

    /// For each of some coefficients, visits its least residues modulo the primes, each times the
    /// weight of that prime.
    fn backward(&self, spectrum: Spectrum, places: Range<usize>, visit: &mut dyn FnMut(&[u64]));
}

/// What a transformer is made for.
pub(super) struct Plan<'a> {
    pub primes: &'a [Prime],
    pub weights: &'a [u64],
    pub longest: usize,
}

impl OnWords for Plan<'_> {
    type Output = Box<dyn Transformer>;
    const IS_NARROW: bool = true;
    const HAS_FEW_MODULI: bool = true;

    fn run<W: Word>(self) -> Self::Output {
        debug_assert!(self.longest <= 1 << MOST_DOUBLINGS);
        let of_each_word = self.primes.chunks(W::LANES).zip(self.weights.chunks(W::LANES));
        let groups =
            of_each_word.map(|(primes, weights)| Group::<W>::new(primes, weights, self.longest));
        Box::new(InLanes {
            primes: self.primes.iter().map(|prime| prime.p).collect(),
            groups: groups.collect(),
        })
    }
}

struct InLanes<W: Word> {
    primes: Vec<u64>,
    groups: Vec<Group<W>>,
}

/// What a [`Spectrum`] holds: for each group of primes, a word for each place.
type Values<W> = Vec<Vec<W>>;

impl<W: Word> Transformer for InLanes<W> {
    fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum {
        let of_group = |group: &Group<W>| {
            let mut values = group.residues(coefficients, len);
            group.forward(&mut values);
            values
        };
        Spectrum(Box::new(Values::<W>::from_iter(self.groups.iter().map(of_group))))
    }

    fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>) {
        let a: &mut Values<W> = a.0.downcast_mut().expect("it is of this transformer");
        let b = b.map(|b| b.0.downcast_ref::<Values<W>>().expect("it is of this transformer"));
        W::enter(
            #[inline(always)]
            || {
                for (i, (values, Group { m, .. })) in a.iter_mut().zip(&self.groups).enumerate() {
                    for (place, value) in values.iter_mut().enumerate() {
                        let other = if let Some(b) = b { b[i][place] } else { *value };
                        *value = value.mul(&other, m);
                    }
                }
            },
        );
    }

    fn subtract(&self, a: &mut Spectrum, b: &Spectrum) {
        let a: &mut Values<W> = a.0.downcast_mut().expect("it is of this transformer");
        let b: &Values<W> = b.0.downcast_ref().expect("it is of this transformer");
        W::enter(
            #[inline(always)]
            || {
                for ((values, others), Group { m, .. }) in a.iter_mut().zip(b).zip(&self.groups) {
                    for (value, other) in values.iter_mut().zip(others) {
                        *value = value.sub(other, m);
                    }
                }
            },
        );
    }

    /// The first split of every level has z = 1, so the first places are the remainder modulo X^len − 1.
    fn wrapped(&self, a: &Spectrum, len: usize) -> Spectrum {
        let a: &Values<W> = a.0.downcast_ref().expect("it is of this transformer");
        Spectrum(Box::new(Values::<W>::from_iter(a.iter().map(|values| values[..len].to_vec()))))
    }

    fn backward(&self, spectrum: Spectrum, places: Range<usize>, visit: &mut dyn FnMut(&[u64])) {
        let mut values: Values<W> = *spectrum.0.downcast().expect("it is of this transformer");
        self.groups.iter().zip(&mut values).for_each(|(group, values)| group.backward(values));
        let len = values[0].len();
        let mut items = vec![W::BLANK; self.groups.len() * W::LANES];
        let mut residues = self.primes.clone();
        W::enter(
            #[inline(always)]
            || {
                let mut weights = Vec::new();
                for Group { weight, m, .. } in &self.groups {
                    // The way back has multiplied everything by the length.
                    weights.push(*weight);
                    for _ in 0..len.ilog2() {
                        let last = weights.len() - 1;
                        weights[last] = weights[last].halved(m);
                    }
                }
                for place in places {
                    // It has also turned X into 1/X.
                    let place = (len - place) & (len - 1);
                    for (i, Group { m, .. }) in self.groups.iter().enumerate() {
                        values[i][place]
                            .mul(&weights[i], m)
                            .plain(m)
                            .store(&mut items[i * W::LANES..]);
                    }
                    for ((residue, item), &p) in residues.iter_mut().zip(&items).zip(&self.primes) {
                        let signed = W::integer::<i64>(item) as u64;
                        *residue = signed.min(signed.wrapping_add(p));
                    }
                    visit(&residues);
                }
            },
        );
    }
}

/// The constants of the primes in one word. Any lanes that are left over repeat the last prime.
struct Group<W: Word> {
    m: W::Modulus,
    /// The z of each split. Those of 2b and 2b + 1 are square roots of that of b and of its negative.
    roots: Vec<W>,
    /// 2^48, which leads from one limb to the next.
    radix: W,
    weight: W,
}

/// The residues of a number below 2^64 for each lane.
#[inline(always)]
fn residue_of<W: Word>(numbers: [u64; MAX_LANES], m: &W::Modulus) -> W {
    let numbers = Small::<W>::load(&numbers);
    let high = W::residue(numbers >> 32, m).mul(&W::residue(Small::<W>::splat(1 << 32), m), m);
    high.add(&W::residue(numbers & Small::<W>::splat(u32::MAX.into()), m), m)
}

impl<W: Word> Group<W> {
    fn new(primes: &[Prime], weights: &[u64], longest: usize) -> Self {
        let used: [usize; MAX_LANES] = std::array::from_fn(|lane| lane.min(primes.len() - 1));
        let moduli = used.map(|i| W::item(&(primes[i].p as i64)));
        let (top_roots, weights) = (used.map(|i| primes[i].root), used.map(|i| weights[i]));
        W::enter(
            #[inline(always)]
            || {
                let m = W::load(&moduli).modulus();
                let mut roots = Vec::with_capacity(longest / 2);
                roots.push(W::one(&m));
                while roots.len() < longest / 2 {
                    // The next n splits are the first n, turned by a root of unity of order 4n.
                    let mut turn: W = residue_of(top_roots, &m);
                    for _ in (4 * roots.len()).ilog2()..MOST_DOUBLINGS {
                        turn = turn.square(&m);
                    }
                    for split in 0..roots.len() {
                        roots.push(roots[split].mul(&turn, &m));
                    }
                }
                Self {
                    m,
                    roots,
                    radix: residue_of([1 << LIMB_BITS; MAX_LANES], &m),
                    weight: residue_of(weights, &m),
                }
            },
        )
    }

    /// The coefficients modulo these primes, by Horner's rule, and then zeros up to the length.
    fn residues(&self, coefficients: &[Coefficient], len: usize) -> Vec<W> {
        W::enter(
            #[inline(always)]
            || {
                let m = &self.m;
                let mut values = vec![W::splat(W::BLANK); len];
                for (values, coefficients) in
                    values.chunks_mut(AT_ONCE).zip(coefficients.chunks(AT_ONCE))
                {
                    let bits = coefficients.iter().map(|c| words::bits(c.words)).max().unwrap_or(0);
                    for limb in (0..bits.div_ceil(LIMB_BITS)).rev() {
                        for (value, c) in values.iter_mut().zip(coefficients) {
                            let limb = Small::<W>::splat(words::field(
                                c.words,
                                limb * LIMB_BITS,
                                LIMB_BITS,
                            ));
                            *value = value.mul_add_limb(&self.radix, limb, m);
                        }
                    }
                    for (value, c) in values.iter_mut().zip(coefficients) {
                        if c.is_negative {
                            *value = value.negated(m);
                        }
                    }
                }
                values
            },
        )
    }

    fn forward(&self, values: &mut [W]) {
        let stretch = values.len().min(CACHED_WORDS);
        for size in (stretch.ilog2()..values.len().ilog2()).rev() {
            self.level::<true>(values, 0, 1 << size);
        }
        for (number, values) in values.chunks_mut(stretch).enumerate() {
            for size in (0..stretch.ilog2()).rev() {
                self.level::<true>(values, number * stretch, 1 << size);
            }
        }
    }

    /// Undoes the splits in the opposite order. Undoing one would divide by z and by 2. Multiplying by z
    /// instead gives the polynomial in 1/X, times its length, and needs no table of inverses.
    fn backward(&self, values: &mut [W]) {
        let stretch = values.len().min(CACHED_WORDS);
        for (number, values) in values.chunks_mut(stretch).enumerate() {
            for size in 0..stretch.ilog2() {
                self.level::<false>(values, number * stretch, 1 << size);
            }
        }
        for size in stretch.ilog2()..values.len().ilog2() {
            self.level::<false>(values, 0, 1 << size);
        }
    }

    /// Makes or undoes the splits into halves of one size, in a stretch that starts at this place.
    fn level<const IS_FORWARD: bool>(&self, values: &mut [W], start: usize, half: usize) {
        W::enter(
            #[inline(always)]
            || {
                let m = &{ self.m };
                for (pair, &z) in
                    values.chunks_exact_mut(2 * half).zip(&self.roots[start / (2 * half)..])
                {
                    let (low, high) = pair.split_at_mut(half);
                    for (x, y) in low.iter_mut().zip(high) {
                        if IS_FORWARD {
                            let turned = y.mul(&z, m);
                            (*x, *y) = (x.add(&turned, m), x.sub(&turned, m));
                        } else {
                            (*x, *y) = (x.add(y, m), x.sub(y, m).mul(&z, m));
                        }
                    }
                }
            },
        );
    }
}

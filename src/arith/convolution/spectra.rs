//! Polynomials as their values modulo all the primes, and what can be done with them in that form.

use std::any::Any;
use std::ops::Range;

use super::primes::{MOST_DOUBLINGS, Prime};
use super::remainders::alpha;
use super::transform::{Coefficient, Group};
use crate::arith::lanes::{OnResidues, ResidueVector};

/// So many coefficients of a long product are read out together, which bounds the memory that they take.
const ROWS_AT_ONCE: usize = 256;

/// The values of a polynomial modulo each prime. Only the transformer that made it can read it.
pub(crate) struct Spectrum(Box<dyn Any>);

/// Some integers modulo each prime. Only the transformer that made it can read it.
pub(super) struct Table(Box<dyn Any>);

/// Some coefficients of a polynomial, as those of a new one.
pub(crate) enum Part {
    InOrder(Range<usize>),
    Reversed(Range<usize>),
}

/// The transforms, whatever the word of their lanes.
pub(super) trait Transformer {
    fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum;

    fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>);

    fn subtract(&self, a: &mut Spectrum, b: &Spectrum);

    fn wrapped(&self, a: &Spectrum, len: usize) -> Spectrum;

    /// For each of some coefficients, visits its least y_i and then α, as `remainders` names them.
    fn backward(&self, spectrum: Spectrum, places: Range<usize>, visit: &mut dyn FnMut(&[u64]));

    fn table(&self, integers: &[Coefficient]) -> Table;

    /// The spectrum in a new length of the images of some coefficients. The table has the image of each
    /// M/p_i, and then that of −M.
    fn mapped(&self, spectrum: Spectrum, part: Part, images: &Table, len: usize) -> Spectrum;
}

/// What a transformer is made for.
pub(super) struct Plan<'a> {
    pub primes: &'a [Prime],
    pub weights: &'a [u64],
    pub longest: usize,
}

impl OnResidues for Plan<'_> {
    type Output = Box<dyn Transformer>;
    const IS_NARROW: bool = true;
    const HAS_FEW_MODULI: bool = true;

    fn run<W: ResidueVector>(self) -> Self::Output {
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

struct InLanes<W: ResidueVector> {
    primes: Vec<u64>,
    groups: Vec<Group<W>>,
}

/// What a [`Spectrum`] holds: for each group of primes, a word for each place.
type Values<W> = Vec<Vec<W>>;

impl<W: ResidueVector> InLanes<W> {
    /// The residues of the coefficients, and then zeros up to the length.
    fn residues(&self, coefficients: &[Coefficient], len: usize) -> Values<W> {
        self.groups.iter().map(|group| group.residues(coefficients, len)).collect()
    }

    /// From the residues of up to so many coefficients.
    fn transformed(&self, mut values: Values<W>, len: usize) -> Spectrum {
        for (group, values) in self.groups.iter().zip(&mut values) {
            values.resize(len, W::splat(W::BLANK));
            group.forward(values);
        }
        Spectrum(Box::new(values))
    }

    /// The residues of the coefficients of the polynomial that has this spectrum, as the way back leaves them.
    fn untransformed(&self, spectrum: Spectrum) -> Values<W> {
        let mut values: Values<W> = *spectrum.0.downcast().expect("it is of this transformer");
        self.groups.iter().zip(&mut values).for_each(|(group, values)| group.backward(values));
        values
    }

    /// From those, the plain y_i of some coefficients. Each coefficient has a row of [`InLanes::row`]
    /// items, of which the last few are spare.
    fn weighted_residues(&self, values: &Values<W>, places: Range<usize>) -> Vec<W::Item> {
        let mut items = vec![W::BLANK; places.len() * self.row()];
        for (number, (group, values)) in self.groups.iter().zip(values).enumerate() {
            let rows = items.chunks_exact_mut(self.row()).zip(places.clone());
            W::enter(
                #[inline(always)]
                || {
                    // The way back has multiplied everything by the length, and turned X into 1/X.
                    let (m, len, mut weight) = (&group.m, values.len(), group.weight);
                    for _ in 0..len.ilog2() {
                        weight = weight.halved(m);
                    }
                    for (row, place) in rows {
                        let y = values[(len - place) & (len - 1)].mul(&weight, m);
                        y.plain(m).store(&mut row[number * W::LANES..]);
                    }
                },
            );
        }
        items
    }

    /// Room for every lane, and for one item more.
    fn row(&self) -> usize {
        (self.groups.len() + 1) * W::LANES
    }
}

impl<W: ResidueVector> Transformer for InLanes<W> {
    fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum {
        self.transformed(self.residues(coefficients, len), len)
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
        let (values, primes) = (self.untransformed(spectrum), self.primes.len());
        let mut residues = vec![0; primes + 1];
        for first in places.clone().step_by(ROWS_AT_ONCE) {
            let rows = self.weighted_residues(&values, first..places.end.min(first + ROWS_AT_ONCE));
            for row in rows.chunks_exact(self.row()) {
                for ((residue, item), &p) in residues.iter_mut().zip(row).zip(&self.primes) {
                    let signed = W::integer::<i64>(item) as u64;
                    *residue = signed.min(signed.wrapping_add(p));
                }
                residues[primes] = alpha(residues[..primes].iter().sum::<u64>() as i64) as u64;
                visit(&residues);
            }
        }
    }

    fn table(&self, integers: &[Coefficient]) -> Table {
        Table(Box::new(self.residues(integers, integers.len())))
    }

    fn mapped(&self, spectrum: Spectrum, part: Part, images: &Table, len: usize) -> Spectrum {
        let images: &Values<W> = images.0.downcast_ref().expect("it is of this transformer");
        let (Part::InOrder(places) | Part::Reversed(places)) = &part;
        let mut rows = self.weighted_residues(&self.untransformed(spectrum), places.clone());
        let mut values =
            Values::<W>::from_iter(self.groups.iter().map(|_| Vec::with_capacity(len)));
        let primes = self.primes.len();
        W::enter(
            #[inline(always)]
            || {
                for row in rows.chunks_exact_mut(self.row()) {
                    row[primes] =
                        W::item(&alpha(row[..primes].iter().map(W::integer::<i64>).sum()));
                }
                for ((values, images), Group { m, .. }) in
                    values.iter_mut().zip(images).zip(&self.groups)
                {
                    for row in rows.chunks_exact(self.row()) {
                        values.push(W::sum_of_multiples(&row[..=primes], images, m));
                    }
                }
            },
        );
        if let Part::Reversed(_) = part {
            values.iter_mut().for_each(|values| values.reverse());
        }
        self.transformed(values, len)
    }
}

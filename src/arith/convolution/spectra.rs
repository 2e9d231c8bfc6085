//! Operations on spectra. The notation is that of `remainders`.

use std::any::Any;
use std::ops::Range;

use super::primes::{MAX_LOG_LEN, Prime};
use super::remainders::alpha;
use super::transform::{Coefficient, Group};
use crate::arith::lanes::{OnResidues, ResidueVector};

/// Coefficients are extracted this many at a time, to limit memory use.
const ROWS_PER_CHUNK: usize = 256;

/// A polynomial's values at the roots of unity, modulo each prime. The residue type is erased, so
/// only the `Transformer` that made it can read it.
pub(crate) struct Spectrum(Box<dyn Any>);

/// Integers modulo each prime, with the residue type erased likewise.
pub(super) struct Table(Box<dyn Any>);

/// A range of coefficients that forms a new polynomial.
pub(crate) enum Part {
    InOrder(Range<usize>),
    Reversed(Range<usize>),
}

/// The operations behind [`super::Convolver`]. A trait object, to hide the residue type.
pub(super) trait Transformer {
    fn forward(&self, coefficients: &[Coefficient], len: usize) -> Spectrum;

    fn multiply(&self, a: &mut Spectrum, b: Option<&Spectrum>);

    fn subtract(&self, a: &mut Spectrum, b: &Spectrum);

    fn wrap_to_length(&self, a: &Spectrum, len: usize) -> Spectrum;

    /// Inverts the transform, and visits the multipliers of each coefficient in `indices`: the
    /// least non-negative y_i, and then α.
    fn backward(&self, spectrum: Spectrum, indices: Range<usize>, visit: &mut dyn FnMut(&[u64]));

    fn table(&self, integers: &[Coefficient]) -> Table;

    /// See [`super::Convolver::map_coefficients`].
    fn map_coefficients(
        &self,
        spectrum: Spectrum,
        part: Part,
        images: &Table,
        len: usize,
    ) -> Spectrum;
}

/// The parameters of a transform. `weights` holds each 1/(M/p_i) mod p_i.
pub(super) struct Plan<'a> {
    pub primes: &'a [Prime],
    pub weights: &'a [u64],
    pub max_len: usize,
}

impl OnResidues for Plan<'_> {
    type Output = Box<dyn Transformer>;
    const IS_NARROW: bool = true;
    const HAS_FEW_MODULI: bool = true;

    fn run<W: ResidueVector>(self) -> Self::Output {
        debug_assert!(self.max_len <= 1 << MAX_LOG_LEN);
        let per_vector = self.primes.chunks(W::LANES).zip(self.weights.chunks(W::LANES));
        let groups =
            per_vector.map(|(primes, weights)| Group::<W>::new(primes, weights, self.max_len));
        Box::new(VectorTransformer {
            primes: self.primes.iter().map(|prime| prime.p).collect(),
            groups: groups.collect(),
        })
    }
}

/// Each group of `W::LANES` primes shares a vector.
struct VectorTransformer<W: ResidueVector> {
    primes: Vec<u64>,
    groups: Vec<Group<W>>,
}

/// The contents of a [`Spectrum`]: for each group of primes, one vector for each evaluation point.
type Values<W> = Vec<Vec<W>>;

impl<W: ResidueVector> VectorTransformer<W> {
    /// The coefficients modulo every prime, padded with zeros to `len`.
    fn residues(&self, coefficients: &[Coefficient], len: usize) -> Values<W> {
        self.groups.iter().map(|group| group.residues(coefficients, len)).collect()
    }

    /// Pads the coefficients to `len`, and transforms them.
    fn transformed(&self, mut values: Values<W>, len: usize) -> Spectrum {
        for (group, values) in self.groups.iter().zip(&mut values) {
            values.resize(len, W::splat(W::BLANK));
            group.forward(values);
        }
        Spectrum(Box::new(values))
    }

    /// Applies [`Group::backward`], which leaves len times coefficient i at index −i mod len.
    fn untransformed(&self, spectrum: Spectrum) -> Values<W> {
        let mut values: Values<W> = *spectrum.0.downcast().expect("it is of this transformer");
        self.groups.iter().zip(&mut values).for_each(|(group, values)| group.backward(values));
        values
    }

    /// The plain y_i of each coefficient in `indices`, in a row of [`VectorTransformer::row`]
    /// items. `values` comes from `untransformed`.
    fn weighted_residues(&self, values: &Values<W>, indices: Range<usize>) -> Vec<W::Item> {
        let mut items = vec![W::BLANK; indices.len() * self.row()];
        for (number, (group, values)) in self.groups.iter().zip(values).enumerate() {
            let rows = items.chunks_exact_mut(self.row()).zip(indices.clone());
            W::enter(
                #[inline(always)]
                || {
                    // Undo the backward transform's factor `len` and its negation of indices.
                    let (m, len, mut weight) = (&group.m, values.len(), group.weight);
                    for _ in 0..len.ilog2() {
                        weight = weight.halved(m);
                    }
                    for (row, index) in rows {
                        let y = values[(len - index) & (len - 1)].mul(&weight, m);
                        y.plain(m).store(&mut row[number * W::LANES..]);
                    }
                },
            );
        }
        items
    }

    /// The length of a row: the lanes of every group, and one more vector to make room for α.
    fn row(&self) -> usize {
        (self.groups.len() + 1) * W::LANES
    }
}

impl<W: ResidueVector> Transformer for VectorTransformer<W> {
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
                    for (index, value) in values.iter_mut().enumerate() {
                        let other = if let Some(b) = b { b[i][index] } else { *value };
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

    /// Truncation is enough. The first block of every level has the twiddle factor 1, so the first
    /// `len` values are already the spectrum of the remainder modulo X^len − 1.
    fn wrap_to_length(&self, a: &Spectrum, len: usize) -> Spectrum {
        let a: &Values<W> = a.0.downcast_ref().expect("it is of this transformer");
        Spectrum(Box::new(Values::<W>::from_iter(a.iter().map(|values| values[..len].to_vec()))))
    }

    fn backward(&self, spectrum: Spectrum, indices: Range<usize>, visit: &mut dyn FnMut(&[u64])) {
        let (values, primes) = (self.untransformed(spectrum), self.primes.len());
        let mut residues = vec![0; primes + 1];
        for first in indices.clone().step_by(ROWS_PER_CHUNK) {
            let rows =
                self.weighted_residues(&values, first..indices.end.min(first + ROWS_PER_CHUNK));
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

    fn map_coefficients(
        &self,
        spectrum: Spectrum,
        part: Part,
        images: &Table,
        len: usize,
    ) -> Spectrum {
        let images: &Values<W> = images.0.downcast_ref().expect("it is of this transformer");
        let (Part::InOrder(indices) | Part::Reversed(indices)) = &part;
        let mut rows = self.weighted_residues(&self.untransformed(spectrum), indices.clone());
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

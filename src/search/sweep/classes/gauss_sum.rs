//! Computes w = 1/(2√−D) from the root of unity g itself, with no modular square root.
//!
//! Let D* be the discriminant of Q(√−D). If |D*| divides the order of g, then a power ζ of g has
//! order |D*|, and the Gauss sum Σ χ(a)·ζ^a is a square root of D*. It costs |D*| multiplications.

use super::loaded_roots::LoadedRoots;
use crate::arith::{lanes::ResidueVector, quadratic::Character};
use crate::params::Discriminant;
use crate::search::{sweep::roots::Walk, tuning::LONGEST_GAUSS_SUM};

/// The e for which g^e has order |D*|, if a Gauss sum is to be used. It must be cheaper than
/// Tonelli-Shanks, and there must be a single walk, so that one e serves every root.
pub(super) fn exponent(walks: &[Walk], d: Discriminant) -> Option<u32> {
    let [walk] = walks else { return None };
    let (order, terms) = (u64::from(walk.order.n), d.abs_discriminant());
    (terms <= LONGEST_GAUSS_SUM && order.is_multiple_of(terms)).then(|| (order / terms) as u32)
}

pub(super) struct GaussSums<W> {
    g: Vec<W>,
    zeta: Vec<W>,
    w: Vec<W>,
}

impl<W: ResidueVector> GaussSums<W> {
    pub fn new() -> Self {
        Self { g: Vec::new(), zeta: Vec::new(), w: Vec::new() }
    }

    /// One vector of w for each vector of roots. `exponent` comes from [`exponent`].
    pub fn inverse_roots(
        &mut self,
        roots: &LoadedRoots<W>,
        exponent: u32,
        character: &Character,
    ) -> &[W] {
        let tile = roots.tile;
        let (g, zeta, w) =
            (tile.layer(&mut self.g), tile.layer(&mut self.zeta), tile.layer(&mut self.w));
        W::enter(
            #[inline(always)]
            || {
                roots.list.values.reader().copy_to(g);
                character.half_inverse_root_by_gauss(tile, tile.raise(g, exponent, zeta), w);
            },
        );
        w
    }
}

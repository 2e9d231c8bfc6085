//! Precomputes, for each root of unity g that gives a small trace of Frobenius t ≡ g + 1, what the
//! test on the size of u needs for every D: the modulus in the form that the arithmetic uses, and
//! the *slack*, which is the room that the trace leaves for u in the ellipse q ≤ r^ρ.

use crate::arith::kernel::{Kernel, Reals};
use crate::arith::lanes::{ResidueVector, Tile, sized};
use crate::search::sweep::{filter::Filter, parity::Parity, roots::SmallRoots};

/// The roots of unity g for which a t ≡ ±g + 1 of the given parity may be small enough for q ≤ r^ρ.
/// `tile` and `slack` have one element for each SIMD vector of roots.
pub(super) struct LoadedRoots<'r, W: ResidueVector> {
    pub parity: Parity,
    pub list: &'r SmallRoots<W>,
    /// The modulus r of each root of unity, in SIMD vectors.
    pub tile: &'r Tile<W>,
    /// For each root of unity g, the largest D·(u/2r)² for which q ≤ r^ρ can hold, given
    /// t ≡ ±g + 1. See [`Filter::slack`].
    pub slack: &'r [W::Reals],
}

/// The buffers behind [`LoadedRoots`], which are reused for each batch of primes.
pub(super) struct RootLoader<W: ResidueVector> {
    tile: Tile<W>,
    slack: Vec<W::Reals>,
}

impl<W: ResidueVector> RootLoader<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { tile: Tile::new(kernel), slack: Vec::new() }
    }

    /// Prepares the roots of unity in `list` for the test of whether u is small enough for q ≤ r^ρ.
    /// The prime r of each root is `base` plus an offset.
    pub fn load<'r>(
        &'r mut self,
        list: &'r SmallRoots<W>,
        parity: Parity,
        base: &W::Item,
        filter: Filter,
    ) -> LoadedRoots<'r, W> {
        let (entries, roots) = (list.entries.reader(), list.values.reader());
        let slack = sized(&mut self.slack, entries.vectors(), W::Reals::of(0.0));
        let moduli = self.tile.resize(slack.len());
        W::enter(
            #[inline(always)]
            || {
                for (i, (m, slack)) in moduli.iter_mut().zip(&mut *slack).enumerate() {
                    *m = W::modulus_at(base, entries.get(i).offsets());
                    *slack = filter.slack(roots.get(i).halved(m).size(m), parity);
                }
            },
        );
        LoadedRoots { parity, list, tile: &self.tile, slack }
    }
}

//! Precomputes for each small root what the test of u needs for every D: its modulus, in the form
//! that the arithmetic uses, and its slack.

use crate::arith::kernel::{Kernel, Reals};
use crate::arith::lanes::{ResidueVector, Tile, sized};
use crate::search::sweep::{filter::Filter, parity::Parity, roots::SmallRoots};

/// The small roots of one parity. `tile` and `slack` have one element for each vector of roots.
pub(super) struct LoadedRoots<'r, W: ResidueVector> {
    pub parity: Parity,
    pub list: &'r SmallRoots<W>,
    /// The modulus of each root.
    pub tile: &'r Tile<W>,
    /// See [`Filter::slack`].
    pub slack: &'r [W::Reals],
}

/// The buffers behind [`LoadedRoots`], reused for each run.
pub(super) struct RootLoader<W: ResidueVector> {
    tile: Tile<W>,
    slack: Vec<W::Reals>,
}

impl<W: ResidueVector> RootLoader<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { tile: Tile::new(kernel), slack: Vec::new() }
    }

    /// The prime of each root is `base` plus an offset.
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

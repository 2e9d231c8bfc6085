//! Stream compaction: selecting lanes of a tile, and appending them to lists.
//!
//! All masks are computed first, and a second loop compacts. The address of each store depends on
//! all earlier masks, and some CPUs delay every later load until that address is known. So a single
//! loop would stall on its own arithmetic in every iteration.

use super::list::{List, Reader};
use super::tile::{TILE, tiles};
use crate::arith::kernel::{Ints, Mask, Pack, first_lanes};

/// A set of lanes of a tile.
#[derive(Clone, Copy, Default)]
pub(crate) struct Selection {
    masks: [Mask; TILE],
    /// Bit i is set if vector i may have a selected lane. Only then does `masks[i]` apply.
    nonempty: u32,
}

/// A sequence of vectors from which selected lanes are copied.
pub(crate) trait Source<P>: Copy {
    fn word(self, index: usize) -> P;
}

impl<P: Pack> Source<P> for &[P] {
    #[inline(always)]
    fn word(self, index: usize) -> P {
        self[index]
    }
}

impl<P: Pack> Source<P> for Reader<'_, P> {
    #[inline(always)]
    fn word(self, index: usize) -> P {
        self.unmasked(index)
    }
}

/// A [`Source`] of consecutive integers, from the given one.
#[derive(Clone, Copy)]
pub(crate) struct Positions(pub usize);

impl<I: Ints> Source<I> for Positions {
    #[inline(always)]
    fn word(self, index: usize) -> I {
        I::load(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
            + I::splat((self.0 + index * I::LANES) as u64)
    }
}

impl Selection {
    /// Selects the first `lanes` lanes of the tile.
    #[inline(always)]
    pub fn first<P: Pack>(lanes: usize) -> Self {
        let (mut masks, vectors) = ([P::ALL; TILE], lanes.div_ceil(P::LANES).min(TILE));
        if let Some(last) = masks.get_mut(lanes / P::LANES) {
            *last = first_lanes(lanes % P::LANES);
        }
        Self { masks, nonempty: ((1u64 << vectors) - 1) as u32 }
    }

    /// Selects the items that pass `test`, among the first `TILE` vectors of a list.
    #[inline(always)]
    pub fn of<P: Pack>(list: Reader<P>, test: &impl Fn(P) -> Mask) -> Self {
        let mut selection = Self::default();
        for index in 0..list.vectors().min(TILE) {
            selection.set(index, test(list.get(index)));
        }
        *selection.within(list)
    }

    /// Must be called at most once for each vector.
    #[inline(always)]
    pub fn set(&mut self, index: usize, mask: Mask) {
        self.masks[index % TILE] = mask;
        self.nonempty |= u32::from(mask != 0) << index;
    }

    /// Deselects the lanes past the end of `list`, which starts at the tile's first vector.
    #[inline(always)]
    pub fn within<P: Pack>(&mut self, list: Reader<P>) -> &Self {
        if let Some(last) = self.masks.get_mut(list.len() / P::LANES) {
            *last &= first_lanes(list.len() % P::LANES);
        }
        self
    }

    #[inline(always)]
    pub fn mask(&self, index: usize) -> Mask {
        self.masks[index % TILE]
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.nonempty == 0
    }

    /// Ascending indices of the vectors that may have a selected lane.
    #[inline(always)]
    pub fn words(&self) -> impl Iterator<Item = usize> + use<> {
        let mut remaining = self.nonempty;
        std::iter::from_fn(move || {
            let index = (remaining != 0).then_some(remaining.trailing_zeros() as usize);
            remaining &= remaining.wrapping_sub(1);
            index
        })
    }

    /// Appends the selected lanes of `source` to `list`.
    #[inline(always)]
    pub fn pack<P: Pack>(&self, source: impl Source<P>, list: &mut List<P>) {
        P::enter(
            #[inline(always)]
            move || {
                let mut list = list.writer(TILE);
                for index in self.words() {
                    list.push(&source.word(index), self.mask(index));
                }
            },
        );
    }

    /// Like [`Selection::pack`], for two sources and two parallel lists.
    #[inline(always)]
    pub fn pack_both<P: Pack, Q: Pack>(
        &self,
        sources: (impl Source<P>, impl Source<Q>),
        first: &mut List<P>,
        second: &mut List<Q>,
    ) {
        let (first_source, second_source) = sources;
        let mut first = first.writer(TILE);
        let mut second = second.writer(TILE);
        for index in self.words() {
            let (a, b, mask) =
                (first_source.word(index), second_source.word(index), self.mask(index));
            first.push(&a, mask);
            second.push(&b, mask);
        }
    }
}

impl<P: Pack> List<P> {
    /// Appends to `kept` the items that pass `test`. The closure must be `#[inline(always)]`.
    pub fn pack_where(&self, kept: &mut Self, test: impl Fn(P) -> Mask) {
        let list = self.reader();
        P::enter(
            #[inline(always)]
            move || {
                for vectors in tiles(list.vectors()) {
                    let rest = list.skip(vectors.start);
                    Selection::of(rest, &test).pack(rest, kept);
                }
            },
        );
    }
}

//! Some lanes of a tile, and packing them into lists.
//!
//! A filter makes all its masks first, and packs afterwards. Where a store goes depends on the
//! masks before it, and some CPUs hold back every later load until that is known. One loop that
//! did both would wait there for all its arithmetic.

use super::list::{List, Reader};
use super::tile::{TILE, tiles};
use crate::arith::kernel::{Ints, Mask, Pack, first_lanes};

/// A mask for each word of a tile.
#[derive(Clone, Copy, Default)]
pub(crate) struct Selection {
    masks: [Mask; TILE],
    /// A bit for each word whose mask may not be empty, of those that the tile has.
    words: u32,
}

/// Words to pack from: a layer, or a list from some vector on.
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

/// The numbers of the lanes, counted from this one.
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
    /// The first lanes of a tile of such words.
    #[inline(always)]
    pub fn first<P: Pack>(lanes: usize) -> Self {
        let (mut masks, words) = ([P::ALL; TILE], lanes.div_ceil(P::LANES).min(TILE));
        if let Some(last) = masks.get_mut(lanes / P::LANES) {
            *last = first_lanes(lanes % P::LANES);
        }
        Self { masks, words: ((1u64 << words) - 1) as u32 }
    }

    /// The items of a list's first tile that pass a test.
    #[inline(always)]
    pub fn of<P: Pack>(list: Reader<P>, test: &impl Fn(P) -> Mask) -> Self {
        let mut selection = Self::default();
        for word in 0..list.vectors().min(TILE) {
            selection.set(word, test(list.get(word)));
        }
        *selection.within(list)
    }

    /// Each word is set at most once.
    #[inline(always)]
    pub fn set(&mut self, word: usize, mask: Mask) {
        self.masks[word % TILE] = mask;
        self.words |= u32::from(mask != 0) << word;
    }

    /// Drops the lanes past the end of a list, whose first vectors these words are.
    #[inline(always)]
    pub fn within<P: Pack>(&mut self, list: Reader<P>) -> &Self {
        if let Some(last) = self.masks.get_mut(list.len() / P::LANES) {
            *last &= first_lanes(list.len() % P::LANES);
        }
        self
    }

    #[inline(always)]
    pub fn mask(&self, word: usize) -> Mask {
        self.masks[word % TILE]
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words == 0
    }

    /// The words that may have a lane.
    #[inline(always)]
    pub fn words(&self) -> impl Iterator<Item = usize> + use<> {
        let mut words = self.words;
        std::iter::from_fn(move || {
            let word = (words != 0).then_some(words.trailing_zeros() as usize);
            words &= words.wrapping_sub(1);
            word
        })
    }

    /// Appends these lanes of a source to a list.
    #[inline(always)]
    pub fn pack<P: Pack>(&self, source: impl Source<P>, list: &mut List<P>) {
        P::enter(
            #[inline(always)]
            move || {
                let mut list = list.writer(TILE);
                for word in self.words() {
                    list.push(&source.word(word), self.mask(word));
                }
            },
        );
    }

    /// The same, for two lists that run side by side.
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
        for word in self.words() {
            let (a, b, mask) = (first_source.word(word), second_source.word(word), self.mask(word));
            first.push(&a, mask);
            second.push(&b, mask);
        }
    }
}

impl<P: Pack> List<P> {
    /// Appends to another list the items that pass a test, which must be `#[inline(always)]`.
    pub fn pack_where(&self, kept: &mut Self, test: impl Fn(P) -> Mask) {
        let list = self.reader();
        P::enter(
            #[inline(always)]
            move || {
                for words in tiles(list.vectors()) {
                    let rest = list.skip(words.start);
                    Selection::of(rest, &test).pack(rest, kept);
                }
            },
        );
    }
}

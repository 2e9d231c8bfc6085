//! A list that is filled and read a vector at a time. Keeping only some lanes costs no branch,
//! which is how every filter packs its survivors together.

use crate::arith::kernel::{Mask, Pack, first_lanes};

pub(crate) struct List<P: Pack> {
    /// The items, and room after them.
    room: Vec<P::Item>,
    len: usize,
}

impl<P: Pack> Default for List<P> {
    fn default() -> Self {
        Self { room: Vec::new(), len: 0 }
    }
}

impl<P: Pack> List<P> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn items(&self) -> &[P::Item] {
        &self.room[..self.len]
    }

    pub fn items_mut(&mut self) -> &mut [P::Item] {
        &mut self.room[..self.len]
    }

    /// Keeps the room.
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Appends `count` items of no particular value, to be overwritten.
    #[inline(always)]
    pub fn extend(&mut self, count: usize) -> &mut [P::Item] {
        self.reserve(count);
        self.len += count;
        &mut self.room[self.len - count..self.len]
    }

    /// Appends a copy of the items from `start` on, and returns it.
    pub fn repeat_from(&mut self, start: usize) -> &mut [P::Item] {
        let end = self.len;
        self.extend(end - start);
        self.room.copy_within(start..end, end);
        &mut self.room[end..self.len]
    }

    /// Appends the lanes of a mask.
    #[inline(always)]
    pub fn push(&mut self, vector: &P, mask: Mask) {
        if P::LANES > 1 || mask != 0 {
            self.reserve(0);
            vector.compress(mask).store(&mut self.room[self.len..]);
            self.len += mask.count_ones() as usize;
        }
    }

    /// The number of vectors that hold the items.
    #[inline(always)]
    pub fn vectors(&self) -> usize {
        self.len.div_ceil(P::LANES)
    }

    /// A vector, whose lanes past the end of the list repeat its first: so they hold sound values.
    #[inline(always)]
    pub fn vector(&self, index: usize) -> P {
        let items = &self.room[index * P::LANES..];
        if (index + 1) * P::LANES <= self.len {
            return P::load(items);
        }
        P::select(self.mask(index), &P::load(items), &P::splat(items[0]))
    }

    /// The lanes of a vector that hold items.
    #[inline(always)]
    pub fn mask(&self, index: usize) -> Mask {
        first_lanes(self.len - index * P::LANES) & P::ALL
    }

    /// Makes room for `count` items, and two vectors more.
    #[inline(always)]
    fn reserve(&mut self, count: usize) {
        if self.room.len() < self.len + count + 2 * P::LANES {
            self.grow(count);
        }
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.room.resize(self.len + self.len / 2 + count + 32 * P::LANES, P::BLANK);
    }
}

//! A list that is filled and read a vector at a time. Keeping only some lanes costs no branch,
//! which is how every filter packs its survivors together.

use crate::arith::kernel::{Mask, Pack, first_lanes};

pub(crate) struct List<P: Pack> {
    /// The items, and room for a vector or more after them.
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
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Appends `count` items of no particular value, to be overwritten.
    #[inline(always)]
    pub fn extend(&mut self, count: usize) -> &mut [P::Item] {
        self.reserve(count);
        self.len += count;
        &mut self.room[self.len - count..self.len]
    }

    /// Gets ready to append up to so many vectors.
    #[inline(always)]
    pub fn writer(&mut self, vectors: usize) -> Writer<'_, P> {
        self.reserve(vectors * P::LANES);
        Writer { room: &mut self.room, len: self.len, final_len: &mut self.len }
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_, P> {
        Reader { room: &self.room, len: self.len }
    }

    #[inline(always)]
    fn reserve(&mut self, count: usize) {
        if self.room.len() < self.len + count + P::LANES {
            self.grow(count);
        }
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.room.resize(self.len + self.len / 4 + count + P::LANES, P::BLANK);
    }
}

/// Appends to a list. It and [`Reader`] are small enough to stay in registers through a loop.
pub(crate) struct Writer<'a, P: Pack> {
    room: &'a mut [P::Item],
    len: usize,
    final_len: &'a mut usize,
}

impl<P: Pack> Writer<'_, P> {
    /// Appends the lanes of a mask.
    #[inline(always)]
    pub fn push(&mut self, vector: &P, mask: Mask) {
        vector.store_only(mask, &mut self.room[self.len..self.len + P::LANES]);
        self.len += mask.count_ones() as usize;
    }

    #[inline(always)]
    pub fn push_all(&mut self, vector: &P) {
        vector.store(&mut self.room[self.len..self.len + P::LANES]);
        self.len += P::LANES;
    }
}

impl<P: Pack> Drop for Writer<'_, P> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.final_len = self.len;
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a, P: Pack> {
    room: &'a [P::Item],
    len: usize,
}

impl<'a, P: Pack> Reader<'a, P> {
    #[inline(always)]
    pub fn items(self) -> &'a [P::Item] {
        &self.room[..self.len]
    }
    /// The number of vectors that hold the items.
    #[inline(always)]
    pub fn vectors(self) -> usize {
        self.len.div_ceil(P::LANES)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    /// The rest of the list after so many vectors.
    #[inline(always)]
    pub fn skip(self, vectors: usize) -> Self {
        Self { room: &self.room[vectors * P::LANES..], len: self.len - vectors * P::LANES }
    }

    /// A vector, with anything in the lanes past the end.
    #[inline(always)]
    pub fn unmasked(self, index: usize) -> P {
        P::load(&self.room[index * P::LANES..(index + 1) * P::LANES])
    }

    /// Fills a layer with the first vectors, as [`Reader::get`] gives them.
    #[inline(always)]
    pub fn copy_to(self, layer: &mut [P]) {
        for (vector, items) in layer.iter_mut().zip(self.room.chunks_exact(P::LANES)) {
            *vector = P::load(items);
        }
        if let Some(last) = layer.get_mut(self.len / P::LANES) {
            *last = self.get(self.len / P::LANES);
        }
    }

    /// A vector whose lanes past the end of the list repeat its first lane, so that all hold real items.
    #[inline(always)]
    pub fn get(self, index: usize) -> P {
        let (start, end) = (index * P::LANES, (index + 1) * P::LANES);
        let items = &self.room[start..end];
        if end <= self.len {
            return P::load(items);
        }
        P::select(first_lanes(self.len - start), &P::load(items), &P::splat(items[0]))
    }
}

//! A list that is written and read a vector at a time, and appends selected lanes without a branch.
//! Every stage that discards candidates stores its survivors in one.

use crate::arith::kernel::{Mask, Pack, first_lanes};

pub(crate) struct List<P: Pack> {
    /// The items, then at least one vector of padding, so that whole vectors fit at the end.
    buffer: Vec<P::Item>,
    len: usize,
}

impl<P: Pack> Default for List<P> {
    fn default() -> Self {
        Self { buffer: Vec::new(), len: 0 }
    }
}

impl<P: Pack> List<P> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn items(&self) -> &[P::Item] {
        &self.buffer[..self.len]
    }

    pub fn items_mut(&mut self) -> &mut [P::Item] {
        &mut self.buffer[..self.len]
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Appends `count` unspecified items, and returns them to be overwritten.
    #[inline(always)]
    pub fn extend(&mut self, count: usize) -> &mut [P::Item] {
        self.reserve(count);
        self.len += count;
        &mut self.buffer[self.len - count..self.len]
    }

    /// A writer with room for `vectors` more vectors.
    #[inline(always)]
    pub fn writer(&mut self, vectors: usize) -> Writer<'_, P> {
        self.reserve(vectors * P::LANES);
        Writer { buffer: &mut self.buffer, len: self.len, final_len: &mut self.len }
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_, P> {
        Reader { buffer: &self.buffer, len: self.len }
    }

    #[inline(always)]
    fn reserve(&mut self, count: usize) {
        if self.buffer.len() < self.len + count + P::LANES {
            self.grow(count);
        }
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.buffer.resize(self.len + self.len / 4 + count + P::LANES, P::BLANK);
    }
}

/// Appends to a [`List`], and updates its length when dropped. Like [`Reader`], it is small enough
/// to stay in registers.
pub(crate) struct Writer<'a, P: Pack> {
    buffer: &'a mut [P::Item],
    len: usize,
    final_len: &'a mut usize,
}

impl<P: Pack> Writer<'_, P> {
    /// Appends the lanes of `vector` that `mask` selects.
    #[inline(always)]
    pub fn push(&mut self, vector: &P, mask: Mask) {
        vector.store_only(mask, &mut self.buffer[self.len..self.len + P::LANES]);
        self.len += mask.count_ones() as usize;
    }

    #[inline(always)]
    pub fn push_all(&mut self, vector: &P) {
        vector.store(&mut self.buffer[self.len..self.len + P::LANES]);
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
    buffer: &'a [P::Item],
    len: usize,
}

impl<'a, P: Pack> Reader<'a, P> {
    #[inline(always)]
    pub fn items(self) -> &'a [P::Item] {
        &self.buffer[..self.len]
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

    #[inline(always)]
    pub fn skip(self, vectors: usize) -> Self {
        Self { buffer: &self.buffer[vectors * P::LANES..], len: self.len - vectors * P::LANES }
    }

    /// Lanes past the end of the list are unspecified.
    #[inline(always)]
    pub fn unmasked(self, index: usize) -> P {
        P::load(&self.buffer[index * P::LANES..(index + 1) * P::LANES])
    }

    /// Fills `layer` with the first vectors, padded as in [`Reader::get`].
    #[inline(always)]
    pub fn copy_to(self, layer: &mut [P]) {
        for (vector, items) in layer.iter_mut().zip(self.buffer.chunks_exact(P::LANES)) {
            *vector = P::load(items);
        }
        if let Some(last) = layer.get_mut(self.len / P::LANES) {
            *last = self.get(self.len / P::LANES);
        }
    }

    /// Lanes past the end of the list repeat the vector's first lane, so that all are valid.
    #[inline(always)]
    pub fn get(self, index: usize) -> P {
        let (start, end) = (index * P::LANES, (index + 1) * P::LANES);
        let items = &self.buffer[start..end];
        if end <= self.len {
            return P::load(items);
        }
        P::select(first_lanes(self.len - start), &P::load(items), &P::splat(items[0]))
    }
}

//! Lists of entries. A [`List`] stores untyped words, and this file restores their tag type.

use std::marker::PhantomData;

use super::{Entries, Entry, MAX_SLOTS, NonResidue, Tag};
use crate::arith::kernel::Ints;
use crate::arith::lanes::{List, ResidueVector, Selection, Small, Source};
use crate::arith::primes::candidates::{Candidates, Slot};

/// A list of entries that is read in vectors with as many lanes as `W`.
pub(crate) type EntryList<W, T = NonResidue> = List<Entries<Small<W>, T>>;

/// Replaces `list` by one entry for each candidate, in order. `non_residue` is their least
/// non-residue, if it is known and they all share it.
pub(crate) fn list<W: ResidueVector>(
    candidates: &Candidates,
    non_residue: Option<NonResidue>,
    list: &mut EntryList<W>,
) {
    assert!(candidates.len() <= MAX_SLOTS);
    let tag = non_residue.unwrap_or(NonResidue::UNKNOWN);
    list.clear();
    let words = list.extend(candidates.len()).iter_mut().zip(&candidates.offsets);
    W::enter(
        #[inline(always)]
        || {
            for (slot, (word, &offset)) in words.enumerate() {
                *word = Entry::new(offset, slot as Slot, tag).0;
            }
        },
    );
}

impl<I: Ints, T: Tag> List<Entries<I, T>> {
    #[inline(always)]
    pub fn as_entries(&self) -> EntrySlice<'_, T> {
        EntrySlice(self.items(), PhantomData)
    }

    /// Appends `count` places, all of which the caller must write.
    #[inline(always)]
    pub fn append_places(&mut self, count: usize) -> impl Iterator<Item = Place<'_, T>> {
        self.extend(count).iter_mut().map(|word| Place(word, PhantomData))
    }

    /// A stable sort.
    pub fn sort_entries_by_key(&mut self, key: impl Fn(Entry<T>) -> u32) {
        self.items_mut().sort_by_key(|&word| key(Entry::from_word(word)));
    }

    /// Keeps the entries that pass `test`, without SIMD.
    pub fn retain_entries(&mut self, test: impl Fn(Entry<T>) -> bool) {
        let (words, mut kept) = (self.items_mut(), 0);
        for index in 0..words.len() {
            words[kept] = words[index];
            kept += usize::from(test(Entry::from_word(words[index])));
        }
        self.truncate(kept);
    }
}

impl<I: Ints> List<Entries<I, NonResidue>> {
    pub fn has_non_residues(&self) -> bool {
        self.as_entries().iter().all(|entry| entry.tag() != NonResidue::UNKNOWN)
    }
}

/// A position in a list at which an entry is to be written.
pub(crate) struct Place<'a, T>(&'a mut u64, PhantomData<T>);

impl<T> Place<'_, T> {
    #[inline(always)]
    pub fn set(self, entry: Entry<T>) {
        *self.0 = entry.0;
    }
}

/// A slice of entries, for scalar code.
#[derive(Clone, Copy)]
pub(crate) struct EntrySlice<'a, T>(&'a [u64], PhantomData<T>);

impl<T: Tag> EntrySlice<'_, T> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Entry<T> {
        Entry::from_word(self.0[index])
    }

    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self(&self.0[count..], PhantomData)
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = Entry<T>> {
        self.0.iter().map(|&word| Entry::from_word(word))
    }

    #[inline(always)]
    pub fn chunks(self, len: usize) -> impl Iterator<Item = Self> {
        self.0.chunks(len).map(|words| Self(words, PhantomData))
    }

    /// See [`slice::partition_point`].
    pub fn partition_point(self, test: impl Fn(Entry<T>) -> bool) -> usize {
        self.0.partition_point(|&word| test(Entry::from_word(word)))
    }

    /// Calls `visit(position, slot)` for each entry. Entries are loaded eight at a time, so that a
    /// store in `visit`, whose address depends on the slot, does not delay the next load.
    #[inline(always)]
    pub fn for_each_slot(self, mut visit: impl FnMut(usize, usize)) {
        let (chunks, rest) = self.0.as_chunks::<8>();
        for (first, chunk) in (0..).step_by(8).zip(chunks) {
            for (i, word) in (*chunk).into_iter().enumerate() {
                visit(first + i, Entry::<T>::from_word(word).slot() as usize);
            }
        }
        for (index, &word) in (8 * chunks.len()..).zip(rest) {
            visit(index, Entry::<T>::from_word(word).slot() as usize);
        }
    }
}

/// Parallel lists of entries and of one residue modulo each.
pub(crate) struct EntriesWithValues<W: ResidueVector, T: Tag> {
    pub entries: EntryList<W, T>,
    pub values: List<W>,
}

impl<W: ResidueVector, T: Tag> Default for EntriesWithValues<W, T> {
    fn default() -> Self {
        Self { entries: List::default(), values: List::default() }
    }
}

impl<W: ResidueVector, T: Tag> EntriesWithValues<W, T> {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.entries.clear();
        self.values.clear();
    }

    /// Appends the selected lanes of a tile.
    #[inline(always)]
    pub fn append(
        &mut self,
        selection: &Selection,
        entries: impl Source<Entries<Small<W>, T>>,
        values: impl Source<W>,
    ) {
        debug_assert_eq!(self.entries.len(), self.values.len());
        selection.pack_both((entries, values), &mut self.entries, &mut self.values);
    }
}

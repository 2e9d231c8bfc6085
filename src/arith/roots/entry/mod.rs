//! An *entry* packs a candidate for r into one word, so that a list of candidates can be compacted
//! with SIMD.
//!
//! | bits | field | meaning |
//! |---|---|---|
//! | 0 to 31 | offset | r minus the base of its batch of [`Candidates`] |
//! | 32 to 45 | slot | the index of r in that batch |
//! | 46 to 63 | tag | a small value that travels with r |
//!
//! Each stage has its own [`Tag`] type, which entries, vectors and lists carry as a parameter. So
//! one stage cannot misread the tag of another.
//!
//! [`Candidates`]: crate::arith::primes::candidates::Candidates

mod filters;
mod lists;

use std::marker::PhantomData;

use crate::arith::kernel::{Bits, Ints};
use crate::arith::primes::candidates::Slot;

pub(crate) use filters::{Period, SlotSet};
pub(crate) use lists::{EntriesWithValues, EntryList, EntrySlice, list};

const SLOT_SHIFT: u32 = u32::BITS;
const TAG_SHIFT: u32 = u64::BITS - TAG_BITS;
/// The largest number of candidates in a batch.
pub(crate) const MAX_SLOTS: usize = 1 << (TAG_SHIFT - SLOT_SHIFT);

#[derive(Clone, Copy)]
pub(crate) struct Entry<T>(u64, PhantomData<T>);

impl<T: Tag> Entry<T> {
    #[inline(always)]
    fn new(offset: u32, slot: Slot, tag: T) -> Self {
        debug_assert!((slot as usize) < MAX_SLOTS, "the slot overflows its field");
        Self::from_word(u64::from(offset) | u64::from(slot) << SLOT_SHIFT | tag_field(tag))
    }

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        Self(word, PhantomData)
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub fn slot(self) -> Slot {
        (self.0 >> SLOT_SHIFT) as Slot % MAX_SLOTS as Slot
    }

    #[inline(always)]
    pub fn tag(self) -> T {
        T::from_bits((self.0 >> TAG_SHIFT) as u32)
    }

    /// Replaces the tag.
    #[inline(always)]
    pub fn tagged<U: Tag>(self, tag: U) -> Entry<U> {
        Entry::new(self.offset(), self.slot(), tag)
    }
}

#[inline(always)]
fn tag_field(tag: impl Tag) -> u64 {
    debug_assert!(tag.to_bits() >> TAG_BITS == 0, "the tag overflows its field");
    u64::from(tag.to_bits()) << TAG_SHIFT
}

/// A vector of entries.
#[derive(Clone, Copy)]
pub(crate) struct Entries<I, T = NonResidue>(I, PhantomData<T>);

impl<I: Ints, T: Tag> Bits for Entries<I, T> {
    type Ints = I;

    #[inline(always)]
    fn from_bits(bits: I) -> Self {
        Self(bits, PhantomData)
    }

    #[inline(always)]
    fn to_bits(self) -> I {
        self.0
    }
}

impl<I: Ints, T: Tag> Entries<I, T> {
    #[inline(always)]
    pub fn offsets(self) -> I {
        self.0 & I::splat((1 << SLOT_SHIFT) - 1)
    }

    #[inline(always)]
    pub fn slots(self) -> I {
        (self.0 >> SLOT_SHIFT) & I::splat(MAX_SLOTS as u64 - 1)
    }

    /// Returns the tag of each lane, as [`Tag::to_bits`] encodes it.
    #[inline(always)]
    pub fn tags(self) -> I {
        self.0 >> TAG_SHIFT
    }

    /// Replaces the tag of every lane.
    #[inline(always)]
    pub fn tagged<U: Tag>(self, tag: U) -> Entries<I, U> {
        Entries::from_bits(self.0 & I::splat((1 << TAG_SHIFT) - 1) | I::splat(tag_field(tag)))
    }

    /// ORs `flag` into the tag of every lane.
    #[inline(always)]
    pub fn with_flag(self, flag: T) -> Self {
        Self::from_bits(self.0 | I::splat(tag_field(flag)))
    }
}

pub(crate) const TAG_BITS: u32 = 18;

/// A value that can be encoded in [`TAG_BITS`] bits.
pub(crate) trait Tag: Copy + Send + 'static {
    fn from_bits(bits: u32) -> Self;

    fn to_bits(self) -> u32;
}

/// The least quadratic non-residue modulo a prime r ≡ 1 (mod 4), or [`NonResidue::UNKNOWN`]. Any
/// other candidate needs no non-residue, and is given an arbitrary small number above 1.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct NonResidue(pub u32);

impl NonResidue {
    /// Not yet computed.
    pub const UNKNOWN: Self = Self(0);
}

impl Tag for NonResidue {
    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn to_bits(self) -> u32 {
        self.0
    }
}

/// The exponent s in r − 1 = 2^s·m, where m is odd.
#[derive(Clone, Copy)]
pub(crate) struct TwoAdicity(pub u32);

impl Tag for TwoAdicity {
    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn to_bits(self) -> u32 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::kernel::{Pack, PlainInts};

    #[test]
    fn the_fields_keep_their_extreme_values_apart() {
        for offset in [0, u32::MAX] {
            for slot in [0, MAX_SLOTS as Slot - 1] {
                for tag in [0, (1 << TAG_BITS) - 1] {
                    let entry = Entry::new(offset, slot, NonResidue(5)).tagged(TwoAdicity(tag));
                    assert_eq!((entry.offset(), entry.slot(), entry.tag().0), (offset, slot, tag));

                    let vector = Entries::<PlainInts<1>, TwoAdicity>::splat(entry.0);
                    let fields = [vector.offsets(), vector.slots(), vector.tags()];
                    assert_eq!(fields.map(|field| field.to_array()[0] as u32), [offset, slot, tag]);
                    let retagged = vector.tagged(NonResidue(5)).to_bits().to_array()[0];
                    assert_eq!(retagged, Entry::new(offset, slot, NonResidue(5)).0);
                }
            }
        }
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "the tag overflows its field"]
    fn a_tag_that_does_not_fit_is_caught() {
        Entry::new(0, 0, NonResidue(1 << TAG_BITS));
    }
}

//! A candidate as the lanes carry it: its offset, its slot in its run, and a tag, in one integer.
//! So one instruction moves all three when a list is packed.

use num_bigint::BigUint;

use crate::arith::integer::residue;
use crate::arith::kernel::{Bits, Ints, Mask, Pack, ROUNDER, Reals};
use crate::arith::lanes::{List, ResidueVector, Selection, Small, Source};
use crate::arith::primes::candidates::{Candidates, Slot};

/// The most slots in a run.
pub(crate) const MAX_SLOTS: usize = 1 << 14;
const SLOT_SHIFT: u32 = 32;
const TAG_SHIFT: u32 = 46;

/// One entry. Its tag has 18 bits, whose meaning each list states.
#[derive(Clone, Copy)]
pub(crate) struct Entry(pub u64);

impl Entry {
    #[inline(always)]
    pub fn new(offset: u32, slot: Slot, tag: u32) -> Self {
        Self(u64::from(offset) | u64::from(slot) << SLOT_SHIFT | u64::from(tag) << TAG_SHIFT)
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
    pub fn tag(self) -> u32 {
        (self.0 >> TAG_SHIFT) as u32
    }

    #[inline(always)]
    pub fn tagged(self, tag: u32) -> Self {
        Self::new(self.offset(), self.slot(), tag)
    }
}

/// The entry of each candidate of a run, all with one tag.
pub(crate) fn list<W: ResidueVector>(candidates: &Candidates, tag: u32, list: &mut EntryList<W>) {
    assert!(candidates.len() <= MAX_SLOTS);
    list.clear();
    let entries = list.extend(candidates.len()).iter_mut().zip(&candidates.offsets);
    W::enter(
        #[inline(always)]
        || {
            for (slot, (entry, &offset)) in entries.enumerate() {
                *entry =
                    u64::from(offset) | (slot as u64) << SLOT_SHIFT | u64::from(tag) << TAG_SHIFT;
            }
        },
    );
}

/// Visits the position and the slot of each entry. Eight are read before any is visited, so that a
/// visit that stores by slot does not hold up the next read.
#[inline(always)]
pub(crate) fn for_each_slot(entries: &[u64], mut visit: impl FnMut(usize, usize)) {
    let (eights, rest) = entries.as_chunks::<8>();
    for (first, eight) in (0..).step_by(8).zip(eights) {
        for (i, entry) in (*eight).into_iter().enumerate() {
            visit(first + i, Entry(entry).slot() as usize);
        }
    }
    for (position, &entry) in (8 * eights.len()..).zip(rest) {
        visit(position, Entry(entry).slot() as usize);
    }
}

/// Some slots of a run, with a bit for each.
pub(crate) struct SlotSet(Vec<u64>);

impl SlotSet {
    /// The slots that some lists name. Each is first flagged in a byte of its own, since setting a bit
    /// would have to wait for the store of its neighbour.
    pub fn of(lists: &[&[u64]], slots: usize) -> Self {
        let mut flags = vec![0u8; (slots + 1).next_multiple_of(64)];
        for entries in lists {
            for_each_slot(entries, |_, slot| flags[slot] = 1);
        }
        let gathered =
            |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let word = |flags: &[u8]| {
            flags.as_chunks().0.iter().rev().fold(0, |word, eight| word << 8 | gathered(eight))
        };
        Self(flags.chunks_exact(64).map(word).collect())
    }

    #[inline(always)]
    pub fn contain<I: Ints>(&self, entries: Entries<I>) -> Mask {
        entries.slots().are_in(&self.0)
    }
}

/// A vector of entries.
#[derive(Clone, Copy)]
pub(crate) struct Entries<I>(I);

pub(crate) type EntryList<W> = List<Entries<Small<W>>>;

/// Some candidates with a residue modulo each, in two lists that run side by side.
pub(crate) struct EntriesWithValues<W: ResidueVector> {
    pub entries: EntryList<W>,
    pub values: List<W>,
}

impl<W: ResidueVector> Default for EntriesWithValues<W> {
    fn default() -> Self {
        Self { entries: List::default(), values: List::default() }
    }
}

impl<W: ResidueVector> EntriesWithValues<W> {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.values.clear();
    }

    /// Appends the selected lanes of a tile.
    #[inline(always)]
    pub fn append(
        &mut self,
        selection: &Selection,
        entries: impl Source<Entries<Small<W>>>,
        values: impl Source<W>,
    ) {
        selection.pack_both((entries, values), &mut self.entries, &mut self.values);
    }
}

impl<I: Ints> Bits for Entries<I> {
    type Ints = I;

    #[inline(always)]
    fn from_bits(bits: I) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn to_bits(self) -> I {
        self.0
    }
}

impl<I: Ints> Entries<I> {
    #[inline(always)]
    pub fn offsets(self) -> I {
        self.0 & I::splat((1 << SLOT_SHIFT) - 1)
    }

    #[inline(always)]
    pub fn slots(self) -> I {
        (self.0 >> SLOT_SHIFT) & I::splat(MAX_SLOTS as u64 - 1)
    }

    #[inline(always)]
    pub fn tags(self) -> I {
        self.0 >> TAG_SHIFT
    }

    #[inline(always)]
    pub fn tagged(self, tag: u32) -> Self {
        self.with_tags(I::splat(tag.into()))
    }

    #[inline(always)]
    pub fn with_tags(self, tags: I) -> Self {
        Self(self.0 & I::splat((1 << TAG_SHIFT) - 1) | tags << TAG_SHIFT)
    }
}

/// The candidates of one run modulo a number below 2^31.
#[derive(Clone, Copy)]
pub(crate) struct Period {
    length: f64,
    /// The residue of the run's base.
    phase: u64,
}

impl Period {
    pub fn new(base: &BigUint, length: u64) -> Self {
        Self { length: length as f64, phase: residue(base, length) }
    }

    /// The lanes ≡ 1, for a length above 1. The quotient errs by far less than 1/2.
    #[inline(always)]
    pub fn is_one<W: ResidueVector>(self, entries: Entries<Small<W>>) -> Mask {
        let (of, below) = (W::Reals::of, Small::<W>::splat(self.phase.wrapping_sub(1)));
        let n = W::Reals::from_integers(entries.offsets() + below);
        ((n * of(1.0 / self.length) + of(ROUNDER) - of(ROUNDER)) * of(self.length)).equals(n)
    }

    #[inline(always)]
    pub fn residues<W: ResidueVector>(self, entries: Entries<Small<W>>) -> W::Reals {
        W::Reals::from_integers(entries.offsets() + Small::<W>::splat(self.phase))
            .modulo(self.length)
    }
}

//! A subset of a batch of candidates, as a bit set that SIMD code can query.

use super::{Entries, EntrySlice, Tag};
use crate::arith::kernel::{Ints, Mask};

/// One bit for each slot.
pub(crate) struct SlotSet(Vec<u64>);

impl SlotSet {
    /// The union of `lists`, which all come from one batch of `run_length` candidates.
    pub fn of<T: Tag>(lists: &[EntrySlice<T>], run_length: usize) -> Self {
        // Flag bytes first: setting a bit would have to wait for the previous store to its word.
        let mut flags = vec![0u8; (run_length + 1).next_multiple_of(64)];
        for entries in lists {
            entries.for_each_slot(|_, slot| flags[slot] = 1);
        }
        // The multiplication moves the lowest bit of byte i to bit 56 + i.
        let to_byte =
            |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let to_word = |flags: &[u8]| {
            flags.as_chunks().0.iter().rev().fold(0, |word, flags| word << 8 | to_byte(flags))
        };
        Self(flags.chunks_exact(64).map(to_word).collect())
    }

    #[inline(always)]
    pub fn contains<I: Ints>(&self, entries: Entries<I, impl Tag>) -> Mask {
        entries.slots().are_in(&self.0)
    }
}

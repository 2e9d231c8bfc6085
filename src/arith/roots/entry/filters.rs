//! Selecting entries, in vectors: by their r modulo a period, or by their slot.

use num_bigint::BigUint;

use super::{Entries, EntrySlice, Tag};
use crate::arith::integer::residue;
use crate::arith::kernel::{Ints, Mask, Pack, ROUNDER, Reals};
use crate::arith::lanes::{ResidueVector, Small};

/// A modulus below 2^31: the period of some condition on r, such as r ≡ 1 (mod k).
#[derive(Clone, Copy)]
pub(crate) struct Period {
    modulus: f64,
    base_residue: u64,
}

impl Period {
    pub fn new(base: &BigUint, modulus: u64) -> Self {
        Self { modulus: modulus as f64, base_residue: residue(base, modulus) }
    }

    /// The lanes where r ≡ 1 (mod `modulus`). The computed (r − 1)/modulus has an error far below
    /// 1/2, so it rounds to the true quotient whenever the division is exact.
    #[inline(always)]
    pub fn is_one<W: ResidueVector>(self, entries: Entries<Small<W>, impl Tag>) -> Mask {
        let of = W::Reals::of;
        let base_minus_one = Small::<W>::splat(self.base_residue.wrapping_sub(1));
        let n = W::Reals::from_integers(entries.offsets() + base_minus_one);
        ((n * of(1.0 / self.modulus) + of(ROUNDER) - of(ROUNDER)) * of(self.modulus)).equals(n)
    }

    /// The least non-negative residue of each lane's r.
    #[inline(always)]
    pub fn residues<W: ResidueVector>(self, entries: Entries<Small<W>, impl Tag>) -> W::Reals {
        W::Reals::from_integers(entries.offsets() + Small::<W>::splat(self.base_residue))
            .modulo(self.modulus)
    }
}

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

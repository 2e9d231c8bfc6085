//! The pairs of a root of unity g and a D that `screen` passes to `least_lifts`.

use std::hint::select_unpredictable;

use super::setting::{COLUMNS, Row};
use crate::arith::kernel::{Ints, Reals};
use crate::arith::lanes::{Float, List};
use crate::arith::roots::entry::{Entries, EntryList, TAG_BITS, Tag};
use crate::search::sweep::roots::{Sign, WalkIndex};

/// Three parallel lists.
pub(super) struct Pairs<V: Reals> {
    /// Each pair stands for both g and −g, and its tag has [`Sign::Plus`].
    pub entries: EntryList<Float<V>, PairTag>,
    pub g: List<Float<V>>,
    /// The distance of w = 1/(2√−D) mod r, as the bits of a double.
    pub f: List<V::Ints>,
}

impl<V: Reals> Pairs<V> {
    pub fn new() -> Self {
        Self { entries: List::default(), g: List::default(), f: List::default() }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.g.clear();
        self.f.clear();
    }
}

/// Identifies the D and the root of a pair, or of a lift made from one.
///
/// | bits | field |
/// |---|---|
/// | 0 to 2 | the column of D |
/// | 3 | set if the root is −g, and clear if it is g |
/// | 4 to 17 | the index of the walk that found g |
#[derive(Clone, Copy)]
pub(super) struct PairTag(u32);

const SIGN_SHIFT: u32 = COLUMNS.ilog2();
const WALK_SHIFT: u32 = SIGN_SHIFT + 1;
const _: () = assert!(COLUMNS.is_power_of_two() && WALK_SHIFT + WalkIndex::BITS <= TAG_BITS);

impl PairTag {
    /// The flag that turns the tag for g into the tag for −g.
    pub const MINUS: Self = Self(1 << SIGN_SHIFT);

    /// The tag for g, not −g.
    #[inline(always)]
    pub fn new(walk: WalkIndex, column: usize) -> Self {
        debug_assert!(column < COLUMNS);
        Self(walk.to_bits() << WALK_SHIFT | column as u32)
    }

    #[inline(always)]
    pub fn column(self) -> usize {
        self.0 as usize % COLUMNS
    }

    #[inline(always)]
    pub fn sign(self) -> Sign {
        select_unpredictable(self.0 & Self::MINUS.0 == 0, Sign::Plus, Sign::Minus)
    }

    #[inline(always)]
    pub fn walk(self) -> WalkIndex {
        WalkIndex::from_bits(self.0 >> WALK_SHIFT)
    }

    /// The value in `row` for each lane's D.
    #[inline(always)]
    pub fn look_up<V: Reals>(entries: Entries<V::Ints, Self>, row: &Row) -> V {
        // `pick` reads only the low three bits of an index, which are the column, so the tags need
        // no masking.
        V::from_bits(entries.tags().pick(&row.0))
    }
}

impl Tag for PairTag {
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

    #[test]
    fn a_tag_gives_back_its_three_fields() {
        for walk in [0, 1, (1 << WalkIndex::BITS) - 1].map(WalkIndex::new) {
            for column in 0..COLUMNS {
                let plus = PairTag::new(walk, column);
                let minus = PairTag(plus.0 | PairTag::MINUS.0);
                for (tag, sign) in [(plus, Sign::Plus), (minus, Sign::Minus)] {
                    assert_eq!((tag.walk(), tag.column(), tag.sign()), (walk, column, sign));
                }
            }
        }
    }
}

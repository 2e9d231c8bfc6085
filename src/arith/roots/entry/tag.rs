//! The tags of entries. `search::sweep` defines two more, `PairTag` and `WalkIndex`.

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

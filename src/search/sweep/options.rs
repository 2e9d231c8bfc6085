//! What the sweep is asked for.

use num_bigint::BigUint;

use crate::params::Range;

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub extent: Extent,
    /// Keep only the triples whose field F_(q^k) is pairing-friendly.
    pub friendly_field: bool,
    /// Show the collector no composite among the primes, and tell it where each −D is a square.
    pub exact_primes: bool,
    /// About how many integers will be swept, if that is fewer than the range has.
    pub expected_width: Option<u64>,
}

/// Which triples of a block are found, and in what order.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Extent {
    /// All of them, in whatever order is fastest.
    #[default]
    Unordered,
    /// All of them, by r, k, D, t and u.
    Ordered,
    /// Only a few of each r, by ascending r.
    Few(Wanted),
}

/// The triples wanted of each r.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Wanted {
    pub count: u64,
    pub size: Size,
    /// 2^this divides q − 1. It is at least 1.
    pub q_twos: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Size {
    /// The least q of at least so many bits, ascending. Ties are by k, D and t.
    AtLeast(u64),
    /// Some q of exactly so many bits, in no order.
    Drawn { bits: u64, seed: u64 },
}

/// The r that a thread takes at once.
pub(crate) struct Block {
    pub(super) range: Range,
    /// Whether the range is one r that is known to pass step 1.
    pub(super) is_given: bool,
    /// The lesser prime of such an r, if it is composite and that is known.
    pub(super) factor: Option<BigUint>,
}

impl Block {
    pub fn given(r: BigUint, factor: Option<BigUint>) -> Self {
        Self {
            range: Range::new(r.clone(), r).expect("r is within the limit"),
            is_given: true,
            factor,
        }
    }
}

impl From<Range> for Block {
    fn from(range: Range) -> Self {
        Self { range, is_given: false, factor: None }
    }
}

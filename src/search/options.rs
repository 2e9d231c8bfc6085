//! What a sweep is asked to do: its kind of job, its options and its blocks.

use num_bigint::BigUint;

use super::{Job, Moduli, cost::Route};
use crate::params::{EmbeddingDegree, Range};

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub extent: Extent,
    /// Keep only the triples whose field F_(q^k) is pairing-friendly.
    pub friendly_field: bool,
    /// Remove every composite candidate, and report for each D the primes modulo which −D is a
    /// square. The prediction E is a sum over exactly those primes.
    pub exact_primes: bool,
    /// An estimate of how many integers will be swept, if the sweep is expected to stop early.
    pub expected_width: Option<u64>,
    /// Overrides the choice of the cost model.
    pub route: Option<Route>,
}

/// Which triples of a block are found, and in what order.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Extent {
    /// All the triples, in whatever order is fastest.
    #[default]
    Unordered,
    /// All the triples, sorted by r, k, D, t and u.
    Ordered,
    /// Only a few triples for each r, by ascending r.
    Few(Wanted),
}

/// The triples that are wanted for each r.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Wanted {
    pub count: u64,
    pub size: Size,
    /// 2^`q_twos` must divide q − 1. At least 1.
    pub q_twos: u32,
}

/// The condition on the bit length of q.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Size {
    /// The smallest q that have at least this many bits, in ascending order. Ties are broken by k,
    /// D and t.
    AtLeast(u64),
    /// Random q that have exactly this many bits, in no particular order.
    Drawn { bits: u64, seed: u64 },
}

/// A range of r that one thread sweeps as a unit.
pub(crate) struct Block {
    pub(super) range: Range,
    /// Whether the range is a single r that is known to suit k and D, and so needs no sieve.
    pub(super) is_given: bool,
    /// The smaller prime factor of that single r, if r is composite and its factors are known.
    pub(super) factor: Option<BigUint>,
}

impl Block {
    /// The block of a single r that is known to suit k and D.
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum JobKind {
    /// k = 1, with r prime or composite. No root of unity or square root is needed, so −D need not
    /// be a square modulo r.
    DegreeOne,
    /// k ≥ 2, with r prime.
    PrimeR,
    /// k ≥ 2, with r a product of two primes.
    CompositeR,
}

impl JobKind {
    pub fn of(job: &Job) -> Self {
        match (&job.degrees[..], job.moduli) {
            ([EmbeddingDegree::ONE], _) => Self::DegreeOne,
            (_, Moduli::Primes) => Self::PrimeR,
            (_, Moduli::Composites) => Self::CompositeR,
        }
    }
}

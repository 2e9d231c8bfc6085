//! What the sweep is asked for, and what it hands to a collector.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use crate::arith::integer::Int;
use crate::arith::primes::candidates::Candidates;
use crate::params::Range;
use crate::search::{Job, Triple};

/// The order in which the triples of a block are found.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Order {
    #[default]
    Any,
    /// By r, k, D, t and u.
    Trace,
    /// By r, and only a few for each.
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
    /// If the range is one r that needs no step 1, its lesser prime if it has a known one.
    pub(super) given: Option<Option<BigUint>>,
}

impl Block {
    pub fn given(r: BigUint, factor: Option<BigUint>) -> Self {
        Self {
            range: Range::new(r.clone(), r).expect("r is within the limit"),
            given: Some(factor),
        }
    }
}

impl From<Range> for Block {
    fn from(range: Range) -> Self {
        Self { range, given: None }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub order: Order,
    /// Keep only the triples whose field F_(q^k) is pairing-friendly.
    pub friendly_field: bool,
    /// Show the collector no composite among the primes, and tell it where each −D is a square.
    pub exact_primes: bool,
    /// About how many integers will be swept, if that is fewer than the range has.
    pub expected_width: Option<u64>,
    /// Keep only the triples that pass this test.
    pub accepts: Option<fn(&Triple) -> bool>,
}

/// A run of candidates for r.
pub(crate) struct Run {
    pub candidates: Candidates,
    /// For each D, whether −D is a non-zero square modulo each candidate, or both its primes. It
    /// is empty if the sieve has left only those where it is, and may be unless the primes are exact.
    pub splits: Vec<Vec<bool>>,
}

impl Run {
    /// Those that go on to step 2.
    pub(super) fn into_candidates(self) -> Candidates {
        match &self.splits[..] {
            [splits] if self.candidates.factors.is_empty() => self.candidates.select(splits),
            _ => self.candidates,
        }
    }
}

/// A triple, with the positions in the job of its k, its D and the least ρ that admits it.
pub(crate) struct Found<'a, T> {
    pub degree: usize,
    pub discriminant: usize,
    pub rho: usize,
    pub r: &'a T,
    pub t: &'a T,
    pub q: &'a T,
    /// The lesser prime of a composite r.
    pub factor: Option<&'a BigUint>,
}

impl<T: Int> Found<'_, T> {
    pub fn to_triple(&self, job: &Job) -> Triple {
        let (k, d) = (job.degrees[self.degree], job.discriminants[self.discriminant]);
        let (t, q) = (self.t.clone(), self.q.clone());
        let u = ((q * T::from(4) - t.clone() * t.clone()) / T::from(d.get() as i64)).sqrt();
        Triple {
            k,
            d,
            r: self.r.to_big(),
            t: t.into(),
            u: u.to_big(),
            q: self.q.to_big(),
            factor: self.factor.cloned(),
        }
    }
}

pub(crate) trait Collector {
    fn primes(&mut self, _run: &Run) {}

    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()>;
}

//! What the sweep hands out, and the trait of whatever takes it.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use crate::arith::{integer::Int, primes::candidates::Candidates};
use crate::search::{Job, Triple};

/// A tally, or a list.
pub(crate) trait Collector {
    fn primes(&mut self, _run: &Run) {}

    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()>;
}

/// A run of candidates for r.
pub(crate) struct Run {
    pub candidates: Candidates,
    /// For each D, whether −D is a non-zero square modulo each candidate, or modulo both its primes.
    /// It is empty if the sieve has left only such candidates. It may also be empty if the options did
    /// not ask for exact primes.
    pub splits: Vec<Vec<bool>>,
}

impl Run {
    /// The candidates that go on to step 2.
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
        let d_u_squared = self.q.clone() * T::of(4) - self.t.clone() * self.t.clone();
        let u = (d_u_squared / T::of(d.get() as i64)).sqrt();
        Triple {
            k,
            d,
            r: self.r.to_big(),
            t: self.t.to_signed_big(),
            u: u.to_big(),
            q: self.q.to_big(),
            factor: self.factor.cloned(),
        }
    }
}

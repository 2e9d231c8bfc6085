//! The results of the sweep, and the trait for receiving them.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use crate::arith::{integer::Int, primes::candidates::Candidates};
use crate::params::Discriminant;
use crate::search::{Job, Triple};

/// Counts or lists the results of the sweep.
pub(crate) trait Collector {
    /// Receives each run, before any of its triples.
    fn primes(&mut self, _run: &Run) {}

    /// Receives each triple. Returning `Break` stops the sweep of the block.
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()>;
}

/// An ascending batch of candidates.
pub(crate) struct Run {
    pub candidates: Candidates,
    /// For each D and each candidate, whether −D is a non-zero square modulo its every prime
    /// factor. Empty if the sieve has already removed the candidates that fail, and possibly if
    /// [`Options::exact_primes`](super::Options::exact_primes) is not set.
    pub splits: Vec<Vec<bool>>,
}

impl Run {
    /// The candidates for step 2. With a single D, drops the primes that `splits` rules out.
    pub(super) fn into_candidates(self) -> Candidates {
        match &self.splits[..] {
            [splits] if self.candidates.factors.is_empty() => self.candidates.select(splits),
            _ => self.candidates,
        }
    }
}

/// A triple. `degree`, `discriminant` and `rho` are indices in the job's lists: of its k, of its D,
/// and of the least ρ for which q ≤ r^ρ.
pub(crate) struct Found<'a, T> {
    pub degree: usize,
    pub discriminant: usize,
    pub rho: usize,
    /// The D itself, or `ALL` in a count that does not need it.
    pub d: Discriminant,
    pub r: &'a T,
    pub t: &'a T,
    pub q: &'a T,
    /// The smaller prime factor of r, if r is composite.
    pub factor: Option<&'a BigUint>,
}

impl<T: Int> Found<'_, T> {
    pub fn to_triple(&self, job: &Job) -> Triple {
        let (k, d) = (job.degrees[self.degree], self.d);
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

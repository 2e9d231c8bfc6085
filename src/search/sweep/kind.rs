//! The three kinds of job, which differ in how they find r, the roots of unity and √−D (steps 1 to
//! 3).

use crate::params::EmbeddingDegree;
use crate::search::{Job, Moduli};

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

//! The state that all the blocks (intervals of r) of a job share.

use super::{buffer_pool::BufferPool, options::Options, primes::Primes, roots::Walk};
use crate::arith::kernel::Kernel;
use crate::search::{Job, Triple, blocks::Plan};

/// An extra condition on a triple. It is evaluated only for triples that pass every other test.
pub(crate) type TripleTest<'a> = dyn Fn(&Triple) -> bool + Send + Sync + 'a;

pub(crate) struct Sweep<'a> {
    pub job: &'a Job,
    pub options: Options,
    pub(super) test: Option<&'a TripleTest<'a>>,
    pub(super) kernel: Kernel,
    pub(super) primes: Primes,
    pub(super) walks: Vec<Walk>,
    pub(super) buffers: BufferPool,
}

impl<'a> Sweep<'a> {
    pub fn new(
        job: &'a Job,
        plan: &Plan,
        options: Options,
        test: Option<&'a TripleTest<'a>>,
        kernel: Kernel,
    ) -> Self {
        let primes = Primes::new(job, plan, options, kernel);
        Self {
            job,
            options,
            test,
            kernel,
            primes,
            walks: Walk::all(&job.degrees),
            buffers: BufferPool::default(),
        }
    }
}

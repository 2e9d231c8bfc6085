//! The state that all the blocks of a job share.

use super::options::{Extent, Options};
use super::{buffer_pool::BufferPool, cofactors::Pairs, primes::Primes, roots::Walk};
use crate::arith::kernel::Kernel;
use crate::search::cost::{Cost, Route};
use crate::search::{Job, Triple, blocks::Plan};

/// An extra condition on a triple. It is evaluated only for triples that pass every other test.
pub(crate) type TripleTest<'a> = dyn Fn(&Triple) -> bool + Send + Sync + 'a;

pub(crate) struct Sweep<'a> {
    pub job: &'a Job,
    pub options: Options,
    pub(super) test: Option<&'a TripleTest<'a>>,
    pub(super) kernel: Kernel,
    pub(super) route: Route,
    pub(super) pairs: Vec<Pairs>,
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
        let route = options.route.unwrap_or_else(|| match options.extent {
            Extent::Few(_) => Route::Discriminants,
            _ => Cost::cheapest(job, options.exact_primes).route,
        });
        // The routes that find D last sieve r without regard to D, unless `exact_primes` is set.
        let primes = match route == Route::Discriminants || options.exact_primes {
            true => Primes::new(job, plan, options, kernel),
            false => Primes::new(&job.without_discriminants(), plan, options, kernel),
        };
        Self {
            job,
            options,
            test,
            kernel,
            route,
            pairs: if route == Route::Pairs { Pairs::all(job) } else { Vec::new() },
            primes,
            walks: Walk::all(&job.degrees),
            buffers: BufferPool::default(),
        }
    }
}

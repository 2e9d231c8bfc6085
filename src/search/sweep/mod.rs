//! Runs the five steps of the Cocks-Pinch method on one block of r, for a whole grid of (k, D, ρ).
//! Each step has a folder, and docs/algorithm.md has a glossary.

mod accept;
mod buffer_pool;
mod classes;
mod cofactors;
mod collector;
mod filter;
mod lifts;
mod parity;
mod primes;
mod roots;

use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};

pub(crate) use super::options::{Block, Extent, Options, Size, Wanted};
pub(crate) use collector::{Collector, Found, Run};

use super::cost::{Cost, Route};
use super::frozen::blocks::MAX_TERMS;
use super::options::JobKind;
use super::tuning::{self, ENOUGH_CLASSES};
use super::{Job, Triple, blocks::Plan};
use crate::arith::fixed::I640;
use crate::arith::integer::{self, Int};
use crate::arith::kernel::Kernel;
use crate::params::Range;
use crate::runner::Stop;
use lifts::{AllLifts, FewLifts, Lifter};
use {accept::Acceptor, buffer_pool::BufferPool, cofactors::Pairs, primes::Primes, roots::Walk};

/// The largest bit length of r and of r^ρ for each fixed-width integer type. Each limit is a few
/// bits below the type's width, because intermediate values reach 20·q and 8r.
const I64_BITS: f64 = 56.0;
const I128_BITS: f64 = 120.0;
const I640_BITS: f64 = 632.0;

/// An extra condition on a triple. It is evaluated only for triples that pass every other test.
pub(crate) type TripleTest<'a> = dyn Fn(&Triple) -> bool + Send + Sync + 'a;

/// The state that all the blocks of a job share.
pub(crate) struct Sweep<'a> {
    pub job: &'a Job,
    pub options: Options,
    test: Option<&'a TripleTest<'a>>,
    kernel: Kernel,
    route: Route,
    pairs: Vec<Pairs>,
    primes: Primes,
    walks: Vec<Walk>,
    buffers: BufferPool,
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

    pub fn block(
        &self,
        block: &Block,
        collector: &mut impl Collector,
        stop: &Stop,
    ) -> ControlFlow<()> {
        if self.job.is_classical() && self.route == Route::Discriminants {
            return self.piece(block, collector, stop);
        }
        let mut rest = Some(block.range.clone());
        while let Some(range) = rest {
            let end = self.end_of_piece(&range);
            let piece = range.clipped(range.start(), &end).expect("it keeps its start");
            self.piece(&piece.into(), collector, stop)?;
            rest = range.clipped(&(end + 1u8), range.end());
        }
        ControlFlow::Continue(())
    }

    /// A *piece* of a block fits in memory, and is short enough that the bound on the cofactor is
    /// close to a bound q ≤ r^ρ with a single ρ.
    fn end_of_piece(&self, range: &Range) -> BigUint {
        let start = range.start();
        let end = match self.route {
            Route::Pairs => cofactors::end_of_piece(self.job, range),
            _ => start + (MAX_TERMS * u64::from(self.job.progression()) - 1),
        };
        if self.job.max_cofactor.is_some() { end.min(start + (start >> 3u8)) } else { end }
    }

    /// Sweeps with t, u and q in the narrowest integers that hold them.
    fn piece(&self, block: &Block, collector: &mut impl Collector, stop: &Stop) -> ControlFlow<()> {
        let (range, rho) = (&block.range, self.job.reach(block.range.start()));
        let bits = rho.to_f64().max(1.0) * integer::ln(range.end()) / LN_2;
        if self.route != Route::Discriminants {
            return match bits {
                ..I64_BITS => self.by_cofactors::<i64>(block, collector, stop),
                ..I128_BITS => self.by_cofactors::<i128>(block, collector, stop),
                _ => self.by_cofactors::<BigInt>(block, collector, stop),
            };
        }
        match (self.options.extent, bits) {
            (Extent::Few(wanted), _) => {
                self.five_steps(block, &mut FewLifts::new(self, wanted, stop), collector, stop)
            }
            (_, ..I64_BITS) => {
                self.five_steps::<i64>(block, &mut AllLifts::new(self, rho, stop), collector, stop)
            }
            (_, ..I128_BITS) => {
                self.five_steps::<i128>(block, &mut AllLifts::new(self, rho, stop), collector, stop)
            }
            (_, ..I640_BITS) => {
                self.five_steps::<I640>(block, &mut AllLifts::new(self, rho, stop), collector, stop)
            }
            _ => self.five_steps::<BigInt>(
                block,
                &mut AllLifts::new(self, rho, stop),
                collector,
                stop,
            ),
        }
    }

    fn five_steps<T: Int>(
        &self,
        block: &Block,
        lifter: &mut dyn Lifter<T>,
        collector: &mut impl Collector,
        stop: &Stop,
    ) -> ControlFlow<()> {
        let mut finder = classes::finder::<T>(self, &block.range);
        let mut acceptor = Acceptor::new(self);
        // To list triples in order of r, step 4 needs the classes of every D at once.
        let enough_classes =
            if self.options.extent == Extent::Unordered { ENOUGH_CLASSES } else { usize::MAX };

        // 1. The primes r ≡ 1 (mod k), a batch at a time.
        let run_length = tuning::run_length(self.job, self.options, &block.range);
        self.primes.for_each_run::<T>(block, run_length, stop, &mut |run| {
            collector.primes(&run);
            let primes = &run.into_candidates();

            // 2. The primitive k-th roots of unity g mod r.
            let mut roots = finder.find_roots_of_unity(primes);

            let mut discriminants = 0..self.job.discriminants.len();
            while !discriminants.is_empty() {
                // 3. Where −D is a square, the classes t ≡ g + 1 and u ≡ (g − 1)/√−D.
                let classes = roots.find_classes(&mut discriminants, enough_classes);

                // 4. Their lifts to integers t and u, with q = (t² + D·u²)/4.
                lifter.for_each_batch(primes, classes, &mut |lifts| {
                    // 5. The lifts for which q is a prime, q ∤ t and q ≤ r^ρ.
                    acceptor.keep_triples(primes, lifts, &mut |found| collector.triple(found))
                })?;
            }
            ControlFlow::Continue(())
        })
    }
}

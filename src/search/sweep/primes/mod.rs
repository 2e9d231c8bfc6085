//! Step 1: finds the candidates for r, and hands them on in *runs*, which are ascending batches of
//! some thousands.
//!
//! The candidates are the terms of the progression r ≡ 1 (mod m) that survive a sieve, where m is
//! common to every k of the job. For large r the sieve stops short of √r, so a candidate may be
//! composite.

mod split_test;
mod wheel;

use std::ops::ControlFlow;

use super::collector::Run;
use super::{Block, Options};
use crate::arith::primes::{
    Tester, candidates::Candidates, composites::CompositeSieve, sieve::Sieve,
};
use crate::arith::roots::sqrt::Splitting;
use crate::arith::{integer::Int, kernel::Kernel, quadratic::Character};
use crate::runner::Stop;
use crate::search::tuning::SieveSettings;
use crate::search::{Job, Moduli, blocks::Plan};
use split_test::SplitTest;

/// The sieves that produce the candidates.
enum Source {
    /// Two ways to sieve a block, each of which finds all its primes.
    Primes {
        /// A sieve of the whole progression, which gives the candidates in ascending order.
        in_order: Vec<Sieve>,
        /// One sieve for each spoke. Empty if a wheel would not save time.
        by_wheel: Vec<Sieve>,
        wheel_modulus: u32,
    },
    Composites(CompositeSieve),
}

/// When a candidate is tested, if the sieve has not proved it prime.
#[derive(Clone, Copy)]
enum PrimalityTest {
    /// Before the collector sees its run.
    InStepOne,
    /// Only when a later step needs the answer, which for most candidates is never.
    OnDemand,
}

/// Step 1 for one job. All the threads share it.
pub(super) struct Primes {
    source: Source,
    primality_test: PrimalityTest,
    split_test: SplitTest,
    kernel: Kernel,
    /// The quadratic character of each D.
    pub characters: Vec<Character>,
}

impl Primes {
    pub fn new(job: &Job, plan: &Plan, options: Options, kernel: Kernel) -> Self {
        let SieveSettings { sieve_bound, longest_table, longest_pattern, wheel_modulus } =
            SieveSettings::of(job, plan.width, options);
        let characters: Vec<_> =
            job.discriminants.iter().map(|&d| Character::new(d, longest_table)).collect();
        let split_test = SplitTest::choose(job, options, &characters, longest_pattern);
        let primality_test =
            if options.exact_primes { PrimalityTest::InStepOne } else { PrimalityTest::OnDemand };

        let m = job.progression();
        let sieved_character = (split_test == SplitTest::InSieve).then(|| &characters[0]);
        let sieves = |modulus| {
            let spokes = wheel::spokes(m, modulus, sieved_character);
            Vec::from_iter(
                spokes.map(|terms| Sieve::new(terms, job.range.start(), sieve_bound, kernel)),
            )
        };
        let source = match job.moduli {
            Moduli::Composites => Source::Composites(CompositeSieve::new(m, sieve_bound, kernel)),
            Moduli::Primes => Source::Primes {
                in_order: sieves(m),
                by_wheel: if wheel_modulus > m { sieves(wheel_modulus) } else { Vec::new() },
                wheel_modulus,
            },
        };
        Self { source, primality_test, split_test, kernel, characters }
    }

    /// Calls `visit` on each non-empty run of a block. `T` must hold r.
    pub fn for_each_run<T: Int>(
        &self,
        block: &Block,
        run_length: usize,
        stop: &Stop,
        visit: &mut dyn FnMut(Run) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut tester = Tester::new(self.kernel);
        let on_run = &mut |candidates: Candidates| {
            stop.check()?;
            let candidates = match self.primality_test {
                PrimalityTest::InStepOne => candidates.tested::<T>(&mut tester),
                PrimalityTest::OnDemand => candidates,
            };
            if candidates.len() == 0 {
                return ControlFlow::Continue(());
            }
            visit(Run { splits: self.splits_for_each_d(&candidates), candidates })
        };
        if block.is_given {
            let mut r = Candidates::new(block.range.start().clone(), vec![0], true);
            r.factors.extend(block.factor.clone());
            return on_run(r);
        }
        let range = &block.range.to_inclusive();
        match &self.source {
            Source::Primes { in_order, by_wheel, wheel_modulus } => {
                // A wheel omits the primes that divide its modulus, so the block must lie above it.
                let uses_wheel = !by_wheel.is_empty() && *range.start() > (*wheel_modulus).into();
                let sieves = if uses_wheel { by_wheel } else { in_order };
                sieves.iter().try_for_each(|sieve| sieve.for_each_run(range, run_length, on_run))
            }
            Source::Composites(sieve) => sieve.for_each_run(range, run_length, on_run),
        }
    }

    /// A table of the r modulo which −D is a square, so that step 3 can skip the others. `None` if
    /// the D at this index has no table, or if step 1 has already removed them.
    pub fn splitting(&self, primes: &Candidates, discriminant: usize) -> Option<Splitting<'_>> {
        match self.split_test {
            SplitTest::InSieve => None,
            SplitTest::AfterSieve if self.characters.len() == 1 && primes.factors.is_empty() => {
                None
            }
            SplitTest::AfterSieve | SplitTest::InStepThree => {
                self.characters[discriminant].splitting(&primes.base)
            }
        }
    }

    /// The value of [`Run::splits`].
    fn splits_for_each_d(&self, candidates: &Candidates) -> Vec<Vec<bool>> {
        match self.split_test {
            SplitTest::AfterSieve => {
                self.characters.iter().map(|character| self.splits(character, candidates)).collect()
            }
            SplitTest::InSieve | SplitTest::InStepThree => Vec::new(),
        }
    }

    /// Returns, for each candidate r, whether −D is a non-zero square modulo all its prime factors.
    fn splits(&self, character: &Character, candidates: &Candidates) -> Vec<bool> {
        if candidates.factors.is_empty() {
            return character.splits_each(candidates, self.kernel);
        }
        // The character χ is multiplicative, so for r = p1·p2, χ(p1) = χ(r) = 1 implies χ(p2) = 1.
        let both = |(slot, p1)| character.splits(p1) && character.splits(&candidates.get(slot));
        (0..).zip(&candidates.factors).map(both).collect()
    }
}

//! Step 1: the candidates for r, in runs. They are the terms of the progression that every k of
//! the job shares, less those that a sieve strikes.

mod wheel;

use std::ops::ControlFlow;

use super::collector::Run;
use super::options::{Block, Options};
use crate::arith::primes::{
    Tester, candidates::Candidates, composites::CompositeSieve, sieve::Sieve,
};
use crate::arith::{integer::Int, kernel::Kernel, quadratic::Character};
use crate::params::EmbeddingDegree;
use crate::search::tuning::Sizes;
use crate::search::{Job, blocks::Plan, pipeline::Stop};

enum Source {
    /// Each list of sieves finds all the primes. The wheel's is empty if it does not pay.
    Primes {
        in_order: Vec<Sieve>,
        by_wheel: Vec<Sieve>,
        spacing: u32,
    },
    Composites(CompositeSieve),
}

pub(super) struct Primes {
    source: Source,
    are_exact: bool,
    /// Whether a run comes with the primes that split, for each D.
    marks_splits: bool,
    kernel: Kernel,
    /// The character of each D.
    pub characters: Vec<Character>,
    /// Whether the job has one D, and the sieve strikes the terms modulo which −D is no square.
    pub all_split: bool,
}

impl Primes {
    pub fn new(job: &Job, plan: &Plan, options: Options, kernel: Kernel) -> Self {
        let Sizes { sieve_bound, longest_table, takes_symbols_first, spacing } =
            Sizes::of(job, plan.width, options);
        let characters: Vec<_> =
            job.discriminants.iter().map(|&d| Character::new(d, longest_table)).collect();
        let is_plain = !job.is_composite() && job.degrees != [EmbeddingDegree::ONE];
        let all_split = is_plain && matches!(&characters[..], [character] if character.is_tabled());
        let m = job.progression();
        let sieves = |spacing| {
            let spokes = wheel::spokes(m, spacing, all_split.then(|| &characters[0]));
            Vec::from_iter(
                spokes.map(|terms| Sieve::new(terms, job.range.start(), sieve_bound, kernel)),
            )
        };
        let source = match job.is_composite() {
            true => Source::Composites(CompositeSieve::new(m, sieve_bound, kernel)),
            false => Source::Primes {
                in_order: sieves(m),
                by_wheel: if spacing > m { sieves(spacing) } else { Vec::new() },
                spacing,
            },
        };

        let marks_splits = !all_split && (options.exact_primes || is_plain && takes_symbols_first);
        Self {
            source,
            are_exact: options.exact_primes,
            marks_splits,
            kernel,
            characters,
            all_split,
        }
    }

    /// Visits the runs of a block that are not empty. `T` holds r.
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
            let candidates =
                if self.are_exact { candidates.tested::<T>(&mut tester) } else { candidates };
            if candidates.len() == 0 {
                return ControlFlow::Continue(());
            }
            let characters = self.characters.iter().filter(|_| self.marks_splits);
            let splits = characters.map(|chi| self.splits(chi, &candidates)).collect();
            visit(Run { candidates, splits })
        };
        if block.is_given {
            let mut r = Candidates::new(block.range.start().clone(), vec![0], true);
            r.factors.extend(block.factor.clone());
            return on_run(r);
        }
        let range = &block.range.to_inclusive();
        match &self.source {
            Source::Primes { in_order, by_wheel, spacing } => {
                // The wheel misses its own primes.
                let takes_wheel = !by_wheel.is_empty() && *range.start() > (*spacing).into();
                let sieves = if takes_wheel { by_wheel } else { in_order };
                sieves.iter().try_for_each(|sieve| sieve.for_each_run(range, run_length, on_run))
            }
            Source::Composites(sieve) => sieve.for_each_run(range, run_length, on_run),
        }
    }

    fn splits(&self, character: &Character, candidates: &Candidates) -> Vec<bool> {
        if candidates.factors.is_empty() {
            return character.splits_each(candidates, self.kernel);
        }
        let both = |(slot, p1)| character.splits(p1) && character.splits(&candidates.get(slot));
        (0..).zip(&candidates.factors).map(both).collect()
    }
}

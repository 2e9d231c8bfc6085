//! Step 1: the candidates for r, in runs. They are the terms of the progression that every k of
//! the job shares, less those that a sieve strikes.

use std::ops::ControlFlow;

use num_integer::Integer;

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
    Primes(Sieve),
    Composites(CompositeSieve),
}

pub(super) struct Primes {
    source: Source,
    run_length: usize,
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
        let Sizes { sieve_bound, run_length, longest_table, takes_symbols_first } =
            Sizes::of(job, plan.width, options);
        let characters: Vec<_> =
            job.discriminants.iter().map(|&d| Character::new(d, longest_table)).collect();
        let is_plain = !job.is_composite() && job.degrees != [EmbeddingDegree::ONE];
        let all_split = is_plain && matches!(&characters[..], [character] if character.is_tabled());
        let m = u64::from(job.progression());
        // Along the terms 1 + m·j, the character repeats with this period in j.
        let period_in_r = job.discriminants[0].abs_discriminant();
        let period = if all_split { period_in_r / period_in_r.gcd(&m) } else { 1 };
        let is_inert = |j| all_split && characters[0].at(1 + m * j) != 1;
        let inert_terms = (0..period).map(is_inert).collect();
        let source = match job.is_composite() {
            true => Source::Composites(CompositeSieve::new(m as u32, sieve_bound, kernel)),
            false => Source::Primes(Sieve::new(
                m as u32,
                job.range.start(),
                sieve_bound,
                inert_terms,
                kernel,
            )),
        };
        let marks_splits = !all_split && (options.exact_primes || is_plain && takes_symbols_first);
        Self {
            source,
            run_length,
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
            Source::Primes(sieve) => sieve.for_each_run(range, self.run_length, on_run),
            Source::Composites(sieve) => sieve.for_each_run(range, self.run_length, on_run),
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

//! Tallies one block, and adds it to the totals.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use crate::arith::{integer::Int, real::Magnitude};
use crate::family::barreto_naehrig;
use crate::heuristic::expectation::Accumulator;
use crate::search::Job;
use crate::search::sweep::{Collector, Found, Run};

/// The numbers of triples in one cell. See [`count`](crate::count) for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// All triples.
    pub n1: u64,
    /// The triples with q ≡ 1 (mod 4).
    pub n2: u64,
    /// The triples with q ≡ 1 (mod 12).
    pub n3: u64,
    /// The triples of the Barreto-Naehrig family in which r is the number of points of the curve.
    pub barreto_naehrig: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, other: &Self) {
        self.n1 += other.n1;
        self.n2 += other.n2;
        self.n3 += other.n3;
        self.barreto_naehrig += other.barreto_naehrig;
    }
}

/// The totals of the blocks counted so far. Both vectors are ordered by step, then by cell.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Totals {
    /// Each triple is counted once, in the cell of the least ρ with q ≤ r^ρ.
    pub counts: Vec<Counts>,
    /// Σ li(r^ρ)/r² over the primes r, in fixed point. It is empty if E is not computed.
    pub prime_sums: Vec<u128>,
}

impl Totals {
    pub fn zero(len: usize, sums_primes: bool) -> Self {
        Self {
            counts: vec![Counts::default(); len],
            prime_sums: vec![0; if sums_primes { len } else { 0 }],
        }
    }

    pub(super) fn add_block(&mut self, block: BlockTally) {
        for (index, counts) in block.counts {
            self.counts[index].add(&counts);
        }
        for (step, sums) in block.prime_sums {
            self.add_sums(step * sums.len(), &sums);
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.counts.iter_mut().zip(&other.counts).for_each(|(sum, counts)| sum.add(counts));
        self.add_sums(0, &other.prime_sums);
    }

    fn add_sums(&mut self, start: usize, sums: &[u128]) {
        self.prime_sums[start..].iter_mut().zip(sums).for_each(|(total, sum)| *total += sum);
    }
}

pub(super) struct BlockTally {
    /// The non-zero counts, by their index in [`Totals::counts`].
    counts: BTreeMap<usize, Counts>,
    /// Entries (step, sums), one for each step in which the block has primes. `sums` is what the
    /// block adds to that step's `Totals::prime_sums`, by cell.
    prime_sums: Vec<(usize, Vec<u128>)>,
}

pub(super) struct Collecting<'a> {
    job: &'a Job,
    step_ends: &'a [BigUint],
    /// See `Census::units`.
    units: &'a [Vec<Magnitude>],
    counts: BTreeMap<usize, Counts>,
    prime_sums: BTreeMap<usize, Accumulator<'a>>,
}

impl<'a> Collecting<'a> {
    pub fn new(job: &'a Job, step_ends: &'a [BigUint], units: &'a [Vec<Magnitude>]) -> Self {
        Self { job, step_ends, units, counts: BTreeMap::new(), prime_sums: BTreeMap::new() }
    }

    pub fn finish(self) -> BlockTally {
        let prime_sums = self.prime_sums.into_iter().map(|(step, sums)| (step, sums.finish()));
        BlockTally { counts: self.counts, prime_sums: prime_sums.collect() }
    }

    fn step_of(&self, r: &BigUint) -> usize {
        self.step_ends.partition_point(|end| end < r)
    }
}

impl Collector for Collecting<'_> {
    fn primes(&mut self, run: &Run) {
        let (primes, mut start) = (&run.candidates, 0);
        while start < primes.len() && !self.units.is_empty() {
            let step = self.step_of(&primes.get(start as u32));
            let reach = u32::try_from(&self.step_ends[step] - &primes.base).unwrap_or(u32::MAX);
            let end = primes.offsets.partition_point(|&offset| offset <= reach);
            let sums = self
                .prime_sums
                .entry(step)
                .or_insert_with(|| Accumulator::new(self.job, &self.units[step]));
            sums.add(run, start..end);
            start = end;
        }
    }

    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        let job = self.job;
        let step = match found.r.to_u64() {
            _ if self.step_ends.len() == 1 => 0,
            Some(r) => {
                self.step_ends.partition_point(|end| u64::try_from(end).is_ok_and(|end| end < r))
            }
            None => self.step_of(&found.r.to_big()),
        };
        let column =
            if job.max_d.is_empty() { found.discriminant } else { job.least_bound(found.d) };
        let index = step * job.cell_count() + job.cell_index(found.degree, column, found.rho);
        let (k, d) = (job.degrees[found.degree], found.d);
        let (t, q) = (found.t, found.q);
        let rest = q.mod_12();
        self.counts.entry(index).or_default().add(&Counts {
            n1: 1,
            n2: (rest % 4 == 1).into(),
            n3: (rest == 1).into(),
            barreto_naehrig: (!job.is_composite()
                && barreto_naehrig::has_prime_order(k, d, found.r, t, q))
            .into(),
        });
        ControlFlow::Continue(())
    }
}

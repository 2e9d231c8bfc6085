//! Accumulates the steps of a finished census.

use num_bigint::BigUint;

use super::{Census, Counts};
use crate::arith::real::Magnitude;
use crate::error::{Error, Result, require};
use crate::heuristic::expectation;
use crate::params::Range;
use crate::search::Shard;

/// The totals of each cell, from the start of the range to the end of one step.
pub(super) struct Cumulative {
    pub range: Range,
    pub counts: Vec<Counts>,
    /// E without its constant factor φ(k)·w/h (2·φ(k)²·w/h for a composite r), where Q(√−D) has w
    /// units and class number h. It is empty if E is not computed.
    pub prime_sums: Vec<Magnitude>,
}

impl Census {
    /// Returns the counts of each cell, in the order of [`Job::cells`](crate::Job::cells).
    ///
    /// # Errors
    ///
    /// The census is unfinished, or is one shard of several.
    pub fn counts(&self) -> Result<Vec<Counts>, Error> {
        Ok(self.cumulative()?.pop().expect("there is a step").counts)
    }

    /// The unit of the fixed-point prime sums, for each step and each ρ. It is empty if the census
    /// keeps no such sums.
    pub(super) fn units(&self) -> Vec<Vec<Magnitude>> {
        let starts = std::iter::once(self.job.range.start()).chain(&self.step_ends);
        let units = |(start, end)| {
            let step = self.job.range.clipped(start, end).expect("the steps lie in the range");
            self.job.rhos.iter().map(|&rho| expectation::unit(rho, &step)).collect()
        };
        starts.zip(&self.step_ends).filter(|_| self.sums_primes()).map(units).collect()
    }

    pub(super) fn cumulative(&self) -> Result<Vec<Cumulative>> {
        let shard = self.shard();
        require!(self.is_finished(), IncompleteCensus: "the census is unfinished; run it to its end");
        require!(shard == Shard::WHOLE, IncompleteCensus at Shard: "this is only shard {shard}; merge it with the others");
        let (cells, rhos) = (self.job.cell_count(), self.job.rhos.len());
        let (units, bounds) = (self.units(), self.job.max_d.len().max(1));
        let mut counts = vec![Counts::default(); cells];
        let mut prime_sums = vec![Magnitude::ZERO; if units.is_empty() { 0 } else { cells }];
        let up_to = |(step, end): (usize, &BigUint)| {
            // A triple is tallied only under the least ρ with q ≤ r^ρ, but counts for every larger
            // ρ too.
            let tallies = self.totals.counts[step * cells..].chunks(rhos);
            for (counts, tallies) in counts.chunks_mut(rhos).zip(tallies) {
                let mut below = Counts::default();
                for (count, tally) in counts.iter_mut().zip(tallies) {
                    below.add(tally);
                    count.add(&below);
                }
            }
            // Likewise it is tallied only under the least bound on D.
            let mut nested = counts.clone();
            for cell in (0..cells).filter(|cell| !(cell / rhos).is_multiple_of(bounds)) {
                let below = nested[cell - rhos];
                nested[cell].add(&below);
            }
            for (cell, sum) in prime_sums.iter_mut().enumerate() {
                *sum = *sum
                    + units[step][cell % rhos] * self.totals.prime_sums[step * cells + cell] as f64;
            }
            let range = &self.job.range;
            let range = range.clipped(range.start(), end).expect("a step ends in the range");
            Cumulative { range, counts: nested, prime_sums: prime_sums.clone() }
        };
        Ok(self.step_ends.iter().enumerate().map(up_to).collect())
    }
}

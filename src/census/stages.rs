//! Turns the separate totals of each step (a part of the range of r) of a finished census into
//! cumulative counts of triples, and cumulative sums Σ li(r^ρ)/r² over the primes r, which give the
//! prediction E of those counts.

use num_bigint::BigUint;

use super::{Census, Counts};
use crate::arith::real::Magnitude;
use crate::error::{Error, Result, require};
use crate::heuristic::expectation;
use crate::params::Range;
use crate::search::Shard;

/// The counts of triples, and the sums Σ li(r^ρ)/r² over the primes r that predict them, for each
/// (k, D, ρ) of the job. They cover r from the start of the range up to one of the census's bounds.
pub(super) struct Cumulative {
    pub range: Range,
    pub counts: Vec<Counts>,
    /// For each (k, D, ρ), the prediction E of the number of triples, which is a sum over r. It
    /// omits the constant factor φ(k)·w/h (2·φ(k)²·w/h for a composite r), where Q(√−D) has w units
    /// and the class number h. It is empty unless the census was taken for a fit.
    pub prime_sums: Vec<Magnitude>,
}

impl Census {
    /// Returns the counts of each cell (k, D, ρ), in the order of
    /// [`Job::cells`](crate::Job::cells). The example of [`Census`] calls it.
    ///
    /// # Errors
    ///
    /// The census is unfinished, or is one shard of several.
    pub fn counts(&self) -> Result<Vec<Counts>, Error> {
        Ok(self.cumulative()?.pop().expect("there is a step").counts)
    }

    /// The sums Σ li(r^ρ)/r² over the primes r, which predict the numbers of triples, are kept in
    /// fixed point. Returns the real value that the integer 1 stands for in them, for each step of
    /// the range and each ρ. It is empty if the census keeps no such sums.
    pub(super) fn units(&self) -> Vec<Vec<Magnitude>> {
        let starts = std::iter::once(self.job.range.start()).chain(&self.step_ends);
        let units = |(start, end)| {
            let step = self.job.range.clipped(start, end).expect("the steps lie in the range");
            self.job.rhos.iter().map(|&rho| expectation::unit(rho, &step)).collect()
        };
        starts.zip(&self.step_ends).filter(|_| self.sums_primes()).map(units).collect()
    }

    /// Returns the counts of triples, and the sums Σ li(r^ρ)/r² over the primes r that predict
    /// them, from the start of the range up to each bound on r in `step_ends`.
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
            // ρ too. So the count for a ρ is the sum of the tallies up to that ρ.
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

//! Where the runs of candidates end in a sweep that sums E. Its terms are rounded run by run.

use num_traits::ToPrimitive;

use super::blocks::FULL_SIEVE_BITS;
use crate::arith::modular::with_capacity;
use crate::search::Job;

/// So many candidates fill the tiles of the second and third tries for a root of unity.
const LONGEST_RUN: usize = 8192;
/// About the most traces, square roots or classes that a run holds at once, if each is one word.
pub(crate) const RUN_BUDGET: usize = 1 << 17;

/// For each k, a candidate has φ(m) ≤ m/2 roots of unity on average.
pub(crate) fn roots_of_a_prime(job: &Job) -> usize {
    job.degrees.len() * job.progression() as usize / 2
}

/// The most candidates in a run, where each holds the classes of one D at a time or of all.
pub(crate) fn run_length(job: &Job, holds_every_d: bool) -> usize {
    if job.is_composite() {
        return (RUN_BUDGET / job.composite_roots() as usize).clamp(1, LONGEST_RUN);
    }
    let (roots, discriminants) = (roots_of_a_prime(job), job.discriminants.len());
    let held = if holds_every_d { roots * discriminants } else { roots + discriminants };
    // Most wide candidates are composite and hold nothing, so a quarter of their words is counted.
    let words = match job.range.start().bits() {
        ..=64 => 1,
        _ => with_capacity!(job.range.end().bits(), N => N.div_ceil(4)),
    };
    (RUN_BUDGET / held / words).clamp(1, LONGEST_RUN)
}

/// The largest base prime of the sieve, for a composite r or where every prime must be known.
pub(crate) fn sieve_bound(job: &Job, swept_terms: u64, block_terms: u64) -> u32 {
    let root = job.range.end().sqrt().to_u64().unwrap_or(u64::MAX);
    if job.is_composite() {
        return root.min((64 * block_terms).clamp(1 << 12, 1 << 22)) as u32;
    }
    if root <= (64 * block_terms).min(1 << FULL_SIEVE_BITS) {
        return root as u32;
    }
    let nanos_of_a_test = match job.range.end().bits() as f64 {
        bits @ ..=50.0 => 0.25 * bits,
        bits @ ..=64.0 => 1.8 * bits,
        bits => 250.0 + bits * (1.0 + 2e-4 * bits * bits),
    };
    balanced_sieve_bound(job, swept_terms, block_terms, nanos_of_a_test, 6.0)
}

/// A base prime p saves the work on one survivor in p, which is `nanos_of_a_composite`. It costs its
/// strikes, a visit in every block, and a long division at the start.
pub(crate) fn balanced_sieve_bound(
    job: &Job,
    swept_terms: u64,
    block_terms: u64,
    nanos_of_a_composite: f64,
    nanos_of_a_visit: f64,
) -> u32 {
    /// About one term in so many survives the smaller base primes.
    const TERMS_PER_SURVIVOR: f64 = 8.0;
    const NANOS_OF_A_STRIKE: f64 = 0.7;
    let end = job.range.end();
    let nanos_of_a_division = 10.0 + end.bits() as f64 / 8.0;
    let saved_nanos = nanos_of_a_composite / TERMS_PER_SURVIVOR;
    let by_block = block_terms as f64 * (saved_nanos - NANOS_OF_A_STRIKE) / nanos_of_a_visit;
    let by_start = swept_terms as f64 * saved_nanos / nanos_of_a_division;
    let worthwhile = (by_block.min(by_start) as u64).clamp(1 << 12, 1 << 24);
    // A sieve that reaches √r also saves Fermat's test, and so is worth going four times as far for.
    let root = end.sqrt().to_u64().unwrap_or(u64::MAX);
    (if root <= 4 * worthwhile { root } else { worthwhile }) as u32
}

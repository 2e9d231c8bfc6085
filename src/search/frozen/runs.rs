//! Decides where runs end in a sweep that computes the prediction E. Its terms are rounded once for
//! each run, so its last digit depends on these choices.

use num_traits::ToPrimitive;

use super::blocks::FULL_SIEVE_BITS;
use crate::arith::modular::with_capacity;
use crate::search::Job;

/// A failed attempt at a root of unity is repeated only for the r where it failed. A run of this
/// length leaves enough of those to fill whole tiles even in the second and third attempts.
const LONGEST_RUN: usize = 8192;
/// Roughly the most roots of unity, square roots or classes that a run may hold at once, if each
/// takes one word.
pub(crate) const RUN_BUDGET: usize = 1 << 17;

/// A bound on the mean number of roots of unity of a candidate r ≡ 1 (mod m). For each k, a
/// fraction φ(m)/φ(k) of them have φ(k) primitive roots and the rest none, so the mean is
/// φ(m) ≤ m/2.
pub(crate) fn roots_of_a_prime(job: &Job) -> usize {
    job.degrees.len() * job.progression() as usize / 2
}

/// The most candidates in a run. `holds_every_d` says whether the classes of all D are in memory
/// together.
pub(crate) fn run_length(job: &Job, holds_every_d: bool) -> usize {
    if job.is_composite() {
        return (RUN_BUDGET / job.composite_roots() as usize).clamp(1, LONGEST_RUN);
    }
    let (roots, discriminants) = (roots_of_a_prime(job), job.discriminants.len());
    let held = if holds_every_d { roots * discriminants.max(1) } else { roots + discriminants };
    // The words budgeted for one residue. Above 2^64 that is a quarter of its size, because most
    // candidates are then composite and store no roots.
    let words = match job.range.start().bits() {
        ..=64 => 1,
        _ => with_capacity!(job.range.end().bits(), N => N.div_ceil(4)),
    };
    (RUN_BUDGET / held / words).clamp(1, LONGEST_RUN)
}

/// The sieve bound when r is composite or the exact primes are needed.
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
    let nanos = SieveNanos {
        of_a_composite: nanos_of_a_test,
        of_a_visit: 6.0,
        of_a_start: 10.0 + job.range.end().bits() as f64 / 8.0,
    };
    balanced_sieve_bound(job, swept_terms, block_terms, nanos)
}

/// The costs, in nanoseconds, that determine how far it pays to sieve.
pub(crate) struct SieveNanos {
    /// The time that later steps waste on a composite r that the sieve leaves.
    pub of_a_composite: f64,
    /// The time to find the first multiple of one sieving prime in one block.
    pub of_a_visit: f64,
    /// The time to list one sieving prime and to reduce the start of the range modulo it.
    pub of_a_start: f64,
}

/// The sieve bound at which one more prime p costs as much as it saves. It removes 1/p of the
/// survivors, but must be set up once, visited in every block, and have its multiples crossed out.
pub(crate) fn balanced_sieve_bound(
    job: &Job,
    swept_terms: u64,
    block_terms: u64,
    nanos: SieveNanos,
) -> u32 {
    /// About one candidate in this many survives sieving by the smaller primes.
    const TERMS_PER_SURVIVOR: f64 = 8.0;
    const NANOS_OF_A_STRIKE: f64 = 0.7;
    let end = job.range.end();
    let saved_nanos = nanos.of_a_composite / TERMS_PER_SURVIVOR;
    let by_block = block_terms as f64 * (saved_nanos - NANOS_OF_A_STRIKE) / nanos.of_a_visit;
    let by_start = swept_terms as f64 * saved_nanos / nanos.of_a_start;
    let worthwhile = (by_block.min(by_start) as u64).clamp(1 << 12, 1 << 24);
    // A sieve that reaches √r leaves only primes, and so saves Fermat's test too. That is worth
    // sieving up to four times as far.
    let root = end.sqrt().to_u64().unwrap_or(u64::MAX);
    (if root <= 4 * worthwhile { root } else { worthwhile }) as u32
}

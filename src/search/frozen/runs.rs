//! Determines where the *runs* (batches of sieved candidates for r) end in a sweep that computes
//! the prediction E of the number of triples, a sum over the primes r. The terms of E are rounded
//! once for each run, so its last digit depends on these choices.

use num_traits::ToPrimitive;

use super::blocks::FULL_SIEVE_BITS;
use crate::arith::modular::with_capacity;
use crate::search::Job;

/// The largest number of candidates for r in one batch (a *run*). An attempt to find a root of
/// unity modulo r can fail, and is repeated only for the r where it did. A batch of this length
/// leaves enough such r to fill whole groups of SIMD vectors even in the second and third attempts.
const LONGEST_RUN: usize = 8192;
/// The memory budget of one batch of candidates for r: roughly the largest number of roots of
/// unity, square roots or residue classes that it may hold at once, if each takes one word.
pub(crate) const RUN_BUDGET: usize = 1 << 17;

/// Returns a bound on the average number of roots of unity modulo a candidate for r. The candidates
/// are 1 modulo m. For each k, a fraction φ(m)/φ(k) of them have φ(k) primitive k-th roots and the
/// rest have none, so the average is φ(m) ≤ m/2.
pub(crate) fn roots_of_a_prime(job: &Job) -> usize {
    job.degrees.len() * job.progression() as usize / 2
}

/// Returns the largest number of candidates for r in one batch. `holds_every_d` says whether the
/// residue classes of (t, u) of all D are in memory together, or those of one D at a time.
pub(crate) fn run_length(job: &Job, holds_every_d: bool) -> usize {
    if job.is_composite() {
        return (RUN_BUDGET / job.composite_roots() as usize).clamp(1, LONGEST_RUN);
    }
    let (roots, discriminants) = (roots_of_a_prime(job), job.discriminants.len());
    let held = if holds_every_d { roots * discriminants.max(1) } else { roots + discriminants };
    // `words` is the memory that is budgeted for one residue modulo r, in 64-bit words. Above 2^64
    // it is only a quarter of the true size, because most candidates for r are then composite and
    // need no roots of unity stored.
    let words = match job.range.start().bits() {
        ..=64 => 1,
        _ => with_capacity!(job.range.end().bits(), N => N.div_ceil(4)),
    };
    (RUN_BUDGET / held / words).clamp(1, LONGEST_RUN)
}

/// Returns the bound on the sieving primes, for a job whose r is composite or whose primes must be
/// known exactly.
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

/// Returns the sieve bound at which one more sieving prime costs as much as it saves. A sieving
/// prime p removes a fraction 1/p of the survivors. In return it has to be set up once, visited in
/// every block, and have its multiples crossed out.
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

//! How deep to sieve, how long a run is, and which characters are tabled. No choice here changes
//! a triple.

use num_traits::ToPrimitive;

use super::{Options, Order};
use crate::arith::{integer::ln, lanes::FLOAT_BITS, modular::with_capacity};
use crate::search::{Job, blocks::Plan, cost::Cost};

/// Exact primes come from the sieve alone while its base primes have at most this many bits.
pub(crate) const FULL_SIEVE_BITS: u32 = 27;
/// Candidates handled together: enough to fill the tiles of the second and third tries.
const RUN_LENGTH: usize = 8192;
/// About the most traces, square roots or sorted classes held at once, if each is one word.
const RUN_BUDGET: usize = 1 << 17;

/// So many traces cost about twice a power.
const MANY_TRACES: f64 = 8.0;

pub(super) struct Sizes {
    pub sieve_bound: u32,
    pub run_length: usize,
    pub longest_table: u64,
    /// Whether a symbol (−D/r) costs less than the power and the traces that it saves where it is −1.
    pub takes_symbols_first: bool,
}

impl Sizes {
    pub fn of(job: &Job, plan: &Plan, options: Options) -> Self {
        let m = u64::from(job.progression());
        let all_terms = (job.range.width() / m).to_u64().unwrap_or(u64::MAX);
        let swept_terms =
            options.expected_width.map_or(all_terms, |width| all_terms.min(width / m));
        // A table of a character must cost little beside the sweep, and all of them stay within the caches.
        let free_table = if matches!(options.order, Order::Few(_)) && job.discriminants.len() > 1 {
            0
        } else {
            4096
        };
        Self {
            sieve_bound: sieve_bound(job, swept_terms, all_terms.min(plan.width / m), options),
            run_length: run_length(job, options),
            takes_symbols_first: job.discriminants.len() == 1
                && (job.range.start().bits() > FLOAT_BITS || traces_of_a_prime(job) > MANY_TRACES),
            longest_table: (swept_terms / 1000)
                .max(free_table)
                .min((1 << 24) / job.discriminants.len() as u64),
        }
    }
}

/// A base prime p saves the work on one survivor in p. It costs its strikes, a division in every
/// block, and a long division at the start.
fn sieve_bound(job: &Job, swept_terms: u64, block_terms: u64, options: Options) -> u32 {
    let end = job.range.end();
    let root = end.sqrt().to_u64().unwrap_or(u64::MAX);
    if job.is_composite() {
        return root.min((64 * block_terms).clamp(1 << 12, 1 << 22)) as u32;
    }
    if options.exact_primes && root <= (64 * block_terms).min(1 << FULL_SIEVE_BITS) {
        return root as u32;
    }
    let saved_nanos = Cost::of(job).composite_nanos(end.bits(), options.exact_primes) / 8.0;
    // The last digit of E depends on the bound, through the ends of runs, so there its price stays.
    let visit_nanos = if options.exact_primes || end.bits() > 64 { 6.0 } else { 1.5 };
    let by_block = block_terms as f64 * (saved_nanos - 0.7) / visit_nanos;
    let by_start = swept_terms as f64 * saved_nanos / (10.0 + end.bits() as f64 / 8.0);
    let worthwhile = (by_block.min(by_start) as u64).clamp(1 << 12, 1 << 24);
    // A sieve that reaches √r also saves Fermat's test.
    (if root <= 4 * worthwhile { root } else { worthwhile }) as u32
}

/// For each k a candidate has φ(m) ≤ m/2 roots of unity, on average.
fn roots_of_a_prime(job: &Job) -> usize {
    job.degrees.len() * job.progression() as usize / 2
}

/// About how many of them pass the filter, at the end of the range.
fn traces_of_a_prime(job: &Job) -> f64 {
    let share = 4.0 * libm::exp(job.largest_rho().minus(2) / 2.0 * ln(job.range.end()).max(0.0));
    roots_of_a_prime(job) as f64 * share.min(1.0)
}

/// The last digit of E depends on where runs end, so below 2^64 this rule stays as it is.
fn run_length(job: &Job, options: Options) -> usize {
    if job.is_composite() {
        return (RUN_BUDGET / job.composite_roots() as usize).clamp(1, RUN_LENGTH);
    }
    let (roots, discriminants) = (roots_of_a_prime(job), job.discriminants.len());
    let held =
        if options.order == Order::Any { roots + discriminants } else { roots * discriminants };
    // Most wide candidates are composite, and hold nothing.
    let words = match job.range.start().bits() {
        ..=64 => 1,
        _ => with_capacity!(job.range.end().bits(), N => N.div_ceil(4)),
    };
    (RUN_BUDGET / held / words).clamp(1, RUN_LENGTH)
}

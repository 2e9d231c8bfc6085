//! The choices that trade one cost against another. Any of them may change: none moves a triple, a
//! seed or a stored file.

use num_traits::ToPrimitive;

use super::sweep::options::{Extent, Options};
use super::{Job, cost, cost::Cost, frozen};
use crate::arith::{integer::ln, lanes::FLOAT_BITS};
use crate::params::Range;

/// Up to this |D*|, a Gauss sum of |D*| products is cheaper than the two powers of a square root.
pub(crate) const LONGEST_GAUSS_SUM: u64 = 32;

/// Step 3 hands on its classes once it has so many. Fewer leave the batches of step 5 part empty,
/// and more fall out of the cache.
pub(crate) const ENOUGH_CLASSES: usize = 4096;
/// So many lifts have enough primes among them to fill the vectors of the Lucas test.
pub(crate) const LONGEST_BATCH: usize = 4096;
/// So many lifts fill a vector of the test to base 2. A search for one triple tests at most about so
/// many past it.
pub(crate) const SHORTEST_BATCH: usize = 64;
/// From this many bits of t_max/r on, a chord of the ellipse is long enough to be worth testing for a
/// fixed divisor before it is walked.
pub(crate) const LONG_CHORD_BITS: u64 = 8;
/// So many traces cost about twice a power. With more, it pays to drop the inert primes first.
const MANY_TRACES: f64 = 8.0;
/// A character of up to this period is tabled however short the sweep, in some microseconds.
const SHORT_TABLE: u64 = 4096;
/// An entry of a table may cost a thousandth of the terms that are swept.
const TERMS_PER_TABLE_ENTRY: u64 = 1000;
/// The tables of all D have at most so many bits, which a second-level cache holds.
const ALL_TABLES: u64 = 1 << 24;
/// The nanoseconds that a base prime costs in each block: below 2^64 its first hit is found in
/// vectors of doubles, and above that by a long division.
const NANOS_OF_A_VISIT: [f64; 2] = [1.5, 6.0];

/// The integers in a block of a run past 2^64 that has no shards, and so is free to choose.
pub(super) fn wide_block_width(job: &Job, expected: &Range) -> u64 {
    let cost = Cost::of(job);
    let overhead =
        frozen::blocks::OVERHEAD_SECONDS + cost::idle_lanes_seconds(expected.end().bits());
    frozen::blocks::balanced_width(job, expected, &|y| cost.rate(y), overhead)
}

/// The sizes of step 1.
pub(super) struct Sizes {
    /// The largest base prime of the sieve.
    pub sieve_bound: u32,
    /// The most candidates in a run.
    pub run_length: usize,
    /// A character whose period is at most this is tabled.
    pub longest_table: u64,
    /// Whether a symbol (−D/r) costs less than the power and the traces that it saves where it is −1.
    pub takes_symbols_first: bool,
}

impl Sizes {
    pub fn of(job: &Job, block_width: u64, options: Options) -> Self {
        let m = u64::from(job.progression());
        let all_terms = (job.range.width() / m).to_u64().unwrap_or(u64::MAX);
        let swept_terms =
            options.expected_width.map_or(all_terms, |width| all_terms.min(width / m));
        let block_terms = all_terms.min(block_width / m);
        let bits = job.range.end().bits();
        let sieve_bound = if options.exact_primes || job.is_composite() {
            frozen::runs::sieve_bound(job, swept_terms, block_terms)
        } else {
            let saved = Cost::of(job).composite_nanos(bits);
            let visit = NANOS_OF_A_VISIT[usize::from(bits > 64)];
            frozen::runs::balanced_sieve_bound(job, swept_terms, block_terms, saved, visit)
        };
        // A search for a few triples over many D may end before it has read each table twice.
        let is_brief = matches!(options.extent, Extent::Few(_)) && job.discriminants.len() > 1;
        let longest_table =
            (swept_terms / TERMS_PER_TABLE_ENTRY).max(if is_brief { 0 } else { SHORT_TABLE });
        let powers_are_dear = job.range.start().bits() > FLOAT_BITS;
        Self {
            sieve_bound,
            run_length: frozen::runs::run_length(job, options.extent != Extent::Unordered),
            longest_table: longest_table.min(ALL_TABLES / job.discriminants.len() as u64),
            takes_symbols_first: job.discriminants.len() == 1
                && (powers_are_dear || traces_of_a_prime(job) > MANY_TRACES),
        }
    }
}

/// About how many roots of unity of one prime pass the filter, at the end of the range.
fn traces_of_a_prime(job: &Job) -> f64 {
    let share = 4.0 * libm::exp(job.largest_rho().minus(2) / 2.0 * ln(job.range.end()).max(0.0));
    frozen::runs::roots_of_a_prime(job) as f64 * share.min(1.0)
}

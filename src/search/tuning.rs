//! The choices that trade one cost against another. Any of them may change: none moves a triple, a
//! seed or a stored file.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::frozen::runs::RUN_BUDGET;
use super::sweep::options::{Extent, Options};
use super::{Job, cost, cost::Cost, frozen};
use crate::arith::roots::entry::MAX_SLOTS;
use crate::arith::{integer::ln, lanes::FLOAT_BITS, primes::sieve::MAX_SPACING};
use crate::params::Range;

/// Up to this |D*|, a Gauss sum of |D*| products is cheaper than the two powers of a square root.
pub(crate) const LONGEST_GAUSS_SUM: u64 = 32;

/// Step 3 hands on its classes once it has so many. Fewer leave the batches of step 5 part empty,
/// and more fall out of the cache.
pub(crate) const ENOUGH_CLASSES: usize = 4096;
/// Where every root of unity has a trace, the traces and classes of so many candidates fit a second-level
/// cache. Fewer leave the vectors of a rare k part empty.
const DENSE_RUN: usize = 2048;
/// So many lifts have enough primes among them to fill the vectors of the Lucas test.
pub(crate) const LONGEST_BATCH: usize = 4096;
/// So many lifts fill a vector of the test to base 2. A search for one triple tests at most about so
/// many past it.
pub(crate) const SHORTEST_BATCH: usize = 64;
/// From this many bits of t_max/r on, a chord of the ellipse is long enough to be worth testing for a
/// fixed divisor before it is walked.
pub(crate) const LONG_CHORD_BITS: u64 = 8;
/// So many traces cost about twice a power. With more, it pays to drop the inert primes first.
const MANY_SMALL_ROOTS: f64 = 8.0;
/// From so many traces for each prime on, filling a row of several D costs less than gathering each w.
pub(super) const SMALL_ROOTS_FOR_GRID: f64 = 2.0;
/// A character of up to this period is tabled however short the sweep, in some microseconds.
const SHORT_TABLE: u64 = 4096;
/// An entry of a table may cost a thousandth of the terms that are swept.
const TERMS_PER_TABLE_ENTRY: u64 = 1000;
/// The tables of all D have at most so many bits, which a second-level cache holds.
const ALL_TABLES: u64 = 1 << 24;
/// The nanoseconds that a base prime costs in each block: below 2^64 its first hit is found in
/// vectors of doubles, and above that by a long division.
const NANOS_OF_A_VISIT: [f64; 2] = [1.5, 6.0];

/// What a block below 2^64 costs apart from its own work, at the prices of `cost`: waking the thread that
/// takes the results, the visits of every spoke, and the vectors that its last runs leave part empty. Past 2^64
/// a block has so few primes that its time varies widely, and longer ones would lose more in the wait for the last.
const SECONDS_OF_A_BLOCK: f64 = 1e-3;
/// The most terms in a turn of the wheel. Each that is sieved has its own patterns, which crowd the cache.
const LONGEST_TURN: u64 = 30;
/// In each block a spoke visits every base prime. Its terms there are at least so many times the largest.
const SPOKE_OVER_BOUND: u64 = 4;
/// They are also at least so many, which hold a whole run of primes.
const SHORTEST_SPOKE: u64 = 1 << 17;
/// A spoke takes about half a millisecond to set up, which so many terms repay.
const TERMS_TO_REPAY_A_SPOKE: u64 = 1 << 22;

/// The integers in a block, for a job that has no shards and so is free to choose.
pub(super) fn block_width(job: &Job, expected: &Range) -> u64 {
    let cost = Cost::of(job);
    let overhead = match job.range.start().bits() {
        ..=64 => SECONDS_OF_A_BLOCK,
        _ => frozen::blocks::OVERHEAD_SECONDS + cost::idle_lanes_seconds(expected.end().bits()),
    };
    frozen::blocks::balanced_width(job, expected, &|y| cost.rate(y), overhead)
}

/// Whether the runs may have any length and come in any order. The terms of E are rounded run by run.
fn has_free_runs(options: Options) -> bool {
    options.extent == Extent::Unordered && !options.exact_primes
}

/// The most candidates in a run of a block. Each k takes only some of them, and needs many to fill its
/// vectors. So where few roots of unity pass the filter, only those are counted against the budget.
/// Where most pass, a shorter run is faster.
pub(super) fn run_length(job: &Job, options: Options, block: &Range) -> usize {
    let for_every_root = frozen::runs::run_length(job, options.extent != Extent::Unordered);
    if !has_free_runs(options) || job.is_composite() || block.end().bits() > 64 {
        return for_every_root;
    }
    let held = small_roots_per_prime(job, block.start()) as usize + job.discriminants.len();
    // A class must pass in t and in u, so their number goes as the square of the share.
    let share = passing_share(job, block.start());
    let within_the_cache = (DENSE_RUN as f64 / (share * share)) as usize;
    (RUN_BUDGET / held).max(for_every_root).min(within_the_cache).min(MAX_SLOTS)
}

/// The sizes of step 1.
pub(super) struct SieveSettings {
    /// The largest base prime of the sieve.
    pub sieve_bound: u32,
    /// A character whose period is at most this is tabled.
    pub longest_table: u64,
    /// The modulus of the wheel. It is that of the job's progression if no wheel pays.
    pub wheel_modulus: u32,
}

impl SieveSettings {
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

        let longest_table = longest_table.min(ALL_TABLES / job.discriminants.len() as u64);
        let spokes_of_a_block =
            block_terms / SHORTEST_SPOKE.max(SPOKE_OVER_BOUND * u64::from(sieve_bound));
        let longest_turn = match has_free_runs(options) {
            true => spokes_of_a_block.min(swept_terms / TERMS_TO_REPAY_A_SPOKE).min(LONGEST_TURN),
            false => 1,
        };
        Self {
            sieve_bound,
            wheel_modulus: wheel_modulus(job, longest_turn, longest_table),
            longest_table,
        }
    }
}

/// For a job with one D, whether evaluating the symbol (−D/r) in step 1 costs less than the work of
/// step 2 that it saves for the primes where it is −1.
pub(super) fn early_split_test_pays(job: &Job) -> bool {
    let powers_are_expensive = job.range.start().bits() > FLOAT_BITS;
    powers_are_expensive || small_roots_per_prime(job, job.range.end()) > MANY_SMALL_ROOTS
}

/// The modulus of a wheel with at most so many terms ≡ 1 (mod m) in a turn. Its factors come in the order of
/// what they save. The period of a character halves the sieve, and a prime p takes off one part in p. The
/// factor 8 settles only the symbol of 2, which a root of even order needs.
fn wheel_modulus(job: &Job, longest_turn: u64, longest_table: u64) -> u32 {
    let m = u64::from(job.progression());
    // The sieve lays down the character of a lone D, and every spoke needs its own table of that.
    let period = match job.discriminants[..] {
        [d] if d.abs_discriminant() <= longest_table => d.abs_discriminant(),
        _ => 1,
    };
    let longest_turn = longest_turn.min(longest_table / period);
    let eight = if m.is_multiple_of(4) { 8 } else { 1 };
    let longest = (m * longest_turn).min(MAX_SPACING.into());
    let grown = |modulus: u64, factor| {
        Some(modulus.lcm(&factor)).filter(|&lcm| lcm <= longest).unwrap_or(modulus)
    };
    [period, 3, 5, eight, 7].into_iter().fold(m, grown) as u32
}

/// About how many roots of unity of one prime near r pass the filter.
pub(super) fn small_roots_per_prime(job: &Job, r: &BigUint) -> f64 {
    frozen::runs::roots_of_a_prime(job) as f64 * passing_share(job, r)
}

/// About what share of the roots of unity modulo a prime near r pass the filter.
fn passing_share(job: &Job, r: &BigUint) -> f64 {
    (4.0 * libm::exp(job.largest_rho().minus(2) / 2.0 * ln(r).max(0.0))).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A test of the command line counts these jobs with the wheel and without it.
    #[test]
    fn long_counts_take_a_wheel_and_sums_of_primes_do_not() {
        for (k, d, range, wheel) in [("12", "3", "5..1e9", 120), ("7", "2", "5..1e9", 168)] {
            let (k, d, rho) =
                ([k.parse().unwrap()], [d.parse().unwrap()], ["1.6".parse().unwrap()]);
            let job = Job::new(k, d, rho, range.parse().unwrap()).unwrap();
            let modulus = |exact_primes| {
                let options = Options { exact_primes, ..Options::default() };
                SieveSettings::of(&job, block_width(&job, &job.range), options).wheel_modulus
            };
            assert_eq!([modulus(false), modulus(true)], [wheel, job.progression()]);
        }
    }
}

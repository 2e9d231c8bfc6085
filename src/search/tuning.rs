//! Performance settings. Any may be changed: none affects which triples are found or what a seed
//! draws. A checkpoint records its block width, so it still resumes after a change.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::frozen::runs::{RUN_BUDGET, SieveNanos};
use super::options::{Extent, Options};
use super::{Job, cost, cost::Cost, frozen};
use crate::arith::roots::entry::MAX_SLOTS;
use crate::arith::{integer::ln, lanes::FLOAT_BITS, primes::sieve::MAX_SPACING};
use crate::params::Range;

/// A Gauss sum gives √−D in |D*| multiplications, where D* is the discriminant of Q(√−D). Up to
/// this |D*|, that beats the two exponentiations of Tonelli-Shanks.
pub(crate) const LONGEST_GAUSS_SUM: u64 = 32;

/// Classes go on to step 4 once there are this many. Fewer leave the vectors of the primality test
/// partly empty, and more overflow the cache.
pub(crate) const ENOUGH_CLASSES: usize = 4096;

/// The length of a run when every root of unity may be small. Its roots and classes fit in the L2
/// cache. In a shorter run, a k that divides few r − 1 would leave its vectors partly empty.
const DENSE_RUN: usize = 2048;
/// A shorter run would leave lanes idle in every operation.
const SHORTEST_RUN: usize = 256;
/// The fixed cost of a run for each k, mostly from partly empty vectors.
const NANOS_PER_RUN: f64 = 6000.0;
/// The cost of faulting in fresh memory for one candidate, and again for each root kept for it.
const NANOS_PER_SLOT: f64 = 40.0;
/// About one term in this many of the progression r ≡ 1 (mod m) survives the sieve.
const TERMS_PER_CANDIDATE: f64 = 12.0;
/// A batch of this many q has enough primes to fill the vectors of the Lucas test, which only
/// probable primes reach.
pub(crate) const LONGEST_BATCH: usize = 4096;
/// A batch of this many q fills one vector of the strong test to base 2. A search for one triple
/// wastes at most about this many tests.
pub(crate) const SHORTEST_BATCH: usize = 64;
/// When the largest t in the ellipse has this many more bits than r, chords are so long that it
/// pays to check first whether all the q of one share a factor.
pub(crate) const LONG_CHORD_BITS: u64 = 8;
/// If the radii of the ellipses of a run are within this factor of each other, the largest serves
/// for all. That adds up to 1% more lifts, and saves a logarithm and an exponential for each r.
pub(super) const RADIUS_SPREAD: f64 = 1.005;
/// This many small roots cost about two exponentiations. With more for each prime, it pays to drop
/// the primes modulo which −D is not a square before computing any root of unity.
const MANY_SMALL_ROOTS: f64 = 8.0;
/// From this many small roots per prime, it is faster to test the size of u for eight D at once, as
/// `sweep::classes::grid` does.
pub(super) const SMALL_ROOTS_FOR_GRID: f64 = 2.0;
/// A quadratic character with at most this period is tabulated even for a short sweep, since that
/// takes only microseconds.
const SHORT_TABLE: u64 = 4096;
/// A character with a period above [`SHORT_TABLE`] is tabulated only if the sweep has this many
/// terms for each table entry.
const TERMS_PER_TABLE_ENTRY: u64 = 1000;
/// With a single D, this many terms for each table entry are enough. Such a table is too long for
/// the sieve to apply, so it is looked up afterwards, and step 2 skips the half of the primes
/// modulo which −D is not a square.
const TERMS_PER_LOOKUP_ENTRY: u64 = 2;
/// The most bits in the character tables of all D together, chosen to fit in the L2 cache.
const ALL_TABLES: u64 = 1 << 24;
/// The cost of finding a sieving prime's first multiple in a block, for r below and above 2^64.
/// Above, the sieving primes no longer fit in the cache.
const NANOS_PER_FIRST_MULTIPLE: [f64; 2] = [1.5, 3.0];
/// The cost, once in a job, of generating a sieving prime and finding its first multiple. Fitted to
/// give the shortest times on a sample of random jobs.
const NANOS_PER_SIEVING_PRIME: f64 = 90.0;
/// The speed of reducing the range's start modulo a sieving prime.
const BITS_REDUCED_PER_NANO: f64 = 50.0;

/// The fixed cost of a block below 2^64, on the scale of `cost`: waking the collecting thread,
/// starting the sieves, and the partly empty vectors of the last runs. Above 2^64 a block has so
/// few primes that its time varies widely, and longer blocks would lose more in waiting for the
/// last thread.
const BLOCK_OVERHEAD_SECONDS: f64 = 1e-3;
/// The most spokes. Each has its own precomputed sieve patterns, which compete for the cache.
const MAX_WHEEL_RESIDUES: u64 = 30;
/// Each spoke pays a fixed cost for every sieving prime in every block. To amortise that, its terms
/// in a block must number at least this multiple of the sieve bound.
const SPOKE_OVER_BOUND: u64 = 4;
/// The fewest terms of a spoke in a block: enough for their primes to fill a run.
const SHORTEST_SPOKE: u64 = 1 << 17;
/// Setting up a spoke takes about half a millisecond, which the wheel saves over this many terms.
const TERMS_TO_REPAY_A_SPOKE: u64 = 1 << 22;

/// The block width where no result depends on it. A sharded job uses `frozen::blocks`, since all
/// its shards must cut the range alike, in any release.
pub(super) fn block_width(job: &Job, expected: &Range) -> u64 {
    let cost = Cost::of(job);
    let overhead = match job.range.start().bits() {
        ..=64 => BLOCK_OVERHEAD_SECONDS,
        _ => frozen::blocks::OVERHEAD_SECONDS + cost::idle_lanes_seconds(expected.end().bits()),
    };
    let widest = frozen::blocks::widest(job);
    frozen::blocks::balanced_width(job, expected, &|y| cost.rate(y), overhead, widest)
}

/// Returns the number of integers that one task should take on [`Route::Pairs`](cost::Route), where
/// a block of the usual width takes next to no time.
pub(super) fn span_of_pairs(job: &Job, cost: &Cost) -> u64 {
    let (rate, widest) = (&|y| cost.rate(y), frozen::blocks::MAX_SPAN);
    frozen::blocks::balanced_width(job, &job.range, rate, BLOCK_OVERHEAD_SECONDS, widest)
}

/// Whether runs may have any length and order. They may not if the output is ordered, or if E is
/// computed, since its terms are rounded once for each run.
fn runs_are_unconstrained(options: Options) -> bool {
    options.extent == Extent::Unordered && !options.exact_primes
}

/// The most candidates in a run. Each k uses only the r ≡ 1 (mod k), so it needs a long run to fill
/// its vectors. Only small roots are stored. If they are few, a longer run fits the memory budget;
/// if many, a shorter one is faster because it stays in the cache.
pub(super) fn run_length(job: &Job, options: Options, block: &Range) -> usize {
    let for_every_root = frozen::runs::run_length(job, options.extent != Extent::Unordered);
    if !runs_are_unconstrained(options) || job.is_composite() || block.end().bits() > 64 {
        return for_every_root;
    }
    let values_per_candidate =
        small_roots_per_prime(job, block.start()) as usize + job.discriminants.len();
    let by_memory = length_that_repays_its_memory(job, values_per_candidate);
    // Both t and u must be small, so the number of classes kept goes as the square of `share`.
    let share = passing_share(job, block.start());
    let within_the_cache = (DENSE_RUN as f64 / (share * share)) as usize;
    let within_the_budget = (RUN_BUDGET / values_per_candidate).max(for_every_root);
    within_the_budget.min(within_the_cache).min(by_memory).min(MAX_SLOTS)
}

/// The same on the route through the cofactor, which holds nothing for each D.
pub(super) fn run_length_for_cofactors(job: &Job, block: &Range) -> usize {
    let values = 1 + 2 * small_roots_per_prime(job, block.start()) as usize;
    let words = block.end().bits().div_ceil(64) as usize;
    (RUN_BUDGET / values / words)
        .min(length_that_repays_its_memory(job, values))
        .clamp(1, MAX_SLOTS)
}

/// The run length with the least overhead. Longer runs pay the fixed cost less often, but their
/// larger buffers cause more page faults. Those matter only to a job of some milliseconds.
fn length_that_repays_its_memory(job: &Job, values_per_candidate: usize) -> usize {
    let terms = (job.range.width() / job.progression()).to_f64().unwrap_or(f64::MAX);
    let nanos_of_runs = terms / TERMS_PER_CANDIDATE * NANOS_PER_RUN * job.degrees.len() as f64;
    let nanos_of_a_slot = NANOS_PER_SLOT * (1 + values_per_candidate) as f64;
    ((nanos_of_runs / nanos_of_a_slot).sqrt() as usize).max(SHORTEST_RUN)
}

/// The settings of step 1.
pub(super) struct SieveSettings {
    /// The bound on the sieving primes.
    pub sieve_bound: u32,
    /// The longest period of a quadratic character that is tabulated.
    pub longest_table: u64,
    /// With one D, the sieve itself removes the r modulo which −D is not a square, if the
    /// character's period is at most this.
    pub longest_pattern: u64,
    /// Without a wheel, this is the m of the job's progression.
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
            let nanos = SieveNanos {
                of_a_composite: Cost::by_discriminants(job).composite_nanos(bits),
                of_a_visit: NANOS_PER_FIRST_MULTIPLE[usize::from(bits > 64)],
                of_a_start: NANOS_PER_SIEVING_PRIME + bits as f64 / BITS_REDUCED_PER_NANO,
            };
            frozen::runs::balanced_sieve_bound(job, swept_terms, block_terms, nanos)
        };
        // A search for a few triples over many D may end too soon to repay even short tables.
        let is_brief = matches!(options.extent, Extent::Few(_)) && job.discriminants.len() > 1;
        let longest_table =
            (swept_terms / TERMS_PER_TABLE_ENTRY).max(if is_brief { 0 } else { SHORT_TABLE });

        let longest_table = longest_table.min(ALL_TABLES / job.discriminants.len().max(1) as u64);
        let spokes_of_a_block =
            block_terms / SHORTEST_SPOKE.max(SPOKE_OVER_BOUND * u64::from(sieve_bound));
        let max_residues = match runs_are_unconstrained(options) {
            true => {
                spokes_of_a_block.min(swept_terms / TERMS_TO_REPAY_A_SPOKE).min(MAX_WHEEL_RESIDUES)
            }
            false => 1,
        };
        let for_one_d = match job.discriminants[..] {
            [_] => (swept_terms / TERMS_PER_LOOKUP_ENTRY).min(ALL_TABLES),
            _ => 0,
        };
        Self {
            sieve_bound,
            wheel_modulus: wheel_modulus(job, max_residues, longest_table),
            longest_table: longest_table.max(for_one_d),
            longest_pattern: longest_table,
        }
    }
}

/// With one D, whether it pays to evaluate (−D/r) straight after the sieve, and so skip the roots
/// of unity where it is −1.
pub(super) fn early_split_test_pays(job: &Job) -> bool {
    let powers_are_expensive = job.range.start().bits() > FLOAT_BITS;
    powers_are_expensive || small_roots_per_prime(job, job.range.end()) > MANY_SMALL_ROOTS
}

/// A wheel that splits the progression r ≡ 1 (mod m) into at most `max_residues` spokes. Factors
/// join it in order of the time they save. The character's period removes the half of the spokes
/// where −D is not a square, and a prime p removes 1/p of them. The factor 8 removes none, but
/// fixes (2/r) on each spoke, which helps to find the non-residue that a root of even order needs.
fn wheel_modulus(job: &Job, max_residues: u64, longest_table: u64) -> u32 {
    let m = u64::from(job.progression());
    // With a single D the sieve applies the character, and each spoke needs its own table of it.
    let period = match job.discriminants[..] {
        [d] if d.abs_discriminant() <= longest_table => d.abs_discriminant(),
        _ => 1,
    };
    let max_residues = max_residues.min(longest_table / period);
    let eight = if m.is_multiple_of(4) { 8 } else { 1 };
    let longest = (m * max_residues).min(MAX_SPACING.into());
    let grown = |modulus: u64, factor| {
        Some(modulus.lcm(&factor)).filter(|&lcm| lcm <= longest).unwrap_or(modulus)
    };
    [period, 3, 5, eight, 7].into_iter().fold(m, grown) as u32
}

pub(super) fn small_roots_per_prime(job: &Job, r: &BigUint) -> f64 {
    frozen::runs::roots_of_a_prime(job) as f64 * passing_share(job, r)
}

/// The estimated fraction of the roots of unity that are small, for primes near r.
fn passing_share(job: &Job, r: &BigUint) -> f64 {
    (4.0 * libm::exp(job.reach(r).minus(2) / 2.0 * ln(r).max(0.0))).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The command-line test `the_wheel_counts_what_is_listed` relies on these jobs using a wheel.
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

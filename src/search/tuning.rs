//! Performance settings, each of which trades one cost against another. Any of them may be changed:
//! none affects which triples are found or what a seed draws. A checkpoint records the block width
//! that it was started with, so it still resumes after a change.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::frozen::runs::{RUN_BUDGET, SieveNanos};
use super::sweep::options::{Extent, Options};
use super::{Job, cost, cost::Cost, frozen};
use crate::arith::roots::entry::MAX_SLOTS;
use crate::arith::{integer::ln, lanes::FLOAT_BITS, primes::sieve::MAX_SPACING};
use crate::params::Range;

/// A Gauss sum gives √−D in |D*| multiplications, where D* is the discriminant of Q(√−D). Up to
/// this value of |D*|, that is cheaper than the two exponentiations of Tonelli-Shanks.
pub(crate) const LONGEST_GAUSS_SUM: u64 = 32;

/// The residue classes of (t, u) are passed on to the enumeration of their lifts (step 4) once this
/// many have been found. With fewer, the SIMD vectors that test q for primality are partly empty.
/// With more, the classes no longer fit in the cache.
pub(crate) const ENOUGH_CLASSES: usize = 4096;
/// Up to this many D are tried one by one on 4q − t², which is faster than finding its square part.
pub(super) const FEW_DISCRIMINANTS: usize = 16;

/// The number of candidates for r in a batch, when ρ is so large that every root of unity may give
/// a triple. The roots and residue classes of this many candidates fit in the L2 cache. In a
/// smaller batch, a k for which few candidates have r ≡ 1 (mod k) would leave its SIMD vectors
/// partly empty.
const DENSE_RUN: usize = 2048;
/// The least number of candidates for r in a batch. Fewer would leave SIMD lanes idle in every
/// operation.
const SHORTEST_RUN: usize = 256;
/// The fixed cost of a batch of candidates for r, for each k. It comes mostly from partly empty
/// SIMD vectors.
const NANOS_PER_RUN: f64 = 6000.0;
/// The time that the operating system takes to supply fresh buffer memory for one candidate, and
/// again for each root of unity that is kept for it.
const NANOS_PER_SLOT: f64 = 40.0;
/// About one in this many terms of the progression r ≡ 1 (mod m) survives the sieve.
const TERMS_PER_CANDIDATE: f64 = 12.0;
/// The largest number of values of q that are tested for primality together. A batch of this length
/// contains enough primes to fill the SIMD vectors of the Lucas test, which only probable primes
/// reach.
pub(crate) const LONGEST_BATCH: usize = 4096;
/// The least number of values of q that are tested for primality together. They fill one SIMD
/// vector of the strong probable-prime test to base 2. A search for one triple tests at most about
/// this many values needlessly.
pub(crate) const SHORTEST_BATCH: usize = 64;
/// For a fixed t, the values of u with q ≤ r^ρ form a chord of an ellipse. When the largest t in
/// the ellipse has this many more bits than r, a chord is so long that, before enumerating it, it
/// pays to check whether all its q share a factor and so are composite.
pub(crate) const LONG_CHORD_BITS: u64 = 8;
/// Each r has its own ellipse q ≤ r^ρ in the (t, u) plane. If the radii for a batch of primes are
/// within this factor of each other, the largest is used for all. That adds up to 1% more pairs
/// (t, u), and saves a logarithm and an exponential for each r.
pub(super) const RADIUS_SPREAD: f64 = 1.005;
/// A root of unity g is *small* if t ≡ g + 1 may be small enough for q ≤ r^ρ. Processing this many
/// small roots costs about as much as two exponentiations. If each prime r has more small roots
/// than this, it pays to drop the primes modulo which −D is not a square before any root of unity
/// is computed.
const MANY_SMALL_ROOTS: f64 = 8.0;
/// When a prime has on average at least this many roots of unity g for which t ≡ g + 1 may be small
/// enough for q ≤ r^ρ, it is faster to test the size of u for eight D at once, as
/// `sweep::classes::grid` does, than one D at a time.
pub(super) const SMALL_ROOTS_FOR_GRID: f64 = 2.0;
/// A quadratic character with at most this period gets a lookup table of its values even for a
/// short sweep, since filling it takes only microseconds.
const SHORT_TABLE: u64 = 4096;
/// A quadratic character whose period exceeds [`SHORT_TABLE`] gets a table only if the sweep covers
/// at least this many terms of the progression of r for each entry of the table.
const TERMS_PER_TABLE_ENTRY: u64 = 1000;
/// A job with a single D gets a lookup table of its quadratic character if it sweeps at least this
/// many terms of the progression of r for each entry of the table. Such a table is too long for the
/// sieve to apply, so it is looked up afterwards. Step 2 then skips the half of the primes modulo
/// which −D is not a square.
const TERMS_PER_LOOKUP_ENTRY: u64 = 2;
/// The limit on the total number of bits in the tables of the quadratic characters of all D, chosen
/// to fit in the L2 cache.
const ALL_TABLES: u64 = 1 << 24;
/// The nanoseconds that the sieve spends, in each block, to find the first multiple of one sieving
/// prime. The first value is for r below 2^64. The second is for larger r, where the sieve has so
/// many primes that they no longer fit in the cache.
const NANOS_PER_FIRST_MULTIPLE: [f64; 2] = [1.5, 3.0];
/// The nanoseconds that one sieving prime is taken to cost once in a job, to generate it and to
/// find its first multiple. The value was fitted: it gave the shortest times on a sample of random
/// jobs.
const NANOS_PER_SIEVING_PRIME: f64 = 90.0;
/// The number of bits of the range's start that are reduced modulo a sieving prime in a nanosecond.
const BITS_REDUCED_PER_NANO: f64 = 50.0;

/// The fixed cost of a block (a thread's share of the range) below 2^64, on the scale of the model
/// in `cost`. It covers waking the thread that collects the results, starting the sieves, and the
/// partly empty SIMD vectors of the last batches of primes. It is not used above 2^64. There a
/// block has so few primes that its time varies widely, and longer blocks would lose more time in
/// waiting for the last thread.
const BLOCK_OVERHEAD_SECONDS: f64 = 1e-3;
/// The largest number of residue classes (*spokes*) into which wheel factorisation may split the
/// progression of r. Each class is sieved with its own precomputed bit patterns, and these compete
/// for the cache.
const MAX_WHEEL_RESIDUES: u64 = 30;
/// Wheel factorisation sieves each of its residue classes separately, and each pays a fixed cost
/// for every sieving prime in every block. To amortise that, the number of terms of a class in a
/// block must be at least this multiple of the largest sieving prime.
const SPOKE_OVER_BOUND: u64 = 4;
/// Wheel factorisation is used only if each of its residue classes has at least this many terms in
/// a block. That many terms contain enough primes r to fill a batch.
const SHORTEST_SPOKE: u64 = 1 << 17;
/// Setting up the sieve for one residue class of wheel factorisation takes about half a
/// millisecond. The wheel saves that much time over this many terms of the progression of r, so a
/// sweep may have one class for each this many terms.
const TERMS_TO_REPAY_A_SPOKE: u64 = 1 << 22;

/// Returns the number of integers in a block, the part of the range that a thread takes at a time.
/// It applies only where no result depends on the blocks. A job with shards uses `frozen::blocks`,
/// since all its shards must cut the range alike, in any release.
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

/// Whether the batches of candidates for r may have any length and come in any order. They may not
/// if the output is ordered, or if li(r^ρ)/r² is summed over the primes to predict the number of
/// triples, since the terms of that sum are rounded once for each batch.
fn runs_are_unconstrained(options: Options) -> bool {
    options.extent == Extent::Unordered && !options.exact_primes
}

/// Returns the largest number of candidates for r in a batch. Each k uses only the candidates with
/// r ≡ 1 (mod k), so it needs a long batch to fill its SIMD vectors. Only the roots of unity that
/// may give a q ≤ r^ρ are stored. If they are few, a longer batch fits in the memory budget. If
/// they are many, a shorter batch is faster because it stays in the cache.
pub(super) fn run_length(job: &Job, options: Options, block: &Range) -> usize {
    let for_every_root = frozen::runs::run_length(job, options.extent != Extent::Unordered);
    if !runs_are_unconstrained(options) || job.is_composite() || block.end().bits() > 64 {
        return for_every_root;
    }
    let values_per_candidate =
        small_roots_per_prime(job, block.start()) as usize + job.discriminants.len();
    let by_memory = length_that_repays_its_memory(job, values_per_candidate);
    // Both t and u must be small for q ≤ r^ρ, so the number of residue classes of (t, u) that are
    // kept is proportional to the square of the fraction of the traces that are small enough.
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

/// Returns the number of candidates for r in a batch that gives the least overhead. Every batch has
/// a fixed cost, which favours long batches. But those need larger buffers, whose pages fault when
/// they are first touched. The page faults matter only for a job that takes some milliseconds in
/// all.
fn length_that_repays_its_memory(job: &Job, values_per_candidate: usize) -> usize {
    let terms = (job.range.width() / job.progression()).to_f64().unwrap_or(f64::MAX);
    let nanos_of_runs = terms / TERMS_PER_CANDIDATE * NANOS_PER_RUN * job.degrees.len() as f64;
    let nanos_of_a_slot = NANOS_PER_SLOT * (1 + values_per_candidate) as f64;
    ((nanos_of_runs / nanos_of_a_slot).sqrt() as usize).max(SHORTEST_RUN)
}

/// The settings of the sieve that finds the candidates for r (step 1).
pub(super) struct SieveSettings {
    /// The bound on the sieving primes.
    pub sieve_bound: u32,
    /// A quadratic character gets a lookup table of its values if its period is at most this.
    pub longest_table: u64,
    /// In a job with one D, the sieve itself removes the r modulo which −D is not a square, if the
    /// period of the quadratic character of −D is at most this.
    pub longest_pattern: u64,
    /// The modulus for wheel factorisation, which sieves each residue class of r separately. If no
    /// wheel is used, it is the m of the job's progression r ≡ 1 (mod m).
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
        // A search for a few triples over many D may end so soon that even short lookup tables of
        // their quadratic characters would not repay the time to fill them.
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

/// For a job with one D, whether it pays to evaluate the symbol (−D/r) straight after the sieve.
/// That saves finding the roots of unity modulo the primes where the symbol is −1.
pub(super) fn early_split_test_pays(job: &Job) -> bool {
    let powers_are_expensive = job.range.start().bits() > FLOAT_BITS;
    powers_are_expensive || small_roots_per_prime(job, job.range.end()) > MANY_SMALL_ROOTS
}

/// Returns the modulus of a wheel that splits the progression r ≡ 1 (mod m) into at most
/// `max_residues` classes. Factors are included in the modulus in order of the time that they save.
/// The period of the quadratic character of −D removes the half of the classes in which −D is not a
/// square, and a prime p removes a fraction 1/p of them. The factor 8 removes none, but fixes the
/// symbol (2/r) in each class. That helps to find the quadratic non-residue from which a root of
/// unity of even order is computed.
fn wheel_modulus(job: &Job, max_residues: u64, longest_table: u64) -> u32 {
    let m = u64::from(job.progression());
    // With a single D, the sieve removes the r modulo which −D is not a square. Every residue class
    // of the wheel needs its own table of the character for that.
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

/// Estimates how many roots of unity g modulo one prime near r give a t ≡ g + 1 that may be small
/// enough for q ≤ r^ρ.
pub(super) fn small_roots_per_prime(job: &Job, r: &BigUint) -> f64 {
    frozen::runs::roots_of_a_prime(job) as f64 * passing_share(job, r)
}

/// Estimates the fraction of the roots of unity g for which t ≡ g + 1 may be small enough for
/// q ≤ r^ρ, for primes near r.
fn passing_share(job: &Job, r: &BigUint) -> f64 {
    (4.0 * libm::exp(job.reach(r).minus(2) / 2.0 * ln(r).max(0.0))).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The command-line test `the_wheel_counts_what_is_listed` checks wheel factorisation on these
    /// jobs. It would check nothing if counting them did not use a wheel.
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

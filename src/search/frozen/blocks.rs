//! Decides how a range is cut into blocks, and which shard takes each block.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::arith::integer::ln;
use crate::arith::real::{Magnitude, quadrature::integral};
use crate::params::Range;
use crate::search::Job;

/// The most terms r ≡ 1 (mod m) in a block. Their sieve takes 2 MB.
pub(crate) const MAX_TERMS: u64 = 1 << 24;
/// The most integers in a task that needs no sieve.
pub(crate) const MAX_SPAN: u64 = 1 << 62;

/// The target for the longest time of a block. It bounds the wait for the last thread, and the work
/// lost if the process is killed.
const LONGEST_SECONDS: f64 = 0.05;
/// The approximate fixed cost of a block.
pub(crate) const OVERHEAD_SECONDS: f64 = 1e-4;
/// When the exact primes are needed, the sieve runs up to √r if that has at most this many bits.
pub(crate) const FULL_SIEVE_BITS: u32 = 27;

/// The quantities that determine how much work of each kind a job has.
#[derive(Clone, Copy)]
pub(crate) struct Workload {
    /// The modulus m of the progression r ≡ 1 (mod m).
    pub progression: f64,
    /// An upper estimate of the fraction of all primes that are 1 modulo one of the job's k.
    pub share: f64,
    pub degrees: f64,
    pub discriminants: f64,
    /// Σ 1/φ(k): the mean number of k for which a prime needs a root of unity.
    pub roots: f64,
    /// Σ 1/√D. It measures the number of lifts, since a class has about π·r^(ρ−2)/√D in the
    /// ellipse.
    pub lifts: f64,
    pub rho: f64,
    pub is_composite: bool,
}

impl Workload {
    pub fn of(job: &Job) -> Self {
        let roots: f64 = job.degrees.iter().map(|k| 1.0 / f64::from(k.totient())).sum();
        Self {
            progression: job.progression().into(),
            share: roots.min(1.0),
            degrees: job.degrees.len() as f64,
            discriminants: job.discriminants.len() as f64,
            roots,
            lifts: job.discriminants.iter().map(|d| 1.0 / (d.get() as f64).sqrt()).sum(),
            rho: job.largest_rho().to_f64(),
            is_composite: job.is_composite(),
        }
    }

    /// The nominal seconds per integer near r = exp(y). The constants are in nanoseconds, but do
    /// not describe the sweep's real speed: they only keep the blocks the same in every release.
    fn nominal_rate(&self, y: f64) -> Magnitude {
        let y = y.max(1.0);
        let power = match y / LN_2 {
            bits @ ..=50.0 => 0.33 * bits,
            bits @ ..=64.0 => 1.8 * bits,
            bits => bits * (300.0 + 1e-3 * bits * bits),
        };
        let test = match self.rho * y / LN_2 {
            bits @ ..=64.0 => 40.0 + 1.5 * bits,
            bits @ ..=128.0 => 4.0 * bits,
            bits => 2000.0 + 1.5e-4 * bits * bits * bits,
        };
        let lifts = Magnitude::exp((self.rho - 2.0) * y) * (PI * self.degrees * self.lifts / 2.0);
        let testing = lifts * (test / y);
        if self.is_composite {
            let term = 10.0 + (libm::exp(y / 4.0) / 4.0 - 500.0).max(0.0);
            let classes =
                (1000.0 * self.roots * self.share + 30.0 * self.degrees) * self.discriminants / y;
            return (Magnitude::of(term / self.progression + classes) + testing * 3.0) * 1e-9;
        }
        let traces = self.degrees * libm::exp((self.rho / 2.0 - 1.0) * y + 1.0).min(1.0);
        let square_roots = self.discriminants * traces.min(self.share);
        let per_prime = 2.0 * power * (self.roots + square_roots)
            + self.degrees * (self.share + 1.0)
            + 2.0 * traces * self.discriminants;
        (Magnitude::of(0.6 / self.progression + per_prime / y) + testing) * 1e-9
    }

    /// The same for a job over every D or with a bound on the cofactor.
    fn nominal_rate_with_cofactors(&self, job: &Job, y: f64) -> Magnitude {
        let rho = job.exponent(job.largest_rho(), y);
        let by_discriminants = || Self { rho, ..*self }.nominal_rate(y);
        if self.is_composite {
            return by_discriminants();
        }
        let of_test = 20.0 * (y / 35.0).max(1.0).powi(3);
        let mut roots = Magnitude::of(0.6 / self.progression + of_test * self.roots / y);
        if job.is_quadratic() {
            roots =
                roots.min(Magnitude::exp((rho / 2.0 - 1.0) * y) * (2.0 * of_test * self.degrees));
        }
        let tests = Magnitude::exp((1.5 * rho - 2.0) * y) * (of_test * self.degrees / y);
        let by_cofactors = (roots + tests) * 1e-9;
        if job.is_over_every_d() { by_cofactors } else { by_cofactors.min(by_discriminants()) }
    }
}

/// The block width. `expected` is the part of the range that is likely to be swept.
pub(crate) fn width(job: &Job, expected: &Range) -> u64 {
    let workload = Workload::of(job);
    let rate = |y: f64| match job.is_classical() {
        true => workload.nominal_rate(y),
        false => workload.nominal_rate_with_cofactors(job, y.max(1.0)),
    };
    balanced_width(job, expected, &rate, OVERHEAD_SECONDS, widest(job))
}

/// Returns the most integers that a block of the job may have.
pub(crate) fn widest(job: &Job) -> u64 {
    match job.is_quadratic() && !job.is_classical() && !job.is_composite() {
        true => MAX_SPAN,
        false => MAX_TERMS * u64::from(job.progression()),
    }
}

/// The block width, given the seconds per integer near r = exp(y) as `rate`. Short blocks pay
/// `overhead` more often, and long ones leave threads idle while the last finishes. The losses
/// balance when a block's time is the geometric mean of `overhead` and the whole sweep's time.
pub(crate) fn balanced_width(
    job: &Job,
    expected: &Range,
    rate: &dyn Fn(f64) -> Magnitude,
    overhead: f64,
    widest: u64,
) -> u64 {
    let final_rate = rate(ln(expected.end()));
    let total = integral(expected.start(), expected.end(), rate) + final_rate;
    let rate = final_rate.max(total / Magnitude::of_integer(&expected.width()));
    let seconds = (total * overhead).sqrt().to_f64();
    let seconds = seconds.clamp(overhead, LONGEST_SECONDS.max(4.0 * overhead));
    let m = u64::from(job.progression());
    let terms = (Magnitude::of(seconds / m as f64) / rate).to_f64() as u64;
    m << terms.clamp(1, widest / m).ilog2()
}

/// Widens the blocks of a job that may sieve up to √r for the exact primes of E, since each block
/// then pays a fixed cost for every sieving prime.
pub(crate) fn widened_for_a_full_sieve(job: &Job, width: u64) -> u64 {
    if job.is_composite() || job.range.check_end(2 * FULL_SIEVE_BITS).is_err() {
        return width;
    }
    let m = u64::from(job.progression());
    let rate = Workload::of(job).nominal_rate(ln(job.range.end()));
    let quarter_of_the_range = job.range.width() / m / 4u8;
    let wanted = (job.range.end().sqrt() / 4u8).min(MAX_TERMS.into()).min(quarter_of_the_range);
    let wanted = wanted.to_u64().expect("it is at most MAX_TERMS").next_power_of_two();
    let affordable = (Magnitude::of(10.0 * LONGEST_SECONDS / m as f64) / rate).to_f64() as u64;
    width.max(m << wanted.min(affordable).max(1).ilog2())
}

/// The block that shard `index` of `count` takes in a round. Each round deals out `count`
/// consecutive blocks, rotated by a hash of its number. Otherwise, with short blocks, all the r of
/// a shard could lie in one residue class, which might hold no primes.
pub(crate) fn block_of_shard(round: u64, index: u64, count: u64) -> BigUint {
    let turn = round.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    BigUint::from(round) * count + (index - 1 + turn) % count
}

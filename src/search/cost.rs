//! A rough model of the sweep's time on one core, good to a small factor.
//!
//! It measures progress, predicts which jobs would take too long, and guides `tuning`. It may be
//! improved freely, since no seeded draw, shard or stored file depends on it. Times are in
//! nanoseconds unless stated, and lie between those measured on AVX2 and on AVX-512.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigUint;

use super::Job;
use super::frozen::blocks::{MAX_SPAN, Workload};
use crate::arith::integer::ln;
use crate::arith::real::{Magnitude, quadrature::integral};
use crate::params::Range;

/// Up to this many D are tried one by one on 4q − t², which is faster than finding its square part.
pub(super) const FEW_DISCRIMINANTS: usize = 16;

/// Sieving one term of the progression of r.
const TERM: f64 = 0.35;
/// One multiplication of a walk. Testing a class against the ellipse takes twice as long.
const STEP: f64 = 0.5;

/// Finding the traces and cofactors of one small root.
const ROOT: f64 = 80.0;

/// One modular exponentiation, with every lane in use.
fn one_power(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 0.25 * bits,
        ..=64.0 => 1.8 * bits,
        _ => 250.0 + bits * (1.0 + 2e-4 * bits * bits),
    }
}

/// One exponentiation for a prime r, with its share of those wasted on composite candidates.
fn power_of_a_prime(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 0.6 * one_power(bits),
        ..=64.0 => one_power(bits),
        _ => one_power(bits) * (0.4 + bits / 90.0),
    }
}

/// The mean time to test an odd number.
fn primality_test(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 5.0 + 0.2 * bits,
        ..=64.0 => bits,
        ..=128.0 => 1.5 * bits,
        _ => 600.0 + 2.5e-5 * bits * bits * bits,
    }
}

/// A strong probable-prime test to base 2.
pub(super) fn strong_test(bits: f64) -> f64 {
    match bits {
        ..=64.0 => one_power(bits),
        _ => 100.0 + bits * (2.0 + 1.1e-4 * bits * bits),
    }
}

/// Computing q from t and u, and trial division by the smallest primes.
pub(super) fn forming(bits: f64) -> f64 {
    match bits {
        ..=56.0 => 8.0,
        ..=120.0 => 25.0,
        _ => 30.0 + bits / 5.0,
    }
}

/// Sieving the lifts of one class, in `masks` 32-bit masks, by one prime p. The computation of 1/r
/// mod p is shared among `classes` classes.
pub(super) fn sieving_lifts(r_bits: f64, masks: f64, classes: f64) -> f64 {
    2.0 + r_bits / 60.0 + 0.3 * masks + (15.0 + r_bits / 120.0) / classes
}

/// How the sweep gets from r to q. Every route finds the same triples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Route {
    /// From the roots of unity modulo each prime, by √−D, to the lifts (t, u).
    Discriminants,
    /// From the same roots to the cofactors. D comes last.
    Cofactors,
    /// For k = 3, 4 and 6: from the solutions of Φ_k(g) = m·r to the cofactors.
    Pairs,
}

/// [`Route::Pairs`] holds the roots of Φ_k modulo each m, for m up to this.
const MOST_MULTIPLIERS: f64 = 2e6;

pub(crate) struct Cost<'a> {
    job: &'a Job,
    work: Workload,
    pub route: Route,
}

impl<'a> Cost<'a> {
    pub fn of(job: &'a Job) -> Self {
        Self::cheapest(job, false)
    }

    pub fn by_discriminants(job: &'a Job) -> Self {
        Self { job, work: Workload::of(job), route: Route::Discriminants }
    }

    /// Takes the route that is cheapest at the end of the range, where most of the time goes.
    pub fn cheapest(job: &'a Job, needs_every_prime: bool) -> Self {
        let (mut cost, y) = (Self::by_discriminants(job), ln(job.range.end()));
        if job.is_composite() || job.degrees[0].get() == 1 {
            return cost;
        }
        let has_pairs = job.is_quadratic()
            && !needs_every_prime
            && most_multiplier(job, &job.range) <= MOST_MULTIPLIERS;
        // The model of the first route leaves out much that the sweep saves, so another must beat
        // it by a margin.
        let mut least = (!job.is_over_every_d()).then(|| cost.rate(y) * 0.5);
        let mut best = cost.route;
        for route in [Route::Cofactors].into_iter().chain(has_pairs.then_some(Route::Pairs)) {
            cost.route = route;
            if least.is_none_or(|least| cost.rate(y) < least) {
                (least, best) = (Some(cost.rate(y)), route);
            }
        }
        Self { route: best, ..cost }
    }

    /// The mean seconds per integer of the range, at r ≈ e^y.
    pub fn rate(&self, y: f64) -> Magnitude {
        let y = y.max(1.0);
        let rho = self.job.exponent(self.job.largest_rho(), y);
        let nanos = match self.route {
            // Composite r have about three times as many classes as primes.
            Route::Discriminants if self.work.is_composite => {
                Magnitude::of(self.classes_of_composites(y)) + self.lifts_and_tests(y, rho) * 3.0
            }
            Route::Discriminants => {
                Magnitude::of(self.classes_of_primes(y, rho)) + self.lifts_and_tests(y, rho)
            }
            Route::Cofactors => {
                Magnitude::of(self.roots_of_primes(y, rho)) + self.cofactors(y, rho)
            }
            Route::Pairs => self.pairs(y, rho) + self.cofactors(y, rho),
        };
        nanos * 1e-9
    }

    fn roots_of_primes(&self, y: f64, rho: f64) -> f64 {
        let Workload { progression, share, degrees, roots, .. } = self.work;
        let small_roots = degrees * (4.0 * libm::exp((rho / 2.0 - 1.0) * y)).min(1.0);
        let powers = 2.0 * power_of_a_prime(y / LN_2) * roots;
        TERM / progression + (powers + STEP * degrees * (share + 1.0) + ROOT * small_roots) / y
    }

    /// About 1.5·r^(ρ/2) pairs lie below r. Each m also has a fixed cost, and so has each block.
    fn pairs(&self, y: f64, rho: f64) -> Magnitude {
        let of_pair = primality_test(y / LN_2) + 5.0 * ROOT / y;
        let table = Magnitude::of(ROOT * most_multiplier(self.job, &self.job.range))
            / Magnitude::of_integer(&self.job.range.width());
        let pairs = Magnitude::exp((rho / 2.0 - 1.0) * y) * (0.75 * rho * of_pair);
        (pairs + table + Magnitude::of(1e4 / MAX_SPAN as f64)) * self.work.degrees
    }

    /// The time to test the odd q, and to find the D of the prime ones.
    fn cofactors(&self, y: f64, rho: f64) -> Magnitude {
        let bits = rho * y / LN_2;
        let of_prime = match (self.job.is_over_every_d(), self.work.discriminants) {
            (true, _) if self.job.max_d.is_empty() => 30.0,
            (false, few) if few <= FEW_DISCRIMINANTS as f64 || bits > 60.0 => 30.0 + 8.0 * few,
            _ => 50.0 + libm::exp2(bits / 3.0).min(60_000.0) / 8.0,
        };
        let of_q = 0.6 * primality_test(bits) + 2.0 * of_prime / (rho * y);
        Magnitude::exp((1.5 * rho - 2.0) * y) * (4.0 / 3.0 * self.work.degrees * of_q / y)
    }

    /// Steps 1 to 3, per integer near e^y.
    fn classes_of_primes(&self, y: f64, rho: f64) -> f64 {
        let Workload { progression, share, degrees, discriminants, roots, .. } = self.work;
        let share_of_small_traces = libm::exp((rho / 2.0 - 1.0) * y + 1.0).min(1.0);
        let traces = degrees * share_of_small_traces;
        let square_roots = discriminants * traces.min(share);
        let powers = 2.0 * power_of_a_prime(y / LN_2) * (roots + square_roots);
        let walks = STEP * degrees * (share + 1.0);
        let filtering = 2.0 * STEP * traces * discriminants;
        // Each D has a fixed cost in each run, and the runs shorten as the D grow many.
        let visits = 6e-4 * share * discriminants * discriminants.min(2e4);
        TERM / progression + (powers + walks + filtering + visits) / y
    }

    /// Like [`Cost::classes_of_primes`], for composite r. Past 2^44 some r must be factored by
    /// Pollard's rho, whose time grows as r^(1/4).
    fn classes_of_composites(&self, y: f64) -> f64 {
        let Workload { progression, share, degrees, discriminants, roots, .. } = self.work;
        let factoring = (libm::exp(y / 4.0) / 4.0 - 500.0).max(0.0);
        let joining = 1000.0 * roots * share + 30.0 * degrees;
        (10.0 + factoring) / progression + joining * discriminants / y
    }

    /// Steps 4 and 5, per integer near e^y.
    fn lifts_and_tests(&self, y: f64, rho: f64) -> Magnitude {
        let Workload { degrees, lifts, .. } = self.work;
        let lifts_of_a_prime = Magnitude::exp((rho - 2.0) * y) * (PI * degrees * lifts / 2.0);
        lifts_of_a_prime * (primality_test(rho * y / LN_2) / y)
    }

    /// The time wasted on a composite candidate: one exponentiation for each k that divides r − 1.
    pub(super) fn composite_nanos(&self, bits: u64) -> f64 {
        one_power(bits as f64) * (self.work.roots / self.work.share)
    }

    /// Returns the seconds that the sweep of a ≤ r ≤ b takes.
    pub fn between(&self, a: &BigUint, b: &BigUint) -> Magnitude {
        integral(a, b, |y| self.rate(y)) + self.rate(ln(b))
    }
}

/// What a block loses to partly empty last vectors: some 160 exponentiations, over about ten stages
/// of the sweep.
pub(super) fn idle_lanes_seconds(bits: u64) -> f64 {
    160.0 * one_power(bits as f64) * 1e-9
}

/// Returns the mean seconds needed to find a prime by testing odd numbers near e^y.
pub(crate) fn prime_search(y: f64) -> Magnitude {
    Magnitude::of(y / 2.0 * primality_test(y / LN_2) * 1e-9)
}

/// Returns a bound on the multiplier m of [`Route::Pairs`] over a range. As a function of ln r,
/// (2√q + 2)²/r is convex for each of the two bounds on q, so it is largest at an end.
pub(crate) fn most_multiplier(job: &Job, range: &Range) -> f64 {
    let ends = [range.start(), range.end()].map(|r| ln(r).max(1.0));
    let most = |root_of_q_over_r: &dyn Fn(f64) -> f64| {
        let [first, last] = ends.map(|y| 2.0 * root_of_q_over_r(y) + 4.0 * libm::exp(-y / 2.0));
        first.max(last).powi(2) * (1.0 + 1e-9)
    };
    let by_rho = most(&|y| libm::exp(job.largest_rho().minus(1) * y / 2.0));
    let by_cofactor = job.max_cofactor.map_or(by_rho, |n| most(&|_| (n as f64).sqrt()));
    by_rho.min(by_cofactor).min(libm::exp(ends[1]))
}

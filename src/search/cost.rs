//! A rough model of the sweep's time on one core, good to a small factor.
//!
//! It weighs progress, refuses hopeless jobs and guides `tuning`. It may be improved freely, since
//! no seed, shard or stored file depends on it. Its prices are nanoseconds, and lie between those
//! measured on AVX2 and on AVX-512.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigUint;

use super::{Job, frozen::blocks::Workload};
use crate::arith::integer::ln;
use crate::arith::real::{Magnitude, quadrature::integral};

/// The price of one term of the sieve.
const TERM: f64 = 0.35;
/// The price of a step of a walk, or of half the filtering of one class.
const STEP: f64 = 0.5;

/// The price of a power modulo a number of so many bits, in full lanes.
fn one_power(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 0.25 * bits,
        ..=64.0 => 1.8 * bits,
        _ => 250.0 + bits * (1.0 + 2e-4 * bits * bits),
    }
}

/// The same for a prime, with its share of the powers that composites take.
fn power_of_a_prime(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 0.6 * one_power(bits),
        ..=64.0 => one_power(bits),
        _ => one_power(bits) * (0.4 + bits / 90.0),
    }
}

/// The mean price of testing an odd number of so many bits.
fn primality_test(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 5.0 + 0.2 * bits,
        ..=64.0 => bits,
        ..=128.0 => 1.5 * bits,
        _ => 600.0 + 2.5e-5 * bits * bits * bits,
    }
}

/// The price of a strong test to base 2, for a number of so many bits.
pub(super) fn strong_test(bits: f64) -> f64 {
    match bits {
        ..=64.0 => one_power(bits),
        _ => 100.0 + bits * (2.0 + 1.1e-4 * bits * bits),
    }
}

/// The price of forming a q of so many bits, and of dividing it by the smallest primes.
pub(super) fn forming(bits: f64) -> f64 {
    match bits {
        ..=56.0 => 8.0,
        ..=120.0 => 25.0,
        _ => 30.0 + bits / 5.0,
    }
}

/// The price of sieving the lifts of one class by one prime. The lifts take so many bit masks, and
/// so many classes share the inverse of r.
pub(super) fn sieving_lifts(r_bits: f64, masks: f64, classes: f64) -> f64 {
    2.0 + r_bits / 60.0 + 0.3 * masks + (15.0 + r_bits / 120.0) / classes
}

pub(crate) struct Cost(Workload);

impl Cost {
    pub fn of(job: &Job) -> Self {
        Self(Workload::of(job))
    }

    /// Seconds for each integer near e^y.
    pub fn rate(&self, y: f64) -> Magnitude {
        let y = y.max(1.0);
        let nanos = match self.0.is_composite {
            // Products of two primes have about three times as many classes.
            true => Magnitude::of(self.classes_of_composites(y)) + self.lifts_and_tests(y) * 3.0,
            false => Magnitude::of(self.classes_of_primes(y)) + self.lifts_and_tests(y),
        };
        nanos * 1e-9
    }

    /// Steps 1 to 3, for each integer near e^y.
    fn classes_of_primes(&self, y: f64) -> f64 {
        let Workload { progression, share, degrees, discriminants, roots, rho, .. } = self.0;
        let share_of_small_traces = libm::exp((rho / 2.0 - 1.0) * y + 1.0).min(1.0);
        let traces = degrees * share_of_small_traces;
        let square_roots = discriminants * traces.min(share);
        let powers = 2.0 * power_of_a_prime(y / LN_2) * (roots + square_roots);
        let walks = STEP * degrees * (share + 1.0);
        let filtering = 2.0 * STEP * traces * discriminants;
        TERM / progression + (powers + walks + filtering) / y
    }

    /// The same for a composite r. Past 2^44 some terms take Pollard's rho, which costs r^(1/4).
    fn classes_of_composites(&self, y: f64) -> f64 {
        let Workload { progression, share, degrees, discriminants, roots, .. } = self.0;
        let factoring = (libm::exp(y / 4.0) / 4.0 - 500.0).max(0.0);
        let joining = 1000.0 * roots * share + 30.0 * degrees;
        (10.0 + factoring) / progression + joining * discriminants / y
    }

    /// Steps 4 and 5, for each integer near e^y.
    fn lifts_and_tests(&self, y: f64) -> Magnitude {
        let Workload { degrees, lifts, rho, .. } = self.0;
        let lifts_of_a_prime = Magnitude::exp((rho - 2.0) * y) * (PI * degrees * lifts / 2.0);
        lifts_of_a_prime * (primality_test(rho * y / LN_2) / y)
    }

    /// The nanoseconds that a composite costs if the sieve leaves it: a power for each of its k.
    pub(super) fn composite_nanos(&self, bits: u64) -> f64 {
        one_power(bits as f64) * (self.0.roots / self.0.share)
    }

    /// Seconds for a ≤ r ≤ b.
    pub fn between(&self, a: &BigUint, b: &BigUint) -> Magnitude {
        integral(a, b, |y| self.rate(y)) + self.rate(ln(b))
    }
}

/// Returns the time that a block loses to partly empty vectors. Each of about ten stages, from the
/// first power to the test of r, ends with one, which adds up to some 160 powers.
pub(super) fn idle_lanes_seconds(bits: u64) -> f64 {
    160.0 * one_power(bits as f64) * 1e-9
}

/// Seconds to find a prime near e^y among odd numbers.
pub(crate) fn prime_search(y: f64) -> Magnitude {
    Magnitude::of(y / 2.0 * primality_test(y / LN_2) * 1e-9)
}

//! A rough model of the sweep's time on one core, good to a small factor.
//!
//! It sizes blocks, weighs progress and refuses hopeless jobs. It depends on the job alone and
//! uses portable arithmetic, so that every machine cuts a job into the same blocks.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigUint;

use super::Job;
use crate::arith::{integer::ln, lanes::FLOAT_BITS, real::Magnitude, real::quadrature::integral};
use crate::error::{Result, refuse};

const YEAR: f64 = 365.25 * 86_400.0;

pub(crate) struct Cost {
    progression: f64,
    /// The share of all primes that the progression holds.
    share: f64,
    degrees: f64,
    discriminants: f64,
    /// Σ 1/φ(k): the roots of unity to find, for each prime.
    roots: f64,
    /// Σ 1/√D: a class has about π·r^(ρ−2)/√D lifts with t and u even.
    lifts: f64,
    rho: f64,
}

impl Cost {
    pub fn of(job: &Job) -> Self {
        let shares = || job.degrees.iter().map(|k| 1.0 / f64::from(k.totient()));
        Self {
            progression: job.progression().into(),
            share: shares().sum::<f64>().min(1.0),
            degrees: job.degrees.len() as f64,
            discriminants: job.discriminants.len() as f64,
            roots: shares().sum(),
            lifts: job.discriminants.iter().map(|d| 1.0 / (d.get() as f64).sqrt()).sum(),
            rho: job.largest_rho().to_f64(),
        }
    }

    /// Seconds for each integer near e^y.
    pub fn rate(&self, y: f64) -> Magnitude {
        let y = y.max(1.0);
        let power = power_nanos(y / LN_2);
        let traces = self.degrees * libm::exp((self.rho / 2.0 - 1.0) * y + 1.0).min(1.0);
        let square_roots = self.discriminants * traces.min(self.share);
        let per_prime = 2.0 * power * (self.roots + square_roots)
            + self.degrees * (self.share + 1.0)
            + 2.0 * traces * self.discriminants;
        let lifts = Magnitude::exp((self.rho - 2.0) * y) * (PI * self.degrees * self.lifts / 2.0);
        let testing = lifts * (test_nanos(self.rho * y / LN_2) / y);
        (Magnitude::of(0.6 / self.progression + per_prime / y) + testing) * 1e-9
    }

    /// The nanoseconds that a composite costs if the sieve leaves it.
    pub fn composite_nanos(&self, bits: u64, is_tested: bool) -> f64 {
        let bits = bits as f64;
        let power = match bits {
            ..=50.0 => 0.25 * bits,
            ..=64.0 => 1.8 * bits,
            _ => 100.0 + bits * (1.0 + 2.5e-4 * bits * bits),
        };
        power * if is_tested { 1.0 } else { self.roots / self.share }
    }

    /// Seconds for a ≤ r ≤ b.
    pub fn between(&self, a: &BigUint, b: &BigUint) -> Magnitude {
        integral(a, b, |y| self.rate(y)) + self.rate(ln(b))
    }
}

fn power_nanos(bits: f64) -> f64 {
    match bits {
        _ if bits <= FLOAT_BITS as f64 => 0.33 * bits,
        ..=64.0 => 1.8 * bits,
        _ => bits * (300.0 + 1e-3 * bits * bits),
    }
}

/// The mean time to test an odd q.
fn test_nanos(bits: f64) -> f64 {
    match bits {
        ..=64.0 => 40.0 + 1.5 * bits,
        ..=128.0 => 4.0 * bits,
        _ => 2000.0 + 1.5e-4 * bits * bits * bits,
    }
}

/// Seconds to find a prime near e^y among odd numbers.
pub(crate) fn prime_search(y: f64) -> Magnitude {
    Magnitude::of(y / 2.0 * test_nanos(y / LN_2) * 1e-9)
}

/// Refuses work of over a century of one core.
pub(crate) fn check_feasible(seconds: Magnitude) -> Result<()> {
    if seconds > Magnitude::of(100.0 * YEAR) {
        refuse!(
            "this would take about {} of one core; lower rho, narrow the range or run a shard of it",
            duration(seconds)
        );
    }
    Ok(())
}

/// A long time in words.
pub(crate) fn duration(seconds: Magnitude) -> String {
    let (unit, name) =
        if seconds.to_f64() < 2.0 * YEAR { (86_400.0, "days") } else { (YEAR, "years") };
    format!("{} {name}", (seconds * (1.0 / unit)).to_text(3))
}

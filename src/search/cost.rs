//! A rough model of the sweep's time on one core, good to a small factor.
//!
//! It sizes blocks, weighs progress and refuses hopeless jobs. It depends on the job alone and
//! uses portable arithmetic, so that every machine cuts a job into the same blocks.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigUint;

use super::Job;
use crate::arith::integer::ln;
use crate::arith::real::{Magnitude, quadrature::integral};
use crate::error::{Result, refuse};

const YEAR: f64 = 365.25 * 86_400.0;

/// Nanoseconds for the parts of a sweep.
struct Prices {
    /// One term of the sieve.
    term: f64,
    /// A step of a walk, or half the filtering of one class.
    step: f64,
    /// A power modulo a prime of so many bits, with its share of those that composites take.
    power: fn(f64) -> f64,
    /// An odd q of so many bits, on average.
    test: fn(f64) -> f64,
}

/// Between AVX2's and AVX-512's.
const MEASURED: Prices = Prices {
    term: 0.35,
    step: 0.5,
    power: |bits| match bits {
        ..=50.0 => 0.6 * one_power(bits),
        ..=64.0 => one_power(bits),
        _ => one_power(bits) * (0.4 + bits / 90.0),
    },
    test: |bits| match bits {
        ..=50.0 => 5.0 + 0.2 * bits,
        ..=64.0 => bits,
        ..=128.0 => 1.5 * bits,
        _ => 600.0 + 2.5e-5 * bits * bits * bits,
    },
};

/// These never change. They decide which rows a shard of `list` has, whether shards begun by
/// different releases can be merged, and through the ends of blocks the last digit of E.
const FOR_BLOCKS: Prices = Prices {
    term: 0.6,
    step: 1.0,
    power: |bits| match bits {
        ..=50.0 => 0.33 * bits,
        ..=64.0 => 1.8 * bits,
        _ => bits * (300.0 + 1e-3 * bits * bits),
    },
    test: |bits| match bits {
        ..=64.0 => 40.0 + 1.5 * bits,
        ..=128.0 => 4.0 * bits,
        _ => 2000.0 + 1.5e-4 * bits * bits * bits,
    },
};

fn one_power(bits: f64) -> f64 {
    match bits {
        ..=50.0 => 0.25 * bits,
        ..=64.0 => 1.8 * bits,
        _ => 250.0 + bits * (1.0 + 2e-4 * bits * bits),
    }
}

pub(crate) struct Cost {
    prices: &'static Prices,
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
    is_composite: bool,
}

impl Cost {
    pub fn of(job: &Job) -> Self {
        let shares = || job.degrees.iter().map(|k| 1.0 / f64::from(k.totient()));
        Self {
            prices: &MEASURED,
            progression: job.progression().into(),
            share: shares().sum::<f64>().min(1.0),
            degrees: job.degrees.len() as f64,
            discriminants: job.discriminants.len() as f64,
            roots: shares().sum(),
            lifts: job.discriminants.iter().map(|d| 1.0 / (d.get() as f64).sqrt()).sum(),
            rho: job.largest_rho().to_f64(),
            is_composite: job.is_composite(),
        }
    }

    /// The model that cuts a job alike in every release.
    pub(super) fn for_blocks(job: &Job) -> Self {
        Self { prices: &FOR_BLOCKS, ..Self::of(job) }
    }

    /// Seconds for each integer near e^y.
    pub fn rate(&self, y: f64) -> Magnitude {
        let (y, Prices { term, step, power, test }) = (y.max(1.0), self.prices);
        let traces = self.degrees * libm::exp((self.rho / 2.0 - 1.0) * y + 1.0).min(1.0);
        let square_roots = self.discriminants * traces.min(self.share);
        let per_prime = 2.0 * power(y / LN_2) * (self.roots + square_roots)
            + step * self.degrees * (self.share + 1.0)
            + 2.0 * step * traces * self.discriminants;
        let lifts = Magnitude::exp((self.rho - 2.0) * y) * (PI * self.degrees * self.lifts / 2.0);
        let testing = lifts * (test(self.rho * y / LN_2) / y);
        if self.is_composite {
            // Products give about three times the classes. Past 2^44 some terms take Pollard's rho.
            let term = 10.0 + (libm::exp(y / 4.0) / 4.0 - 500.0).max(0.0);
            let per_integer = term / self.progression
                + (1000.0 * self.roots * self.share + 30.0 * self.degrees) * self.discriminants / y;
            return (Magnitude::of(per_integer) + testing * 3.0) * 1e-9;
        }
        (Magnitude::of(term / self.progression + per_prime / y) + testing) * 1e-9
    }

    /// The nanoseconds that a composite costs if the sieve leaves it.
    pub(super) fn composite_nanos(&self, bits: u64, is_tested: bool) -> f64 {
        one_power(bits as f64) * if is_tested { 1.0 } else { self.roots / self.share }
    }

    /// Seconds for a ≤ r ≤ b.
    pub fn between(&self, a: &BigUint, b: &BigUint) -> Magnitude {
        integral(a, b, |y| self.rate(y)) + self.rate(ln(b))
    }
}

/// What a block loses to the vectors that its last few candidates leave part empty.
pub(super) fn idle_lanes_seconds(bits: u64) -> f64 {
    40.0 * one_power(bits as f64) * 1e-9
}

/// Seconds to find a prime near e^y among odd numbers.
pub(crate) fn prime_search(y: f64) -> Magnitude {
    Magnitude::of(y / 2.0 * (MEASURED.test)(y / LN_2) * 1e-9)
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

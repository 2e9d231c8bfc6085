//! The prediction A, over every D at once.
//!
//! With X = r^ρ and s = 2·√(n·r), the cofactor n has τ(n) = max(0, s + min(s, X − n·r − 1)) traces.
//! A sums A_r = φ(k)·r/(r − 1)² · Σ_n τ(n)/ln(n·r) over the primes r ≡ 1 (mod k). Neighbouring
//! primes are taken together at their mean, and where primes are many an integral replaces them.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{cofactor::primes_in, li::li_of_exp};
use crate::arith::real::{Magnitude, quadrature::log_ratio};
use crate::arith::{integer::ln, kernel::Kernel};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::runner::{Stoppable, interruption_point};
use crate::search::{Cell, Job};

/// The standard error that the integral may have, relative to the sum over the primes.
const TOLERANCE: f64 = 7e-4;
/// The primes among this many first r ≡ 1 (mod lcm(k, 2)) are summed in any case, since they are
/// the least regular.
const FIRST_TERMS: u64 = 1 << 16;
/// Replaces `FIRST_TERMS` where an integral would miss the tolerance.
const MOST_TERMS: u64 = 1 << 25;
/// The widest group of primes, in ln r.
const GROUP: f64 = 0.02;
/// The number of cofactors, at each end of their sum, that are added one by one.
const DIRECT: f64 = 12.0;
/// With more than e^`LN_MANY` cofactors, their integral equals their sum to double precision.
const LN_MANY: f64 = 40.0;

#[derive(Clone, Copy)]
pub(crate) struct Sum {
    pub mean: Magnitude,
    /// The variance over the mean, if the count has a score.
    pub dispersion: Option<f64>,
}

/// Returns A up to each of the ascending `ends`, for the cells to which it applies.
pub(crate) fn sums(
    job: &Job,
    ends: &[&BigUint],
    kernel: Kernel,
) -> Stoppable<BTreeMap<Cell, Vec<Sum>>> {
    let mut sums = BTreeMap::new();
    let applies =
        |k: &&EmbeddingDegree| job.is_over_every_d() && job.max_d.is_empty() && k.get() > 2;
    for &k in job.degrees.iter().filter(applies) {
        let groups = groups(job, k, ends, kernel);
        for &rho in &job.rhos {
            let (mut mean, mut variance, mut stages) =
                (Magnitude::ZERO, Magnitude::ZERO, Vec::new());
            let has_a_score = k.totient() > 2 && job.exponent(rho, ln(job.range.end())) < 2.0;
            for groups in &groups {
                interruption_point()?;
                for &(y, primes) in groups {
                    let [of_mean, of_variance] = of_prime(job, k, rho, y);
                    (mean, variance) = (mean + of_mean * primes, variance + of_variance * primes);
                }
                let dispersion = if mean.is_zero() { 1.0 } else { (variance / mean).to_f64() };
                stages.push(Sum { mean, dispersion: has_a_score.then_some(dispersion) });
            }
            sums.insert(Cell { k, d: Discriminant::ALL, rho }, stages);
        }
    }
    Ok(sums)
}

/// Returns the groups of primes between each end and the one before it, as (ln r, number of
/// primes).
fn groups(
    job: &Job,
    k: EmbeddingDegree,
    ends: &[&BigUint],
    kernel: Kernel,
) -> Vec<Vec<(f64, Magnitude)>> {
    let (m, totient) = (k.get().lcm(&2), f64::from(k.totient()));
    let Some(range) = job.range.clipped(&5u8.into(), job.range.end()) else {
        return vec![Vec::new(); ends.len()];
    };
    let near = summed_part(&range, m, totient);
    let primes = near.as_ref().map_or(Vec::new(), |near| primes_in(near, m, kernel));
    let mut far_start = near.map_or(range.start().clone(), |near| near.end() + 1u8);
    // A_r·r/ln r grows about as r^growth, and at least as √r.
    let growth =
        if job.max_cofactor.is_some() { 0.5 } else { (1.5 * job.rhos[0].to_f64() - 1.0).max(0.5) };
    let steepest = (1.5 * job.exponent(job.largest_rho(), ln(range.end())) - 1.0).max(1.0);
    let width = (GROUP / steepest).min(range.log_length().to_f64() / 32.0);

    let mut rest = &primes[..];
    let up_to = |&end: &&BigUint| {
        let mut stretch =
            rest.split_off(..rest.partition_point(|&r| *end >= r.into())).unwrap_or_default();
        let mut groups = Vec::new();
        while let Some(&first) = stretch.first() {
            let last = first + (first as f64 * width) as u64;
            let group =
                stretch.split_off(..stretch.partition_point(|&r| r <= last)).unwrap_or_default();
            let (excess, len) = (group.iter().map(|&r| r - first).sum::<u64>(), group.len() as f64);
            groups.push((libm::log(first as f64 + excess as f64 / len), Magnitude::of(len)));
        }
        if *end >= far_start {
            // Earlier r contribute under e^−16 of the whole.
            let length = log_ratio(&far_start, &(end + 1u8)).min(Magnitude::of(16.0 / growth));
            let steps = (length.to_f64() * steepest / GROUP).ceil().max(16.0);
            let step = length * steps.recip();
            groups.extend((0..steps as u32).map(|i| {
                let y = ln(end) - (f64::from(i) + 0.5) * step.to_f64();
                (y, step * Magnitude::exp(y) * (totient * y).recip())
            }));
            far_start = end + 1u8;
        }
        groups
    };
    ends.iter().map(up_to).collect()
}

/// Returns the first part of the range, whose primes are summed. The number of primes among H terms
/// of a progression near x has a variance of about ln(x/H)/ln x times its mean (Montgomery and
/// Soundararajan).
fn summed_part(range: &Range, m: u32, totient: f64) -> Option<Range> {
    let start = range.start().to_u64().filter(|start| start >> 62 == 0)?;
    let (y, ln_width) = (ln(range.end()), ln(&range.width()));
    let primes = libm::exp(ln_width) / (totient * y);
    let error = ((y - ln_width + libm::log(m.into()) + 1.0) / y / primes).sqrt();
    let terms = if error < TOLERANCE { FIRST_TERMS } else { MOST_TERMS };
    range.clipped(range.start(), &(start + terms * u64::from(m)).into())
}

/// Returns (1/√r)·Σ τ(n)/ln(n·r) at r = e^y, and the logarithm of the last cofactor.
fn over_cofactors(job: &Job, rho: Rho, y: f64) -> (Magnitude, f64) {
    let cap = job.max_cofactor.map_or(f64::INFINITY, |most| most as f64);
    // ∫ 4·√n/ln(n·r) dn up to n = e^x.
    let integral = |x: f64| li_of_exp(1.5 * (x + y)) / Magnitude::exp(1.5 * y) * 4.0;
    let ln_ratio = rho.minus(1) * y;
    if ln_ratio.min(libm::log(cap)) > LN_MANY {
        return (integral(ln_ratio), ln_ratio);
    }
    // `ratio` is X/r, held finite where the bound on the cofactor binds first.
    let (ratio, inverse_root) = (libm::exp(ln_ratio.min(2.0 * LN_MANY)), libm::exp(-y / 2.0));
    let term = |n: f64| {
        // s and X − n·r − 1, both divided by √r.
        let s = 2.0 * n.sqrt();
        let room = if ratio == n { 0.0 } else { (ratio - n) / inverse_root } - inverse_root;
        (s + s.min(room)).max(0.0) / (y + libm::log(n))
    };
    let terms = |after: f64, last: f64| {
        (1..=(last - after) as u32).map(|i| term(after + f64::from(i))).sum::<f64>()
    };
    // Between the cofactors `full` and `last`, τ falls from 2s to 0, symmetrically about n = X/r.
    let [full, last] = [-inverse_root, inverse_root]
        .map(|step| (ratio.sqrt() + step).max(0.0).powi(2).floor().min(cap));
    let (middle_end, ramp) = match last - full <= 8.0 * DIRECT {
        true => (full.max(DIRECT.min(last)) + 0.5, terms(full.max(DIRECT), last)),
        false => (ratio.min(cap + 0.5), 0.0),
    };
    let middle = match middle_end > DIRECT + 0.5 {
        true => integral(libm::log(middle_end)).distance(integral(libm::log(DIRECT + 0.5))),
        false => Magnitude::ZERO,
    };
    (middle + Magnitude::of(terms(0.0, last.min(DIRECT)) + ramp), libm::log(last.max(1.0)))
}

/// Returns A_r and its variance at r = e^y. One small trace brings a cluster of about 0.8·n₁/ln q
/// triples, where n₁ is the last cofactor, and the small roots come in pairs if 4 divides k.
fn of_prime(job: &Job, k: EmbeddingDegree, rho: Rho, y: f64) -> [Magnitude; 2] {
    let (sum, ln_last) = over_cofactors(job, rho, y);
    // A_r/φ(k), the mean for one root of unity.
    let of_root = sum * Magnitude::exp(-y / 2.0) * libm::expm1(-y).powi(-2);
    let cluster = Magnitude::exp(ln_last) * (0.8 / (y + ln_last));
    let excess = if cluster > of_root { cluster.distance(of_root) } else { Magnitude::ZERO };
    let mean = of_root * f64::from(k.totient());
    [mean, mean + mean * excess * if k.get().is_multiple_of(4) { 2.0 } else { 1.0 }]
}

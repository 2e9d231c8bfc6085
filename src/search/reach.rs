//! Predicts how much of its range a list must sweep to find a given number of triples. That decides
//! only whether a list is refused as too slow, and never which triples are found.

use super::Job;
use super::frozen::odds::Density;
use crate::arith::integer::{self, ln};
use crate::arith::{real::Magnitude, real::quadrature::integral};
use crate::params::Range;

/// The bisection stops when it knows the logarithm of the prefix's width to within this, about 3%.
const TOLERANCE: f64 = 0.03;

/// The shortest prefix of the range predicted to hold `wanted` triples, or else the whole range.
/// Also returns `wanted` as a fraction of the prefix's triples, which is small if a single r has
/// more than are wanted.
pub(super) fn prefix_holding(job: &Job, wanted: Magnitude) -> (Range, Magnitude) {
    let (range, listed) = (&job.range, Density::of(job));
    let density = |y: f64| {
        let rho = job.exponent(job.largest_rho(), y);
        match job.is_over_every_d() {
            // For k = 2, r divides t, so q is at least r²/4.
            true if job.degrees.iter().all(|k| k.get() == 2)
                && (rho - 2.0) * y < -2.0 * std::f64::consts::LN_2 =>
            {
                Magnitude::exp(-3.0 * y)
            }
            true => {
                Magnitude::exp((1.5 * rho - 2.0) * y)
                    * (8.0 / 3.0 * job.degrees.len() as f64 / (rho * y * y))
            }
            false if job.is_classical() => listed.at(y),
            false => listed.with_rho(job.reach(&integer::exp(y))).at(y),
        }
    };
    let triples_up_to = |end: &_| integral(range.start(), end, density);
    let end = |ln_width: f64| range.start() + integer::exp(ln_width);
    let (mut short, mut enough) = (0.0, ln(&range.width()) + 1.0);
    while enough - short > TOLERANCE {
        let middle = f64::midpoint(short, enough);
        if triples_up_to(&end(middle)) < wanted {
            short = middle;
        } else {
            enough = middle;
        }
    }
    let prefix = range.clipped(range.start(), &end(enough)).expect("the start is in the range");
    let held = triples_up_to(prefix.end()) + density(ln(prefix.end()).max(1.0));
    (prefix, wanted / held.max(wanted).max(Magnitude::of(1.0)))
}

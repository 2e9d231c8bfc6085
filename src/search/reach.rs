//! How far a list must go before it can expect some triples. It decides what is refused as
//! hopeless, and never what is found.

use super::Job;
use super::frozen::odds::Density;
use crate::arith::integer::{self, ln};
use crate::arith::{real::Magnitude, real::quadrature::integral};
use crate::params::Range;

/// The width of the part is found to within this, in its logarithm: about 3%.
const TOLERANCE: f64 = 0.03;

/// The start of a job's range that should hold so many triples, or else the whole range. With it
/// comes the share of that part's triples which they are: for a large ρ a little of one r is enough.
pub(super) fn prefix_holding(job: &Job, wanted: Magnitude) -> (Range, Magnitude) {
    let (range, density) = (&job.range, Density::of(job));
    let triples_up_to = |end: &_| integral(range.start(), end, |y| density.at(y));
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
    let held = triples_up_to(prefix.end()) + density.at(ln(prefix.end()).max(1.0));
    (prefix, wanted / held.max(wanted).max(Magnitude::of(1.0)))
}

//! Chooses where the steps of a census end, evenly spaced in ln r.

use num_bigint::BigUint;

use crate::arith::{real::Magnitude, real::quadrature::log_ratio};
use crate::params::Range;

/// Up to `steps` distinct ascending bounds for the range a..b, above max(a, 5) and ending with b.
/// Each is rounded to an integer whose distance from the start has at most 12 significant digits.
pub(super) fn log_spaced(range: &Range, steps: u32) -> Vec<BigUint> {
    let start = range.start().max(&5u8.into()).min(range.end()).clone();
    let mut ends = Vec::new();
    if start < *range.end() {
        let length = log_ratio(&start, range.end());
        let bound = |step: u32| {
            // The bound is start + start·(e^x − 1). The second term is a `Magnitude`, since it may
            // be too small or too large for a double.
            let x = length * (f64::from(step) / f64::from(steps));
            let growth = match x.to_f64() {
                ..1e-15 => x,
                x @ ..40.0 => Magnitude::of(libm::expm1(x)),
                x => Magnitude::exp(x),
            };
            rounded(&start, Magnitude::of_integer(&start) * growth)
        };
        ends.extend((1..steps).map(bound).filter(|end| start < *end && end < range.end()));
    }
    ends.push(range.end().clone());
    ends.sort();
    ends.dedup();
    ends
}

/// Returns start + distance, rounded to a power of ten that keeps 12 significant digits of the
/// distance.
fn rounded(start: &BigUint, distance: Magnitude) -> BigUint {
    let exponent = (distance.ln() / std::f64::consts::LN_10 - 11.0).max(0.0) as u32;
    let unit = BigUint::from(10u8).pow(exponent);
    let units = (distance / Magnitude::of_integer(&unit)).to_f64().round() as u64;
    (start + &unit / 2u8 + &unit * units) / &unit * unit
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::joined;

    #[test]
    fn bounds_are_round_where_they_can_be() {
        let bounds = |range: &str, steps| joined(log_spaced(&range.parse().unwrap(), steps));
        assert_eq!(bounds("1e4..1e8", 4), "100000,1000000,10000000,100000000");
        assert_eq!(bounds("1e10..1e18", 2), "100000000000000,1000000000000000000");
        assert_eq!(bounds("0..8", 50), "6,7,8");
        assert_eq!(bounds("2..3", 5), "3");
        let far = log_spaced(&"2^2000..2^2000+1000".parse().unwrap(), 4);
        assert_eq!(
            joined(far.iter().map(|end| end - (BigUint::from(1u8) << 2000u32))),
            "250,500,750,1000"
        );
    }
}

//! The logarithmic integral, from the logarithm of its argument.
//!
//! Its argument r^ρ reaches 2^32768, where the exponential integral `Ei` of existing crates
//! overflows a double.

use crate::arith::real::Magnitude;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// li(e^x) = Ei(x), for x ≥ 1, to 13 digits.
pub(crate) fn li_of_exp(x: f64) -> Magnitude {
    let (mut sum, mut term, mut n) = (0.0, 1.0, 0.0);
    if x < 36.0 {
        // The power series γ + ln x + Σ xⁿ/(n·n!). Every term is positive, so nothing cancels.
        while term > sum * 1e-15 {
            n += 1.0;
            term *= x / n;
            sum += term / n;
        }
        return Magnitude::of(EULER_GAMMA + libm::log(x) + sum);
    }
    // The asymptotic series (eˣ/x)·Σ n!/xⁿ, whose least term is below 4·10^-15.
    while term > 1e-14 {
        sum += term;
        n += 1.0;
        term *= n / x;
    }
    Magnitude::exp(x) * (sum / x)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are PARI/GP's `real(-eint1(-x))`, on both sides of the change of series at 36.
    #[test]
    fn both_series_agree_with_pari() {
        for (x, ei) in [
            (1.0, 1.895_117_816_355_936_8),
            (35.5, 7.58619677651578e13),
            (36.0, 1.23285207991210e14),
            (500.0, 2.81282139788629e214),
        ] {
            assert!((li_of_exp(x).to_f64() / ei - 1.0).abs() < 1e-13, "x = {x}");
        }
    }
}

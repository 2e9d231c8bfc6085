//! Scores for the goodness of fit. Where the variance is 0, there is no score.

use std::f64::consts::{SQRT_2, TAU};

use crate::arith::real::Magnitude;

/// A z-score: by how many standard deviations a count lies above its prediction.
///
/// ```
/// let z = cpinch::Score::poisson(80, cpinch::Magnitude::of(100.0)).unwrap();
/// assert!(z.is_negative && (z.to_f64() + 2.0).abs() < 1e-9);
/// assert_eq!(z.abs.to_text(2), "2.0");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// Whether the count is below its prediction.
    pub is_negative: bool,
    /// The absolute value of the z-score.
    pub abs: Magnitude,
}

impl Score {
    /// Returns (observed − mean)/√variance.
    pub(crate) fn new(observed: u64, mean: Magnitude, variance: Magnitude) -> Option<Self> {
        let observed = Magnitude::of(observed as f64);
        (!variance.is_zero()).then(|| Self {
            is_negative: observed < mean,
            abs: observed.distance(mean) / variance.sqrt(),
        })
    }

    /// Returns the z-score of a count with a Poisson distribution, or `None` if 0 is predicted.
    pub fn poisson(observed: u64, predicted: Magnitude) -> Option<Self> {
        Self::new(observed, predicted, predicted)
    }

    /// Returns the z-score of `part` successes in `whole` trials that each succeed with the
    /// probability `share`.
    pub(crate) fn binomial(part: u64, whole: u64, share: f64) -> Option<Self> {
        let mean = whole as f64 * share;
        Self::new(part, Magnitude::of(mean), Magnitude::of(mean * (1.0 - share)))
    }

    /// Returns the z-score, with its sign, as the nearest double.
    pub fn to_f64(self) -> f64 {
        if self.is_negative { -self.abs.to_f64() } else { self.abs.to_f64() }
    }
}

pub(crate) fn ratio(observed: u64, predicted: Magnitude) -> Option<Magnitude> {
    (!predicted.is_zero()).then(|| Magnitude::of(observed as f64) / predicted)
}

/// Below this prediction a count is too far from normal for its z-score to be read as usual.
pub(crate) const LEAST_NORMAL_MEAN: f64 = 5.0;

/// A count under a Poisson model. Its triples come in clusters of `dispersion`, so its variance is
/// that many times its mean.
#[derive(Clone, Copy)]
pub(crate) struct Observation {
    pub count: u64,
    pub mean: Magnitude,
    pub dispersion: f64,
}

impl Observation {
    pub fn variance(self) -> Magnitude {
        self.mean * self.dispersion
    }

    pub fn score(self) -> Option<Score> {
        Score::new(self.count, self.mean, self.variance())
    }

    pub fn is_sparse(self) -> bool {
        !self.mean.is_zero() && self.mean < Magnitude::of(LEAST_NORMAL_MEAN)
    }

    /// Returns the two-sided p-value: twice the smaller tail, at most 1. A fractional number of
    /// clusters is rounded towards the mean.
    pub fn p(self) -> Option<Magnitude> {
        let is_low = self.score()?.is_negative;
        let (clusters, mean) =
            (self.count as f64 / self.dispersion, self.mean * self.dispersion.recip());
        let n = if is_low { clusters.ceil() } else { clusters.floor() };
        Some(at_most_one(poisson_tail(n, mean, is_low) * 2.0))
    }

    /// Returns the z-score, or for a sparse count the normal deviate that has the same p.
    pub fn calibrated_score(self) -> Option<Score> {
        let z = self.score()?;
        if !self.is_sparse() {
            return Some(z);
        }
        // Bisection for erfc(x/√2) = p. Past 38 the left side underflows.
        let (p, mut low, mut high) = (self.p()?.to_f64(), 0.0, 38.0);
        for _ in 0..32 {
            let x = f64::midpoint(low, high);
            *(if libm::erfc(x / SQRT_2) > p { &mut low } else { &mut high }) = x;
        }
        Some(Score { abs: Magnitude::of(low), ..z })
    }

    /// Returns the observation of both counts together.
    pub fn pooled(self, other: Self) -> Self {
        let mean = self.mean + other.mean;
        let dispersion = match self.mean.is_zero() || self.dispersion == other.dispersion {
            true => other.dispersion,
            false => ((self.variance() + other.variance()) / mean).to_f64(),
        };
        Self { count: self.count + other.count, mean, dispersion }
    }
}

pub(crate) fn at_most_one(p: Magnitude) -> Magnitude {
    if p < Magnitude::of(1.0) { p } else { Magnitude::of(1.0) }
}

/// Returns P(X ≤ n) if `is_low`, or else P(X ≥ n), for a Poisson variable X. The terms are summed
/// outwards from n, so O(√mean) of them matter.
fn poisson_tail(n: f64, mean: Magnitude, is_low: bool) -> Magnitude {
    let mu = mean.to_f64();
    let ln_first = if n < 1e4 || mu < 1.0 {
        n * mean.ln() - mu - libm::lgamma(n + 1.0)
    } else {
        // Stirling's series, arranged so that terms of the size n·ln n do not cancel.
        n - mu - n * libm::log1p((n - mu) / mu) - libm::log(TAU * n) / 2.0 - 1.0 / (12.0 * n)
    };
    let (mut i, mut term, mut sum) = (n, 1.0, 0.0);
    while term > 1e-17 * sum {
        sum += term;
        (term, i) =
            if is_low { (term * i / mu, i - 1.0) } else { (term * mu / (i + 1.0), i + 1.0) };
    }
    Magnitude::exp(ln_first) * sum
}

#[cfg(test)]
mod tests {
    use super::*;

    fn observed(count: u64, mean: f64, dispersion: f64) -> Observation {
        Observation { count, mean: Magnitude::of(mean), dispersion }
    }

    #[test]
    fn p_is_twice_the_smaller_tail() {
        // From gp: incgam(n + 1, mean)/n! below the mean, and incgamc(n, mean)/(n - 1)! above it.
        for (count, mean, p) in [
            (1, 2.5e-4, 4.9993750521e-4),
            (0, 7.5, 1.1061687403e-3),
            (12, 30.0, 3.3539529910e-4),
            (150, 100.0, 3.7684209321e-6),
            (400, 3.0e1, 2.2286745494e-291),
            (20500, 2.0e4, 4.3379593517e-4),
            (19000, 2.0e4, 1.0297479692e-12),
        ] {
            let found = observed(count, mean, 1.0).p().unwrap().to_f64();
            assert!((found / p - 1.0).abs() < 1e-8, "{count} against {mean}: {found}");
        }
        assert_eq!(observed(0, 0.01, 1.0).p(), Some(Magnitude::of(1.0)));
        assert_eq!(observed(3, 0.0, 1.0).p(), None);
        assert_eq!(observed(60, 40.0, 2.0).p(), observed(30, 20.0, 1.0).p());
    }

    #[test]
    fn a_huge_count_has_the_normal_tail() {
        let p = observed(10u64.pow(12) + 2_000_000, 1e12, 1.0).p().unwrap().to_f64();
        assert!((p / libm::erfc(SQRT_2) - 1.0).abs() < 1e-2, "{p}");
    }

    #[test]
    fn only_a_sparse_count_is_calibrated() {
        let z = |count, mean| observed(count, mean, 1.0).calibrated_score().unwrap().to_f64();
        assert!((z(1, 2.5e-4) - 3.4808).abs() < 1e-3);
        assert_eq!(z(0, 0.1), 0.0);
        assert!((z(0, 4.0) + 2.0898).abs() < 1e-3);
        assert!((z(18, 9.0) - 3.0).abs() < 1e-9);
    }
}

//! Scores for the goodness of fit. Where the variance is 0, there is no score.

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

/// Returns observed/predicted.
pub(crate) fn ratio(observed: u64, predicted: Magnitude) -> Option<Magnitude> {
    (!predicted.is_zero()).then(|| Magnitude::of(observed as f64) / predicted)
}

/// The counts and the predictions of one predictor, totalled over all the cells (k, D, ρ) to which
/// it applies. The example of [`Stage`](crate::Stage) makes one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of cells (k, D, ρ) to which the predictor applies.
    pub cells: u64,
    /// The total number of triples N1 in the cells (k, D, ρ) to which the predictor applies.
    pub observed: u64,
    /// The total of the predicted numbers of triples, over the cells (k, D, ρ).
    pub predicted: Magnitude,
    /// The observed number of triples divided by the predicted number.
    pub ratio: Option<Magnitude>,
    /// The z-score of the total `observed` against the total `predicted`.
    pub z: Option<Score>,
    /// χ² divided by the number of cells (k, D, ρ): the mean square of the cells' z-scores, leaving
    /// out the cells that have none.
    pub chi2_per_cell: Option<Magnitude>,
}

impl Summary {
    /// Sums pairs of a count and its prediction, where a count's variance is `dispersion` times its
    /// mean.
    pub(crate) fn of(cells: &[(u64, Magnitude)], dispersion: f64) -> Self {
        let score = |observed, predicted| Score::new(observed, predicted, predicted * dispersion);
        let scores = cells.iter().filter_map(|&(observed, predicted)| score(observed, predicted));
        let squares: Vec<Magnitude> = scores.map(|z| z.abs * z.abs).collect();
        let observed = cells.iter().map(|cell| cell.0).sum();
        let predicted = cells.iter().map(|cell| cell.1).sum();
        Self {
            cells: cells.len() as u64,
            observed,
            predicted,
            ratio: ratio(observed, predicted),
            z: score(observed, predicted),
            chi2_per_cell: (!squares.is_empty())
                .then(|| squares.iter().copied().sum::<Magnitude>() * (1.0 / squares.len() as f64)),
        }
    }
}

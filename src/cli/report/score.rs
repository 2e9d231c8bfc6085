//! Goodness of fit. A score whose variance is 0 does not exist.

use crate::arith::real::Magnitude;

/// A real number of either sign and any size.
#[derive(Clone, Copy)]
pub(crate) struct Score {
    pub is_negative: bool,
    pub size: Magnitude,
}

impl Score {
    /// (observed − mean)/√variance.
    fn new(observed: u64, mean: Magnitude, variance: Magnitude) -> Option<Self> {
        let observed = Magnitude::of(observed as f64);
        (!variance.is_zero()).then(|| Self {
            is_negative: observed < mean,
            size: observed.distance(mean) / variance.sqrt(),
        })
    }

    /// The score of a Poisson count.
    pub fn poisson(observed: u64, predicted: Magnitude) -> Option<Self> {
        Self::new(observed, predicted, predicted)
    }

    /// The score of `part` as a binomial share of `whole`.
    pub fn binomial(part: u64, whole: u64, share: f64) -> Option<Self> {
        let mean = whole as f64 * share;
        Self::new(part, Magnitude::of(mean), Magnitude::of(mean * (1.0 - share)))
    }

    pub fn to_f64(self) -> f64 {
        if self.is_negative { -self.size.to_f64() } else { self.size.to_f64() }
    }
}

/// observed/predicted.
pub(crate) fn ratio(observed: u64, predicted: Magnitude) -> Option<Magnitude> {
    (!predicted.is_zero()).then(|| Magnitude::of(observed as f64) / predicted)
}

/// One predictor against many cells.
pub(crate) struct Summary {
    pub cells: u64,
    pub observed: u64,
    pub predicted: Magnitude,
    /// The mean square of the cells' scores, over those that have one.
    pub chi2_per_cell: Option<Magnitude>,
}

impl Summary {
    pub fn of(cells: &[(u64, Magnitude)]) -> Self {
        let scores =
            cells.iter().filter_map(|&(observed, predicted)| Score::poisson(observed, predicted));
        let squares: Vec<Magnitude> = scores.map(|z| z.size * z.size).collect();
        Self {
            cells: cells.len() as u64,
            observed: cells.iter().map(|cell| cell.0).sum(),
            predicted: cells.iter().map(|cell| cell.1).sum(),
            chi2_per_cell: (!squares.is_empty())
                .then(|| squares.iter().copied().sum::<Magnitude>() * (1.0 / squares.len() as f64)),
        }
    }
}

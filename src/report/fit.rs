//! The rows of `fit`: counts against I and E, cell by cell or summed.

use super::cells::{Place, paper_integrals};
use super::{Sheet, Value};
use crate::arith::real::Magnitude;
use crate::census::{Counts, Stage};
use crate::heuristic::prediction::{self, Field};
use crate::heuristic::score::{self, Score, Summary};
use crate::params::Range;
use crate::search::Job;

/// The digits printed of E, which is right to at least six.
const E_DIGITS: usize = 8;

pub(super) const PREDICTORS: [&str; 2] = ["I", "E"];

/// Every cell of a job, up to one bound on r.
pub(crate) struct Fit {
    pub(super) range: Range,
    pub(super) cells: Vec<CellFit>,
}

pub(super) struct CellFit {
    pub place: Place,
    pub counts: Counts,
    /// I and E, where they apply.
    pub predictions: Option<[Magnitude; 2]>,
}

impl CellFit {
    pub fn score(&self, predictor: usize) -> Option<Score> {
        Score::poisson(self.counts.n1, self.predictions?[predictor])
    }

    fn row(&self, range: &Range) -> Vec<Value> {
        let Self { place, counts, predictions } = self;
        let [_, n2_share, n3_share] = prediction::shares(place.cell.d);
        let mut row = place.start_row(range);
        row.push(place.count(counts.n1));
        row.extend([0, 1].map(|predictor| {
            predictions.map(|both| prediction_value(both[predictor], predictor)).into()
        }));
        row.extend([0, 1].map(|predictor| self.score(predictor).map(Value::score).into()));
        for (n, share) in [(counts.n2, n2_share), (counts.n3, n3_share)] {
            let score = predictions.and_then(|_| Score::binomial(n, counts.n1, share));
            row.extend([place.count(n), score.map(Value::score).into()]);
        }
        row.extend([Value::Count(counts.barreto_naehrig), place.note()]);
        row
    }
}

fn prediction_value(x: Magnitude, predictor: usize) -> Value {
    if PREDICTORS[predictor] == "E" { Value::rounded(x, E_DIGITS) } else { Value::real(x) }
}

impl Fit {
    pub fn new(job: &Job, stage: Stage, fields: &[Field]) -> Self {
        let integrals = paper_integrals(job, &stage.range);
        let totients: Vec<f64> = job.degrees.iter().map(|k| k.totient().into()).collect();
        let cell = |place: Place| {
            let totient = totients[place.index / (job.cell_count() / totients.len())];
            let e = stage.prime_sums[place.index] * (totient * fields[place.discriminant].weight());
            CellFit {
                place,
                counts: stage.counts[place.index],
                predictions: place.predicted(&integrals, fields).map(|i| [i, e]),
            }
        };
        Self { cells: Place::all(job).map(cell).collect(), range: stage.range }
    }

    fn summary_row(&self, predictor: usize) -> Vec<Value> {
        let pairs = self
            .cells
            .iter()
            .filter_map(|cell| Some((cell.counts.n1, cell.predictions?[predictor])));
        let Summary { cells, observed, predicted, chi2_per_cell } =
            Summary::of(&pairs.collect::<Vec<_>>());
        let short = |x: Magnitude| Value::rounded(x, 7);
        vec![
            Value::text(PREDICTORS[predictor]),
            Value::Count(cells),
            Value::Count(observed),
            prediction_value(predicted, predictor),
            score::ratio(observed, predicted).map(short).into(),
            Score::poisson(observed, predicted).map(Value::score).into(),
            chi2_per_cell.map(short).into(),
        ]
    }
}

/// A row for each cell and bound, ordered by cell.
pub(crate) fn cells(fits: &[Fit]) -> Sheet {
    let rows = (0..fits[0].cells.len())
        .flat_map(|cell| fits.iter().map(move |fit| fit.cells[cell].row(&fit.range)));
    Sheet::new("k,D,rho,r_min,r_max,N1,I,E,z_I,z_E,N2,z_N2,N3,z_N3,BN,note", rows)
}

/// A row for each predictor and bound. `is_stepped` appends the bound as a column.
pub(crate) fn summary(fits: &[Fit], is_stepped: bool) -> Sheet {
    let row = |predictor, fit: &Fit| {
        let mut row = fit.summary_row(predictor);
        row.extend(is_stepped.then(|| Value::exact(fit.range.end())));
        row
    };
    let rows =
        (0..PREDICTORS.len()).flat_map(|predictor| fits.iter().map(move |fit| row(predictor, fit)));
    let names = "predictor,cells,observed,predicted,ratio,z,chi2_per_cell";
    Sheet::new(&[names, if is_stepped { ",r_max" } else { "" }].concat(), rows)
}

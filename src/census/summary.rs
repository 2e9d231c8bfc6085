//! One predictor against all the cells of a stage.

use std::collections::BTreeMap;

use super::fit::{CellFit, Predictor, Stage, model_remark};
use crate::arith::real::Magnitude;
use crate::heuristic::prediction::Caveat;
use crate::heuristic::score::{self, LEAST_NORMAL_MEAN, Observation, Score};
use crate::search::Cell;

/// One predictor against the cells in which it has a score. The example of [`Stage`] makes one.
///
/// The triples of a smaller ρ are among those of a larger one. So that each counts once, the totals
/// are those of the largest ρ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of cells, of every ρ.
    pub cells: u64,
    /// The total of N1.
    pub observed: u64,
    /// The total of the predictions.
    pub predicted: Magnitude,
    /// `observed` over `predicted`.
    pub ratio: Option<Magnitude>,
    /// The z-score of `observed` against `predicted`.
    pub z: Option<Score>,
    /// The mean square of the cells' z-scores. Cells of one ρ that are predicted fewer than 5
    /// triples are pooled, in order, until they reach 5; a last pool that does not is left out.
    pub chi2_per_cell: Option<Magnitude>,
    /// The cell with the least [`CellFit::p_under`] the predictor, and that p times the number of
    /// cells that have one (Bonferroni's correction), at most 1.
    pub worst: Option<(Cell, Magnitude)>,
    /// The r from which the model holds in every cell, if more than one standard deviation of
    /// `predicted` comes from r where it does not.
    pub holds_from: Option<u64>,
    has_family: bool,
}

impl Summary {
    /// Returns the reasons, if any, not to take the scores at face value.
    pub fn note(&self) -> Option<String> {
        let is_sparse = self.z.is_some() && self.predicted < Magnitude::of(LEAST_NORMAL_MEAN);
        let remarks = [
            (self.cells == 0).then(|| {
                "no cell has a score for this predictor; the notes of the cells say why".into()
            }),
            self.has_family.then(|| Caveat::BarretoNaehrig.to_string()),
            self.holds_from.map(model_remark),
            is_sparse
                .then(|| format!("the prediction is under {LEAST_NORMAL_MEAN}, so z misleads")),
        ];
        remarks.into_iter().flatten().reduce(|all, next| format!("{all}; {next}"))
    }
}

impl Stage {
    /// Sets a predictor against all the cells to which it applies.
    pub fn summary(&self, predictor: Predictor) -> Summary {
        let cells: Vec<(&CellFit, Observation)> =
            self.cells.iter().filter_map(|fit| Some((fit, fit.observation(predictor)?))).collect();
        let widest = cells.chunk_by(|a, b| (a.0.cell.k, a.0.cell.d) == (b.0.cell.k, b.0.cell.d));
        let widest = widest.filter_map(|pair| pair.iter().max_by_key(|(fit, _)| fit.cell.rho));

        let mut total = Observation { count: 0, mean: Magnitude::ZERO, dispersion: 1.0 };
        let (mut unmodelled, mut holds_from) = (Magnitude::ZERO, 0);
        for (fit, observation) in widest {
            total = total.pooled(*observation);
            unmodelled = unmodelled + fit.early(predictor);
            holds_from = holds_from.max(fit.modelled);
        }

        let tails =
            Vec::from_iter(cells.iter().filter_map(|(fit, seen)| Some((fit.cell, seen.p()?))));
        let worst = tails.iter().reduce(|worst, next| if next.1 < worst.1 { next } else { worst });
        Summary {
            cells: cells.len() as u64,
            observed: total.count,
            predicted: total.mean,
            ratio: score::ratio(total.count, total.mean),
            z: total.score(),
            chi2_per_cell: chi2_per_cell(&cells),
            worst: worst.map(|&(cell, p)| (cell, score::at_most_one(p * tails.len() as f64))),
            holds_from: (unmodelled > total.variance().sqrt()).then_some(holds_from),
            has_family: cells.iter().any(|(fit, _)| fit.caveat == Some(Caveat::BarretoNaehrig)),
        }
    }
}

fn chi2_per_cell(cells: &[(&CellFit, Observation)]) -> Option<Magnitude> {
    let (mut squares, mut pools) = (Vec::new(), BTreeMap::new());
    for &(fit, mut observation) in cells {
        if observation.is_sparse()
            && let Some(pool) = pools.remove(&fit.cell.rho)
        {
            observation = observation.pooled(pool);
        }
        if observation.is_sparse() {
            pools.insert(fit.cell.rho, observation);
        } else {
            squares.extend(observation.score().map(|z| z.abs * z.abs));
        }
    }
    let count = squares.len() as f64;
    (count > 0.0).then(|| squares.into_iter().sum::<Magnitude>() * count.recip())
}

//! The rows of `fit`: counts against I, E and C, cell by cell or summed.

use clap::{ValueEnum, builder::PossibleValue};

use super::cells::{count_of, note, shares, start_row};
use super::score::{self, Score, Summary};
use super::{Sheet, Value};
use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::census::Stage;
use crate::census::family::FamilyCount;
use crate::census::fit::{CellFit, Extras, Predictor, StageFit};
use crate::heuristic::prediction::FieldInvariants;
use crate::params::Range;
use crate::search::Job;

impl ValueEnum for Predictor {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::I => "The paper's integral",
            Self::E => "The sum over the primes r",
            Self::C => "The sum over the primes r and their cofactors",
        };
        Some(PossibleValue::new(self.name()).help(help))
    }
}

impl Predictor {
    pub(super) fn name(self) -> &'static str {
        ["I", "E", "C"][self as usize]
    }

    /// I is right to nine digits, E to six and C to three.
    fn value(self, x: Magnitude) -> Value {
        Value::rounded(x, [10, 8, 6][self as usize])
    }
}

/// Every cell of a job, up to one bound on r.
pub(crate) struct Fit {
    pub(super) range: Range,
    pub(super) cells: Vec<CellFit>,
}

impl CellFit {
    pub(super) fn score(&self, predictor: Predictor) -> Option<Score> {
        Score::poisson(self.counts.n1, self.prediction(predictor)?)
    }

    /// N1 less the triples of the Barreto-Naehrig family, where those are known.
    pub(super) fn without_family(&self) -> Option<u64> {
        self.counts.n1.checked_sub(self.family.get()?)
    }

    fn row(&self, range: &Range) -> Vec<Value> {
        let Self { place, counts, .. } = self;
        let [_, n2_share, n3_share] = shares(place.cell.d);
        let [i, e, c] = Predictor::ALL
            .map(|predictor| self.prediction(predictor).map(|x| predictor.value(x)).into());
        let [z_i, z_e, z_c] =
            Predictor::ALL.map(|predictor| self.score(predictor).map(Value::score).into());
        let mut row = start_row(place.cell, range);
        row.extend([count_of(place.cell, counts.n1), i, e, z_i, z_e]);
        for (n, share) in [(counts.n2, n2_share), (counts.n3, n3_share)] {
            let score =
                self.prediction(Predictor::E).and_then(|_| Score::binomial(n, counts.n1, share));
            row.extend([count_of(place.cell, n), score.map(Value::score).into()]);
        }
        row.push((!place.is_composite).then_some(Value::Count(counts.barreto_naehrig)).into());
        let of_family = (self.family == FamilyCount::TooSlowToFind)
            .then_some("family is empty, since its triples would take too long to find");
        row.extend([note(*place, of_family), c, z_c]);
        let z_family = self
            .without_family()
            .and_then(|rest| Score::poisson(rest, self.prediction(Predictor::C)?));
        row.extend([self.family.get().map(Value::Count).into(), z_family.map(Value::score).into()]);
        row
    }
}

impl Fit {
    /// One for each stage.
    pub fn all(
        job: &Job,
        stages: &[Stage],
        fields: &[FieldInvariants],
        wanted: Extras,
        kernel: Kernel,
    ) -> Vec<Self> {
        let fits = StageFit::all(job, stages, fields, wanted, kernel).into_iter().zip(stages);
        fits.map(|(fit, stage)| Self { range: stage.range.clone(), cells: fit.cells }).collect()
    }

    /// The predictors that apply to the kind of r.
    pub(super) fn predictors(&self) -> &'static [Predictor] {
        if self.cells[0].place.is_composite { &[Predictor::E] } else { &Predictor::ALL }
    }

    fn summary_row(&self, predictor: Predictor) -> Vec<Value> {
        let pairs = self
            .cells
            .iter()
            .filter_map(|cell| Some((cell.counts.n1, cell.prediction(predictor)?)));
        let Summary { cells, observed, predicted, chi2_per_cell } =
            Summary::of(&pairs.collect::<Vec<_>>());
        let short = |x: Magnitude| Value::rounded(x, 7);
        let mut row = vec![
            Value::text(predictor.name()),
            Value::Count(cells),
            Value::Count(observed),
            predictor.value(predicted),
            score::ratio(observed, predicted).map(short).into(),
            Score::poisson(observed, predicted).map(Value::score).into(),
            chi2_per_cell.map(short).into(),
        ];
        if !self.predictors().contains(&predictor) {
            row[2..].fill(Value::Empty);
        }
        row
    }
}

/// A row for each cell and bound, ordered by cell.
pub(crate) fn cells(fits: &[Fit]) -> Sheet {
    let rows = (0..fits[0].cells.len())
        .flat_map(|cell| fits.iter().map(move |fit| fit.cells[cell].row(&fit.range)));
    Sheet::new(
        "k,D,rho,r_min,r_max,N1,I,E,z_I,z_E,N2,z_N2,N3,z_N3,BN,note,C,z_C,family,z_family",
        rows,
    )
}

/// A row for each predictor and bound. `is_stepped` appends the bound as a column.
pub(crate) fn summary(fits: &[Fit], predictors: &[Predictor], is_stepped: bool) -> Sheet {
    let row = |predictor, fit: &Fit| {
        let mut row = fit.summary_row(predictor);
        row.extend(is_stepped.then(|| Value::exact(fit.range.end())));
        row
    };
    let rows =
        predictors.iter().flat_map(|&predictor| fits.iter().map(move |fit| row(predictor, fit)));
    let names = "predictor,cells,observed,predicted,ratio,z,chi2_per_cell";
    Sheet::new(&[names, if is_stepped { ",r_max" } else { "" }].concat(), rows)
}

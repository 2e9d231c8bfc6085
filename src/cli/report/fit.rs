//! The rows of `fit`: counts against predictions, for each cell or in total.

use cpinch::{Cell, CellFit, Job, Magnitude, Predictor, Range, Stage, Stat, Summary};

use super::cells::{count_of, start_row, with_bounds};
use super::{Sheet, Value};

/// Whether the job needs `Predictor::B`, which covers the (k, D) that the paper excludes: (3, 3),
/// (4, 1) and (6, 3).
pub(crate) fn has_b(job: &Job) -> bool {
    !job.is_composite() && job.max_cofactor().is_none() && job.cells().any(Cell::is_excluded)
}

/// The predictors to plot: those that apply to some cell of the job.
pub(crate) fn predictors(job: &Job) -> Vec<Predictor> {
    use Predictor::{A, B, C, E, I};
    let general: &[Predictor] = match (job.is_composite(), job.max_cofactor()) {
        _ if job.is_over_every_d()
            && job.max_d(0).is_none()
            && job.cells().any(|cell| cell.k.get() > 2) =>
        {
            &[A]
        }
        _ if !job.cells().any(Cell::is_predicted) => &[],
        (false, None) => &[I, E, C],
        (false, Some(_)) => &[C],
        (true, None) => &[E],
        (true, Some(_)) => &[],
    };
    general.iter().copied().chain(has_b(job).then_some(B)).collect()
}

/// Rounds to a few more digits than the predictor gets right: nine for I, six for E, and three for
/// the others.
fn rounded(predictor: Predictor, x: Magnitude) -> Value {
    let digits = match predictor {
        Predictor::I => 10,
        Predictor::E => 8,
        _ => 6,
    };
    Value::rounded(x, digits)
}

fn tail(p: Magnitude) -> Value {
    Value::rounded(p, 4)
}

fn cell_row(job: &Job, fit: &CellFit, range: &Range) -> Vec<Value> {
    let prediction = |predictor| fit.prediction(predictor).map(|x| rounded(predictor, x)).into();
    let score = |predictor| fit.score(predictor).map(Value::score).into();
    let mut row = start_row(fit.cell, range);
    row.push(count_of(fit.cell, fit.counts.n1));
    row.extend([
        prediction(Predictor::I),
        prediction(Predictor::E),
        score(Predictor::I),
        score(Predictor::E),
    ]);
    for stat in [Stat::N2, Stat::N3] {
        row.extend([
            count_of(fit.cell, stat.of(&fit.counts)),
            fit.score_of_share(stat).map(Value::score).into(),
        ]);
    }
    row.push((!job.is_composite()).then_some(Value::Count(fit.counts.barreto_naehrig)).into());

    row.extend([
        fit.note(job, range.end()).map(Value::text).into(),
        prediction(Predictor::C),
        score(Predictor::C),
    ]);
    row.extend([
        fit.family.get().map(Value::Count).into(),
        fit.score_without_family().map(Value::score).into(),
    ]);
    row.extend([prediction(Predictor::B), score(Predictor::B), fit.p().map(tail).into()]);
    row.extend([prediction(Predictor::A), score(Predictor::A)]);
    row
}

fn summary_row(job: &Job, stage: &Stage, predictor: Predictor, is_stepped: bool) -> Vec<Value> {
    let summary @ Summary { cells, observed, predicted, ratio, z, chi2_per_cell, worst, .. } =
        stage.summary(predictor);
    let short = |x: Magnitude| Value::rounded(x, 7);
    let mut row = vec![
        Value::text(predictor.name()),
        Value::Count(cells),
        Value::Count(observed),
        rounded(predictor, predicted),
        ratio.map(short).into(),
        z.map(Value::score).into(),
        chi2_per_cell.map(short).into(),
    ];
    if job.is_composite() && predictor != Predictor::E {
        row[2..].fill(Value::Empty);
    }
    row.extend(is_stepped.then(|| Value::exact(stage.range.end())));
    row.extend(match worst {
        Some((Cell { k, d, rho }, p)) => {
            [Value::Count(k.get().into()), Value::discriminant(d), Value::rho(rho), tail(p)]
        }
        None => [const { Value::Empty }; 4],
    });
    row.push(summary.note().map(Value::text).into());
    row
}

/// A row for each cell and stage, ordered by cell. The stages are successive bounds on r.
pub(crate) fn cells(job: &Job, stages: &[Stage]) -> Sheet {
    let rows = (0..job.cell_count()).flat_map(|cell| {
        stages.iter().map(move |stage| cell_row(job, &stage.cells[cell], &stage.range))
    });
    let names = "k,D,rho,r_min,r_max,N1,I,E,z_I,z_E,N2,z_N2,N3,z_N3,BN,note,C,z_C,family,z_family,B,z_B,p,A,z_A";
    with_bounds(job, Sheet::new(names, rows))
}

/// A row of totals for each predictor and stage. `is_stepped` adds a column for the bound on r.
pub(crate) fn summary(
    job: &Job,
    stages: &[Stage],
    predictors: &[Predictor],
    is_stepped: bool,
) -> Sheet {
    let rows = predictors.iter().flat_map(|&predictor| {
        stages.iter().map(move |stage| summary_row(job, stage, predictor, is_stepped))
    });
    let names = "predictor,cells,observed,predicted,ratio,z,chi2_per_cell";
    let bound = if is_stepped { ",r_max" } else { "" };
    Sheet::new(&format!("{names}{bound},worst_k,worst_D,worst_rho,p,note"), rows)
}

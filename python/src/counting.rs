//! The native side of the Python functions `count`, `estimate` and `fit`.

use cpinch::{
    Caveat, Cell, CellFit, Census, Estimate, FitOptions, Job, Prediction, Predictor, Purpose,
    Range, Runner, Setting, Shard, Stage, Stat,
};

use crate::rows::{Row, row};
use crate::{errors::Result, options::Options, task::Outbox};

fn cell_and_range(Cell { k, d, rho }: Cell, range: &Range) -> Row {
    row! { k: k.get(), d: d, rho: rho, r_min: range.start(), r_max: range.end() }
}

fn bounds(job: &Job, cell: usize) -> Row {
    row! { d_max: job.max_d(cell), cofactor_max: job.max_cofactor() }
}

fn integrals(prediction: &Prediction) -> Row {
    row! { i: prediction.i(Stat::N1), i_n2: prediction.i(Stat::N2), i_n3: prediction.i(Stat::N3) }
}

fn note(caveat: Option<Caveat>, more: Option<String>) -> Option<String> {
    caveat
        .map(|caveat| caveat.to_string())
        .into_iter()
        .chain(more)
        .reduce(|first, second| first + "; " + &second)
}

pub fn count(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let job = options.job()?;
    let finality = job.remark_if_final(job.range().end());
    let rows = runner.count(&job)?.into_iter().zip(runner.predict(&job)?).enumerate().map(
        |(index, ((cell, counts), prediction))| {
            let own = row! {
                n1: counts.n1, n2: counts.n2, n3: counts.n3,
                ratio: prediction.ratio(counts.n1), note: note(prediction.caveat, finality.clone()),
            };
            [cell_and_range(cell, job.range()), integrals(&prediction), own, bounds(&job, index)]
                .concat()
        },
    );
    outbox.rows(rows);
    Ok(())
}

pub fn estimate(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let job = options.job()?;
    let estimates = runner.estimate(&job, options.checked(Setting::BatemanHorn)?)?;
    outbox.rows(estimates.into_iter().enumerate().map(|(index, Estimate { prediction, i_li, asymptotic, bateman_horn: route, b, a, remark, .. })| {
        let has_field = !job.is_over_every_d();
        let own = row! {
            e: has_field.then(|| prediction.cell.e()), w: has_field.then_some(prediction.w),
            h: has_field.then_some(prediction.h), l: has_field.then_some(prediction.l), a: a,
            i_li: i_li, asymptotic: asymptotic, note: note(prediction.caveat, remark.map(String::from)), b: b,
            c_f1: route.map(|route| route.c_f1), c_g: route.map(|route| route.c_g), i_bh: route.and_then(|route| route.i),
        };
        [cell_and_range(prediction.cell, job.range()), integrals(&prediction), own, bounds(&job, index)].concat()
    }));
    Ok(())
}

pub fn fit(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let (job, summary) = (options.job()?, options.has("summary"));
    let steps = options.checked(Setting::Steps)?.map(|steps| steps as u32);
    let mut predictors: Vec<Predictor> = options
        .optional("predictors", |text| text.split(',').map(str::parse).collect())?
        .unwrap_or_else(|| Predictor::usual(&job).to_vec());
    predictors.sort();
    predictors.dedup();
    let mut census = Census::new(job.clone(), Purpose::Fit { summary, steps }, Shard::WHOLE)?;
    census.run(runner)?;
    let mut wanted = FitOptions::default();
    (wanted.every_step, wanted.family) = (steps.is_some(), !summary);
    wanted.c = !summary || predictors.contains(&Predictor::C);
    let (stages, job) = (&census.fit(runner, wanted)?, &job);
    match summary {
        true => {
            outbox.rows(predictors.iter().flat_map(|&predictor| {
                stages.iter().map(move |stage| summary_row(stage, predictor))
            }))
        }
        false => outbox.rows((0..job.cell_count()).flat_map(|i| {
            stages.iter().map(move |stage| {
                [fit_row(job, &stage.cells[i], &stage.range), bounds(job, i)].concat()
            })
        })),
    }
    Ok(())
}

fn fit_row(job: &Job, fit: &CellFit, range: &Range) -> Row {
    use Predictor::{A, B, C, E, I};
    let own = row! {
        n1: fit.counts.n1, n2: fit.counts.n2, n3: fit.counts.n3,
        i: fit.prediction(I), e: fit.prediction(E), c: fit.prediction(C), b: fit.prediction(B),
        z_i: fit.score(I), z_e: fit.score(E), z_c: fit.score(C), z_b: fit.score(B),
        z_n2: fit.score_of_share(Stat::N2), z_n3: fit.score_of_share(Stat::N3),
        bn: (!job.is_composite()).then_some(fit.counts.barreto_naehrig),
        family: fit.family.get(), z_family: fit.score_without_family(),
        note: fit.note(job, range.end()), p: fit.p(), a: fit.prediction(A), z_a: fit.score(A),
    };
    [cell_and_range(fit.cell, range), own].concat()
}

fn summary_row(stage: &Stage, predictor: Predictor) -> Row {
    let summary = stage.summary(predictor);
    let worst = summary.worst.map(|(cell, _)| cell);
    row! {
        predictor: predictor.name().to_owned(), cells: summary.cells, observed: summary.observed,
        predicted: summary.predicted, ratio: summary.ratio, z: summary.z,
        chi2_per_cell: summary.chi2_per_cell, r_max: stage.range.end(),
        worst_k: worst.map(|cell| u64::from(cell.k.get())), worst_d: worst.map(|cell| cell.d),
        worst_rho: worst.map(|cell| cell.rho), p: summary.worst.map(|(_, p)| p),
        note: summary.note(),
    }
}

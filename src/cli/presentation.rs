//! Presenting a finished census, for `count`, `table`, `fit` and `merge`.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Outcome, say};
use super::output::{Output, OutputArgs};
use super::task::{Purpose, Task};
use super::{options::Context, progress, sink};
use crate::census::fit::{Extras, Predictor};
use crate::cli::files;
use crate::cli::report::fit::{self, Fit};
use crate::cli::report::format::Kind;
use crate::cli::report::{cells, grid, plot};
use crate::error::refuse;
use crate::heuristic::prediction::FieldInvariants;
use crate::search::Job;

/// How a fit is shown. A checkpoint does not hold these.
#[derive(Args, Default)]
pub(super) struct FitArgs {
    /// The rows of a fit's summary [default: I,E, or all three on a terminal]
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    pub predictors: Vec<Predictor>,
    /// Also draw a fit: the convergence of one cell, or heat maps of a grid
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

/// The field of each D of a job. A class number near the limit takes a good part of a second.
pub(super) fn fields(context: &Context, job: &Job) -> Outcome<Vec<FieldInvariants>> {
    let field = |&d: &_| FieldInvariants::of(d);
    // Starting threads would double the time of a small job.
    if job.discriminants.iter().map(|d| d.get().isqrt() + 10).sum::<u64>() < 10_000 {
        return Ok(job.discriminants.iter().map(field).collect());
    }
    progress::map(context, &job.discriminants, field)
}

/// Where the results of a census go.
pub(super) struct Presentation {
    output: Output,
    plot: Option<PathBuf>,
    predictors: Vec<Predictor>,
}

impl Presentation {
    /// Checks the destinations, none of which may be among the `checkpoints`.
    pub fn new(
        output: &OutputArgs,
        FitArgs { mut predictors, plot }: FitArgs,
        job: &Job,
        checkpoints: &[PathBuf],
    ) -> Outcome<Self> {
        let output = output.for_sheet()?;
        sink::check_distinct(output.path.as_deref(), checkpoints.iter().chain(&plot))?;
        if let Some(path) = &plot {
            if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
                refuse!("--plot writes SVG; end the name {} in .svg", files::name(path));
            }
            plot::check(job)?;
            sink::check_writable(path)?;
            sink::check_distinct(Some(path), checkpoints)?;
        }
        if predictors.is_empty() {
            predictors.extend(&Predictor::ALL[..if output.is_terminal() { 3 } else { 2 }]);
        }
        predictors.sort();
        predictors.dedup();
        Ok(Self { output, plot, predictors })
    }

    pub fn writes_a_file(&self) -> bool {
        self.output.path.is_some() || self.plot.is_some()
    }

    pub fn present(&self, context: &Context, Task { purpose, census }: &Task) -> Outcome {
        let (job, fields) = (&census.job, fields(context, &census.job)?);
        match *purpose {
            Purpose::Count => self.output.write(&cells::count(job, &census.outcome(), &fields)),
            Purpose::Table { stat } => {
                if job.is_composite() && !context.quiet {
                    say(cells::COMPOSITE_NOTE);
                }
                self.output.write(&grid::table(job, &census.outcome(), &fields, stat))
            }
            Purpose::Fit { summary, steps } => {
                let stages = if steps.is_some() || self.plot.is_some() {
                    census.stages()
                } else {
                    vec![census.outcome()]
                };
                let shows_cells = !summary || self.plot.is_some();
                let wanted = Extras {
                    c: shows_cells || self.predictors.contains(&Predictor::C),
                    family: shows_cells,
                };
                let fits = Fit::all(job, &stages, &fields, wanted, context.machine.kernel);
                let figure = self
                    .plot
                    .as_ref()
                    .map(|path| sink::write_whole(Some(path), plot::svg(job, &fits).as_bytes()));
                // The rows are written even if the figure could not be.
                let rows = self.write_fit(&fits, summary, steps.is_some());
                figure.unwrap_or(Ok(())).and(rows)
            }
        }
    }

    fn write_fit(&self, fits: &[Fit], summary: bool, is_stepped: bool) -> Outcome {
        let last = &fits[fits.len() - 1..];
        let shown = if is_stepped { fits } else { last };
        if summary {
            return self.output.write(&fit::summary(shown, &self.predictors, is_stepped));
        }
        self.output.write(&fit::cells(shown))?;
        if self.output.is_terminal() && self.output.style.kind == Kind::Text {
            sink::write_whole(None, b"\n")?;
            self.output.write(&fit::summary(last, &self.predictors, false))?;
        }
        Ok(())
    }
}

//! Writes the results of a finished count, for `count`, `table`, `fit` and `merge`.

use std::path::PathBuf;

use clap::Args;

use cpinch::{Caveat, Census, FitOptions, Job, Predictor, Purpose, Stage};

use super::failure::{Outcome, refuse, say};
use super::output::{Output, OutputArgs};
use super::report::{cells, fit, format::Kind, grid, plot};
use super::{files, options::Context, progress, sink};

/// The options that say how a fit is shown. They are not stored in a checkpoint.
#[derive(Args, Default)]
pub(super) struct FitArgs {
    /// The predictions that get a row in the summary of fit [default: I,E, or on a terminal all that apply; A with --d all, and else C with --max-cofactor]
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    pub predictors: Vec<PredictorName>,
    /// Also plot the results of fit: count/prediction against r for one (k, D, rho), or heat maps of the z-scores for several
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

/// A hidden `--plot` for the commands that cannot plot, so that their error can point to `fit`.
#[derive(Args)]
pub(super) struct OnlyForFit {
    #[arg(long, hide = true, num_args = 0..=1)]
    plot: Option<Option<PathBuf>>,
}

impl OnlyForFit {
    pub fn check(&self) -> Outcome {
        if self.plot.is_some() {
            refuse!(
                "--plot belongs to fit; run cpinch fit with the same --k, --d, --rho, --range and --plot"
            );
        }
        Ok(())
    }
}

/// The values of `--predictors`.
#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "UPPER")]
pub(super) enum PredictorName {
    /// The integral in Sha's paper
    I,
    /// A sum over the primes r, which assumes that prime elements of Q(sqrt(-D)) are spread evenly mod r
    E,
    /// A sum over the primes r and over the possible cofactors (q + 1 - t)/r
    C,
    /// The prediction for (k, D) = (3, 3), (4, 1) and (6, 3), the pairs for which the paper has none
    B,
    /// The prediction over every D
    A,
}

impl From<PredictorName> for Predictor {
    fn from(name: PredictorName) -> Self {
        match name {
            PredictorName::I => Self::I,
            PredictorName::E => Self::E,
            PredictorName::C => Self::C,
            PredictorName::B => Self::B,
            PredictorName::A => Self::A,
        }
    }
}

/// Where and how the results of a count are written.
pub(super) struct Presentation {
    output: Output,
    plot: Option<PathBuf>,
    predictors: Vec<Predictor>,
}

impl Presentation {
    /// Checks the paths of the output and of the plot, neither of which may be one of the
    /// `checkpoints` files.
    pub fn new(
        output: &OutputArgs,
        FitArgs { predictors, plot }: FitArgs,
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
        let mut predictors = Vec::from_iter(predictors.into_iter().map(Predictor::from));
        if predictors.is_empty() {
            predictors.extend(Predictor::usual(job));
            if output.is_terminal() && predictors.contains(&Predictor::E) {
                predictors.push(Predictor::C);
                predictors.extend(fit::has_b(job).then_some(Predictor::B));
            }
        }
        predictors.sort();
        predictors.dedup();
        Ok(Self { output, plot, predictors })
    }

    pub fn writes_a_file(&self) -> bool {
        self.output.path.is_some() || self.plot.is_some()
    }

    pub fn present(&self, context: &Context, census: &Census) -> Outcome {
        self.present_as(context, census, census.purpose())
    }

    /// Writes the results of a finished count in the form that `purpose` asks for. Its options may
    /// differ from those that the count was started with: for example, a table that was run to show
    /// all triples (N1) can show those with q ≡ 1 (mod 4) (N2).
    pub fn present_as(&self, context: &Context, census: &Census, purpose: Purpose) -> Outcome {
        let job = census.job();
        let predictions = || progress::shown(context, |runner| runner.predict(job));
        match purpose {
            Purpose::Table { stat } => {
                if job.is_composite() && !context.quiet {
                    say(Caveat::Composite);
                }
                self.output.write(&grid::table(job, &census.counts()?, &predictions()?, stat))
            }
            Purpose::Fit { summary, steps } => {
                let mut options = FitOptions::default();
                options.every_step = steps.is_some() || self.plot.is_some();
                options.family = !summary || self.plot.is_some();
                options.c = options.family || self.predictors.contains(&Predictor::C);
                let stages = progress::shown(context, |runner| census.fit(runner, options))?;
                let figure = self
                    .plot
                    .as_ref()
                    .map(|path| sink::write_whole(Some(path), plot::svg(job, &stages).as_bytes()));
                // The rows are written even if the figure could not be.
                let rows = self.write_fit(job, &stages, summary, steps.is_some());
                figure.unwrap_or(Ok(())).and(rows)
            }
            _ => self.output.write(&cells::count(job, &census.counts()?, &predictions()?)),
        }
    }

    fn write_fit(&self, job: &Job, fits: &[Stage], summary: bool, is_stepped: bool) -> Outcome {
        let last = &fits[fits.len() - 1..];
        let shown = if is_stepped { fits } else { last };
        if summary {
            return self.output.write(&fit::summary(job, shown, &self.predictors, is_stepped));
        }
        self.output.write(&fit::cells(job, shown))?;
        if self.output.is_terminal() && self.output.style.kind == Kind::Text {
            sink::write_whole(None, b"\n")?;
            self.output.write(&fit::summary(job, last, &self.predictors, false))?;
        }
        Ok(())
    }
}

use crate::cli::options::{Context, bounded};
use crate::cli::task::Purpose;
use crate::cli::{counting::CensusArgs, failure::Outcome, presentation::FitArgs};

const MAX_STEPS: u64 = 10_000;

/// Score the counts against the paper's integral I and the refined predictions E and C
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch fit --k 3..18 --d 1..15 --rho 1.8 --range 5..5e5 --summary --predictors I,E,C
  cpinch fit --k 12 --d 3 --rho 1.8 --range 5..1e8 --steps 8 --plot fit.svg")]
pub(in crate::cli) struct Args {
    /// Write one row for each predictor, over all the cells where it applies
    #[arg(long)]
    summary: bool,
    /// Write the rows cumulatively, at N log-spaced bounds on r
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    steps: Option<String>,
    #[command(flatten)]
    shown: FitArgs,
    #[command(flatten)]
    census: CensusArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let steps = bounded("--steps", &self.steps, 1, MAX_STEPS)?.map(|steps| steps as u32);
        self.census.run(context, Purpose::Fit { summary: self.summary, steps }, self.shown)
    }
}

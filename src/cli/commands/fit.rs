use cpinch::{Purpose, Setting};

use crate::cli::options::{Context, checked};
use crate::cli::{counting::CensusArgs, failure::Outcome, presentation::FitArgs};

/// Compare the counts with the paper's integral I and the refined predictions E, C, B and A, by z-scores
#[derive(clap::Args)]
#[command(after_help = "\
Columns (cpinch count --help defines the remaining columns):
  E, C           predictions of N1 that sum over the actual primes r; C also sums over the cofactors
  z_I, z_E, z_C  by how many standard deviations N1 lies above each prediction
  z_N2, z_N3     by how many standard deviations N2 and N3 lie above their predicted shares of N1
  B, z_B         the prediction for (k, D) = (3, 3), (4, 1) and (6, 3), and its z-score
  A, z_A         the prediction for --d all, and its z-score
  BN, family     for (k, D) = (12, 3), the numbers of triples from the Barreto-Naehrig family
                 with r = q + 1 - t (BN), and with any r that divides q + 1 - t (family)
  p              the exact two-sided Poisson tail of N1 under its best prediction; in a summary,
                 that of the worst cell (worst_k, worst_D, worst_rho) times the number of cells

Examples:
  cpinch fit --k 3..18 --d 1..15 --rho 1.8 --range 5..5e5 --summary --predictors I,E,C
  cpinch fit --k 12 --d 3 --rho 1.8 --range 5..1e8 --steps 8 --plot fit.svg")]
pub(in crate::cli) struct Args {
    /// Write one row for each prediction, with totals over the (k, D) to which it applies, at the largest rho
    #[arg(long)]
    summary: bool,
    /// Write each row for N upper bounds on r, evenly spaced in ln r, each time counting from the start of the range
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    steps: Option<String>,
    #[command(flatten)]
    shown: FitArgs,
    #[command(flatten)]
    census: CensusArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let steps = checked(Setting::Steps, &self.steps)?.map(|steps| steps as u32);
        self.census.run(context, Purpose::Fit { summary: self.summary, steps }, self.shown)
    }
}

use cpinch::Purpose;

use crate::cli::{counting::CensusArgs, failure::Outcome, options::Context};
use crate::cli::{options::StatName, presentation::OnlyForFit};

/// Lay out the counts of a grid as the paper's tables are
#[derive(clap::Args)]
#[command(after_help = "\
The table has a row for each k and a column for each D. The first row is the paper's prediction.
Where -D is a square mod every prime r = 1 (mod k), the cell has e = 2 and is predicted to have
twice that; elsewhere e = 1. The last row is the mean of count/e. See also cpinch count --help.

Examples:
  cpinch table --k 3..18 --d 1..15 --rho 1.8 --range 5..5e5 --stat n2
  cpinch table --k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..1e8 --format latex")]
pub(in crate::cli) struct Args {
    /// The count to show; one k and one D with several rho show all three
    #[arg(long, default_value = "n1", ignore_case = true)]
    stat: StatName,
    #[command(flatten)]
    census: CensusArgs,
    #[command(flatten)]
    only_for_fit: OnlyForFit,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        self.only_for_fit.check()?;
        self.census.run(context, Purpose::Table { stat: self.stat.into() }, Default::default())
    }
}

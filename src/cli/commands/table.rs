use crate::cli::task::{Purpose, Stat};
use crate::cli::{counting::CensusArgs, failure::Outcome, options::Context};

/// Lay out the counts of a grid as the paper's tables are
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch table --k 3..18 --d 1..15 --rho 1.8 --range 5..5e5 --stat n2
  cpinch table --k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..1e8 --format latex")]
pub(in crate::cli) struct Args {
    /// The count to show; one k and one D with several rho show all three
    #[arg(long, default_value = "n1", ignore_case = true)]
    stat: Stat,
    #[command(flatten)]
    census: CensusArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        self.census.run(context, Purpose::Table { stat: self.stat }, Default::default())
    }
}

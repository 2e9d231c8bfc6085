use crate::cli::task::Purpose;
use crate::cli::{counting::CensusArgs, failure::Outcome, options::Context};

/// Count the triples of each (k, D, rho) and set them against the paper's prediction
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch count --k 12 --d 3 --rho 1.8 --range 5..5e5
  cpinch count --k 3..18 --d 1,2,5..15 --rho 7/4,2 --range 5..1e5 -o counts.csv
  cpinch count --k 12 --d 3 --rho 1.5 --range 1e6..1e12 --checkpoint run.json")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    census: CensusArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        self.census.run(context, Purpose::Count, Default::default())
    }
}

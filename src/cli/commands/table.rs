use cpinch::Purpose;

use crate::cli::{counting::CensusArgs, failure::Outcome, options::Context};
use crate::cli::{options::StatName, presentation::OnlyForFit};

/// Print the counts for many k and D in the layout of the tables in Sha's paper
#[derive(clap::Args)]
#[command(after_help = "\
The table has a row for each k and a column for each D. Let e be 2 if -D is a square mod every
prime r = 1 (mod k), and otherwise 1. The first row is the paper's prediction for a pair (k, D) with
e = 1; a pair with e = 2 is predicted to have twice as many triples. The last row is the mean of
count/e over each column. See also cpinch count --help.

Examples:
  cpinch table --k 3..18 --d 1..15 --rho 1.8 --range 5..5e5 --stat n2
  cpinch table --k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..1e8 --format latex")]
pub(in crate::cli) struct Args {
    /// The count to show; a job with one k, one D and several rho shows N1, N2 and N3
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

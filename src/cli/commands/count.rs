use cpinch::Purpose;

use crate::cli::{
    counting::CensusArgs, failure::Outcome, options::Context, presentation::OnlyForFit,
};

/// Count the triples of each (k, D, rho), and compare the counts with the prediction in Sha's paper
#[derive(clap::Args)]
#[command(after_help = "\
Each row counts the triples (r, t, q) of primes r and q <= r^rho, with r in the range, for which an
elliptic curve over F_q has q + 1 - t points, a subgroup of order r, the embedding degree k and the
CM discriminant D.

Columns:
  N1             the number of triples
  N2, N3         the numbers of triples with q = 1 (mod 4), and with q = 1 (mod 12)
  I, I_N2, I_N3  the numbers that the paper's integral predicts for N1, N2 and N3
  ratio          N1/I

Examples:
  cpinch count --k 12 --d 3 --rho 1.8 --range 5..5e5
  cpinch count --k 12 --d all --max-d 1e4,1e6 --rho 1.5 --range 5..1e4
  cpinch count --k 3..18 --d 1,2,5..15 --rho 7/4,2 --range 5..1e5 -o counts.csv
  cpinch count --k 12 --d 3 --rho 1.5 --range 1e6..1e9 --checkpoint run.json")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    census: CensusArgs,
    #[command(flatten)]
    only_for_fit: OnlyForFit,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        self.only_for_fit.check()?;
        self.census.run(context, Purpose::Count, Default::default())
    }
}

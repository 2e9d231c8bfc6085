use cpinch::Setting;

use crate::cli::options::{Context, JobArgs, checked};
use crate::cli::{failure::Outcome, output::OutputArgs, progress, report::estimate};

/// Predict the numbers of triples without enumerating them, for any range of r up to 2^4096
#[derive(clap::Args)]
#[command(after_help = "\
Columns (cpinch count --help defines the remaining columns):
  e           2 if -D is a square mod every prime r = 1 (mod k), and otherwise 1
  w, h, L     the number of units, the class number and L(1, chi) of the field Q(sqrt(-D))
  I_li        I with li(x) in place of x/ln x for the number of primes up to x
  asymptotic  the paper's closed form for I as the range grows
  B           the prediction for (k, D) = (3, 3), (4, 1) and (6, 3), to which I does not apply
  A           the prediction for --d all

Examples:
  cpinch estimate --k 12 --d 3 --rho 1.5,2 --range 2^255..2^256
  cpinch estimate --k 8 --d 1,2,5 --rho 1.8 --range 5..5e5 --bateman-horn 1e6")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// For D = 1, 2 (mod 4), append the two Bateman-Horn Euler products over the primes up to P, and the prediction I_BH that they give
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    bateman_horn: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let (job, output) = (self.job.job()?, self.output.for_sheet()?);
        let bound = checked(Setting::BatemanHorn, &self.bateman_horn)?;
        let estimates = progress::shown(context, |runner| runner.estimate(&job, bound))?;
        output.write(&estimate::sheet(&job, &estimates, bound.is_some()))
    }
}

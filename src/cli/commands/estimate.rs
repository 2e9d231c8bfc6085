use crate::cli::options::{Context, JobArgs, bounded};
use crate::cli::report::estimate::{self, EulerProducts, MAX_BOUND};
use crate::cli::{failure::Outcome, output::OutputArgs, presentation, progress};

/// Predict the counts without enumerating, for any range up to 2^4096
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch estimate --k 12 --d 3 --rho 1.5,2 --range 2^255..2^256
  cpinch estimate --k 8 --d 1,2,5 --rho 1.8 --range 5..5e5 --bateman-horn 1e6")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// For D = 1, 2 (mod 4), append the Euler products over the primes up to P, and their I
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    bateman_horn: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let (job, output) = (self.job.job()?, self.output.for_sheet()?);
        let bound = bounded("--bateman-horn", &self.bateman_horn, 2, MAX_BOUND)?;
        let products = bound.map(|bound| {
            progress::map(context, &job.discriminants, |&d| EulerProducts::new(d, bound))
        });
        output.write(&estimate::sheet(
            &job,
            &presentation::fields(context, &job)?,
            products.transpose()?.as_deref(),
        ))
    }
}

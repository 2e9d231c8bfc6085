use cpinch::{ListOptions, Search, Setting};

use crate::cli::failure::{Outcome, refuse};
use crate::cli::options::{Context, SweepArgs, integer, shard};
use crate::cli::streaming::{Extra, TripleArgs};

/// Stream the triples, ordered by r, then k, D, t and u
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch list --k 12 --d 3 --rho 1.1 --range 1e4..1e8
  cpinch list --k 6 --d all --max-cofactor 1 --range 1e3..1e7 --family
  cpinch list --k 8 --d 1 --rho 2 --range 2^127..2^128 --limit 3 --curve --hex
  cpinch list --k 6,12 --d 1..7 --rho 1.6 --range 5..1e6 --pairing-friendly-field -o triples.json")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    job: SweepArgs,
    /// Stop after N triples
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    limit: Option<String>,
    /// Divide the rows into N parts, and write only part I
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
    /// Append the family (MNT, Freeman, BN, BLS or KSS) whose polynomials give t and q, and its seed
    #[arg(long)]
    family: bool,
    #[command(flatten)]
    triples: TripleArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let job = self.job.job()?;
        if job.rhos().len() > 1 {
            refuse!("list takes one rho; give the largest, and filter on the rho column");
        }
        if job.max_d(1).is_some_and(|second| Some(second) != job.max_d(0)) {
            refuse!("list takes one --max-d; give the largest, and filter on the D column");
        }
        let mut options = ListOptions::default();
        options.shard = shard(&self.shard)?;
        options.limit = integer(Setting::Limit, &self.limit)?
            .as_ref()
            .map(ListOptions::checked_limit)
            .transpose()?;
        options.friendly_field = self.triples.pairing_friendly_field;
        options.curve = self.triples.curve;
        self.triples.write(
            context,
            &Search::list(job, options)?,
            if self.family { Extra::Family } else { Extra::None },
            Vec::new(),
        )
    }
}

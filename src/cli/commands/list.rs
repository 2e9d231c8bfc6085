use crate::cli::failure::{Outcome, say};
use crate::cli::options::{Context, SweepArgs, bounded, shard};
use crate::cli::streaming::TripleArgs;
use crate::curve::cm;
use crate::error::refuse;
use crate::generate::Parameters;
use crate::params::friendly_field_modulus;
use crate::search::listing::Listing;

/// Stream the triples, ordered by r, then k, D, t and u
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch list --k 12 --d 3 --rho 1.1 --range 1e4..1e8
  cpinch list --k 8 --d 1 --rho 2 --range 2^127..2^128 --limit 3 --curve --hex
  cpinch list --k 6,12 --d 1..7 --rho 1.6 --range 5..1e6 --pairing-friendly-field -o triples.json")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    job: SweepArgs,
    /// Stop after N triples
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    limit: Option<String>,
    /// Write part I of N of the rows
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
    #[command(flatten)]
    triples: TripleArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let job = self.job.job()?;
        let [rho] = job.rhos[..] else {
            refuse!("list takes one rho; give the largest, and filter on the rho column");
        };
        let shard = shard(&self.shard)?;
        let mut limit = bounded("--limit", &self.limit, 0, u64::MAX)?;
        let friendly_field = self.triples.pairing_friendly_field;
        let is_void = friendly_field
            && job.degrees.iter().all(|k| friendly_field_modulus(k.get().into()).is_none());
        if is_void {
            limit = Some(0);
        }
        let listing = Listing::ascending(job, shard, limit, friendly_field)?;
        let output = self.triples.output()?;
        if self.triples.curve {
            cm::check_class_numbers(&listing.job.discriminants)?;
        }
        if is_void {
            say(
                "warning: no field of these degrees is pairing-friendly; use an even k = 2^i*3^j, such as 6, 8 or 12",
            );
        }
        self.triples.write(context, &output, &listing.job, rho.to_f64(), |encode, listener| {
            if self.triples.curve {
                cm::prepare(&listing.job.discriminants, context.machine, || {
                    listener.pause(&|| 0.0)
                })?;
            }
            let encode =
                |triple, row: &mut Vec<u8>| encode(Parameters::of(triple, self.triples.curve), row);
            listing.run(context.machine, &encode, listener).map(drop)
        })
    }
}

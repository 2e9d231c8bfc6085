use crate::arith::integer::ln;
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::options::{Context, bounded, parsed};
use crate::cli::streaming::TripleArgs;
use crate::error::{Error, refuse};
use crate::listing::generate::Request;
use crate::params::{Rho, list, number};
use crate::search::{Cell, blocks::MAX_BITS};

/// Find triples for a random r of a given size, or for your own r
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("size").required(true).args(["bits", "r"]),
    after_help = "\
Examples:
  cpinch generate --k 8 --d 1 --bits 256 --seed 1 --curve --format gp
  cpinch generate --k 6 --d 3 --r 2^255-19 --limit 3 --pairing-friendly-field

k and rho alone do not make a curve secure."
)]
pub(in crate::cli) struct Args {
    /// The embedding degree, from 2 to 10000
    #[arg(long, short, allow_negative_numbers = true)]
    k: String,
    /// A square-free D up to 10^13, or a field discriminant such as -4
    #[arg(long, short, visible_short_alias = 'D', alias = "D", allow_hyphen_values = true)]
    d: String,
    /// Draw primes r of exactly this many bits, up to 2048, and give the least q of each
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    bits: Option<String>,
    /// Use this prime r, and give its triples by ascending q
    #[arg(long, short, allow_negative_numbers = true)]
    r: Option<String>,
    /// Keep to q <= r^rho [default: 8]
    #[arg(long, allow_negative_numbers = true)]
    rho: Option<String>,
    /// The seed of the draw, below 2^64 [default: a random one, shown on stderr]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<String>,
    /// The number of triples [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    limit: Option<String>,
    #[command(flatten)]
    triples: TripleArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let request = self.request()?;
        let given_seed = bounded("--seed", &self.seed, 0, u64::MAX)?;
        let (mut drawn_seed, Cell { d, rho, .. }) = (None, request.cell);
        let listing = match (bounded("--bits", &self.bits, 2, MAX_BITS.into())?, &self.r) {
            (Some(bits), _) => {
                let draw = || {
                    getrandom::u64().map_err(|e| {
                        Failure::Failed(format!("cannot draw a seed: {e}; give --seed"))
                    })
                };
                let seed = match given_seed {
                    Some(seed) => seed,
                    None => *drawn_seed.insert(draw()?),
                };
                request.random(bits as u32, seed)?
            }
            (None, r) => {
                let r = number::integer(r.as_deref().unwrap_or_default())
                    .map_err(|e| e.about("--r"))?;
                request.given(
                    r.to_biguint().ok_or_else(|| Error::new("--r is negative; give a prime"))?,
                )?
            }
        };
        // The least q are near r²·√D·ln r.
        let y = ln(listing.job.range.end());
        let widest_rho = rho
            .to_f64()
            .min(2.0 + (libm::log(d.get() as f64 * y * request.limit as f64) + 3.0) / y);
        let none_found = request.none_found(&listing.job);
        let stream = self.triples.prepare(listing)?;
        if let Some(seed) = drawn_seed {
            say(format_args!("seed {seed}"));
        }
        let found = stream.write(context, widest_rho, Some(none_found))?;
        if found < request.limit {
            say(format_args!(
                "warning: the search ended with {found} of {} triples; a larger --rho or r gives more",
                request.limit
            ));
        }
        Ok(())
    }

    fn request(&self) -> Outcome<Request> {
        if [&self.k, &self.d].iter().any(|text| text.contains(',') || text.contains("..")) {
            refuse!("generate takes one k and one D; run it once for each pair");
        }
        let rhos = self
            .rho
            .as_ref()
            .map_or(Ok(vec![Rho::MAX]), |text| list::rhos(text).map_err(|e| e.about("--rho")))?;
        let [rho] = rhos[..] else {
            refuse!("generate takes one rho, as a ceiling; give the largest");
        };
        Ok(Request {
            cell: Cell { k: parsed("--k", &self.k)?, d: parsed("--d", &self.d)?, rho },
            limit: bounded("--limit", &self.limit, 1, u64::MAX)?.unwrap_or(1),
            friendly_field: self.triples.pairing_friendly_field,
        })
    }
}

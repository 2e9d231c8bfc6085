use num_bigint::BigUint;

use crate::cli::failure::{Failure, Outcome};
use crate::cli::options::{Context, bounded};
use crate::cli::report::triples::widest_rho;
use crate::cli::{lists, streaming::TripleArgs};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::generate::request::{MAX_COMPOSITE_BITS, MAX_Q_BITS, MAX_SECURITY, MAX_TWO_ADICITY};
use crate::generate::{Request, Subgroup, search::Search};
use crate::params::{EmbeddingDegree, Rho, number};
use crate::search::blocks::MAX_BITS;

/// Find triples and curves for a random r of a given size or security, or for your own r
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("size").required(true).multiple(true).args(["bits", "r", "security", "factors"]),
    after_help = "\
Examples:
  cpinch generate --k 8 --security 128 --curve
  cpinch generate --k 8 --d 1 --bits 256 --q-bits 544 --seed 1 --curve --format gp
  cpinch generate --k 4,6 --d 1..100 --r 2^255-19 --limit 3 --pairing-friendly-field
  cpinch generate --k 1 --d 3 --composite --bits 2048 --curve

k and rho alone do not make a curve secure, and --security is an estimate."
)]
pub(in crate::cli) struct Args {
    /// The embedding degree, from 1 to 10000; with --r or --factors, a list such as 3..12
    #[arg(long, short, allow_negative_numbers = true)]
    k: String,
    /// D up to 10^13, a field discriminant such as -4, or a list [default: 1..1000]
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        value_name = "LIST",
        allow_hyphen_values = true
    )]
    d: Option<String>,
    /// Draw r of exactly this many bits, up to 2048 or 3072 if composite, and give one triple of each
    #[arg(long, value_name = "N", conflicts_with_all = ["r", "factors"], allow_negative_numbers = true)]
    bits: Option<String>,
    /// Use this prime r, and give its triples by ascending q
    #[arg(long, short, conflicts_with = "factors", allow_negative_numbers = true)]
    r: Option<String>,
    /// Draw a q of exactly this many bits [default: the least q]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    q_bits: Option<String>,
    /// Pick the sizes of r and q for an estimated N bits of security
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    security: Option<String>,
    /// Have 2^N divide r - 1
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    r_two_adicity: Option<String>,
    /// Have 2^N divide q - 1
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    q_two_adicity: Option<String>,
    /// Take for r a product of two primes, and append them as p1,p2; they are secret
    #[arg(long)]
    composite: bool,
    /// Use the composite r with these two primes
    #[arg(long, value_name = "P,Q", allow_hyphen_values = true)]
    factors: Option<String>,
    /// Keep to q <= r^rho [default: 8]
    #[arg(long, allow_negative_numbers = true)]
    rho: Option<String>,
    /// The seed of the draw, below 2^64 [default: a random one, shown on stderr; for a composite r, the system's randomness]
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
        let (request, remarks) = self.request()?;
        let mut search =
            Search::new(&request, context.machine).map_err(|error| match error.kind() {
                ErrorKind::System => Failure::Failed(error.to_string()),
                _ => error.into(),
            })?;
        search.remarks.splice(..0, remarks);
        let output = self.triples.output()?;
        let widest_rho = widest_rho(&search.goal);
        self.triples.write(context, &output, &search.listing.job, widest_rho, |encode, listener| {
            search.run(encode, listener)
        })
    }

    /// The request, and remarks on how the options were read.
    fn request(&self) -> Result<(Request, Vec<String>)> {
        let rhos = self
            .rho
            .as_ref()
            .map_or(Ok(vec![Rho::MAX]), |text| lists::rhos(text).map_err(|e| e.about("--rho")))?;
        let [rho] = rhos[..] else {
            refuse!("generate takes one rho, as a ceiling; give the largest");
        };
        let degrees = match number::integer(&self.k) == Ok(1.into()) {
            true => vec![EmbeddingDegree::ONE],
            false => lists::degrees(&self.k).map_err(|e| e.about("--k"))?,
        };
        let fields =
            self.d.as_deref().map(lists::fields).transpose().map_err(|e| e.about("--d"))?;
        let (discriminants, reduced) = fields.unzip();
        let remarks = reduced.into_iter().flatten().map(|(given, d)| {
            format!("D = {given} is taken as {d}, which is square-free and gives the same field")
        });
        let two_adicity = |option, text| {
            Ok::<_, Error>(bounded(option, text, 0, MAX_TWO_ADICITY)?.unwrap_or(0) as u32)
        };
        let request = Request {
            degrees,
            discriminants,
            rho,
            r_two_adicity: two_adicity("--r-two-adicity", &self.r_two_adicity)?,
            security: bounded("--security", &self.security, 1, MAX_SECURITY)?,
            subgroup: self.subgroup()?,
            limit: bounded("--limit", &self.limit, 1, u64::MAX)?.unwrap_or(1),
            q_bits: bounded("--q-bits", &self.q_bits, 1, MAX_Q_BITS)?,
            q_two_adicity: two_adicity("--q-two-adicity", &self.q_two_adicity)?,
            seed: bounded("--seed", &self.seed, 0, u64::MAX)?,
            friendly_field: self.triples.pairing_friendly_field,
            curve: self.triples.curve,
        };
        Ok((request, remarks.collect()))
    }

    fn subgroup(&self) -> Result<Subgroup> {
        let natural = |option: &str, text: &str| -> Result<BigUint> {
            let n = number::integer(text).map_err(|e| e.about(option))?;
            n.to_biguint().ok_or_else(|| Error::new(format!("{option} is negative; give a prime")))
        };
        if let Some(text) = &self.factors {
            let [p1, p2] = text.split(',').collect::<Vec<_>>()[..] else {
                refuse!("--factors takes two primes; write them with a comma between, as in 13,37");
            };
            return Ok(Subgroup::Factors([natural("--factors", p1)?, natural("--factors", p2)?]));
        }
        if let Some(text) = &self.r {
            return natural("--r", text).map(if self.composite {
                Subgroup::Unfactored
            } else {
                Subgroup::Prime
            });
        }
        let most = if self.composite { MAX_COMPOSITE_BITS } else { MAX_BITS };
        let bits = bounded("--bits", &self.bits, 2, most.into())?.map(|bits| bits as u32);
        Ok(match (bits, self.composite) {
            (Some(bits), false) => Subgroup::Bits(bits),
            (None, false) => Subgroup::ForSecurity,
            // Only --security can stand for --bits, and the library refuses it at any composite size.
            (bits, true) => Subgroup::CompositeBits(bits.unwrap_or(most)),
        })
    }
}

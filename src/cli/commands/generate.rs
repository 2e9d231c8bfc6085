use num_bigint::BigUint;

use crate::arith::{integer::ln, quadratic::forms::class_number};
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::options::{Context, bounded};
use crate::cli::streaming::TripleArgs;
use crate::error::{Error, Result, refuse};
use crate::listing::generate::{
    Entropy, MAX_COMPOSITE_BITS, MAX_Q_BITS, MAX_TWO_ADICITY, Request, Subgroup,
};
use crate::params::{EmbeddingDegree, Rho, list, number};
use crate::search::blocks::MAX_BITS;

const MAX_SECURITY: u64 = 512;
const DEFAULT_D: &str = "1..1000";
/// For a composite r past so many bits, the default keeps to this class number: a larger one would
/// take minutes for its curve.
const LONG_COMPOSITE: (u64, u64) = (1024, 8);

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
        // They wait until nothing can be refused, so that a refusal is one line.
        let mut remarks = Vec::new();
        let request = self.request(&mut remarks)?;
        let listing = request.listing(self.entropy(&request, &mut remarks)?)?;
        // The least q are near r²·√D·ln r.
        let (y, d) = (ln(listing.job.range.end()), request.discriminants[0].get());
        let spare = if request.q_bits.is_some() {
            0.0
        } else {
            libm::log(d as f64 * y * request.limit as f64) + 3.0
        };
        let widest_rho = request.rho.to_f64().min((request.ln_q() + spare) / y);
        let mut stream = self.triples.prepare(listing)?;
        // A search for a given r may yet find that it has nothing.
        if request.subgroup.is_drawn() {
            remarks.drain(..).for_each(say);
        }
        // For k = 1 every row has t ≡ 2 and u ≡ 0, so a second row tells nothing new.
        let rows_factor_r = matches!(request.subgroup, Subgroup::Factors(_))
            && request.degrees != [EmbeddingDegree::ONE];
        stream.second_row_warning = rows_factor_r.then_some(
    "warning: two rows of one composite r can reveal its factors; publish one, and destroy the others",
);
        let found =
            stream.write(context, widest_rho, &|| Some(request.none_found(context.machine)))?;
        remarks.into_iter().for_each(say);
        if found < request.limit {
            say(format_args!(
                "warning: the search ended with {found} of {} triples; a larger --rho or r gives more",
                request.limit
            ));
        }
        Ok(())
    }

    fn request(&self, remarks: &mut Vec<String>) -> Result<Request> {
        let rhos = self
            .rho
            .as_ref()
            .map_or(Ok(vec![Rho::MAX]), |text| list::rhos(text).map_err(|e| e.about("--rho")))?;
        let [rho] = rhos[..] else {
            refuse!("generate takes one rho, as a ceiling; give the largest");
        };
        let degrees = match number::integer(&self.k) == Ok(1.into()) {
            true => vec![EmbeddingDegree::ONE],
            false => list::degrees(&self.k).map_err(|e| e.about("--k"))?,
        };
        let (discriminants, reduced) =
            list::fields(self.d.as_deref().unwrap_or(DEFAULT_D)).map_err(|e| e.about("--d"))?;
        remarks.extend(reduced.iter().map(|(given, d)| {
            format!("D = {given} is taken as {d}, which is square-free and gives the same field")
        }));
        let twos = |option, text| {
            Ok::<_, Error>(bounded(option, text, 0, MAX_TWO_ADICITY)?.unwrap_or(0).max(1) as u32)
        };
        let (r_twos, security) = (
            twos("--r-two-adicity", &self.r_two_adicity)?,
            bounded("--security", &self.security, 1, MAX_SECURITY)?,
        );
        let mut request = Request {
            subgroup: self
                .subgroup(security.map(|security| {
                    Request::bits_for_security(security, degrees[0].get(), r_twos)
                }))?,
            degrees,
            discriminants,
            rho,
            limit: bounded("--limit", &self.limit, 1, u64::MAX)?.unwrap_or(1),
            friendly_field: self.triples.pairing_friendly_field,
            q_bits: bounded("--q-bits", &self.q_bits, 1, MAX_Q_BITS)?,
            r_twos,
            q_twos: twos("--q-two-adicity", &self.q_two_adicity)?,
        };
        let is_long = request.subgroup.is_composite() && request.subgroup.bits() > LONG_COMPOSITE.0;
        if is_long && self.d.is_none() {
            request.discriminants.retain(|&d| class_number(d) <= LONG_COMPOSITE.1);
        }
        let mut request = request.admitted()?;
        if let Some(security) = security {
            request.secure(security)?;
            let (r_bits, q_bits) = (request.subgroup.bits(), request.q_bits.unwrap_or_default());
            remarks.push(format!("for an estimated {security} bits of security, r has {r_bits} bits and q has {q_bits}"));
        }
        Ok(request)
    }

    fn subgroup(&self, secure_bits: Option<u32>) -> Result<Subgroup> {
        let natural = |option: &str, text: &str| -> Result<BigUint> {
            let n = number::integer(text).map_err(|e| e.about(option))?;
            n.to_biguint().ok_or_else(|| Error::new(format!("{option} is negative; give a prime")))
        };
        if let Some(text) = &self.factors {
            let [p1, p2] = text.split(',').collect::<Vec<_>>()[..] else {
                refuse!("--factors takes two primes; write them with a comma between, as in 13,37");
            };
            let mut primes = [natural("--factors", p1)?, natural("--factors", p2)?];
            primes.sort();
            return Ok(Subgroup::Factors(primes));
        }
        if let Some(text) = &self.r {
            return natural("--r", text).map(if self.composite {
                Subgroup::Unfactored
            } else {
                Subgroup::Prime
            });
        }
        let bits = bounded(
            "--bits",
            &self.bits,
            2,
            if self.composite { MAX_COMPOSITE_BITS } else { MAX_BITS }.into(),
        )?;
        let bits =
            bits.map(|bits| bits as u32).or(secure_bits).expect("one of the sizes is required");
        Ok(if self.composite { Subgroup::CompositeBits(bits) } else { Subgroup::Bits(bits) })
    }

    /// A seed would give away secret factors to whoever saw it, or tried all 2^64.
    fn entropy(&self, request: &Request, remarks: &mut Vec<String>) -> Outcome<Entropy> {
        if let Some(seed) = bounded("--seed", &self.seed, 0, u64::MAX)? {
            return Ok(Entropy::Seed(seed));
        }
        if !request.subgroup.is_drawn() && request.q_bits.is_none() {
            return Ok(Entropy::Seed(0));
        }
        let (mut key, failed) =
            ([0; 32], |e| Failure::Failed(format!("cannot draw a seed: {e}; give --seed")));
        if let Subgroup::CompositeBits(_) = request.subgroup {
            return getrandom::fill(&mut key).map(|()| Entropy::Key(key)).map_err(failed);
        }
        let seed = getrandom::u64().map_err(failed)?;
        remarks.push(format!("seed {seed}"));
        Ok(Entropy::Seed(seed))
    }
}

use cpinch::{
    BigInt, Discriminant, EmbeddingDegree, ErrorKind, Request, Rho, Search, Setting, Subgroup,
};

use crate::cli::failure::{About, Error, Failure, Outcome, Result, refuse};
use crate::cli::options::{Context, checked, integer};
use crate::cli::{
    progress::Progress,
    streaming::{Extra, TripleArgs},
};
use cpinch::import::integer as integer_of_option;

/// Find triples and curves for a random r of a given bit length or security, or for your own r
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("size").required(true).multiple(true).args(["bits", "r", "over", "security", "factors"]),
    after_help = "\
Examples:
  cpinch generate --k 8 --security 128 --curve
  cpinch generate --k 6 --security 128 --short-loop --curve
  cpinch generate --k 8 --d 1 --bits 256 --q-bits 544 --seed 1 --curve --format gp
  cpinch generate --k 4,6 --d 1..100 --r 2^255-19 --limit 3 --pairing-friendly-field
  cpinch generate --k 1 --d 3 --composite --bits 2048 --curve

To find an outer curve, on which a SNARK verifies proofs made over an inner curve, name the inner
curve with --over, or give its q as --r. D = 3 allows a twist of degree 6, and so the smallest G2:
  cpinch generate --k 6 --d 3 --over bls12-377 --security 128 --curve

k and rho alone do not make a curve secure, and --security is an estimate."
)]
pub(in crate::cli) struct Args {
    /// The embedding degree, the order of q modulo r, from 1 to 10000; with --r or --factors, a list such as 3..12
    #[arg(long, short, allow_negative_numbers = true)]
    k: String,
    /// The CM discriminant D in 4q = t^2 + D*u^2, up to 10^13, a field discriminant such as -4, or a list [default: 1..1000]
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        value_name = "LIST",
        allow_hyphen_values = true
    )]
    d: Option<String>,
    /// Draw random r of exactly this many bits, up to 2048 (3072 with --composite), and give one triple for each r
    #[arg(long, value_name = "N", conflicts_with_all = ["r", "factors"], allow_negative_numbers = true)]
    bits: Option<String>,
    /// Use this prime as r, and give the triples for that r in ascending order of q
    #[arg(long, short, conflicts_with = "factors", allow_negative_numbers = true)]
    r: Option<String>,
    /// Use as r the q of this curve: bls12-377, bls12-381, bn254, pallas, vesta, ed25519, secp256k1 or p256
    #[arg(long, value_name = "NAME", conflicts_with_all = ["bits", "r", "factors", "composite"])]
    over: Option<String>,
    /// Draw a q of exactly this many bits [default: the least q]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    q_bits: Option<String>,
    /// Pick the bit lengths of r and q for an estimated N bits of security
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    security: Option<String>,
    /// Require that 2^N divides r - 1
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    r_two_adicity: Option<String>,
    /// Require that 2^N divides q - 1
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    q_two_adicity: Option<String>,
    /// Make the Miller loop of the ate pairing short: draw r = Phi_k(T) for a T with few non-zero signed binary digits, and append T as ate_loop
    #[arg(long)]
    short_loop: bool,
    /// Make r a product of two primes, and append the primes as p1,p2; keep those columns secret
    #[arg(long)]
    composite: bool,
    /// Use the product of these two primes as r
    #[arg(long, value_name = "P,Q", allow_hyphen_values = true)]
    factors: Option<String>,
    /// Require that q <= r^rho [default: 8]
    #[arg(long, allow_negative_numbers = true)]
    rho: Option<String>,
    /// The seed of the random number generator, below 2^64 [default: a random seed, shown on stderr; for a composite r, the system's randomness]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<String>,
    /// The number of triples to write [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    limit: Option<String>,
    #[command(flatten)]
    triples: TripleArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let (request, remarks) = self.request()?;
        let progress = Progress::new(context, 0.0);
        let search =
            Search::generate(&request, &progress.runner(context)?).map_err(|error| match error
                .kind()
            {
                ErrorKind::System => Failure::Failed(Error::from(error).to_string()),
                _ => error.into(),
            })?;
        progress.hide();
        self.triples.write(
            context,
            &search,
            if self.short_loop { Extra::Loop } else { Extra::None },
            remarks,
        )
    }

    /// Returns the request, and remarks on how the options were read.
    fn request(&self) -> Result<(Request, Vec<String>)> {
        let degrees = EmbeddingDegree::list_or_one(&self.k).map_err(|e| e.about("--k"))?;
        let mut request = Request::new(degrees[0], self.subgroup()?);
        request.degrees = degrees;
        if let Some(text) = &self.rho {
            let [rho] = Rho::list(text).map_err(|e| e.about("--rho"))?[..] else {
                refuse!("generate takes one rho, as a ceiling; give the largest");
            };
            request.rho = rho;
        }
        let fields = self
            .d
            .as_deref()
            .map(Discriminant::list_of_fields)
            .transpose()
            .map_err(|e| e.about("--d"))?;
        let remarks;
        (request.discriminants, remarks) = fields.unzip();
        request.security = checked(Setting::Security, &self.security)?;
        request.limit = checked(Setting::Limit, &self.limit)?.unwrap_or(1);
        request.q_bits = checked(Setting::QBits, &self.q_bits)?;
        request.r_two_adicity =
            checked(Setting::RTwoAdicity, &self.r_two_adicity)?.unwrap_or(0) as u32;
        request.q_two_adicity =
            checked(Setting::QTwoAdicity, &self.q_two_adicity)?.unwrap_or(0) as u32;
        request.seed = checked(Setting::Seed, &self.seed)?;
        request.friendly_field = self.triples.pairing_friendly_field;
        request.curve = self.triples.curve;
        request.short_loop = self.short_loop;
        Ok((request, remarks.unwrap_or_default()))
    }

    fn subgroup(&self) -> Result<Subgroup> {
        if let Some(name) = &self.over {
            return Ok(Subgroup::over(name)?);
        }
        let factors = |text: &str| -> Result<[BigInt; 2]> {
            let [p1, p2] = text.split(',').collect::<Vec<_>>()[..] else {
                refuse!("--factors takes two primes; write them with a comma between, as in 13,37");
            };
            let [p1, p2] = [p1, p2].map(|p| integer_of_option(p).map_err(|e| e.about("--factors")));
            Ok([p1?, p2?])
        };
        let factors = self.factors.as_deref().map(factors).transpose()?;
        let r = self.r.as_deref().map(integer_of_option).transpose().map_err(|e| e.about("--r"))?;
        let bits = integer(Setting::Bits, &self.bits)?;
        Ok(Subgroup::from_options(bits.as_ref(), r.as_ref(), factors.as_ref(), self.composite)?)
    }
}

//! The options that several commands share.

use std::str::FromStr;

use clap::Args;
use cpinch::{
    BigInt, Discriminant, EmbeddingDegree, Job, Rho, Runner, Setting, Shard, Stat, notation,
};

use super::failure::{About, Result, flag, refuse};

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunArgs {
    /// Worker threads; the output is the same for any number [default: one for each core]
    #[arg(long, short = 'j', global = true, value_name = "N", allow_negative_numbers = true)]
    threads: Option<String>,
    /// Hide the progress bar, and the notice that a run will be long
    #[arg(long, global = true)]
    quiet: bool,
}

/// The options that every command has.
pub(super) struct Context {
    threads: Option<usize>,
    pub quiet: bool,
}

impl RunArgs {
    pub fn context(&self) -> Result<Context> {
        // Creating a runner validates `CPINCH_KERNEL`, so that every command refuses an unknown
        // kernel.
        Runner::new()?;
        let threads = checked(Setting::Threads, &self.threads)?.map(|threads| threads as usize);
        Ok(Context { threads, quiet: self.quiet })
    }
}

impl Context {
    /// Returns a runner with the threads that were asked for.
    pub fn runner<'a>(&self) -> Result<Runner<'a>> {
        Ok(self.threads.into_iter().try_fold(Runner::new()?, Runner::threads)?)
    }
}

#[derive(Args)]
pub(super) struct JobArgs {
    /// Embedding degrees k, where k is the order of q modulo r, from 2 to 10000: 12, or a list such as 3..18,24
    #[arg(long, short, value_name = "LIST", allow_negative_numbers = true)]
    k: String,
    /// CM discriminants D, the square-free D in 4q = t^2 + D*u^2, up to 10^13: 3, a field discriminant such as -4, a list such as 1,2,5..15, or all
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        value_name = "LIST",
        allow_hyphen_values = true
    )]
    d: String,
    /// Bounds on ln q / ln r, so that q <= r^rho, up to 8: 1.8, 7/4, or a list such as 1.1..1.55:0.05
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    rho: Option<String>,
    /// The range of the subgroup's order r, which includes both ends: 5..5e5, or 2^32..2^32+1e6
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    range: String,
    /// With --d all, keep the triples with D up to a bound; a count has a row for each: 1e4,1e6
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    max_d: Option<String>,
    /// Keep the triples with a cofactor (q + 1 - t)/r up to N, so 1 for prime order; --rho is then optional
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_cofactor: Option<String>,
}

impl JobArgs {
    pub fn job(&self) -> Result<Job> {
        if self.max_cofactor.iter().any(|most| most.contains(',')) {
            refuse!("--max-cofactor takes one bound, with no comma; give the largest");
        }
        let range = parsed("--range", &self.range)?;
        let rhos = self
            .rho
            .as_deref()
            .map_or(Ok(vec![Rho::UNBOUNDED]), Rho::list)
            .map_err(|e| e.about("--rho"))?;
        let degrees = EmbeddingDegree::list(&self.k).map_err(|e| e.about("--k"))?;
        let discriminants = Discriminant::list(&self.d).map_err(|e| e.about("--d"))?;
        let mut job = Job::new(degrees, discriminants, rhos, range)?;
        if let Some(bounds) = &self.max_d {
            job = job.with_max_d(Job::max_d_list(bounds).map_err(|e| e.about("--max-d"))?)?;
        }
        Ok(checked(Setting::MaxCofactor, &self.max_cofactor)?
            .into_iter()
            .try_fold(job, Job::with_max_cofactor)?)
    }
}

/// The options of a job whose triples are enumerated.
#[derive(Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    job: JobArgs,
    /// Let r run over the products of two primes instead of the primes; r must be below 2^64
    #[arg(long)]
    composite: bool,
}

impl SweepArgs {
    pub fn job(&self) -> Result<Job> {
        let job = self.job.job()?;
        Ok(if self.composite { job.composite()? } else { job })
    }
}

/// The values of `--stat`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum StatName {
    /// All triples
    N1,
    /// The triples with q = 1 (mod 4)
    N2,
    /// The triples with q = 1 (mod 12)
    N3,
}

impl From<StatName> for Stat {
    fn from(name: StatName) -> Self {
        Self::ALL[name as usize]
    }
}

/// Parses the value of an option, and names the option in any error.
pub(super) fn parsed<T: FromStr<Err = cpinch::Error>>(option: &str, text: &str) -> Result<T> {
    text.parse().map_err(|e: cpinch::Error| e.about(option))
}

/// Returns the value of `--shard`, or else the whole job.
pub(super) fn shard(text: &Option<String>) -> Result<Shard> {
    text.as_ref().map_or(Ok(Shard::WHOLE), |text| parsed("--shard", text))
}

/// Parses the command-line value of a setting, if it is given, as a whole number of any length.
pub(super) fn integer(setting: Setting, text: &Option<String>) -> Result<Option<BigInt>> {
    text.as_ref()
        .map(|text| notation::integer(text).map_err(|e| e.about(flag(setting))))
        .transpose()
}

/// Parses the command-line value of a setting, if it is given, as a whole number within the
/// setting's limits.
pub(super) fn checked(setting: Setting, text: &Option<String>) -> Result<Option<u64>> {
    Ok(integer(setting, text)?.map(|n| setting.checked(&n)).transpose()?)
}

//! The options that several commands share.

use std::str::FromStr;

use clap::Args;

use super::lists;
use crate::error::{Error, Result};
use crate::params::number;
use crate::search::{Job, blocks::Shard, machine::Machine};

const MAX_THREADS: u64 = 4096;

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunArgs {
    /// Worker threads; the output is the same for any number [default: one for each core]
    #[arg(long, short = 'j', global = true, value_name = "N", allow_negative_numbers = true)]
    threads: Option<String>,
    /// Hide the progress bar
    #[arg(long, global = true)]
    quiet: bool,
}

/// How to run, whatever the command.
pub(super) struct Context {
    pub machine: Machine,
    pub quiet: bool,
}

impl RunArgs {
    pub fn context(&self) -> Result<Context> {
        let mut machine = Machine::detect()?;
        if let Some(threads) = bounded("--threads", &self.threads, 1, MAX_THREADS)? {
            machine.threads = threads as usize;
        }
        Ok(Context { machine, quiet: self.quiet })
    }
}

#[derive(Args)]
pub(super) struct JobArgs {
    /// Embedding degrees, from 2 to 10000: 12, or a list such as 3..18,24
    #[arg(long, short, value_name = "LIST", allow_negative_numbers = true)]
    k: String,
    /// Square-free D up to 10^13: 3, a field discriminant such as -4, or a list such as 1,2,5..15
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        value_name = "LIST",
        allow_hyphen_values = true
    )]
    d: String,
    /// Bounds in q <= r^rho, up to 8: 1.8, 7/4, or a list such as 1.1..1.55:0.05
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    rho: String,
    /// The range of r, which includes both ends: 5..5e5, or 2^32..2^32+1e6
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    range: String,
}

impl JobArgs {
    pub fn job(&self) -> Result<Job> {
        let range = parsed("--range", &self.range)?;
        let rhos = lists::rhos(&self.rho).map_err(|e| e.about("--rho"))?;
        let degrees = lists::degrees(&self.k).map_err(|e| e.about("--k"))?;
        Job::new(degrees, lists::discriminants(&self.d).map_err(|e| e.about("--d"))?, rhos, range)
    }
}

/// A job that is swept.
#[derive(Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    job: JobArgs,
    /// Take r over the products of two primes, below 2^64
    #[arg(long)]
    composite: bool,
}

impl SweepArgs {
    pub fn job(&self) -> Result<Job> {
        let job = self.job.job()?;
        if self.composite { job.composite() } else { Ok(job) }
    }
}

/// The value of an option, with the option named in any error.
fn parsed<T: FromStr<Err = Error>>(option: &str, text: &str) -> Result<T> {
    text.parse().map_err(|e: Error| e.about(option))
}

/// The value of `--shard`, or else the whole job.
pub(super) fn shard(text: &Option<String>) -> Result<Shard> {
    text.as_ref().map_or(Ok(Shard::WHOLE), |text| parsed("--shard", text))
}

/// The value of an optional whole number between `least` and `most`.
pub(super) fn bounded(
    option: &str,
    text: &Option<String>,
    least: u64,
    most: u64,
) -> Result<Option<u64>> {
    text.as_ref()
        .map(|text| number::bounded(text, least, most).map_err(|e| e.about(option)))
        .transpose()
}

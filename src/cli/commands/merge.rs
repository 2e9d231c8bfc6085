use std::path::PathBuf;

use crate::cli::checkpoint::{merge::merge, store};
use crate::cli::files;
use crate::cli::presentation::{FitArgs, Presentation};
use crate::cli::task::{Purpose, Stat};
use crate::cli::{failure::Outcome, options::Context, output::OutputArgs};
use crate::error::refuse;

/// Add up finished shards, and print what the unsharded command prints
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch merge shard-*.json
  cpinch merge shard-*.json --stat n2 -o table.tex")]
pub(in crate::cli) struct Args {
    /// The checkpoint of every shard, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// For shards of table: show this count instead
    #[arg(long, ignore_case = true)]
    stat: Option<Stat>,
    /// For shards of fit: write the summary
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    shown: FitArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let mut task = merge(self.files.iter().map(|path| (files::name(path), store::read(path))))?;
        let is_for_fit =
            self.summary || self.shown.plot.is_some() || !self.shown.predictors.is_empty();
        match (&mut task.purpose, self.stat) {
            (Purpose::Fit { summary, .. }, None) => *summary |= self.summary,
            (Purpose::Table { stat }, Some(wanted)) if !is_for_fit => *stat = wanted,
            (_, None) if !is_for_fit => {}
            (purpose, _) => refuse!(
                "these are shards of {}; give --stat only for table, and --summary, --predictors and --plot only for fit",
                purpose.name()
            ),
        }
        Presentation::new(&self.output, self.shown, &task.census.job, &self.files)?
            .present(context, &task)
    }
}

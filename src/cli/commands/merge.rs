use std::path::PathBuf;

use cpinch::{Census, Purpose};

use crate::cli::failure::{Error, Outcome, Result, refuse};
use crate::cli::options::{Context, StatName};
use crate::cli::presentation::{FitArgs, Presentation};
use crate::cli::{checkpoint, files, output::OutputArgs};

/// An error message names at most this many unreadable files.
const MOST_NAMED: usize = 50;

/// Add up the checkpoints of a job that was divided with --shard, and print the result of the whole job
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch merge shard-*.json
  cpinch merge shard-*.json --stat n2 -o table.tex")]
pub(in crate::cli) struct Args {
    /// The checkpoint of every shard, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// For shards of table: show this count instead of the count that the shards were started with
    #[arg(long, ignore_case = true)]
    stat: Option<StatName>,
    /// For shards of fit: write the summary, with one row for each prediction
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    shown: FitArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let census = self.merged()?;
        let mut purpose = census.purpose();
        let is_for_fit =
            self.summary || self.shown.plot.is_some() || !self.shown.predictors.is_empty();
        match (&mut purpose, self.stat) {
            (Purpose::Fit { summary, .. }, None) => *summary |= self.summary,
            (Purpose::Table { stat }, Some(wanted)) if !is_for_fit => *stat = wanted.into(),
            (_, None) if !is_for_fit => {}
            (purpose, _) => refuse!(
                "these are shards of {}; give --stat only for table, and --summary, --predictors and --plot only for fit",
                purpose.name()
            ),
        }
        Presentation::new(&self.output, self.shown, census.job(), &self.files)?
            .present_as(context, &census, purpose)
    }

    /// Reads the shards' checkpoint files and adds up their counts. The error names both the faults
    /// among the shards and the files that cannot be read.
    fn merged(&self) -> Result<Census> {
        let mut unreadable = Vec::new();
        let read = |path: &PathBuf| {
            let census = checkpoint::read(path).map_err(|error| unreadable.push(error.to_string()));
            Some((files::name(path), census.ok()?))
        };
        let merged = Census::merge(self.files.iter().filter_map(read)).map_err(Error::from);
        let (count, more) = (unreadable.len(), unreadable.len().saturating_sub(MOST_NAMED));
        unreadable.truncate(MOST_NAMED);
        unreadable.extend((more > 0).then(|| format!("and {more} more")));
        match (merged, unreadable.join("; ")) {
            (merged, _) if count == 0 => merged,
            (_, unreadable) if count == self.files.len() => refuse!("{unreadable}"),
            (Ok(_), unreadable) => refuse!("cannot merge; {unreadable}"),
            (Err(error), unreadable) => refuse!("{error}; {unreadable}"),
        }
    }
}

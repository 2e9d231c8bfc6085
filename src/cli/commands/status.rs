use std::path::{Path, PathBuf};

use crate::cli::checkpoint::store;
use crate::cli::failure::Outcome;
use crate::cli::report::{Sheet, Value};
use crate::cli::task::{Task, share_done};
use crate::cli::{output::OutputArgs, sink::check_distinct};
use crate::error::refuse;

/// Show the job of each checkpoint, and how far it is
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch status run.json
  cpinch status shard-*.json --format csv")]
pub(in crate::cli) struct Args {
    /// Checkpoints; those of running jobs can be read too
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let output = self.output.for_sheet()?;
        check_distinct(output.path.as_deref(), &self.files)?;
        let (mut rows, mut errors) = (Vec::new(), Vec::new());
        for path in &self.files {
            match store::read(path) {
                Ok(task) => rows.push(row(path, &task)),
                Err(error) => errors.push(error.to_string()),
            }
        }
        if !rows.is_empty() {
            output.write(&Sheet::new("file,shard,state,blocks_done,blocks,percent,job", rows))?;
        }
        if !errors.is_empty() {
            refuse!("{}", errors.join("; "));
        }
        Ok(())
    }
}

fn row(path: &Path, task: &Task) -> Vec<Value> {
    let census = &task.census;
    let options = task
        .options()
        .into_iter()
        .filter_map(|(option, value)| Some(format!(" {option} {}", value?).trim_end().to_owned()));
    let shard = census.plan.shard;
    vec![
        Value::text(path.display().to_string()),
        // A spreadsheet would read 3/16 as a date.
        Value::text(format!("{} of {}", shard.index, shard.count)),
        Value::text(if census.is_finished() { "finished" } else { "unfinished" }),
        Value::Count(census.blocks_done),
        Value::Count(census.plan.len()),
        Value::Real(format!("{:.1}", 100.0 * share_done(census)).into()),
        Value::text(task.purpose.name().to_owned() + &options.collect::<String>()),
    ]
}

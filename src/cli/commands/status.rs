use std::path::{Path, PathBuf};

use cpinch::Census;

use crate::cli::failure::{Outcome, flag, refuse};
use crate::cli::report::{Sheet, Value};
use crate::cli::{checkpoint, output::OutputArgs, sink::check_distinct};

/// Show the job that each checkpoint file belongs to, and how much of the job is done
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch status run.json
  cpinch status shard-*.json --format csv")]
pub(in crate::cli) struct Args {
    /// The checkpoint files; a file can be read even while its job is running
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
            match checkpoint::read(path) {
                Ok(census) => rows.push(row(path, &census)),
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

fn row(path: &Path, census: &Census) -> Vec<Value> {
    let option = |(setting, value)| format!(" {} {value}", flag(setting)).trim_end().to_owned();
    let (options, shard) = (census.settings().into_iter().map(option), census.shard());
    vec![
        Value::text(path.display().to_string()),
        // Write the shard as "3 of 16", since a spreadsheet would read 3/16 as a date.
        Value::text(format!("{} of {}", shard.index(), shard.count())),
        Value::text(if census.is_finished() { "finished" } else { "unfinished" }),
        Value::Count(census.blocks_done()),
        Value::Count(census.blocks()),
        Value::Real(format!("{:.1}", 100.0 * census.share_done()).into()),
        Value::text(census.purpose().name().to_owned() + &options.collect::<String>()),
    ]
}

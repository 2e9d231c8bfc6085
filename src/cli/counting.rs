//! What `count`, `table` and `fit` share: taking a census, perhaps under a checkpoint.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::checkpoint::store::{self, Store};
use super::failure::{Failure, Outcome, say};
use super::options::{Context, SweepArgs, shard};
use super::presentation::{FitArgs, Presentation};
use super::task::{Purpose, Task, share_done};
use super::{output::OutputArgs, progress::Progress, signals::Hold, sink};
use crate::census::Census;
use crate::cli::files;
use crate::error::{Result, excerpt, refuse};
use crate::search::{blocks::Shard, cost};

const DEFAULT_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Args)]
pub(super) struct CensusArgs {
    #[command(flatten)]
    job: SweepArgs,
    /// Save progress in FILE, and resume from it
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    checkpoint: Option<PathBuf>,
    /// Seconds between saves [default: 30]
    #[arg(
        long,
        value_name = "SECONDS",
        requires = "checkpoint",
        allow_negative_numbers = true,
        help_heading = "Long runs"
    )]
    checkpoint_every: Option<String>,
    /// Run part I of N into the checkpoint; `cpinch merge` prints the result
    #[arg(long, value_name = "I/N", requires = "checkpoint", help_heading = "Long runs")]
    shard: Option<String>,
    /// Check the job, the output options and any checkpoint, but run and write nothing
    #[arg(long, help_heading = "Long runs")]
    dry_run: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl CensusArgs {
    pub fn run(&self, context: &Context, purpose: Purpose, shown: FitArgs) -> Outcome {
        let shard = shard(&self.shard)?;
        let mut task = Task::new(self.job.job()?, purpose, shard)?;
        let presentation =
            Presentation::new(&self.output, shown, &task.census.job, self.checkpoint.as_slice())?;
        if self.dry_run {
            if let Some(path) = &self.checkpoint {
                task = rehearse(task, path)?;
            }
            self.interval()?;
            return check_feasible(&task.census);
        }
        let Some(path) = &self.checkpoint else {
            check_feasible(&task.census)?;
            sweep(context, &mut task.census, |_| Ok(()))?;
            return presentation.present(context, &task);
        };
        if shard != Shard::WHOLE && presentation.writes_a_file() {
            refuse!("a shard writes only its checkpoint; give -o and --plot to cpinch merge");
        }
        let task = checkpointed(context, task, path, self.interval()?)?;
        if shard == Shard::WHOLE {
            return presentation.present(context, &task);
        }
        if !context.quiet {
            say(format_args!(
                "shard {shard} is finished, in {}; cpinch merge prints the counts from all {}",
                files::name(path),
                shard.count
            ));
        }
        Ok(())
    }

    fn interval(&self) -> Result<Duration> {
        let Some(text) = &self.checkpoint_every else {
            return Ok(DEFAULT_INTERVAL);
        };
        match text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
            Some(interval) if !interval.is_zero() => Ok(interval),
            _ => refuse!(
                "--checkpoint-every: '{}' is not a time; give seconds above 0, as in 30 or 0.5",
                excerpt(text)
            ),
        }
    }
}

fn check_feasible(census: &Census) -> Outcome {
    Ok(cost::check_feasible(census.seconds_left(census.blocks_done))?)
}

/// Finishes a census under a progress bar.
pub(super) fn sweep(
    context: &Context,
    census: &mut Census,
    mut watch: impl FnMut(&Census) -> Outcome,
) -> Outcome {
    let mut progress = Progress::new(context, share_done(census));
    census.run(context.machine, |census| {
        progress.update(|| share_done(census));
        watch(census)
    })
}

/// The task stored at `path`, if it is of the job and the shard that are wanted.
fn same_job(stored: Task, wanted: &Task, path: &Path) -> Result<Task> {
    let (own, asked) = (stored.census.plan.shard, wanted.census.plan.shard);
    match stored
        .difference(wanted)
        .or((own != asked).then(|| format!("--shard is {own}, not {asked}")))
    {
        None => Ok(stored),
        Some(how) => refuse!(
            "{} is the checkpoint of another job, where {how}; repeat its options (cpinch status shows them) or name another file",
            files::name(path)
        ),
    }
}

/// Refuses a checkpoint that a run would refuse, and gives the task that the run would go on with.
fn rehearse(wanted: Task, path: &Path) -> Outcome<Task> {
    let task = match path.exists() {
        true => same_job(store::read_if_free(path)?, &wanted, path)?,
        false => wanted,
    };
    if !path.exists() || !task.census.is_finished() {
        sink::check_replaceable(path)?;
    }
    Ok(task)
}

/// Finishes `wanted`, going on from the checkpoint at `path` if there is one.
fn checkpointed(context: &Context, wanted: Task, path: &Path, interval: Duration) -> Outcome<Task> {
    let (hold, name) = (Hold::new()?, files::name(path));
    let (store, mut task) = match Store::resume(path)? {
        Some((store, stored)) => (Some(store), same_job(stored, &wanted, path)?),
        None => (None, wanted),
    };
    check_feasible(&task.census)?;
    let mut store = match store {
        Some(_) if task.census.is_finished() => return Ok(task),
        // Saving at once shows that the file can be replaced, before any work is at stake.
        Some(mut store) => {
            store.save(&task).map(|()| store).map_err(|e| files::unwritable(path, &e))?
        }
        None => Store::create(path, &task)?,
    };
    if !store.is_locked {
        say(format_args!(
            "warning: the file system of {name} has no locks; see that no other run uses the file"
        ));
    }
    let (mut saved_at, mut saved_blocks) = (Instant::now(), task.census.blocks_done);
    let purpose = task.purpose;
    sweep(context, &mut task.census, |census| {
        let is_signalled = hold.is_signalled();
        let is_due = is_signalled || census.is_finished() || saved_at.elapsed() >= interval;
        if is_due && census.blocks_done > saved_blocks {
            store.save(&Task { purpose, census: census.clone() }).map_err(|e| {
                Failure::Failed(format!("cannot save {name}: {e}; its last version stands, so mend that and run the same command"))
            })?;
            (saved_at, saved_blocks) = (Instant::now(), census.blocks_done);
        }
        if is_signalled {
            let percent = 100.0 * share_done(census);
            hold.stop(format_args!(
                "{percent:.1}% is saved in {name}; run the same command to resume"
            ));
        }
        Ok(())
    })?;
    Ok(task)
}

//! What `count`, `table` and `fit` share: counting the triples, and optionally saving progress in a
//! checkpoint file.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use cpinch::{Census, Purpose, Shard};

use super::checkpoint::{self, Store};
use super::failure::{Failure, Outcome, Result, excerpt, refuse, say, with_flags};
use super::options::{Context, SweepArgs, shard};
use super::presentation::{FitArgs, Presentation};
use super::{files, output::OutputArgs, progress::Progress, signals::Hold, sink};

const DEFAULT_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Args)]
pub(super) struct CensusArgs {
    #[command(flatten)]
    job: SweepArgs,
    /// Save progress in FILE, and resume from FILE if it exists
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
    /// Divide the job into N parts (shards), run only part I, and save its counts in the checkpoint; `cpinch merge` adds up the parts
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
        let mut census = Census::new(self.job.job()?, purpose, shard)?;
        let presentation =
            Presentation::new(&self.output, shown, census.job(), self.checkpoint.as_slice())?;
        if self.dry_run {
            if let Some(path) = &self.checkpoint {
                census = rehearse(census, path)?;
            }
            self.interval()?;
            return Ok(census.check_feasible()?);
        }
        let Some(path) = &self.checkpoint else {
            sweep(context, &mut census, |_| Ok(()))?;
            return presentation.present(context, &census);
        };
        if shard != Shard::WHOLE && presentation.writes_a_file() {
            refuse!("a shard writes only its checkpoint; give -o and --plot to cpinch merge");
        }
        let census = checkpointed(context, census, path, self.interval()?)?;
        if shard == Shard::WHOLE {
            return presentation.present(context, &census);
        }
        if !context.quiet {
            say(format_args!(
                "shard {shard} is finished, in {}; cpinch merge prints the counts from all {}",
                files::name(path),
                shard.count()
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

/// Runs a count to its end, showing a progress bar. `watch` is called after each block (interval of
/// r), and ends the count early if it returns an error.
pub(super) fn sweep(
    context: &Context,
    census: &mut Census,
    mut watch: impl FnMut(&Census) -> Outcome,
) -> Outcome {
    let (progress, mut outcome) = (Progress::new(context, census.share_done()), Ok(()));
    census.run_watched(&progress.runner(context)?, |census| {
        outcome = watch(census);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    outcome
}

/// Returns `stored`, the count that was read from the checkpoint at `path`, or fails if its job or
/// shard differs from that of `wanted`.
fn same_job(stored: Census, wanted: &Census, path: &Path) -> Result<Census> {
    match stored.difference(wanted) {
        None => Ok(stored),
        Some(how) => refuse!(
            "{} is the checkpoint of another job, where {}; repeat its options (cpinch status shows them) or name another file",
            files::name(path),
            with_flags(&how)
        ),
    }
}

/// For `--dry-run`: checks the checkpoint at `path` as a real run would, without changing it.
/// Returns the count that the run would resume or start.
fn rehearse(wanted: Census, path: &Path) -> Outcome<Census> {
    let census = match path.exists() {
        true => same_job(checkpoint::read_if_free(path)?, &wanted, path)?,
        false => wanted,
    };
    if !path.exists() || !census.is_finished() {
        sink::check_replaceable(path)?;
    }
    Ok(census)
}

/// Runs the count `wanted` to its end, resuming from the checkpoint at `path` if there is one, and
/// saving to it after each `interval`.
fn checkpointed(
    context: &Context,
    wanted: Census,
    path: &Path,
    interval: Duration,
) -> Outcome<Census> {
    let (hold, name) = (Hold::new()?, files::name(path));
    let (store, mut census) = match Store::resume(path)? {
        Some((store, stored)) => (Some(store), same_job(stored, &wanted, path)?),
        None => (None, wanted),
    };
    census.check_feasible()?;
    let mut store = match store {
        Some(_) if census.is_finished() => return Ok(census),
        // The file is saved again right away, so that a failure to replace it shows before any work
        // is done.
        Some(mut store) => {
            store.save(&census).map(|()| store).map_err(|e| files::unwritable(path, &e))?
        }
        None => Store::create(path, &census)?,
    };
    if !store.is_locked {
        say(format_args!(
            "warning: the file system of {name} has no locks; see that no other run uses the file"
        ));
    }
    let (mut saved_at, mut saved_blocks) = (Instant::now(), census.blocks_done());
    sweep(context, &mut census, |census| {
        let is_signalled = hold.is_signalled();
        let is_due = is_signalled || census.is_finished() || saved_at.elapsed() >= interval;
        if is_due && census.blocks_done() > saved_blocks {
            store.save(census).map_err(|e| {
                Failure::Failed(format!("cannot save {name}: {e}; its last version stands, so mend that and run the same command"))
            })?;
            (saved_at, saved_blocks) = (Instant::now(), census.blocks_done());
        }
        if is_signalled {
            let percent = 100.0 * census.share_done();
            hold.stop(format_args!(
                "{percent:.1}% is saved in {name}; run the same command to resume"
            ));
        }
        Ok(())
    })?;
    Ok(census)
}

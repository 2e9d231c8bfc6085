//! What `count`, `table` and `fit` share: taking a census, perhaps under a checkpoint, and
//! presenting it, which `merge` does too.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::failure::{Failure, Outcome, say};
use super::options::{Context, JobArgs, shard};
use super::output::{Output, OutputArgs};
use super::progress::{self, Progress};
use super::{signals::Hold, sink};
use crate::arith::quadratic::forms::class_number;
use crate::census::store::{self, Store};
use crate::census::{Census, Purpose};
use crate::error::{Result, excerpt, refuse};
use crate::files;
use crate::heuristic::prediction::Field;
use crate::report::fit::{self, Fit};
use crate::report::format::Kind;
use crate::report::{cells, grid, plot};
use crate::search::{Job, blocks::Shard, cost};

const DEFAULT_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Args)]
pub(super) struct CensusArgs {
    #[command(flatten)]
    job: JobArgs,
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
    pub fn run(&self, context: &Context, purpose: Purpose, plot: Option<PathBuf>) -> Outcome {
        let shard = shard(&self.shard)?;
        let mut census = Census::new(self.job.job()?, purpose, shard)?;
        let presentation =
            Presentation::new(&self.output, plot, &census.job, self.checkpoint.as_slice())?;
        if self.dry_run {
            if let Some(path) = self.checkpoint.as_ref().filter(|path| path.exists()) {
                census = same_job(store::read(path)?, &census, path)?;
            }
            self.interval()?;
            return Ok(cost::check_feasible(census.seconds_left(census.blocks_done))?);
        }
        let Some(path) = &self.checkpoint else {
            cost::check_feasible(census.seconds_left(0))?;
            sweep(context, &mut census, |_| Ok(()))?;
            return presentation.present(context, &census);
        };
        if shard != Shard::WHOLE
            && (presentation.output.path.is_some() || presentation.plot.is_some())
        {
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

/// Finishes a census under a progress bar.
pub(super) fn sweep(
    context: &Context,
    census: &mut Census,
    mut watch: impl FnMut(&Census) -> Outcome,
) -> Outcome {
    let mut progress = Progress::new(context, census.share_done());
    census.run(context.machine, |census| {
        progress.update(|| census.share_done());
        watch(census)
    })
}

/// The census stored at `path`, if it is of the job and the shard that are wanted.
fn same_job(stored: Census, wanted: &Census, path: &Path) -> Result<Census> {
    let (own, asked) = (stored.plan.shard, wanted.plan.shard);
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

/// Finishes `wanted`, going on from the checkpoint at `path` if there is one.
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
    cost::check_feasible(census.seconds_left(census.blocks_done))?;
    let mut store = match store {
        Some(_) if census.is_finished() => return Ok(census),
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
    let (mut saved_at, mut saved_blocks) = (Instant::now(), census.blocks_done);
    sweep(context, &mut census, |census| {
        let is_signalled = hold.is_signalled();
        let is_due = is_signalled || census.is_finished() || saved_at.elapsed() >= interval;
        if is_due && census.blocks_done > saved_blocks {
            store.save(census).map_err(|e| {
                Failure::Failed(format!("cannot save {name}: {e}; its last version stands, so mend that and run the same command"))
            })?;
            (saved_at, saved_blocks) = (Instant::now(), census.blocks_done);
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

/// The field of each D of a job. A class number near the limit takes a good part of a second.
pub(super) fn fields(context: &Context, job: &Job) -> Outcome<Vec<Field>> {
    let field = |&d: &_| Field { d, h: class_number(d) };
    // Starting threads would double the time of a small job.
    if job.discriminants.iter().map(|d| d.get().isqrt() + 10).sum::<u64>() < 10_000 {
        return Ok(job.discriminants.iter().map(field).collect());
    }
    progress::map(context, &job.discriminants, field)
}

/// Where the results of a census go.
pub(super) struct Presentation {
    output: Output,
    plot: Option<PathBuf>,
}

impl Presentation {
    /// Checks the destinations, none of which may be among the `checkpoints`.
    pub fn new(
        output: &OutputArgs,
        plot: Option<PathBuf>,
        job: &Job,
        checkpoints: &[PathBuf],
    ) -> Outcome<Self> {
        let output = output.for_sheet()?;
        sink::check_distinct(output.path.as_deref(), checkpoints.iter().chain(&plot))?;
        if let Some(path) = &plot {
            if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
                refuse!("--plot writes SVG; end the name {} in .svg", files::name(path));
            }
            plot::check(job)?;
            sink::check_writable(path)?;
            sink::check_distinct(Some(path), checkpoints)?;
        }
        Ok(Self { output, plot })
    }

    pub fn present(&self, context: &Context, census: &Census) -> Outcome {
        let (job, fields) = (&census.job, fields(context, &census.job)?);
        match census.purpose {
            Purpose::Count => self.output.write(&cells::count(job, &census.outcome(), &fields)),
            Purpose::Table { stat } => {
                self.output.write(&grid::table(job, &census.outcome(), &fields, stat))
            }
            Purpose::Fit { summary, steps } => {
                let stages = if steps.is_some() || self.plot.is_some() {
                    census.stages()
                } else {
                    vec![census.outcome()]
                };
                let fits: Vec<Fit> =
                    stages.into_iter().map(|stage| Fit::new(job, stage, &fields)).collect();
                let figure = self
                    .plot
                    .as_ref()
                    .map(|path| sink::write_whole(Some(path), plot::svg(job, &fits).as_bytes()));
                // The rows are written even if the figure could not be.
                let rows = self.write_fit(&fits, summary, steps.is_some());
                figure.unwrap_or(Ok(())).and(rows)
            }
        }
    }

    fn write_fit(&self, fits: &[Fit], summary: bool, is_stepped: bool) -> Outcome {
        let last = &fits[fits.len() - 1..];
        let shown = if is_stepped { fits } else { last };
        if summary {
            return self.output.write(&fit::summary(shown, is_stepped));
        }
        self.output.write(&fit::cells(shown))?;
        if self.output.is_terminal() && self.output.style.kind == Kind::Text {
            sink::write_whole(None, b"\n")?;
            self.output.write(&fit::summary(last, false))?;
        }
        Ok(())
    }
}

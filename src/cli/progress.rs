//! The progress bar: on a terminal's stderr, once work has lasted a second.

use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::failure::Outcome;
use super::options::Context;
use crate::activity;
use crate::search::pipeline::{self, Event, Outbox};

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_secs(1);
/// The time between two drawings of the bar.
const INTERVAL: Duration = Duration::from_millis(200);
/// The positions that the bar can take.
const LENGTH: u64 = 1000;

pub(super) struct Progress {
    started: Instant,
    /// When to draw next, if ever.
    due: Option<Instant>,
    /// The share that an earlier run did, which says nothing of this one's speed.
    inherited: f64,
    /// The share that is done, and since when.
    last_gain: (f64, Instant),
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(context: &Context, inherited: f64) -> Self {
        let started = Instant::now();
        let is_shown = !context.quiet && stderr().is_terminal();
        Self {
            started,
            due: is_shown.then_some(started + DELAY),
            inherited,
            last_gain: (inherited, started),
            bar: None,
        }
    }

    /// `done` gives the share of the work that is done. It is asked only when the bar is drawn.
    pub fn update(&mut self, done: impl FnOnce() -> f64) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        self.due = Some(Instant::now() + INTERVAL);
        let done = done();
        if done > self.last_gain.0 {
            self.last_gain = (done, Instant::now());
        }
        let stands_still = self.last_gain.1.elapsed() >= DELAY;
        let seconds_left =
            self.started.elapsed().as_secs_f64() * (1.0 - done) / (done - self.inherited);
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg:24}");
            ProgressBar::new(LENGTH).with_style(style.expect("the template is valid"))
        });
        // While the whole stands still, the long computation within a row is all that there is to show.
        if let Some((activity, share)) = (*activity::notice()).filter(|_| stands_still) {
            bar.set_position((share * LENGTH as f64) as u64);
            return bar.set_message(activity);
        }
        bar.set_position((done * LENGTH as f64) as u64);
        bar.set_message(match Duration::try_from_secs_f64(seconds_left) {
            Ok(left) if seconds_left < 1e12 => format!("{} left", HumanDuration(left)),
            _ => "estimating".into(),
        });
    }

    /// Takes the bar off the screen, so that rows can be printed there. It returns after a pause.
    pub fn hide(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
        self.due = self.due.map(|_| Instant::now() + DELAY);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}

/// `f` of each item, in parallel, under a progress bar.
pub(super) fn map<J: Sync, M: Send>(
    context: &Context,
    items: &[J],
    f: impl Fn(&J) -> M + Sync,
) -> Outcome<Vec<M>> {
    let mut progress = Progress::new(context, 0.0);
    let mut results = Vec::with_capacity(items.len());
    let portions = items.chunks((items.len() / LENGTH as usize).max(1));
    let work =
        |portion: &[J], outbox: &Outbox<Vec<M>>| outbox.send(portion.iter().map(&f).collect());
    pipeline::in_order(context.machine.threads.min(items.len()).max(1), portions, work, |event| {
        if let Event::Message(portion) = event {
            results.extend(portion);
        }
        progress.update(|| results.len() as f64 / items.len() as f64);
        Outcome::Ok(ControlFlow::Continue(()))
    })?;
    Ok(results)
}

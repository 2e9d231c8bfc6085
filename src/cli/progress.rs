//! Shows progress on stderr once work has lasted a second. A terminal gets a progress bar. Terminal
//! or not, one notice is printed if the run will take over a minute.

use std::cell::RefCell;
use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use cpinch::Runner;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::failure::{Outcome, say};
use super::options::Context;

/// Work that takes less than this shows no progress. That keeps `cpinch list ... | head` silent,
/// even if the whole list would take long.
const DELAY: Duration = Duration::from_secs(1);
/// The time between two drawings of the bar.
const INTERVAL: Duration = Duration::from_millis(200);
/// The number of positions that the bar can take.
const LENGTH: u64 = 1000;
/// A run that is expected to take more seconds than this is announced.
const LONG_SECONDS: f64 = 60.0;
/// After this long, a run's measured speed is trusted to predict whether it will exceed
/// `LONG_SECONDS`.
const PACE_IS_KNOWN: Duration = Duration::from_secs(10);

static HAS_ANNOUNCED: AtomicBool = AtomicBool::new(false);

/// The display of one phase of a command.
pub(super) struct Progress {
    is_quiet: bool,
    has_a_terminal: bool,
    /// The fraction of the work that was already done in the checkpoint that this run resumes. It
    /// is left out when this run's speed is measured.
    inherited: f64,
    started: Instant,
    state: RefCell<State>,
}

struct State {
    /// When the progress is next read and the bar redrawn.
    due: Instant,
    /// When the bar may be drawn again, after rows have been printed.
    hidden_until: Instant,
    /// The fraction of the work that is done, and the time when that fraction last grew.
    last_gain: (f64, Instant),
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(context: &Context, inherited: f64) -> Self {
        let started = Instant::now();
        let state = RefCell::new(State {
            due: started + DELAY,
            hidden_until: started,
            last_gain: (inherited, started),
            bar: None,
        });
        Self {
            is_quiet: context.quiet,
            has_a_terminal: stderr().is_terminal(),
            inherited,
            started,
            state,
        }
    }

    /// Returns a runner whose progress is shown here.
    pub fn runner(&self, context: &Context) -> Outcome<Runner<'_>> {
        Ok(context.runner()?.on_progress(|progress| {
            self.update(progress, || progress.share());
            ControlFlow::Continue(())
        }))
    }

    /// Shows the progress of a call of the library. `share` returns the fraction of the work that
    /// is done, and is called only when the display is due to be updated.
    pub fn update(&self, progress: &cpinch::Progress, share: impl FnOnce() -> f64) {
        if self.is_quiet {
            return;
        }
        let now = Instant::now();
        if now < self.state.borrow().due {
            return;
        }
        self.announce_if_long(progress.expected_seconds());
        let (done, elapsed) = (share(), now - self.started);
        let seconds_left = elapsed.as_secs_f64() * (1.0 - done) / (done - self.inherited);
        self.announce_if_long(
            (elapsed > PACE_IS_KNOWN).then_some(elapsed.as_secs_f64() + seconds_left),
        );
        let state = &mut *self.state.borrow_mut();
        state.due = now + INTERVAL;
        if done > state.last_gain.0 {
            state.last_gain = (done, now);
        }
        if !self.has_a_terminal || now < state.hidden_until {
            return;
        }
        let bar = state.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg:24}");
            ProgressBar::new(LENGTH).with_style(style.expect("the template is valid"))
        });
        // If the overall progress has stalled, the bar shows the progress of the long computation
        // that is under way for one result, such as a class polynomial.
        let (done, message) = match (progress.activity(), Duration::try_from_secs_f64(seconds_left))
        {
            (Some((activity, share)), _) if now - state.last_gain.1 >= DELAY => {
                (share, activity.into())
            }
            (_, Ok(left)) if seconds_left < 1e12 => (done, format!("{} left", HumanDuration(left))),
            _ => (done, "estimating".into()),
        };
        bar.set_position((done * LENGTH as f64) as u64);
        bar.set_message(message);
    }

    fn announce_if_long(&self, expected_seconds: Option<f64>) {
        let long = expected_seconds.filter(|&seconds| seconds > LONG_SECONDS && seconds < 1e12);
        if let Some(seconds) = long
            && !HAS_ANNOUNCED.swap(true, Relaxed)
        {
            self.hide();
            say(format_args!(
                "this is expected to take about {}",
                HumanDuration(Duration::from_secs_f64(seconds))
            ));
        }
    }

    /// Takes the bar off the screen, so that rows can be printed there. It comes back after a
    /// pause.
    pub fn hide(&self) {
        let state = &mut *self.state.borrow_mut();
        if let Some(bar) = state.bar.take() {
            bar.finish_and_clear();
        }
        state.hidden_until = Instant::now() + DELAY;
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}

/// Makes a call of the library, and shows its progress.
pub(super) fn shown<T>(
    context: &Context,
    call: impl FnOnce(&Runner) -> Result<T, cpinch::Error>,
) -> Outcome<T> {
    Ok(call(&Progress::new(context, 0.0).runner(context)?)?)
}

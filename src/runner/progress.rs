//! What a caller sees of a running call, and the token with which it cancels one.

use std::fmt;
use std::sync::Arc;

use super::stop::{Notice, Stop};

/// The state of a running call, as [`Runner::on_progress`](crate::Runner::on_progress) sees it.
///
/// ```
/// let mut last_share = 0.0;
/// let runner = cpinch::Runner::new()?.on_progress(|progress| {
///     last_share = progress.share();
///     std::ops::ControlFlow::Continue(())
/// });
/// runner.count(&cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?)?;
/// drop(runner);
/// assert_eq!(last_share, 1.0);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub struct Progress<'a> {
    pub(super) share: &'a dyn Fn() -> f64,
    pub(super) expected_seconds: Option<f64>,
    pub(super) activity: Notice,
}

impl Progress<'_> {
    /// Returns about what share of the work is done, from 0 to 1, or 0 if that is not known. A call
    /// with several phases starts each from 0.
    pub fn share(&self) -> f64 {
        (self.share)()
    }

    /// Returns the seconds that the whole call should take on the runner's threads, to within a
    /// small factor, or `None` if the call has no cost model.
    pub fn expected_seconds(&self) -> Option<f64> {
        self.expected_seconds
    }

    /// Returns the name of a long computation that is under way for one result, such as "the class
    /// polynomial", and the share of it that is done.
    ///
    /// ```
    /// let runner = cpinch::Runner::new()?.on_progress(|progress| {
    ///     if let Some((name, share)) = progress.activity() {
    ///         eprintln!("{name}: {:.0}%", 100.0 * share);
    ///     }
    ///     std::ops::ControlFlow::Continue(())
    /// });
    /// assert_eq!(runner.pairing(&cpinch::Claim::new(97, 103))?.k, 12);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn activity(&self) -> Option<(&'static str, f64)> {
        self.activity
    }
}

impl fmt::Debug for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").field("share", &self.share()).finish_non_exhaustive()
    }
}

/// A token that cancels calls from any thread. Its clones are the same token.
///
/// ```
/// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..1e13".parse()?)?;
/// let cancel = cpinch::Cancel::new();
/// let runner = cpinch::Runner::new()?.cancelled_by(&cancel);
/// std::thread::scope(|scope| {
///     scope.spawn(|| cancel.cancel());
///     assert_eq!(runner.count(&job).unwrap_err().kind(), cpinch::ErrorKind::Cancelled);
/// });
/// assert!(cancel.is_cancelled());
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Stop>);

impl Cancel {
    /// Returns a token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cancels the running calls, and all later calls, of every runner that has this token.
    pub fn cancel(&self) {
        self.0.raise();
    }

    /// Returns whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_raised()
    }

    /// Returns whether anyone else holds the token, and so could still cancel it.
    pub(super) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(super) fn stop(&self) -> &Stop {
        &self.0
    }
}

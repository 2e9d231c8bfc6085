//! How calls are run: their threads, progress callbacks and cancellation.

mod machine;
pub(crate) mod pipeline;
mod progress;
mod stop;

use std::cell::RefCell;
use std::fmt;
use std::ops::ControlFlow;

pub(crate) use machine::Machine;
pub(crate) use pipeline::{Event, Outbox};
pub use progress::{Cancel, Progress};
#[cfg(test)]
pub(crate) use stop::when_stopped;
pub(crate) use stop::{Activity, Stop, Stoppable, StoppableSearch, Stopped, interruption_point};

use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::error::{Error, Message, Result, Setting};

type OnProgress<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;
type OnRemark<'a> = Box<dyn FnMut(&Message) + 'a>;

/// Runs the library's long calls with progress reports and a way to cancel them.
///
/// Functions such as [`count`](crate::count) use a runner with the defaults, and each has a method
/// of the same name here. The work is done on other threads, and the callbacks are called on the
/// thread that made the call. A cancelled call fails with
/// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
///
/// ```
/// use std::ops::ControlFlow;
///
/// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..1e13".parse()?)?;
/// let runner = cpinch::Runner::new()?.on_progress(|progress| match progress.expected_seconds() {
///     Some(seconds) if seconds > 60.0 => ControlFlow::Break(()),
///     _ => ControlFlow::Continue(()),
/// });
/// assert_eq!(runner.count(&job).unwrap_err().kind(), cpinch::ErrorKind::Cancelled);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub struct Runner<'a> {
    machine: Machine,
    cancel: Cancel,
    on_progress: Option<RefCell<OnProgress<'a>>>,
    on_remark: Option<RefCell<OnRemark<'a>>>,
}

impl fmt::Debug for Runner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner").field("threads", &self.machine.threads).finish_non_exhaustive()
    }
}

impl<'a> Runner<'a> {
    /// Returns a runner with no callbacks. On a thread of a rayon pool it works in that pool.
    /// Elsewhere it uses every core, or `RAYON_NUM_THREADS`.
    ///
    /// # Errors
    ///
    /// The environment variable `CPINCH_KERNEL` names no arithmetic kernel that this CPU supports.
    ///
    /// ```
    /// assert!(cpinch::Runner::new()?.verify(&cpinch::Claim::new(97, 103))?.is_valid());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn new() -> Result<Self, Error> {
        let machine = Machine::detect()?;
        Ok(Self { machine, cancel: Cancel::new(), on_progress: None, on_remark: None })
    }

    /// Sets the number of worker threads. No result depends on it.
    ///
    /// # Errors
    ///
    /// The number is not from 1 to 4096.
    ///
    /// ```
    /// assert!(cpinch::Runner::new()?.threads(2).is_ok());
    /// assert!(cpinch::Runner::new()?.threads(0).is_err());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn threads(mut self, threads: usize) -> Result<Self, Error> {
        self.machine.threads = Setting::Threads.checked(&threads.into())? as usize;
        Ok(self)
    }

    /// Lets a [`Cancel`] token cancel this runner's calls, from any thread.
    #[must_use]
    pub fn cancelled_by(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Sets a callback that is called after each piece of work, and about twenty times a second
    /// while waiting. It cancels the call by returning `Break`.
    #[must_use]
    pub fn on_progress(self, callback: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { on_progress: Some(RefCell::new(Box::new(callback))), ..self }
    }

    /// Sets a callback for a search's remarks: its warnings, and notes of what it chose for the
    /// caller, such as a seed.
    ///
    /// ```
    /// use cpinch::{Request, Runner, Subgroup};
    ///
    /// let mut remarks = Vec::new();
    /// let runner = Runner::new()?.on_remark(|remark| remarks.push(remark.to_string()));
    /// let seed = runner.generate(&Request::new("8".parse()?, Subgroup::Bits(64)))?.seed.unwrap();
    /// drop(runner);
    /// assert_eq!(remarks[0], format!("seed {seed}"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    #[must_use]
    pub fn on_remark(self, callback: impl FnMut(&Message) + 'a) -> Self {
        Self { on_remark: Some(RefCell::new(Box::new(callback))), ..self }
    }

    /// Applies `work` to each item on the worker threads, and passes the results to `take` in the
    /// order of the items, until it breaks. Only a few results are held at a time. It serves to
    /// verify many curves, or to complete their pairings.
    ///
    /// If the call ends early, the library's functions that `work` is running fail as cancelled,
    /// and those results are dropped. Progress is the share of the items that are done, where the
    /// iterator knows its length.
    ///
    /// # Errors
    ///
    /// The call is cancelled, or the threads cannot be started.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use cpinch::{Claim, Runner, verify};
    ///
    /// let mut valid = Vec::new();
    /// let claims = [103, 105].map(|q| Claim::new(97, q));
    /// Runner::new()?.map_in_order(claims.iter(), verify, |verdict| {
    ///     valid.push(verdict.is_valid());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(valid, [true, false]);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn map_in_order<T, R: Send + 'static>(
        &self,
        mut items: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> R + Sync,
        mut take: impl FnMut(R) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (total, mut done) = (items.size_hint().1, 0);
        let work = |item, outbox: &Outbox<R>| outbox.send(work(item));
        self.in_order(
            total.unwrap_or(usize::MAX) as u64,
            &mut items,
            &work,
            &mut |event, report| {
                if let Event::Message(result) = event {
                    done += 1;
                    if take(result).is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                report(None, &|| total.map_or(0.0, |total| done as f64 / total.max(1) as f64))
            },
        )
    }

    /// Runs `work` on a worker thread, so that the caller is free to report progress and notice a
    /// cancellation.
    pub(crate) fn watched<R: Send + 'static>(
        &self,
        work: impl Fn() -> Result<R> + Sync,
    ) -> Result<R> {
        if self.on_progress.is_none() && !self.cancel.is_shared() && !self.cancel.is_cancelled() {
            let _call = Stop::current().for_new_call(self.machine).enter();
            return work();
        }
        let mut result = None;
        self.map_in_order(
            std::iter::once(()),
            |()| work(),
            |value| {
                result = Some(value);
                ControlFlow::Continue(())
            },
        )?;
        result.expect("the one task has ended")
    }

    /// Runs `work` on the tasks, of which there are at most `most_tasks`, in parallel. `on` gets
    /// their events in task order, and a `Report`.
    pub(crate) fn in_order<J, M: Send + 'static>(
        &self,
        most_tasks: u64,
        tasks: &mut (dyn Iterator<Item = J> + Send),
        work: &(dyn Fn(J, &Outbox<M>) -> ControlFlow<()> + Sync),
        on: &mut OnEvent<M>,
    ) -> Result<()> {
        let threads = most_tasks.clamp(1, self.machine.threads as u64) as usize;
        let stop = self.cancel.stop().for_new_call(self.machine);
        let report = |seconds: Option<Magnitude>, share: &dyn Fn() -> f64| {
            self.report(&stop, seconds.map(|seconds| seconds.to_f64() / threads as f64), share)
        };
        pipeline::in_order(&stop, threads, tasks, work, &mut |event| on(event, &report))
    }

    fn report(
        &self,
        stop: &Stop,
        expected_seconds: Option<f64>,
        share: &dyn Fn() -> f64,
    ) -> Result<ControlFlow<()>> {
        let Some(callback) = &self.on_progress else {
            return Ok(ControlFlow::Continue(()));
        };
        let progress = Progress { share, expected_seconds, activity: *stop.notice() };
        match callback.borrow_mut()(&progress) {
            ControlFlow::Break(()) => Err(Error::cancelled()),
            goes_on => Ok(goes_on),
        }
    }

    /// A runner for a short trial search, which stops when `self` is cancelled or `goes_on` returns
    /// false. The progress callback of `self` can still cancel it, but always sees a share of 0.
    pub(crate) fn for_trial<'t>(&'t self, goes_on: impl Fn() -> bool + 't) -> Runner<'t> {
        let on_progress = move |_: &Progress| {
            let is_cancelled = self.report(&Stop::default(), None, &|| 0.0).is_err();
            if is_cancelled || !goes_on() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let (machine, cancel) = (self.machine, self.cancel.clone());
        Runner { machine, cancel, on_progress: None, on_remark: None }.on_progress(on_progress)
    }

    /// Returns a runner that acts as this one does, and passes each remark to `listen` too.
    pub(crate) fn also_remarking_to<'t>(
        &'t self,
        mut listen: impl FnMut(&Message) + 't,
    ) -> Runner<'t> {
        let (machine, cancel) = (self.machine, self.cancel.clone());
        let runner = Runner { machine, cancel, on_progress: None, on_remark: None }.on_remark(
            move |remark| {
                listen(remark);
                self.remark(remark);
            },
        );
        match &self.on_progress {
            Some(callback) => runner.on_progress(|progress| callback.borrow_mut()(progress)),
            None => runner,
        }
    }

    pub(crate) fn remark(&self, remark: &Message) {
        if let Some(callback) = &self.on_remark {
            callback.borrow_mut()(remark);
        }
    }

    pub(crate) fn kernel(&self) -> Kernel {
        self.machine.kernel
    }
}

type OnEvent<'a, M> = dyn FnMut(Event<M>, &Report) -> Result<ControlFlow<()>> + 'a;

/// Reports progress, given the estimated seconds of one core for the whole run and the fraction
/// done. It fails if the user's callback cancels the call.
pub(crate) type Report<'a> =
    dyn Fn(Option<Magnitude>, &dyn Fn() -> f64) -> Result<ControlFlow<()>> + 'a;

#[cfg(test)]
mod tests {
    use super::*;

    /// The class polynomial takes its threads from the current signal.
    #[test]
    fn nested_work_sees_the_threads_of_its_runner() {
        let plain = Runner::new().unwrap().threads(1).unwrap();
        let followed =
            Runner::new().unwrap().threads(3).unwrap().on_progress(|_| ControlFlow::Continue(()));
        let threads = |runner: Runner| runner.watched(|| Ok(Stop::current().machine().threads));
        assert_eq!([threads(plain), threads(followed)], [Ok(1), Ok(3)]);
    }
}

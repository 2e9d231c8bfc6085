//! The signal that tells the workers of a call to stop, and the progress of a long computation.
//!
//! Work always stops by return value, so the panic strategy is irrelevant. The sweep is handed its
//! [`Stop`]. The arithmetic of curves and fields finds it in a thread-local, through
//! [`interruption_point`].

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::machine::Machine;
use crate::error::Error;

thread_local! {
    /// The signal of the task that this thread is running.
    static CURRENT: RefCell<Option<Stop>> = const { RefCell::new(None) };
}

/// A computation ended early, since its result is no longer wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stopped;

pub(crate) type Stoppable<T = ()> = Result<T, Stopped>;

impl From<Stopped> for Error {
    fn from(Stopped: Stopped) -> Self {
        Self::cancelled()
    }
}

/// The name of a long computation, and the share of it that is done.
pub(crate) type Notice = Option<(&'static str, f64)>;

/// Tells workers that their results are no longer wanted. Raising it raises those derived from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop(Arc<State>);

#[derive(Debug, Default)]
struct State {
    is_raised: AtomicBool,
    parent: Option<Stop>,
    /// Shared by all the signals of one call.
    notice: Arc<Mutex<Notice>>,
    machine: Option<Machine>,
}

impl Stop {
    pub(super) fn for_new_call(&self, machine: Machine) -> Self {
        let (parent, machine) = (Some(self.clone()), Some(machine));
        Self(Arc::new(State { parent, machine, ..State::default() }))
    }

    /// A signal for a part of the same call.
    pub(super) fn child(&self) -> Self {
        let (parent, notice) = (Some(self.clone()), self.0.notice.clone());
        Self(Arc::new(State { is_raised: false.into(), parent, notice, machine: self.0.machine }))
    }

    /// The signal of this thread's task. Outside a task, it is never raised.
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Makes this the thread's signal until the guard is dropped.
    pub fn enter(&self) -> Restore {
        Restore(CURRENT.replace(Some(self.clone())))
    }

    /// What the call may use: its runner's machine, or the default for a call with no runner.
    pub fn machine(&self) -> Machine {
        self.0.machine.or_else(|| Machine::detect().ok()).unwrap_or(Machine::LEAST)
    }

    pub fn raise(&self) {
        self.0.is_raised.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.is_raised.load(Ordering::Relaxed)
            || self.0.parent.as_ref().is_some_and(Self::is_raised)
    }

    pub fn check(&self) -> ControlFlow<()> {
        if self.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn notice(&self) -> MutexGuard<'_, Notice> {
        self.0.notice.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Restores the thread's earlier signal when dropped.
pub(crate) struct Restore(Option<Stop>);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

/// Hides the signal from code that is no part of the task: a caller's callback, or another job that
/// rayon runs on this thread.
pub(super) fn uninterrupted() -> Restore {
    Restore(CURRENT.take())
}

/// Fails if the signal of this thread's task is raised.
#[inline]
pub(crate) fn interruption_point() -> Stoppable {
    match CURRENT.with_borrow(|stop| stop.as_ref().is_some_and(Stop::is_raised)) {
        true => Err(Stopped),
        false => Ok(()),
    }
}

/// The searches of `Iterator`, for a test that may be stopped.
pub(crate) trait StoppableSearch: Iterator + Sized {
    fn first_some<R>(
        mut self,
        mut test: impl FnMut(Self::Item) -> Stoppable<Option<R>>,
    ) -> Stoppable<Option<R>> {
        self.find_map(|item| test(item).transpose()).transpose()
    }

    fn first_that(
        self,
        mut test: impl FnMut(&Self::Item) -> Stoppable<bool>,
    ) -> Stoppable<Option<Self::Item>> {
        self.first_some(|item| Ok(test(&item)?.then_some(item)))
    }

    fn all_pass(self, mut test: impl FnMut(&Self::Item) -> Stoppable<bool>) -> Stoppable<bool> {
        Ok(self.first_that(|item| Ok(!test(item)?))?.is_none())
    }

    fn those_that(
        self,
        mut test: impl FnMut(&Self::Item) -> Stoppable<bool>,
    ) -> Stoppable<Vec<Self::Item>> {
        self.filter_map(|item| test(&item).map(|passes| passes.then_some(item)).transpose())
            .collect()
    }
}

impl<I: Iterator> StoppableSearch for I {}

/// A long computation that reports its progress. A call reports one at a time, so one that begins
/// during another goes unreported.
pub(crate) struct Activity(Option<Stop>);

impl Activity {
    pub fn begin(name: &'static str) -> Self {
        let stop = Stop::current();
        let is_first = {
            let mut notice = stop.notice();
            let is_first = notice.is_none();
            notice.get_or_insert((name, 0.0));
            is_first
        };
        Self(is_first.then_some(stop))
    }

    /// Records the share that is done, from 0 to 1. It is also an interruption point.
    pub fn reach(&self, share: f64) -> Stoppable {
        if let Some(stop) = &self.0
            && let Some((_, done)) = stop.notice().as_mut()
        {
            *done = share;
        }
        interruption_point()
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        if let Some(stop) = &self.0 {
            *stop.notice() = None;
        }
    }
}

/// Runs `work` as a task that has been told to stop.
#[cfg(test)]
pub(crate) fn when_stopped<R>(work: impl FnOnce() -> R) -> R {
    let stop = Stop::default();
    stop.raise();
    let _task = stop.enter();
    work()
}

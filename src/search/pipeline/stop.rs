//! The signal that tells the workers of a call to stop, and the report of a long computation's
//! progress.
//!
//! The sweep checks its [`Stop`] between batches and returns. The arithmetic of curves and fields
//! cannot return early, so it calls [`interruption_point`], which unwinds the stack up to the task
//! that it runs in. Where panics abort the process, it does nothing, and the computation runs to
//! its end.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

thread_local! {
    /// The stop signal of the task that this thread is running, if it is running one.
    static CURRENT: RefCell<Option<Stop>> = const { RefCell::new(None) };
}

/// The name of a long computation, and the share of it that is done.
pub(crate) type Notice = Option<(&'static str, f64)>;

/// Tells workers that their results are no longer wanted. Raising this signal also raises every
/// signal that was derived from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop(Arc<State>);

#[derive(Debug, Default)]
struct State {
    is_raised: AtomicBool,
    parent: Option<Stop>,
    /// The progress of the current long computation. All the stop signals of one call share it.
    notice: Arc<Mutex<Notice>>,
}

/// The payload with which a stopped task unwinds.
struct Interrupted;

impl Stop {
    /// Returns the stop signal for a new call. It has its own progress report, and counts as raised
    /// whenever `self` is.
    pub fn for_new_call(&self) -> Self {
        Self(Arc::new(State { parent: Some(self.clone()), ..State::default() }))
    }

    /// Returns a stop signal for a part of the same call, which can be raised on its own.
    pub(super) fn child(&self) -> Self {
        let (parent, notice) = (Some(self.clone()), self.0.notice.clone());
        Self(Arc::new(State { is_raised: AtomicBool::new(false), parent, notice }))
    }

    /// Returns the stop signal of the task that this thread is running, or one that is never
    /// raised.
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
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

    /// Runs a task that an interruption point may end early, in which case it returns `Break`.
    pub(super) fn interruptible(
        &self,
        task: &mut dyn FnMut() -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let _restore = Restore(CURRENT.replace(Some(self.clone())));
        match catch_unwind(AssertUnwindSafe(task)) {
            Ok(flow) => flow,
            Err(payload) if payload.is::<Interrupted>() => ControlFlow::Break(()),
            Err(payload) => resume_unwind(payload),
        }
    }
}

/// A guard that restores the thread's earlier stop signal when it is dropped.
pub(super) struct Restore(Option<Stop>);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

/// Turns off interruption points on this thread until the result is dropped. That protects code
/// which is no part of the task: a caller's callback, or another job that rayon runs on this
/// thread.
pub(super) fn uninterrupted() -> Restore {
    Restore(CURRENT.take())
}

/// Ends the current task by unwinding, if its result is no longer wanted.
#[inline]
pub(crate) fn interruption_point() {
    if cfg!(panic = "unwind")
        && CURRENT.with_borrow(|stop| stop.as_ref().is_some_and(Stop::is_raised))
    {
        resume_unwind(Box::new(Interrupted));
    }
}

/// A long computation within one task, which reports its progress. A call reports only one such
/// computation at a time, so any that begins while another is under way goes unreported.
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

    /// Records the share of the long computation that is done, from 0 to 1. It also ends the
    /// current task by unwinding, if the task's result is no longer wanted.
    pub fn reach(&self, share: f64) {
        if let Some(stop) = &self.0
            && let Some((_, done)) = stop.notice().as_mut()
        {
            *done = share;
        }
        interruption_point();
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        if let Some(stop) = &self.0 {
            *stop.notice() = None;
        }
    }
}

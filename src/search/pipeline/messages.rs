//! What passes between the workers of a pipeline and its reader.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

/// The reader hears something at least this often, so that it can show progress and heed a signal.
const TICK: Duration = Duration::from_millis(50);

/// Tells workers that their results are no longer wanted.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    pub(super) fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

pub(crate) enum Event<M> {
    Message(M),
    /// The current task has sent all its messages.
    Finished,
    /// Nothing has come for a moment.
    Idle,
}

/// Takes the events of all tasks in order, and breaks once it wants no more.
pub(super) type Reader<'a, M> = dyn FnMut(Event<M>) -> ControlFlow<()> + 'a;

/// Where a task sends its messages.
pub(crate) struct Outbox<'a, M> {
    pub(super) deliver: &'a dyn Fn(Event<M>) -> ControlFlow<()>,
    pub stop: &'a Stop,
}

impl<M> Outbox<'_, M> {
    /// It waits while the task's queue is full, and breaks if the reader has gone.
    pub fn send(&self, message: M) -> ControlFlow<()> {
        (self.deliver)(Event::Message(message))
    }
}

/// The events of one task that a worker has begun.
pub(super) struct Queue<M>(pub Receiver<Event<M>>);

impl<M> Queue<M> {
    /// Hands them to the reader as they come, until the task is finished.
    pub fn read_to_its_end(self, reader: &mut Reader<M>) -> ControlFlow<()> {
        loop {
            match self.0.recv_timeout(TICK) {
                Ok(Event::Finished) => return reader(Event::Finished),
                Ok(event) => reader(event)?,
                Err(RecvTimeoutError::Timeout) => reader(Event::Idle)?,
                // The worker panicked, and its scope will say so. No later task may be counted.
                Err(RecvTimeoutError::Disconnected) => return ControlFlow::Break(()),
            }
        }
    }
}

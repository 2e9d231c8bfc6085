//! What the workers of a pipeline send to its reader.

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::runner::stop::Stop;

/// The reader gets an event at least this often, so that it can show progress and react to a
/// signal.
const TICK: Duration = Duration::from_millis(50);

pub(crate) enum Event<M> {
    Message(M),
    /// The current task has sent all its messages.
    Finished,
    /// No message has arrived for the time `TICK`.
    Idle,
}

impl<M> Event<M> {
    pub(super) fn map<N>(self, convert: impl FnOnce(M) -> N) -> Event<N> {
        match self {
            Self::Message(message) => Event::Message(convert(message)),
            Self::Finished => Event::Finished,
            Self::Idle => Event::Idle,
        }
    }
}

/// Receives the events of all tasks in order, and returns `Break` to stop the pipeline.
pub(super) type Reader<'a, M> = dyn FnMut(Event<M>) -> ControlFlow<()> + 'a;

/// Where a task sends its messages.
pub(crate) struct Outbox<'a, M> {
    pub(super) deliver: &'a dyn Fn(Event<M>) -> ControlFlow<()>,
    pub stop: &'a Stop,
}

impl<M> Outbox<'_, M> {
    /// Waits while the task's queue is full, and returns `Break` if the reader has stopped.
    pub fn send(&self, message: M) -> ControlFlow<()> {
        (self.deliver)(Event::Message(message))
    }
}

/// The events of one task that a worker has begun.
pub(super) struct Queue<M>(pub Receiver<Event<M>>);

impl<M> Queue<M> {
    /// Passes the events to the reader as they come, until the task is finished.
    pub fn read_to_its_end(self, reader: &mut Reader<M>) -> ControlFlow<()> {
        loop {
            match self.0.recv_timeout(TICK) {
                Ok(Event::Finished) => return reader(Event::Finished),
                Ok(event) => reader(event)?,
                Err(RecvTimeoutError::Timeout) => reader(Event::Idle)?,
                // The worker was stopped or panicked. Reading later tasks would leave a gap.
                Err(RecvTimeoutError::Disconnected) => return ControlFlow::Break(()),
            }
        }
    }
}

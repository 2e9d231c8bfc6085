//! What the threads of a pipeline share: the tasks that have not started, and the message queues of
//! those that have.

use std::cell::Cell;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::mpsc::sync_channel;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::messages::{Event, Outbox, Queue};
use crate::runner::stop::Stop;

/// A task waits once it has this many unread messages, which bounds its memory.
const QUEUE_LENGTH: usize = 32;
/// This many tasks per thread may start before their results are read, so that a slow task does not
/// idle the other threads.
const TASKS_AHEAD: usize = 4;

thread_local! {
    /// Whether this thread is the reader of some pipeline.
    static IS_A_READER: Cell<bool> = const { Cell::new(false) };
}

type Tasks<'a, J> = Box<dyn Iterator<Item = J> + Send + 'a>;
type Work<'a, J, M> = dyn Fn(J, &Outbox<M>) -> ControlFlow<()> + Sync + 'a;

struct State<'a, J, M> {
    /// The tasks that have not been started. It is `None` once they run out, or the pipeline stops.
    tasks: Option<Tasks<'a, J>>,
    /// The queues of the tasks that workers have begun and the reader has not taken, in task order.
    queues: VecDeque<Queue<M>>,
}

impl<J, M> State<'_, J, M> {
    fn draw(&mut self) -> Option<J> {
        let task = self.tasks.as_mut()?.next();
        self.tasks.take_if(|_| task.is_none());
        task
    }
}

pub(super) struct Board<'a, J, M> {
    state: Mutex<State<'a, J, M>>,
    has_changed: Condvar,
    most_queues: usize,
    work: &'a Work<'a, J, M>,
    stop: Stop,
}

impl<'a, J, M: Send> Board<'a, J, M> {
    pub fn new(threads: usize, tasks: Tasks<'a, J>, work: &'a Work<'a, J, M>, stop: Stop) -> Self {
        Self {
            state: Mutex::new(State { tasks: Some(tasks), queues: VecDeque::new() }),
            has_changed: Condvar::new(),
            most_queues: TASKS_AHEAD * threads,
            work,
            stop,
        }
    }

    /// Performs tasks until none are left.
    pub fn work(&self) {
        // Work stealing may start this worker on a reader's thread. A worker waits while too many
        // results are unread, so there it would wait for itself.
        if IS_A_READER.get() {
            return;
        }
        loop {
            let (sender, receiver) = sync_channel(QUEUE_LENGTH);
            let has_room = |state: &State<J, M>| state.queues.len() < self.most_queues;
            let task = self.change_when(has_room, |state| {
                let task = state.draw()?;
                state.queues.push_back(Queue(receiver));
                Some(task)
            });
            let Some(task) = task else { return };
            let deliver =
                |event| sender.send(event).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            let _ = self.perform(task, &deliver);
        }
    }

    pub fn perform(
        &self,
        task: J,
        deliver: &dyn Fn(Event<M>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let _task = self.stop.enter();
        (self.work)(task, &Outbox { deliver, stop: &self.stop })?;
        deliver(Event::Finished)
    }

    /// Waits for the next task's queue, or returns `None` once all have been taken.
    pub fn next_queue(&self) -> Option<Queue<M>> {
        self.change_when(|state| !state.queues.is_empty(), |state| state.queues.pop_front())
    }

    /// Takes the next task if there is one, and the queues of all earlier tasks. It does not wait.
    pub fn next_task_and_earlier_queues(&self) -> (Option<J>, VecDeque<Queue<M>>) {
        self.change_when(|_| true, |state| (state.draw(), std::mem::take(&mut state.queues)))
    }

    /// Marks this thread as the reader. Dropping the guard, even in a panic, stops the workers.
    pub fn reading(&self) -> Reading<'_, 'a, J, M> {
        Reading { board: self, was_a_reader: IS_A_READER.replace(true) }
    }

    /// Waits until `is_ready` holds or no tasks are left, applies `change` to the shared state, and
    /// wakes the other threads.
    fn change_when<R>(
        &self,
        is_ready: impl Fn(&State<J, M>) -> bool,
        change: impl FnOnce(&mut State<'a, J, M>) -> R,
    ) -> R {
        let state: MutexGuard<_> = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let waited =
            self.has_changed.wait_while(state, |state| state.tasks.is_some() && !is_ready(state));
        let result = change(&mut waited.unwrap_or_else(PoisonError::into_inner));
        self.has_changed.notify_all();
        result
    }
}

pub(super) struct Reading<'b, 'a, J, M: Send> {
    board: &'b Board<'a, J, M>,
    was_a_reader: bool,
}

impl<J, M: Send> Drop for Reading<'_, '_, J, M> {
    fn drop(&mut self) {
        IS_A_READER.set(self.was_a_reader);
        self.board.stop.raise();
        // Dropping the queues also wakes any worker blocked on a full one, since its send fails.
        self.board
            .change_when(|_| true, |state| *state = State { tasks: None, queues: VecDeque::new() });
    }
}

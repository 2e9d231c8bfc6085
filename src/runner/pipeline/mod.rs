//! Tasks run on many threads, with their results taken in task order and in bounded memory.
//!
//! Each task sends its messages into a short queue of its own, and the calling thread, the
//! *reader*, reads one queue after another. Workers share only the lock under which they draw the
//! next task.
//!
//! There are two schedulers. `in_own_pool` starts threads that are sure to be free for the tasks, so
//! the caller only reads. `in_host_pool` is for a caller that is itself a thread of a rayon pool: it
//! must use that pool, in which all other threads may be busy.

mod board;
mod messages;
mod pools;

use std::any::Any;
use std::ops::ControlFlow;

pub(crate) use messages::{Event, Outbox};

use super::stop::{self, Stop};
use crate::error::{Error, Result};
use board::Board;

/// Runs `work` on each task, and reports to `on` until the tasks end or `on` breaks or fails. If
/// `stop` is raised meanwhile, it fails as cancelled.
pub(crate) fn in_order<J, M: Send + 'static>(
    stop: &Stop,
    threads: usize,
    tasks: &mut (dyn Iterator<Item = J> + Send),
    work: &(dyn Fn(J, &Outbox<M>) -> ControlFlow<()> + Sync),
    on: &mut dyn FnMut(Event<M>) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let mut tasks = tasks.map(|task| -> Task {
        Box::new(move |outbox| {
            let deliver = &|event: Event<M>| {
                (outbox.deliver)(event.map(|message| Box::new(message) as Erased))
            };
            work(task, &Outbox { deliver, stop: outbox.stop })
        })
    });
    run(stop, threads, &mut tasks, &mut |event| {
        on(event.map(|message| *message.downcast().expect("the task sent an M")))
    })
}

/// Tasks and messages travel with their types erased, so that the channels and the schedulers are
/// compiled once.
type Erased = Box<dyn Any + Send>;
type Task<'a> = Box<dyn FnOnce(&Outbox<Erased>) -> ControlFlow<()> + 'a>;

fn run(
    stop: &Stop,
    threads: usize,
    tasks: &mut (dyn Iterator<Item = Task> + Send),
    on: &mut dyn FnMut(Event<Erased>) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let _while_waiting = stop::uninterrupted();
    let mut outcome = Ok(());
    let reader = &mut |event| {
        let _while_reading = stop::uninterrupted();
        stop.check()?;
        on(event).unwrap_or_else(|error| {
            outcome = Err(error);
            ControlFlow::Break(())
        })
    };
    let board =
        Board::new(threads, Box::new(tasks), &|task: Task, outbox| task(outbox), stop.child());
    match rayon::current_thread_index() {
        Some(_) => pools::in_host_pool(&board, threads, reader),
        None => pools::in_own_pool(&board, threads, reader)?,
    }
    if stop.is_raised() { Err(Error::cancelled()) } else { outcome }
}

#[cfg(test)]
mod tests;

//! Tasks run on many threads, with their results taken in task order and in bounded memory.
//!
//! Each task sends its messages into a short queue of its own, and the calling thread reads one queue
//! after another. Workers share only the lock under which they draw the next task.
//!
//! There are two schedulers. `own_pool` starts threads that are sure to work, so the caller only
//! reads. `host_pool` is for a caller that is itself a thread of a rayon pool: it must use that pool,
//! where no other thread may be free.

mod board;
mod host_pool;
mod messages;
mod own_pool;

use std::ops::ControlFlow;

pub(crate) use messages::{Event, Outbox, Stop};

use crate::error::Error;
use board::Board;

/// Runs `work` on each task, and reports to `on` until the tasks end or it breaks or fails.
pub(crate) fn in_order<J, M: Send, E: From<Error>>(
    threads: usize,
    tasks: impl Iterator<Item = J> + Send,
    work: impl Fn(J, &Outbox<M>) -> ControlFlow<()> + Sync,
    mut on: impl FnMut(Event<M>) -> Result<ControlFlow<()>, E>,
) -> Result<(), E> {
    let mut failure = None;
    let reader = &mut |event| {
        on(event).unwrap_or_else(|error| {
            failure = Some(error);
            ControlFlow::Break(())
        })
    };
    let board = Board::new(threads, Box::new(tasks), &work);
    match rayon::current_thread_index() {
        Some(_) => host_pool::run(&board, threads, reader),
        None => own_pool::run(&board, threads, reader)?,
    }
    failure.map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests;

//! The threads that work on a board: a pool made for the call, or the caller's own rayon pool.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::board::Board;
use super::messages::Reader;
use crate::error::{Result, error};

pub(super) fn in_own_pool<J, M: Send>(
    board: &Board<J, M>,
    threads: usize,
    reader: &mut Reader<M>,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(
        |e| error!(System at Threads: "cannot start {threads} threads ({e}); ask for fewer"),
    )?;
    pool.in_place_scope(|scope| {
        let _reading = board.reading();
        scope.spawn_broadcast(|_, _| board.work());
        let mut queues = std::iter::from_fn(|| board.next_queue());
        let _ = queues.try_for_each(|queue| queue.read_to_its_end(reader));
    });
    Ok(())
}

/// The pool's other threads may all be busy, so the workers that are spawned may never start. The
/// caller therefore performs tasks too, and waits only for tasks that a worker has begun.
pub(super) fn in_host_pool<J, M: Send>(
    board: &Board<J, M>,
    threads: usize,
    reader: &mut Reader<M>,
) {
    rayon::in_place_scope(|scope| {
        let _reading = board.reading();
        (1..threads).for_each(|_| scope.spawn(|_| board.work()));
        let _ = work_and_read(board, reader);
    });
}

fn work_and_read<J, M: Send>(board: &Board<J, M>, reader: &mut Reader<M>) -> ControlFlow<()> {
    loop {
        let (task, earlier) = board.next_task_and_earlier_queues();
        let Some(task) = task else {
            return earlier.into_iter().try_for_each(|queue| queue.read_to_its_end(reader));
        };
        // This task's messages go straight to `reader`. To keep task order, the earlier queues are
        // read to their ends just before its first message.
        let (earlier, reader) = (RefCell::new(earlier), RefCell::new(&mut *reader));
        board.perform(task, &|event| {
            let reader = &mut **reader.borrow_mut();
            earlier.borrow_mut().drain(..).try_for_each(|queue| queue.read_to_its_end(reader))?;
            reader(event)
        })?;
    }
}

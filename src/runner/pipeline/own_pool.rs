//! The scheduler for a caller outside any rayon pool. The workers get a new pool, and the caller
//! only reads.

use super::{board::Board, messages::Reader};
use crate::error::{Result, error};

pub(super) fn run<J, M: Send>(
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

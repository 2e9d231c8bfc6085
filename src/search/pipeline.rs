//! Tasks run on many threads, with their results taken in task order and in bounded memory.
//!
//! Each task has a short queue of its own, and the calling thread drains one queue after
//! another. Workers share only the lock under which they draw the next task.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use crate::arith::kernel::Kernel;
use crate::error::{Error, Result};

/// Messages that a task may have waiting.
const QUEUE: usize = 32;
/// Tasks that may be started and not yet drained, for each thread.
const AHEAD: usize = 4;
const TICK: Duration = Duration::from_millis(50);

/// What a run may use. Neither choice changes its result.
#[derive(Clone, Copy)]
pub(crate) struct Machine {
    pub threads: usize,
    pub kernel: Kernel,
}

impl Machine {
    /// As many threads as rayon would use, and the kernel that the environment chooses.
    pub fn detect() -> Result<Self> {
        let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|n| n.parse().ok());
        let threads = asked.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        Ok(Self { threads, kernel: Kernel::from_environment()? })
    }
}

/// Tells workers that their results are no longer wanted.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    pub fn check(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// A task's end of its queue. `None` marks the end of a task that ran through.
pub(crate) struct Outbox<'a, M> {
    sender: SyncSender<Option<M>>,
    pub stop: &'a Stop,
}

impl<M> Outbox<'_, M> {
    pub fn send(&self, message: M) -> ControlFlow<()> {
        self.sender.send(Some(message)).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

pub(crate) enum Event<M> {
    Message(M),
    /// The current task has sent all its messages.
    Finished,
    /// Nothing has come for a moment.
    Idle,
}

/// Runs `work` on each task, and reports to `on` until the tasks end or it breaks or fails.
pub(crate) fn in_order<J, M: Send, E: From<Error>>(
    threads: usize,
    tasks: impl Iterator<Item = J> + Send,
    work: impl Fn(J, &Outbox<M>) -> ControlFlow<()> + Sync,
    on: impl FnMut(Event<M>) -> Result<ControlFlow<()>, E>,
) -> Result<(), E> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool
        .map_err(|e| Error::new(format!("cannot start {threads} threads ({e}); ask for fewer")))?;
    let (queue_sender, queues) = sync_channel(AHEAD * threads);
    let source = Mutex::new(Some((tasks, queue_sender)));
    let stop = Stop::default();
    let draw = || {
        let mut source = source.lock().ok()?;
        let drawn = source.as_mut().and_then(|(tasks, queue_sender)| {
            let (task, (sender, queue)) = (tasks.next()?, sync_channel(QUEUE));
            queue_sender.send(queue).ok().map(|()| (task, Outbox { sender, stop: &stop }))
        });
        if drawn.is_none() {
            *source = None;
        }
        drawn
    };
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            while let Some((task, outbox)) = draw() {
                if work(task, &outbox).is_continue() {
                    let _ = outbox.sender.send(None);
                }
            }
        });
        let outcome = drain(queues, on);
        stop.0.store(true, Ordering::Relaxed);
        outcome
    })
}

fn drain<M, E>(
    queues: Receiver<Receiver<Option<M>>>,
    mut on: impl FnMut(Event<M>) -> Result<ControlFlow<()>, E>,
) -> Result<(), E> {
    for queue in queues {
        let mut is_finished = false;
        while !is_finished {
            let event = match queue.recv_timeout(TICK) {
                Ok(Some(message)) => Event::Message(message),
                Ok(None) => Event::Finished,
                Err(RecvTimeoutError::Timeout) => Event::Idle,
                // The worker panicked, and the scope will say so. No later task may be counted.
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            };
            is_finished = matches!(event, Event::Finished);
            if on(event)?.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// `f` of each item. `watch` hears, often, how many are done.
pub(crate) fn map<J: Sync, M: Send, E: From<Error>>(
    threads: usize,
    items: &[J],
    f: impl Fn(&J) -> M + Sync,
    mut watch: impl FnMut(usize) -> Result<(), E>,
) -> Result<Vec<M>, E> {
    let mut results = Vec::with_capacity(items.len());
    let batches = items.chunks((items.len() / 1024).max(1));
    let work = |batch: &[J], outbox: &Outbox<Vec<M>>| {
        let wanted = batch.iter().take_while(|_| outbox.stop.check().is_continue());
        outbox.send(wanted.map(&f).collect())
    };
    in_order(threads.min(items.len()).max(1), batches, work, |event| {
        if let Event::Message(batch) = event {
            results.extend(batch);
        }
        watch(results.len()).map(ControlFlow::Continue)
    })?;
    Ok(results)
}

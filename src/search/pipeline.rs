//! Tasks run on many threads, with their results taken in task order and in bounded memory.
//!
//! Each task has a short queue of its own, and the calling thread drains one queue after another.
//! Workers share only the lock under which they draw the next task.
//!
//! Called on a thread of a rayon pool, it works in that pool. No other thread there need be free,
//! so the caller then runs tasks too, and never waits for one that has not begun.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Duration;

use crate::arith::kernel::Kernel;
use crate::error::{Error, Result};

/// Messages that a task may have waiting.
const QUEUE: usize = 32;
/// Tasks that may be started and not yet drained, for each thread.
const AHEAD: usize = 4;
const TICK: Duration = Duration::from_millis(50);

thread_local! {
    /// Whether this thread is within `in_order`. A worker that rayon nests on it must not wait.
    static IS_CALLER: Cell<bool> = const { Cell::new(false) };
}

/// What a run may use. Neither choice changes its result.
#[derive(Clone, Copy)]
pub(crate) struct Machine {
    pub threads: usize,
    pub kernel: Kernel,
}

impl Machine {
    /// As many threads as rayon would use, and the kernel that the environment chooses.
    pub fn detect() -> Result<Self> {
        let of_pool = rayon::current_thread_index().map(|_| rayon::current_num_threads());
        let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|n| n.parse().ok());
        let threads = asked.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        Ok(Self { threads: of_pool.unwrap_or(threads), kernel: Kernel::from_environment()? })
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

/// Where a task sends its messages.
pub(crate) struct Outbox<'a, M> {
    /// `None` marks the end of a task that ran through.
    sink: &'a dyn Fn(Option<M>) -> ControlFlow<()>,
    pub stop: &'a Stop,
}

impl<M> Outbox<'_, M> {
    pub fn send(&self, message: M) -> ControlFlow<()> {
        (self.sink)(Some(message))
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
    mut on: impl FnMut(Event<M>) -> Result<ControlFlow<()>, E>,
) -> Result<(), E> {
    let mut failure = None;
    let on = &mut |event| {
        on(event).unwrap_or_else(|error| {
            failure = Some(error);
            ControlFlow::Break(())
        })
    };
    let pipeline = Pipeline {
        state: Mutex::new(State { tasks: Some(Box::new(tasks)), queues: VecDeque::new() }),
        has_changed: Condvar::new(),
        window: AHEAD * threads,
        work: &work,
        stop: Stop::default(),
    };
    pipeline.run(threads, on)?;
    failure.map_or(Ok(()), Err)
}

type Queue<M> = Receiver<Option<M>>;
type Listener<'a, M> = dyn FnMut(Event<M>) -> ControlFlow<()> + 'a;
type Work<'a, J, M> = dyn Fn(J, &Outbox<M>) -> ControlFlow<()> + Sync + 'a;

struct State<'a, J, M> {
    /// `None` once there is no more to do.
    tasks: Option<Box<dyn Iterator<Item = J> + Send + 'a>>,
    /// Those of the tasks that workers have begun, in order.
    queues: VecDeque<Queue<M>>,
}

impl<J, M> State<'_, J, M> {
    fn draw(&mut self) -> Option<J> {
        let task = self.tasks.as_mut()?.next();
        self.tasks.take_if(|_| task.is_none());
        task
    }
}

struct Pipeline<'a, J, M> {
    state: Mutex<State<'a, J, M>>,
    has_changed: Condvar,
    window: usize,
    work: &'a Work<'a, J, M>,
    stop: Stop,
}

/// Lets the workers go when the caller leaves, even by a panic.
struct Ending<'a, 'b, J, M: Send>(&'a Pipeline<'b, J, M>, bool);

impl<J, M: Send> Drop for Ending<'_, '_, J, M> {
    fn drop(&mut self) {
        IS_CALLER.set(self.1);
        self.0.stop.0.store(true, Ordering::Relaxed);
        *self.0.lock() = State { tasks: None, queues: VecDeque::new() };
        self.0.has_changed.notify_all();
    }
}

impl<'a, J, M: Send> Pipeline<'a, J, M> {
    fn lock(&self) -> MutexGuard<'_, State<'a, J, M>> {
        self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn run(&self, threads: usize, on: &mut Listener<M>) -> Result<()> {
        if rayon::current_thread_index().is_some() {
            rayon::in_place_scope(|scope| {
                let _ending = Ending(self, IS_CALLER.replace(true));
                (1..threads).for_each(|_| scope.spawn(|_| self.serve()));
                let _ = self.work_and_drain(on);
            });
            return Ok(());
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|e| {
            Error::new(format!("cannot start {threads} threads ({e}); ask for fewer"))
        })?;
        pool.in_place_scope(|scope| {
            let _ending = Ending(self, IS_CALLER.replace(true));
            scope.spawn_broadcast(|_, _| self.serve());
            let _ =
                std::iter::from_fn(|| self.next_queue()).try_for_each(|queue| drain(&queue, on));
        });
        Ok(())
    }

    /// Waits until `is_ready` holds or there are no more tasks.
    fn wait(&self, is_ready: impl Fn(&State<J, M>) -> bool) -> MutexGuard<'_, State<'a, J, M>> {
        let waited = self
            .has_changed
            .wait_while(self.lock(), |state| state.tasks.is_some() && !is_ready(state));
        waited.unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn serve(&self) {
        while !IS_CALLER.get() {
            let mut state = self.wait(|state| state.queues.len() < self.window);
            let (task, (sender, queue)) = (state.draw(), sync_channel(QUEUE));
            state.queues.extend(task.is_some().then_some(queue));
            drop(state);
            self.has_changed.notify_all();
            let Some(task) = task else { return };
            let sink = |message| {
                sender.send(message).map_or(ControlFlow::Break(()), ControlFlow::Continue)
            };
            let _ = self.perform(task, &sink);
        }
    }

    fn perform(&self, task: J, sink: &dyn Fn(Option<M>) -> ControlFlow<()>) -> ControlFlow<()> {
        (self.work)(task, &Outbox { sink, stop: &self.stop })?;
        sink(None)
    }

    fn next_queue(&self) -> Option<Queue<M>> {
        let queue = self.wait(|state| !state.queues.is_empty()).queues.pop_front();
        self.has_changed.notify_all();
        queue
    }

    /// The caller's own task first speaks once those before it are drained.
    fn work_and_drain(&self, on: &mut Listener<M>) -> ControlFlow<()> {
        loop {
            let mut state = self.lock();
            let (task, earlier) = (state.draw(), std::mem::take(&mut state.queues));
            drop(state);
            self.has_changed.notify_all();
            let Some(task) = task else {
                return earlier.iter().try_for_each(|queue| drain(queue, on));
            };
            let listening = RefCell::new((earlier, &mut *on));
            self.perform(task, &|message| {
                let (earlier, on) = &mut *listening.borrow_mut();
                earlier.drain(..).try_for_each(|queue| drain(&queue, *on))?;
                on(message.map_or(Event::Finished, Event::Message))
            })?;
        }
    }
}

fn drain<M>(queue: &Queue<M>, on: &mut Listener<M>) -> ControlFlow<()> {
    loop {
        match queue.recv_timeout(TICK) {
            Ok(Some(message)) => on(Event::Message(message))?,
            Ok(None) => return on(Event::Finished),
            Err(RecvTimeoutError::Timeout) => on(Event::Idle)?,
            // The worker panicked, and the scope will say so. No later task may be counted.
            Err(RecvTimeoutError::Disconnected) => return ControlFlow::Break(()),
        }
    }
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

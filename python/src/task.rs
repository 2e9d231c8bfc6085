//! A call that runs on a thread of its own, while Python waits for its rows without the
//! interpreter's lock.
//!
//! The thread never touches the interpreter. So Python can always handle Ctrl-C, and can always
//! cancel the call by dropping it.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cpinch::{Cancel, Runner, Setting};
use pyo3::prelude::*;

use crate::errors::{Result, worded};
use crate::options::Options;
use crate::rows::{Row, Value, columns};

/// Python gets control back at least this often.
const TICK: Duration = Duration::from_millis(50);
/// The thread waits once this many rows are unread, which bounds the memory of a long list.
const QUEUE_LENGTH: usize = 2048;
/// Closing a task waits at most this long for its threads. Any that are still busy then end on
/// their own.
const LONGEST_CLOSE: Duration = Duration::from_secs(1);
const STACK_BYTES: usize = 8 << 20;

/// What a call tells Python: the name of the event, and its content.
type Event = (&'static str, Value);

/// One of the package's functions.
pub type Work = fn(&Options, &Runner, &Outbox) -> Result<()>;

/// Where a call sends its results.
pub struct Outbox(SyncSender<Event>);

impl Outbox {
    /// Sends an event to Python. It waits while the queue is full, and returns `Break` if Python
    /// has dropped the task.
    fn send(&self, name: &'static str, value: impl Into<Value>) -> ControlFlow<()> {
        self.0.send((name, value.into())).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    pub fn row(&self, row: Row) -> ControlFlow<()> {
        self.send("row", Value::Dict(row))
    }

    pub fn rows(&self, rows: impl IntoIterator<Item = Row>) {
        let _ = rows.into_iter().try_for_each(|row| self.row(row));
    }

    /// Tells Python that the arguments are valid, so that a function with lazy results can return
    /// its iterator before the first result is found.
    pub fn accepted(&self) {
        let _ = self.send("accepted", Value::None);
    }

    pub fn remark(&self, text: String, is_warning: bool) {
        let _ = self.send(if is_warning { "warning" } else { "remark" }, text);
    }
}

#[pyclass(frozen, module = "cpinch._native")]
pub struct Task {
    events: Arc<Mutex<Receiver<Event>>>,
    /// The process that has the call's threads. A child of `fork` inherits only their locks.
    process: u32,
    cancel: Cancel,
    /// The fraction of the work that is done, as the bit pattern of an `f64`.
    share: Arc<AtomicU64>,
}

impl Task {
    pub fn start(work: Work, options: Options) -> PyResult<Self> {
        let (sender, events) = sync_channel(QUEUE_LENGTH);
        let task = Self {
            events: Arc::new(Mutex::new(events)),
            process: std::process::id(),
            cancel: Cancel::new(),
            share: Arc::default(),
        };
        let (outbox, cancel, share) = (Outbox(sender), task.cancel.clone(), task.share.clone());
        let call = move || {
            let _ = match catch_unwind(AssertUnwindSafe(|| {
                run(work, &options, &outbox, &cancel, &share)
            })) {
                Ok(Ok(())) => outbox.send("end", Value::None),
                Ok(Err(refusal)) => outbox.send("error", Value::Dict(refusal.into_row())),
                Err(_) => outbox.send("bug", Value::None),
            };
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(call)?;
        Ok(task)
    }

    /// Cancels the call, and discards its events until its thread has ended.
    fn stop(&self) {
        self.cancel.cancel();
        let (events, deadline) = (
            self.events.lock().unwrap_or_else(PoisonError::into_inner),
            Instant::now() + LONGEST_CLOSE,
        );
        while Instant::now() < deadline
            && !matches!(events.recv_timeout(TICK), Err(RecvTimeoutError::Disconnected))
        {}
    }
}

fn run(
    work: Work,
    options: &Options,
    outbox: &Outbox,
    cancel: &Cancel,
    share: &AtomicU64,
) -> Result<()> {
    let mut due = Instant::now();
    let runner = Runner::new()?
        .cancelled_by(cancel)
        .on_remark(|remark| outbox.remark(worded(remark), remark.is_warning()))
        .on_progress(move |progress| {
            if Instant::now() >= due {
                share.store(progress.share().to_bits(), Relaxed);
                due = Instant::now() + TICK;
            }
            ControlFlow::Continue(())
        });
    let threads = options.checked(Setting::Threads)?.map(|threads| threads as usize);
    work(options, &threads.into_iter().try_fold(runner, Runner::threads)?, outbox)
}

#[pymethods]
impl Task {
    /// Waits up to `TICK` for an event from the call's thread, and returns all the events that have
    /// arrived. Consecutive rows with the same names become one event.
    fn poll<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&'static str, Bound<'py, PyAny>)>> {
        let events: Vec<Event> = py.detach(|| {
            let events = self.events.lock().unwrap_or_else(PoisonError::into_inner);
            events
                .recv_timeout(TICK)
                .into_iter()
                .chain(events.try_iter())
                .take(QUEUE_LENGTH)
                .collect()
        });
        let (mut events, mut results) = (events.into_iter().peekable(), Vec::new());
        while let Some(event) = events.next() {
            let ("row", Value::Dict(first)) = event else {
                results.push((event.0, event.1.into_python(py)?));
                continue;
            };
            let names: Vec<_> = first.iter().map(|(name, _)| *name).collect();
            let is_alike = |event: &Event| matches!(event, ("row", Value::Dict(row)) if row.iter().map(|(name, _)| name).eq(&names));
            let mut rows = vec![first];
            while let Some((_, Value::Dict(row))) = events.next_if(is_alike) {
                rows.push(row);
            }
            results.push(("rows", columns(py, rows)?));
        }
        Ok(results)
    }

    /// Returns the share of the work that is done.
    fn share(&self) -> f64 {
        f64::from_bits(self.share.load(Relaxed))
    }

    /// Cancels the call, and waits for its threads to end.
    fn close(&self, py: Python<'_>) {
        if self.process == std::process::id() {
            py.detach(|| self.stop());
        }
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if self.process == std::process::id() {
            self.cancel.cancel();
        } else {
            // Dropping the channel would take a lock that a lost thread may hold.
            std::mem::forget(self.events.clone());
        }
    }
}

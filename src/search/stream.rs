//! Triples streamed in order, in bounded memory.
//!
//! Workers encode each triple, so that formatting and curve building run in parallel too. The
//! calling thread only passes the encoded rows on.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::pipeline::{self, Event, Outbox};
use super::sweep::{Block, Collector, Found, Order, Size, Sweep, Wanted};
use super::{Job, Triple};
use crate::arith::integer::Int;
use crate::error::{Error, Result};

const BATCH_BYTES: usize = 1 << 16;
/// Rows that come slowly are not held back for longer.
const BATCH_TIME: Duration = Duration::from_millis(20);

pub(crate) enum Item<'a, X> {
    Row(&'a [X]),
    /// A pause between rows, when so many blocks are done.
    Progress(u64),
}

/// Sweeps the blocks and gives `on` the first `limit` rows. Returns the number given.
pub(crate) fn rows<X: Send, E: From<Error>>(
    sweep: &Sweep,
    blocks: impl Iterator<Item = Block> + Send,
    threads: usize,
    limit: u64,
    encode: impl Fn(Triple, &mut Vec<X>) + Sync,
    mut on: impl FnMut(Item<X>) -> Result<ControlFlow<()>, E>,
) -> Result<u64, E> {
    let work = |block: Block, outbox: &Outbox<Batch<X>>| {
        let mut encoder = Encoder { job: sweep.job, encode: &encode, outbox, batch: Batch::new() };
        if let Order::Few(Wanted { size: Size::Drawn { .. }, .. }) = sweep.options.order {
            let mut drawn = Drawn(sweep.job, Vec::new());
            sweep.block(&block, &mut drawn, outbox.stop)?;
            drawn.1.sort_by(|a, b| (&a.r, &a.q).cmp(&(&b.r, &b.q)));
            drawn.1.into_iter().try_for_each(|triple| encoder.add(triple))?;
        } else {
            sweep.block(&block, &mut encoder, outbox.stop)?;
        }
        encoder.flush()
    };
    let (mut given, mut done) = (0, 0);
    if limit == 0 {
        return Ok(0);
    }
    pipeline::in_order(threads, blocks, work, |event| {
        match event {
            Event::Message(batch) => {
                for row in batch.ends.windows(2).map(|ends| &batch.items[ends[0]..ends[1]]) {
                    given += 1;
                    if on(Item::Row(row))?.is_break() || given == limit {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
            Event::Finished => done += 1,
            Event::Idle => {}
        }
        on(Item::Progress(done))
    })?;
    Ok(given)
}

/// Rows laid end to end.
struct Batch<X> {
    items: Vec<X>,
    /// 0, and where each row ends.
    ends: Vec<usize>,
    started: Instant,
}

impl<X> Batch<X> {
    fn new() -> Self {
        Self { items: Vec::new(), ends: vec![0], started: Instant::now() }
    }
}

/// Holds the triples that a block has drawn, so that they can be sorted.
struct Drawn<'a>(&'a Job, Vec<Triple>);

impl Collector for Drawn<'_> {
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        self.1.push(found.to_triple(self.0));
        ControlFlow::Continue(())
    }
}

struct Encoder<'a, X, F> {
    job: &'a Job,
    encode: &'a F,
    outbox: &'a Outbox<'a, Batch<X>>,
    batch: Batch<X>,
}

impl<X, F> Encoder<'_, X, F> {
    fn flush(&mut self) -> ControlFlow<()> {
        if self.batch.ends.len() == 1 {
            return ControlFlow::Continue(());
        }
        self.outbox.send(std::mem::replace(&mut self.batch, Batch::new()))
    }
}

impl<X, F: Fn(Triple, &mut Vec<X>)> Collector for Encoder<'_, X, F> {
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        self.add(found.to_triple(self.job))
    }
}

impl<X, F: Fn(Triple, &mut Vec<X>)> Encoder<'_, X, F> {
    fn add(&mut self, triple: Triple) -> ControlFlow<()> {
        self.outbox.stop.check()?;
        (self.encode)(triple, &mut self.batch.items);
        self.batch.ends.push(self.batch.items.len());
        let is_full = size_of_val(&self.batch.items[..]) >= BATCH_BYTES;
        // Many rows within the time mean that they come fast, and need the clock less often.
        let rows = self.batch.ends.len();
        let is_late =
            (rows < 32 || rows.is_multiple_of(32)) && self.batch.started.elapsed() > BATCH_TIME;
        if is_full || is_late { self.flush() } else { ControlFlow::Continue(()) }
    }
}

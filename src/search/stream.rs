//! Triples streamed in order, in bounded memory.
//!
//! Workers encode each triple, so that formatting and curve building run in parallel too. The
//! calling thread only passes the encoded rows on.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::pipeline::{self, Event, Outbox};
use super::sweep::{Block, Collector, Extent, Found, Size, Sweep, Wanted};
use super::{Job, Triple};
use crate::arith::integer::Int;
use crate::error::{Error, Result};

/// A worker sends its rows once they take so many bytes, which makes the cost of a message negligible.
const MESSAGE_BYTES: usize = 1 << 16;
/// Rows that come slowly are not held back for longer.
const MESSAGE_TIME: Duration = Duration::from_millis(20);

pub(crate) enum Item<'a, X> {
    Row(&'a [X]),
    /// A pause between rows, when so many blocks are done and so many rows given.
    Pause {
        blocks: u64,
        rows: u64,
    },
}

/// Appends the row of a triple to a list of items.
pub(crate) type Encode<'a, X> = dyn Fn(Triple, &mut Vec<X>) + Sync + 'a;

/// Sweeps the blocks and gives `on` the first `limit` rows. Returns the number given.
pub(crate) fn rows<X: Send, E: From<Error>>(
    sweep: &Sweep,
    blocks: impl Iterator<Item = Block> + Send,
    threads: usize,
    limit: u64,
    encode: &Encode<X>,
    mut on: impl FnMut(Item<X>) -> Result<ControlFlow<()>, E>,
) -> Result<u64, E> {
    let work = |block: Block, outbox: &Outbox<EncodedRows<X>>| {
        let mut encoder = Encoder { job: sweep.job, encode, outbox, rows: EncodedRows::new() };
        if let Extent::Few(Wanted { size: Size::Drawn { .. }, .. }) = sweep.options.extent {
            let mut drawn = Drawn { job: sweep.job, triples: Vec::new() };
            sweep.block(&block, &mut drawn, outbox.stop)?;
            drawn.triples.sort_by(|a, b| (&a.r, &a.q).cmp(&(&b.r, &b.q)));
            drawn.triples.into_iter().try_for_each(|triple| encoder.add(triple))?;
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
            Event::Message(rows) => {
                for row in rows.ends.windows(2).map(|ends| &rows.items[ends[0]..ends[1]]) {
                    given += 1;
                    if on(Item::Row(row))?.is_break() || given == limit {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
            Event::Finished => done += 1,
            Event::Idle => {}
        }
        on(Item::Pause { blocks: done, rows: given })
    })?;
    Ok(given)
}

/// Rows laid end to end.
struct EncodedRows<X> {
    items: Vec<X>,
    /// 0, and where each row ends.
    ends: Vec<usize>,
    started: Instant,
}

impl<X> EncodedRows<X> {
    fn new() -> Self {
        Self { items: Vec::new(), ends: vec![0], started: Instant::now() }
    }
}

/// Holds the triples that a block has drawn, so that they can be sorted.
struct Drawn<'a> {
    job: &'a Job,
    triples: Vec<Triple>,
}

impl Collector for Drawn<'_> {
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        self.triples.push(found.to_triple(self.job));
        ControlFlow::Continue(())
    }
}

struct Encoder<'a, X> {
    job: &'a Job,
    encode: &'a Encode<'a, X>,
    outbox: &'a Outbox<'a, EncodedRows<X>>,
    rows: EncodedRows<X>,
}

impl<X> Encoder<'_, X> {
    fn flush(&mut self) -> ControlFlow<()> {
        if self.rows.ends.len() == 1 {
            return ControlFlow::Continue(());
        }
        self.outbox.send(std::mem::replace(&mut self.rows, EncodedRows::new()))
    }
}

impl<X> Collector for Encoder<'_, X> {
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        self.add(found.to_triple(self.job))
    }
}

impl<X> Encoder<'_, X> {
    fn add(&mut self, triple: Triple) -> ControlFlow<()> {
        self.outbox.stop.check()?;
        (self.encode)(triple, &mut self.rows.items);
        self.rows.ends.push(self.rows.items.len());
        let is_full = size_of_val(&self.rows.items[..]) >= MESSAGE_BYTES;
        // Many rows within the time mean that they come fast, and need the clock less often.
        let rows = self.rows.ends.len();
        let is_late =
            (rows < 32 || rows.is_multiple_of(32)) && self.rows.started.elapsed() > MESSAGE_TIME;
        if is_full || is_late { self.flush() } else { ControlFlow::Continue(()) }
    }
}

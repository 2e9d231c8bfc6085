//! Triples streamed in order, in bounded memory.
//!
//! Workers encode each triple, so that formatting and curve building run in parallel too. The
//! calling thread only passes the encoded rows on.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::sweep::{Block, Collector, Extent, Found, Size, Sweep, Wanted};
use super::{Job, Triple};
use crate::arith::integer::Int;
use crate::runner::{Outbox, Stop, Stoppable};

/// A worker sends its rows once they take this many bytes, which makes the cost of a message
/// negligible.
const MESSAGE_BYTES: usize = 1 << 16;
/// A worker also sends its rows once the oldest unsent row has waited this long.
const MESSAGE_TIME: Duration = Duration::from_millis(20);

/// Appends a triple's row of output to a buffer of items, such as bytes.
pub(crate) type Encode<'a, X> = dyn Fn(Triple, &mut Vec<X>) -> Stoppable + Sync + 'a;

/// The rows of one message, laid end to end.
pub(super) struct EncodedRows<X> {
    items: Vec<X>,
    /// The offsets of the rows in `items`: first 0, and then the end of each row.
    ends: Vec<usize>,
    started: Instant,
}

impl<X> EncodedRows<X> {
    fn new() -> Self {
        Self { items: Vec::new(), ends: vec![0], started: Instant::now() }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[X]> {
        self.ends.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    fn should_be_sent(&self) -> bool {
        // Reading the clock takes time, so once rows are coming fast it is read only at every 32nd.
        let rows = self.ends.len();
        size_of_val(&self.items[..]) >= MESSAGE_BYTES
            || ((rows < 32 || rows.is_multiple_of(32)) && self.started.elapsed() > MESSAGE_TIME)
    }
}

/// Sweeps a block, and sends its triples as encoded rows.
pub(super) fn send_rows<X>(
    sweep: &Sweep,
    block: &Block,
    encode: &Encode<X>,
    outbox: &Outbox<EncodedRows<X>>,
) -> ControlFlow<()> {
    let mut rows = EncodedRows::new();
    for_each_triple(sweep, block, outbox.stop, &mut |triple| {
        outbox.stop.check()?;
        if encode(triple, &mut rows.items).is_err() {
            return ControlFlow::Break(());
        }
        rows.ends.push(rows.items.len());
        match rows.should_be_sent() {
            true => outbox.send(std::mem::replace(&mut rows, EncodedRows::new())),
            false => ControlFlow::Continue(()),
        }
    })?;
    if rows.ends.len() > 1 { outbox.send(rows) } else { ControlFlow::Continue(()) }
}

/// `take` is a trait object so that the search is compiled only once, whatever the type of the
/// rows.
fn for_each_triple(
    sweep: &Sweep,
    block: &Block,
    stop: &Stop,
    take: &mut dyn FnMut(Triple) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let job = sweep.job;
    let Extent::Few(Wanted { size: Size::Drawn { .. }, .. }) = sweep.options.extent else {
        return sweep.block(block, &mut Forwarder { job, take }, stop);
    };
    // Triples with a random q are found in no particular order, so they are sorted first.
    let mut triples = Vec::new();
    let keep = &mut |triple| {
        triples.push(triple);
        ControlFlow::Continue(())
    };
    sweep.block(block, &mut Forwarder { job, take: keep }, stop)?;
    triples.sort_by(|a: &Triple, b| (&a.r, &a.q).cmp(&(&b.r, &b.q)));
    triples.into_iter().try_for_each(take)
}

struct Forwarder<'a> {
    job: &'a Job,
    take: &'a mut dyn FnMut(Triple) -> ControlFlow<()>,
}

impl Collector for Forwarder<'_> {
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        (self.take)(found.to_triple(self.job))
    }
}

//! Verifying a file on all threads, with its rows written in order and in bounded memory.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::failure::{Failure, Outcome, say};
use super::{options::Context, output::Output, progress::Progress, sink::Sink};
use crate::cli::claims::{Input, Layout, offset};
use crate::cli::report::format::{Format, write_rows};
use crate::cli::report::{Sheet, Value, verdicts};
use crate::search::pipeline::{self, Event, Outbox};
use crate::verify::{Claim, Verdict, verify};

/// The text that a thread takes at once: many short rows, or a few long ones.
const PORTION_BYTES: usize = 1 << 11;
/// So many rows are held back, to set the widths and the alignment of the columns.
const FIRST_ROWS: usize = 1000;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub rows: u64,
    pub failed: u64,
}

enum Rows {
    Values(Vec<Vec<Value>>),
    /// Once the format is known the workers encode, with a joint before each row.
    Encoded(Vec<u8>),
}

struct JudgedRows {
    rows: Rows,
    tally: Tally,
    /// The share of the text that is done with it.
    done: f64,
}

/// Every row is judged even if the reader of the output has gone, so that the exit status is true.
/// The inner outcome is that of the writing.
pub(super) fn write(
    context: &Context,
    input: &Input,
    composite: bool,
    output: &Output,
) -> Outcome<(Tally, Outcome)> {
    let (layout, format) = (input.layout()?, OnceLock::<Box<dyn Format>>::new());

    let may_garble_a_name = AtomicBool::new(false);
    let work = |records: Vec<(u64, &str)>, outbox: &Outbox<JudgedRows>| {
        let (mut rows, mut tally, mut end) = (Vec::new(), Tally::default(), 0);
        for (number, record) in records {
            outbox.stop.check()?;
            let fields = layout.fields(record);
            let refused = |error: crate::Error| Verdict {
                failure: Some(error.to_string()),
                ..Verdict::default()
            };
            let claim = fields.claim().map(|claim| Claim { composite, ..claim });
            let q_bits = claim.as_ref().ok().map(|claim| claim.q.bits());
            let verdict = claim.map_or_else(refused, |claim| verify(&claim));
            tally = Tally {
                rows: tally.rows + 1,
                failed: tally.failed + u64::from(!verdict.is_valid()),
            };
            if input.code_page_is_guessed && fields.name.iter().any(|name| !name.is_ascii()) {
                may_garble_a_name.store(true, Relaxed);
            }
            rows.push(verdicts::row(number, fields.name, q_bits, verdict));
            end = offset(record, &input.text) + record.len();
        }
        let rows = match format.get() {
            Some(format) => Rows::Encoded(encoded(&**format, &rows, true)),
            None => Rows::Values(rows),
        };
        outbox.send(JudgedRows { rows, tally, done: end as f64 / input.text.len() as f64 })
    };

    let sink = Sink::open(output.path.as_deref())?;
    let mut writer =
        Writer { sink, output, format: &format, first: Sheet::new(verdicts::NAMES, []) };
    let (mut progress, mut total, mut done, mut written) =
        (Progress::new(context, 0.0), Tally::default(), 0.0, Ok(()));
    pipeline::in_order(context.machine.threads, portions(&*layout), work, |event| {
        if let Event::Message(portion) = event {
            total = Tally {
                rows: total.rows + portion.tally.rows,
                failed: total.failed + portion.tally.failed,
            };
            done = portion.done;
            if output.is_terminal() && total.rows >= FIRST_ROWS as u64 {
                progress.hide();
            }
            if written.is_ok() {
                written = writer.write(portion.rows);
            }
        }
        progress.update(|| done);
        let goes_on = matches!(written, Ok(()) | Err(Failure::ClosedPipe));
        Outcome::Ok(if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    progress.hide();
    if may_garble_a_name.into_inner() {
        say(
            "warning: the names are not UTF-8, and were read as Windows-1252; if they look wrong, save the file as UTF-8",
        );
    }
    Ok((total, written.and_then(|()| writer.finish())))
}

/// The records, numbered from 1.
fn portions(layout: &dyn Layout) -> impl Iterator<Item = Vec<(u64, &str)>> + Send {
    let mut records = (1..).zip(layout.records());
    std::iter::from_fn(move || {
        let (mut portion, mut bytes) = (Vec::new(), 0);
        while bytes < PORTION_BYTES
            && let Some(record) = records.next()
        {
            bytes += record.1.len() + 1;
            portion.push(record);
        }
        (!portion.is_empty()).then_some(portion)
    })
}

fn encoded(format: &dyn Format, rows: &[Vec<Value>], follows_a_row: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_rows(format, rows, follows_a_row, &mut bytes);
    bytes
}

struct Writer<'a> {
    sink: Sink,
    output: &'a Output,
    format: &'a OnceLock<Box<dyn Format>>,
    first: Sheet,
}

impl Writer<'_> {
    fn write(&mut self, rows: Rows) -> Outcome {
        match (rows, self.format.get()) {
            (Rows::Encoded(bytes), _) => self.sink.write(&bytes),
            (Rows::Values(rows), Some(format)) => self.sink.write(&encoded(&**format, &rows, true)),
            (Rows::Values(rows), None) => {
                self.first.rows.extend(rows);
                if self.first.rows.len() < FIRST_ROWS { Ok(()) } else { self.open() }
            }
        }
    }

    fn open(&mut self) -> Outcome {
        let (format, mut opening) =
            (self.format.get_or_init(|| self.output.style.format_for(&self.first)), Vec::new());
        format.open(&mut opening);
        self.sink.write(&opening)?;
        self.sink.write(&encoded(&**format, &self.first.rows, false))
    }

    fn finish(mut self) -> Outcome {
        if self.format.get().is_none() {
            self.open()?;
        }
        self.sink.write(self.format.get().map_or("", |format| format.close()).as_bytes())?;
        self.sink.commit()
    }
}

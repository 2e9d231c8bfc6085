//! Runs `verify`, `audit` or `pairing` on each input curve in parallel, and writes the output rows in input
//! order, in bounded memory.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use cpinch::import::{Entry, Reader, Record, Unchecked};

use super::claims::{Source, warn_of_unchecked};
use super::failure::{Failure, Outcome, say};
use super::report::format::{Format, Style, write_rows};
use super::{options::Context, output::Output, progress::Progress, sink::Sink};

/// This many output rows are buffered before any is written, so that the columns' widths and
/// alignment can be chosen from them.
const FIRST_ROWS: usize = 1000;

/// The part that differs between the commands: how an input curve becomes a row of
/// output.
pub(super) trait Judge: Sync + 'static {
    type Row: ToOwned<Owned: Send> + ?Sized;
    /// The number of bytes of input that a thread takes at once.
    const PORTION_BYTES: usize;
    /// The words that end the message "N of M rows failed; …".
    const WHERE_THE_REASONS_ARE: &str;

    /// Checks one input curve, and returns its output row. Adds to `entry` the names of any input
    /// values that turn out not to have been checked.
    fn judge(&self, entry: &mut Entry) -> Judgement<Row<Self>>;

    /// Returns the output format, with column widths that fit the first rows.
    fn format(&self, style: Style, first: &[Row<Self>]) -> Box<dyn Format<Self::Row>>;
}

type Row<J> = <<J as Judge>::Row as ToOwned>::Owned;

pub(super) enum Judgement<R> {
    Row {
        row: R,
        holds: bool,
    },
    /// The rows of a curve that holds.
    Rows(Vec<R>),
    /// The input curve fails its check, and gets no row. This message goes to stderr instead.
    LeftOut(String),
}

/// The results for a batch of consecutive input curves, which one thread handles as one task.
struct Portion<J: Judge> {
    rows: Vec<Row<J>>,
    /// The rows as output bytes, with a separator before each. Workers fill this in place of `rows`
    /// once the column widths have been chosen.
    encoded: Vec<u8>,
    complaints: Vec<String>,
    tally: Tally,
    /// The fraction of the input that has been handled once this batch is done.
    done: f64,
}

/// The totals and warnings that are printed on stderr once all the input curves have been checked.
#[derive(Default)]
struct Tally {
    claims: u64,
    failures: u64,
    unchecked: Unchecked,
    may_garble_a_name: bool,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.claims += other.claims;
        self.failures += other.failures;
        self.unchecked.merge(&other.unchecked);
        self.may_garble_a_name |= other.may_garble_a_name;
    }

    fn warn(&self) {
        warn_of_unchecked(&self.unchecked);
        if self.may_garble_a_name {
            say(
                "warning: the names are not UTF-8, so some bytes were replaced or read as Windows-1252; if they look wrong, save the file as UTF-8",
            );
        }
    }
}

impl<J: Judge> Portion<J> {
    fn new(done: f64) -> Self {
        Self {
            rows: Vec::new(),
            encoded: Vec::new(),
            complaints: Vec::new(),
            tally: Tally::default(),
            done,
        }
    }

    fn add(&mut self, judge: &J, mut entry: Entry) {
        let judgement = judge.judge(&mut entry);
        self.tally.claims += 1;
        self.tally.failures += u64::from(!matches!(
            judgement,
            Judgement::Row { holds: true, .. } | Judgement::Rows(_)
        ));
        self.tally.unchecked.merge(&entry.unchecked);
        match judgement {
            Judgement::Row { row, .. } => self.rows.push(row),
            Judgement::Rows(rows) => self.rows.extend(rows),
            Judgement::LeftOut(complaint) => self.complaints.push(complaint),
        }
    }
}

/// Checks every input curve with `judge` and writes the output rows. Fails if any curve fails its
/// check.
pub(super) fn write<J: Judge>(
    context: &Context,
    source: Source,
    judge: &J,
    output: &Output,
) -> Outcome {
    let format = OnceLock::<Box<dyn Format<J::Row>>>::new();
    let input = match source {
        Source::File(input) => input,
        Source::Options(entry) => {
            let work = |entry: Box<Entry>| {
                let mut portion = Portion::new(1.0);
                portion.add(judge, *entry);
                portion
            };
            return Writer::new(judge, output, &format)?.run(context, [entry].into_iter(), work);
        }
    };
    let layout = input.layout()?;
    let work = |records: Vec<Record>| {
        let end = records.last().map_or(0, |last| last.bytes.end);
        let mut portion = Portion::new(end as f64 / input.text.as_str().len() as f64);
        for record in records {
            let entry = input.entry(&layout, record);
            portion.tally.may_garble_a_name |=
                entry.name.iter().any(|name| input.text.may_garble(name));
            portion.add(judge, entry);
        }
        if let Some(format) = format.get() {
            write_rows(&**format, &std::mem::take(&mut portion.rows), true, &mut portion.encoded);
        }
        portion
    };
    Writer::new(judge, output, &format)?.run(context, portions(&layout, J::PORTION_BYTES), work)
}

/// Returns the records in batches. Every batch but the last has at least `least_bytes` bytes.
fn portions(reader: &Reader, least_bytes: usize) -> impl Iterator<Item = Vec<Record>> + Send {
    let mut records = reader.records();
    std::iter::from_fn(move || {
        let (mut portion, mut bytes) = (Vec::new(), 0);
        while bytes < least_bytes
            && let Some(record) = records.next()
        {
            bytes += record.bytes.len() + 1;
            portion.push(record);
        }
        (!portion.is_empty()).then_some(portion)
    })
}

struct Writer<'a, J: Judge> {
    judge: &'a J,
    output: &'a Output,
    sink: Sink,
    format: &'a OnceLock<Box<dyn Format<J::Row>>>,
    /// The first output rows, which are buffered until the column widths have been chosen from
    /// them.
    first: Vec<Row<J>>,
}

impl<'a, J: Judge> Writer<'a, J> {
    fn new(
        judge: &'a J,
        output: &'a Output,
        format: &'a OnceLock<Box<dyn Format<J::Row>>>,
    ) -> Outcome<Self> {
        Ok(Self { judge, output, sink: output.open()?, format, first: Vec::new() })
    }

    /// Checks all the input curves and writes their rows. If the output pipe is closed, the
    /// remaining curves are still checked, so that the exit status covers them all.
    fn run<T: Send>(
        mut self,
        context: &Context,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> Portion<J> + Sync,
    ) -> Outcome {
        let (progress, done) = (Progress::new(context, 0.0), Cell::new(0.0));
        let runner = context.runner()?.on_progress(|state| {
            progress.update(state, || done.get());
            ControlFlow::Continue(())
        });
        let (mut tally, mut written) = (Tally::default(), Ok(()));
        runner.map_in_order(tasks, work, |portion| {
            tally.add(&portion.tally);
            done.set(portion.done);
            if !portion.complaints.is_empty()
                || (self.output.is_terminal() && self.writes(&portion))
            {
                progress.hide();
            }
            portion.complaints.iter().for_each(say);
            if written.is_ok() {
                written = self.write(portion);
            }
            let goes_on = matches!(written, Ok(()) | Err(Failure::ClosedPipe));
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        progress.hide();
        let (written, Tally { claims, failures, .. }) =
            (written.and_then(|()| self.finish()), &tally);
        tally.warn();
        match written {
            Ok(()) | Err(Failure::ClosedPipe) if *failures > 0 => Err(Failure::Failed(format!(
                "{failures} of {claims} rows failed; {}",
                J::WHERE_THE_REASONS_ARE
            ))),
            Ok(()) if *claims == 0 => {
                say("warning: the table has a header and no rows");
                Ok(())
            }
            written => written,
        }
    }

    /// Returns whether this batch's rows will be written now, and not buffered until the column
    /// widths are chosen.
    fn writes(&self, portion: &Portion<J>) -> bool {
        self.format.get().is_some() || self.first.len() + portion.rows.len() >= FIRST_ROWS
    }

    fn write(&mut self, Portion { rows, mut encoded, .. }: Portion<J>) -> Outcome {
        let Some(format) = self.format.get() else {
            self.first.extend(rows);
            return if self.first.len() < FIRST_ROWS { Ok(()) } else { self.open() };
        };
        write_rows(&**format, &rows, true, &mut encoded);
        self.sink.write(&encoded)
    }

    fn open(&mut self) -> Outcome {
        let format = self.format.get_or_init(|| self.judge.format(self.output.style, &self.first));
        let mut bytes = Vec::new();
        format.open(&mut bytes);
        write_rows(&**format, &std::mem::take(&mut self.first), false, &mut bytes);
        self.sink.write(&bytes)
    }

    fn finish(mut self) -> Outcome {
        if self.format.get().is_none() {
            self.open()?;
        }
        self.sink.write(self.format.get().map_or("", |format| format.close()).as_bytes())?;
        self.sink.commit()
    }
}

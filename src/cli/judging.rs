//! Going through claims on all threads, with their rows written in order and in bounded memory.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::failure::{Failure, Outcome, say};
use super::{options::Context, output::Output, progress::Progress, sink::Sink};
use crate::cli::claims::{Entry, Layout, Source, offset};
use crate::cli::report::format::{Format, Style, write_rows};
use crate::search::pipeline::{self, Event, Outbox};

/// So many rows are held back, to set the widths and the alignment of the columns.
const FIRST_ROWS: usize = 1000;

/// What a command makes of each claim.
pub(super) trait Judge: Sync {
    type Row: ToOwned<Owned: Send> + ?Sized;
    /// The text that a thread takes at once.
    const PORTION_BYTES: usize;
    /// The end of the message that some rows failed.
    const WHERE_THE_REASONS_ARE: &str;

    fn judge(&self, entry: Entry) -> Judgement<Row<Self>>;

    /// A format that suits the first rows.
    fn format(&self, style: Style, first: &[Row<Self>]) -> Box<dyn Format<Self::Row>>;
}

type Row<J> = <<J as Judge>::Row as ToOwned>::Owned;

pub(super) enum Judgement<R> {
    Row {
        row: R,
        holds: bool,
    },
    /// The claim fails, and this goes to stderr in place of its row.
    LeftOut(String),
}

/// The outcome of some claims in a row.
struct Portion<J: Judge> {
    rows: Vec<Row<J>>,
    /// Once the format is known the workers encode the rows, with a joint before each.
    encoded: Vec<u8>,
    complaints: Vec<String>,
    claims: u64,
    failures: u64,
    /// The share of the input that is done with it.
    done: f64,
}

impl<J: Judge> Portion<J> {
    fn new(done: f64) -> Self {
        Self {
            rows: Vec::new(),
            encoded: Vec::new(),
            complaints: Vec::new(),
            claims: 0,
            failures: 0,
            done,
        }
    }

    fn add(&mut self, judgement: Judgement<Row<J>>) {
        self.claims += 1;
        self.failures += u64::from(!matches!(judgement, Judgement::Row { holds: true, .. }));
        match judgement {
            Judgement::Row { row, .. } => self.rows.push(row),
            Judgement::LeftOut(complaint) => self.complaints.push(complaint),
        }
    }
}

/// Writes the rows of all the claims, and fails if any of them does.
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
            let work = |entry: Box<Entry>, outbox: &Outbox<Portion<J>>| {
                let mut portion = Portion::new(1.0);
                portion.add(judge.judge(*entry));
                outbox.send(portion)
            };
            return Writer::new(context, judge, output, &format)?.run(1, [entry].into_iter(), work);
        }
    };
    let (layout, may_garble_a_name) = (input.layout()?, AtomicBool::new(false));
    let work = |records: Vec<(u64, &str)>, outbox: &Outbox<Portion<J>>| {
        let end = records.last().map_or(0, |(_, last)| offset(last, &input.text) + last.len());
        let mut portion = Portion::new(end as f64 / input.text.len() as f64);
        for (number, record) in records {
            outbox.stop.check()?;
            let entry = input.entry(&*layout, number, record);
            let is_doubtful = |name: &String| {
                name.contains(char::REPLACEMENT_CHARACTER)
                    || (input.code_page_is_guessed && !name.is_ascii())
            };
            if entry.name.iter().any(is_doubtful) {
                may_garble_a_name.store(true, Relaxed);
            }
            portion.add(judge.judge(entry));
        }
        if let Some(format) = format.get() {
            write_rows(&**format, &std::mem::take(&mut portion.rows), true, &mut portion.encoded);
        }
        outbox.send(portion)
    };
    let portions = portions(&*layout, J::PORTION_BYTES);
    let outcome =
        Writer::new(context, judge, output, &format)?.run(context.machine.threads, portions, work);
    if may_garble_a_name.into_inner() {
        say(
            "warning: the names are not UTF-8, so some bytes were replaced or read as Windows-1252; if they look wrong, save the file as UTF-8",
        );
    }
    outcome
}

/// The records, numbered from 1, in portions of at least so many bytes.
fn portions(
    layout: &dyn Layout,
    least_bytes: usize,
) -> impl Iterator<Item = Vec<(u64, &str)>> + Send {
    let mut records = (1..).zip(layout.records());
    std::iter::from_fn(move || {
        let (mut portion, mut bytes) = (Vec::new(), 0);
        while bytes < least_bytes
            && let Some(record) = records.next()
        {
            bytes += record.1.len() + 1;
            portion.push(record);
        }
        (!portion.is_empty()).then_some(portion)
    })
}

struct Writer<'a, J: Judge> {
    judge: &'a J,
    output: &'a Output,
    sink: Sink,
    progress: Progress,
    format: &'a OnceLock<Box<dyn Format<J::Row>>>,
    /// The rows that wait for the format to be known.
    first: Vec<Row<J>>,
}

impl<'a, J: Judge> Writer<'a, J> {
    fn new(
        context: &Context,
        judge: &'a J,
        output: &'a Output,
        format: &'a OnceLock<Box<dyn Format<J::Row>>>,
    ) -> Outcome<Self> {
        let (sink, progress) = (Sink::open(output.path.as_deref())?, Progress::new(context, 0.0));
        Ok(Self { judge, output, sink, progress, format, first: Vec::new() })
    }

    /// Every claim is judged even if the reader of the output has gone, so that the exit status is true.
    fn run<T: Send>(
        mut self,
        threads: usize,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T, &Outbox<Portion<J>>) -> ControlFlow<()> + Sync,
    ) -> Outcome {
        let (mut claims, mut failures, mut done, mut written) = (0, 0, 0.0, Ok(()));
        pipeline::in_order(threads, tasks, work, |event| {
            if let Event::Message(portion) = event {
                (claims, failures, done) =
                    (claims + portion.claims, failures + portion.failures, portion.done);
                for complaint in &portion.complaints {
                    self.progress.hide();
                    say(complaint);
                }
                if written.is_ok() {
                    written = self.write(portion);
                }
            }
            self.progress.update(|| done);
            let goes_on = matches!(written, Ok(()) | Err(Failure::ClosedPipe));
            Outcome::Ok(if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        self.progress.hide();
        match written.and_then(|()| self.finish()) {
            Ok(()) | Err(Failure::ClosedPipe) if failures > 0 => Err(Failure::Failed(format!(
                "{failures} of {claims} rows failed; {}",
                J::WHERE_THE_REASONS_ARE
            ))),
            Ok(()) if claims == 0 => {
                say("warning: the table has a header and no rows");
                Ok(())
            }
            written => written,
        }
    }

    fn write(&mut self, Portion { rows, mut encoded, .. }: Portion<J>) -> Outcome {
        let Some(format) = self.format.get() else {
            self.first.extend(rows);
            return if self.first.len() < FIRST_ROWS { Ok(()) } else { self.open() };
        };
        if self.output.is_terminal() {
            self.progress.hide();
        }
        write_rows(&**format, &rows, true, &mut encoded);
        self.sink.write(&encoded)
    }

    fn open(&mut self) -> Outcome {
        self.progress.hide();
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

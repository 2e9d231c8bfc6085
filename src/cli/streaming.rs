//! What `list` and `generate` share: their options, and writing rows as they are found.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap::Args;
use cpinch::{Parameters, Search};

use super::failure::{Outcome, refuse, say, with_flags};
use super::options::Context;
use super::output::OutputArgs;
use super::report::triples::TripleColumns;
use super::{progress::Progress, sink::Sink};

#[derive(Args)]
pub(super) struct TripleArgs {
    /// Keep only the triples whose field F_(q^k) is pairing-friendly: k = 2^i*3^j with i > 0, and q = 1 mod 12 (mod 4 if j = 0)
    #[arg(long)]
    pub pairing_friendly_field: bool,
    /// Append a,b,x,y: a curve y^2 = x^3 + ax + b over F_q with q + 1 - t points, and a point of order r
    #[arg(long)]
    pub curve: bool,
    /// Write r, t, u, q and the like in hexadecimal, which a spreadsheet does not round
    #[arg(long, help_heading = "Output")]
    hex: bool,
    #[command(flatten)]
    output: OutputArgs,
}

/// The columns that only one of the commands has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extra {
    None,
    Loop,
    Family,
}

impl TripleArgs {
    /// Runs a search and writes its rows. If it fails before the first row, nothing is written.
    /// `remarks` go to stderr before anything else, unless the search fails first.
    pub fn write(
        &self,
        context: &Context,
        search: &Search,
        extra: Extra,
        remarks: Vec<String>,
    ) -> Outcome {
        let (output, job) = (self.output.for_triples()?, search.job());
        let columns = TripleColumns {
            hex: self.hex,
            has_curve: self.curve,
            has_factors: job.is_composite(),
            has_loop: extra == Extra::Loop,
            has_family: extra == Extra::Family,
        };
        if columns.has_family && columns.is_script(output.style) {
            refuse!(
                "a script has no place for --family; drop it, or write a table such as --format csv"
            );
        }
        let format = columns.format(output.style, job, search.expected_rho());
        let mut opening = Vec::new();
        format.open(&mut opening);
        let progress = Progress::new(context, 0.0);
        let writer = RefCell::new(RowWriter {
            sink: output.open()?,
            opening: Some(opening),
            joint: format.joint(),
            progress: &progress,
            is_terminal: output.is_terminal(),
            remarks,
            outcome: Ok(()),
        });
        let lacks_a_curve = AtomicBool::new(false);
        let encode = |parameters: &Parameters, row: &mut Vec<u8>| {
            if self.curve && parameters.curve.is_none() && parameters.triple.q.bits() <= 2 {
                lacks_a_curve.store(true, Relaxed);
            }
            format.row(parameters, row);
        };
        let runner = context
            .runner()?
            .on_remark(|remark| writer.borrow_mut().say(with_flags(remark)))
            .on_progress(|state| {
                progress.update(state, || state.share());
                writer.borrow_mut().attempt(|writer| writer.sink.flush())
            });
        let searched = search.for_each_encoded(&runner, encode, |row| {
            writer.borrow_mut().attempt(|writer| writer.row(row))
        });
        drop(runner);
        writer.into_inner().finish(searched, format.close())?;
        if lacks_a_curve.into_inner() {
            say(
                "warning: no ordinary curve over F_3 has the form y^2 = x^3 + ax + b, so a, b, x and y are empty where q = 3",
            );
        }
        Ok(())
    }
}

struct RowWriter<'a> {
    sink: Sink,
    /// The header, which is held back until the first row is ready.
    opening: Option<Vec<u8>>,
    joint: &'static str,
    progress: &'a Progress,
    is_terminal: bool,
    /// The remarks that have not been shown yet.
    remarks: Vec<String>,
    /// The error of the first write that failed, if any has. It ends the search.
    outcome: Outcome,
}

impl RowWriter<'_> {
    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> Outcome) -> ControlFlow<()> {
        self.outcome = write(self);
        if self.outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn row(&mut self, row: &[u8]) -> Outcome {
        if self.is_terminal || !self.remarks.is_empty() {
            self.progress.hide();
            self.remarks.drain(..).for_each(say);
        }
        self.sink.write(self.opening.take().as_deref().unwrap_or(self.joint.as_bytes()))?;
        self.sink.write(row)
    }

    fn say(&mut self, remark: String) {
        self.progress.hide();
        // Flush first, so that on a terminal the remark appears after the rows written so far. If
        // the flush fails, the next write reports the error.
        let _ = self.sink.flush();
        self.remarks.drain(..).chain([remark]).for_each(say);
    }

    fn finish(mut self, searched: Result<(), cpinch::Error>, closing: &str) -> Outcome {
        self.progress.hide();
        self.outcome?;
        searched?;
        self.sink.write(&self.opening.unwrap_or_default())?;
        self.sink.write(closing.as_bytes())?;
        self.sink.commit()
    }
}

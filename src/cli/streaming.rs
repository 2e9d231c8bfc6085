//! What `list` and `generate` share: their options, and writing rows as they are found.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap::Args;

use super::failure::{Failure, Outcome, say};
use super::options::Context;
use super::output::{Output, OutputArgs};
use super::report::triples::TripleColumns;
use super::{progress::Progress, sink::Sink};
use crate::generate::Parameters;
use crate::search::{Job, listing::Listener};

#[derive(Args)]
pub(super) struct TripleArgs {
    /// Keep only pairing-friendly fields: k = 2^i*3^j with i > 0, and q = 1 mod 12 (mod 4 if j = 0)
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

/// Appends the bytes of one row.
type Encode<'a> = dyn Fn(Parameters, &mut Vec<u8>) + Sync + 'a;

impl TripleArgs {
    pub fn output(&self) -> Outcome<Output> {
        self.output.for_triples()
    }

    /// Writes the rows that `search` gives its listener. If it fails before the first, nothing is
    /// written. Aligned columns leave room for a ρ of `widest_rho`.
    pub fn write(
        &self,
        context: &Context,
        output: &Output,
        job: &Job,
        widest_rho: f64,
        search: impl FnOnce(&Encode, &mut dyn Listener<u8, Error = Failure>) -> Outcome,
    ) -> Outcome {
        let columns =
            TripleColumns { hex: self.hex, has_curve: self.curve, has_factors: job.is_composite() };
        let format = columns.format(output.style, job, widest_rho);
        let mut opening = Vec::new();
        format.open(&mut opening);
        let mut writer = RowWriter {
            sink: Sink::open(output.path.as_deref())?,
            opening: Some(opening),
            joint: format.joint(),
            progress: Progress::new(context, 0.0),
            is_terminal: output.is_terminal(),
        };
        let lacks_a_curve = AtomicBool::new(false);
        let encode = |parameters: Parameters, row: &mut Vec<u8>| {
            if self.curve && parameters.curve.is_none() {
                lacks_a_curve.store(true, Relaxed);
            }
            format.row(&parameters, row);
        };
        search(&encode, &mut writer)?;
        writer.finish(format.close())?;
        if lacks_a_curve.into_inner() {
            say(
                "warning: no ordinary curve over F_3 has the form y^2 = x^3 + ax + b, so a, b, x and y are empty where q = 3",
            );
        }
        Ok(())
    }
}

struct RowWriter {
    sink: Sink,
    /// What comes before the first row, until that is written.
    opening: Option<Vec<u8>>,
    joint: &'static str,
    progress: Progress,
    is_terminal: bool,
}

impl RowWriter {
    fn finish(mut self, closing: &str) -> Outcome {
        self.progress.hide();
        self.sink.write(&self.opening.unwrap_or_default())?;
        self.sink.write(closing.as_bytes())?;
        self.sink.commit()
    }
}

impl Listener<u8> for RowWriter {
    type Error = Failure;

    fn row(&mut self, row: &[u8]) -> Outcome<ControlFlow<()>> {
        if self.is_terminal {
            self.progress.hide();
        }
        self.sink.write(self.opening.take().as_deref().unwrap_or(self.joint.as_bytes()))?;
        self.sink.write(row).map(ControlFlow::Continue)
    }

    fn pause(&mut self, share_done: &dyn Fn() -> f64) -> Outcome {
        self.progress.update(share_done);
        self.sink.flush()
    }

    fn remark(&mut self, remark: &str) {
        self.progress.hide();
        // On a terminal the remark then follows the rows. A failed write is reported by the next.
        let _ = self.sink.flush();
        say(remark);
    }
}

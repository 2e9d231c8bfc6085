//! What `list` and `generate` share: their options, and writing rows as they are found.

use std::ops::ControlFlow;

use clap::Args;

use super::failure::{Outcome, say};
use super::options::Context;
use super::output::{Output, OutputArgs};
use super::{progress::Progress, sink::Sink};
use crate::curve::cm::CurveBuilder;
use crate::error::Error;
use crate::listing::Listing;
use crate::report::triples::TripleRows;
use crate::search::stream::Item;

#[derive(Args)]
pub(super) struct TripleArgs {
    /// Keep only pairing-friendly fields: k = 2^i*3^j with i > 0, and q = 1 mod 12 (mod 4 if j = 0)
    #[arg(long)]
    pub pairing_friendly_field: bool,
    /// Append a,b,x,y: a curve y^2 = x^3 + ax + b over F_q with q + 1 - t points, and a point of order r
    #[arg(long)]
    curve: bool,
    /// Write r, t, u, q and the like in hexadecimal, which a spreadsheet does not round
    #[arg(long, help_heading = "Output")]
    hex: bool,
    #[command(flatten)]
    output: OutputArgs,
}

/// A listing whose options have all been checked.
pub(super) struct Stream {
    listing: Listing,
    rows: TripleRows,
    output: Output,
    /// What to say on stderr before a second row is written.
    pub second_row_warning: Option<&'static str>,
}

impl TripleArgs {
    pub fn prepare(&self, listing: Listing) -> Outcome<Stream> {
        let output = self.output.for_triples()?;
        let curves =
            self.curve.then(|| CurveBuilder::new(&listing.job.discriminants)).transpose()?;
        Ok(Stream {
            rows: TripleRows::new(self.hex, listing.job.is_composite(), curves),
            listing,
            output,
            second_row_warning: None,
        })
    }
}

impl Stream {
    /// Writes the rows and returns their number. Aligned columns leave room for a ρ of
    /// `widest_rho`. If there are no rows, any error from `if_empty` is raised and nothing is written.
    pub fn write(
        &self,
        context: &Context,
        widest_rho: f64,
        if_empty: &dyn Fn() -> Option<Error>,
    ) -> Outcome<u64> {
        let Self { listing, rows, output, second_row_warning } = self;
        let format = output.style.format(rows.columns(&listing.job, widest_rho));
        let mut opening = Vec::new();
        format.open(&mut opening);
        let mut sink = Sink::open(output.path.as_deref())?;
        let (mut progress, mut written, is_terminal) =
            (Progress::new(context, 0.0), 0, output.is_terminal());

        let encode = |triple, out: &mut Vec<u8>| format.row(&rows.row(&triple), out);
        listing.run(context.machine, encode, |item| {
            match item {
                Item::Row(bytes) => {
                    if is_terminal {
                        progress.hide();
                    }
                    if let (1, Some(warning)) = (written, second_row_warning) {
                        progress.hide();
                        say(warning);
                    }
                    sink.write(if written == 0 { &opening } else { format.joint().as_bytes() })?;
                    sink.write(bytes)?;
                    written += 1;
                }
                Item::Progress(blocks) => {
                    sink.flush()?;
                    progress.update(|| listing.progress(blocks, written));
                }
            }
            Outcome::Ok(ControlFlow::Continue(()))
        })?;
        progress.hide();
        if written == 0 {
            if_empty().map_or(Ok(()), Err)?;
            sink.write(&opening)?;
        }
        sink.write(format.close().as_bytes())?;
        sink.commit()?;
        if rows.met_q_three() {
            say(
                "warning: no ordinary curve over F_3 has the form y^2 = x^3 + ax + b, so a, b, x and y are empty where q = 3",
            );
        }
        Ok(written)
    }
}

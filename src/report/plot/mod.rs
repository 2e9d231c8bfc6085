//! `fit --plot`: figures in SVG, in colours that stay distinct under colour blindness.

mod convergence;
mod heat;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::fit::Fit;
use crate::arith::real::Magnitude;
use crate::error::{Result, refuse};
use crate::heuristic::prediction;
use crate::params::Range;
use crate::search::Job;

const MAX_CELLS: usize = 20_000;
const MAX_RHOS: usize = 16;

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Refuses a job that has no useful figure, before it is swept.
pub(crate) fn check(job: &Job) -> Result<()> {
    if !job.cells().any(prediction::applies) {
        refuse!(
            "--plot needs a cell with a prediction; use k >= 3, rho > 1 and a pair that is not excluded"
        );
    }
    if job.cell_count() > MAX_CELLS || job.rhos.len() > MAX_RHOS {
        refuse!(
            "--plot draws at most {MAX_CELLS} cells and {MAX_RHOS} values of rho; plot a part of the grid"
        );
    }
    Ok(())
}

/// The figure of a job, from its fit at each step.
pub(crate) fn svg(job: &Job, fits: &[Fit]) -> String {
    match job.cell_count() {
        1 => figure(convergence::SIZE, |canvas| convergence::draw(canvas, fits)),
        _ => {
            let maps = heat::Maps::new(job, &fits[fits.len() - 1]);
            figure(maps.size(), |canvas| maps.draw(canvas))
        }
    }
}

fn figure(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> String {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    canvas
        .fill(&WHITE)
        .and_then(|()| draw(&canvas))
        .and_then(|()| canvas.present())
        .expect("drawing to memory cannot fail");
    drop(canvas);
    svg
}

/// Black text, vertically centred on its anchor.
fn font(size: u32, anchor: HPos) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&BLACK).pos(Pos::new(anchor, VPos::Center))
}

fn superscript(n: impl ToString) -> String {
    let raised =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    n.to_string().chars().filter_map(raised).collect()
}

/// An integer in full if that is short, else as 5×10⁵ or 1.235×10⁴⁵.
fn compact(n: &num_bigint::BigUint) -> String {
    let (digits, text) = (n.to_string(), Magnitude::of_integer(n).to_text(4));
    let is_round = digits.trim_end_matches('0').len() <= 2;
    match text.split_once("e+") {
        Some((mantissa, exponent)) if is_round || digits.len() > 6 => {
            let power = format!("10{}", superscript(exponent.trim_start_matches('0')));
            match mantissa.trim_end_matches('0').trim_end_matches('.') {
                "1" => power,
                mantissa => format!("{mantissa}×{power}"),
            }
        }
        _ => digits,
    }
}

/// Whether the ends of the range are too close for four digits to tell apart.
fn is_narrow(range: &Range) -> bool {
    range.width() * 100u8 < *range.start()
}

fn range_text(range: &Range) -> String {
    match is_narrow(range) {
        true => format!(
            "a ≤ r ≤ a + {}, a ≈ {}",
            compact(&(range.end() - range.start())),
            compact(range.start())
        ),
        false => format!("{} ≤ r ≤ {}", compact(range.start()), compact(range.end())),
    }
}

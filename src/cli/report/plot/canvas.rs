//! What the figures share: the canvas, the font, and numbers as they are written in labels.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use cpinch::{Magnitude, Predictor, Range};

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) fn figure(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> String {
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
pub(super) fn font(size: u32, anchor: HPos) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&BLACK).pos(Pos::new(anchor, VPos::Center))
}

fn superscript(n: impl ToString) -> String {
    let raised =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    n.to_string().chars().filter_map(raised).collect()
}

/// An integer in full if that is short, else as 5×10⁵ or 1.235×10⁴⁵.
pub(super) fn compact(n: &num_bigint::BigUint) -> String {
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
pub(super) fn is_narrow(range: &Range) -> bool {
    range.width() * 100u8 < *range.start()
}

pub(super) fn range_text(range: &Range) -> String {
    match is_narrow(range) {
        true => format!(
            "a ≤ r ≤ a + {}, a ≈ {}",
            compact(&(range.end() - range.start())),
            compact(range.start())
        ),
        false => format!("{} ≤ r ≤ {}", compact(range.start()), compact(range.end())),
    }
}

/// The variance of a count as a label writes it after √: "E" if it equals the mean E, and "(2B)" if
/// it is twice the mean B.
pub(super) fn variance_name(predictor: Predictor) -> String {
    match predictor.dispersion() {
        _ if predictor == Predictor::A => "variance".into(),
        1.0 => predictor.name().into(),
        factor => format!("({factor}{})", predictor.name()),
    }
}

pub(super) fn bounds_text(job: &cpinch::Job, rho: cpinch::Rho) -> String {
    let of_rho = (rho != cpinch::Rho::UNBOUNDED).then(|| format!("ρ = {rho}"));
    let of_cofactor = job.max_cofactor().map(|most| format!("cofactor ≤ {most}"));
    Vec::from_iter(of_rho.into_iter().chain(of_cofactor)).join(", ")
}

//! Plots one cell's count over each prediction, against r on a log axis, with a ±2σ band. For (k,
//! D) = (12, 3) a further curve shows the count without the Barreto-Naehrig family, over
//! `Predictor::C`.

use cpinch::{BigUint, Cell, Job, Magnitude, Predictor, Range, Stage};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, bounds_text, compact, font, is_narrow, range_text};
use crate::cli::report::fit::predictors;

pub(super) const SIZE: (u32, u32) = (760, 480);
/// The colours of the curves: Okabe and Ito's vermilion, blue, green and reddish purple.
const COLOURS: [RGBColor; 4] =
    [RGBColor(213, 94, 0), RGBColor(0, 114, 178), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
/// The index of the curve without the Barreto-Naehrig family. Curves 0 to 2 are the predictors'.
const WITHOUT_FAMILY: usize = 3;
const BAND: RGBColor = RGBColor(224, 224, 224);
/// The plot starts where the prediction reaches this, or a quarter of its final value if that is
/// less. Earlier ratios are so noisy that the rest would look flat.
const LEAST_MEAN: f64 = 30.0;

struct Sample<'a> {
    r: &'a BigUint,
    /// Each curve's count over its prediction, or `None` where that does not apply or is 0.
    ratios: [Option<f64>; 4],
    /// The half-width of the band: 2σ over the prediction.
    spread: f64,
}

/// The prediction that gives the ±2σ band: E, or else the job's only one.
fn yardstick(job: &Job) -> Predictor {
    if let [only] = predictors(job)[..] { only } else { Predictor::E }
}

fn samples<'a>(job: &Job, fits: &'a [Stage]) -> Vec<Sample<'a>> {
    let yardstick = yardstick(job);
    let mean = |fit: &Stage| fit.cells[0].prediction(yardstick).map_or(0.0, Magnitude::to_f64);
    let least = LEAST_MEAN.min(mean(&fits[fits.len() - 1]) / 4.0);
    let sample = |fit: &'a Stage| {
        let mut ratios =
            [None, None, None, fit.cells[0].ratio_without_family().map(Magnitude::to_f64)];
        for predictor in predictors(job) {
            ratios[curve_of(predictor)] = fit.cells[0].ratio(predictor).map(Magnitude::to_f64);
        }
        let variance = fit.cells[0].variance(yardstick).map_or(0.0, Magnitude::to_f64);
        let spread = 2.0 * variance.sqrt() / mean(fit);
        let is_drawable = ratios.iter().flatten().chain([&spread]).all(|x| *x < 1e100);
        (mean(fit) >= least && is_drawable).then_some(Sample { r: fit.range.end(), ratios, spread })
    };
    fits.iter().filter_map(sample).collect()
}

/// The index of a predictor's colour and marker. B is always plotted alone, so it shares E's.
fn curve_of(predictor: Predictor) -> usize {
    match predictor {
        Predictor::I => 0,
        Predictor::C => 2,
        _ => 1,
    }
}

/// Returns the ticks of the r axis: round values of r in the range, with their labels. With an
/// `origin`, which a narrow range needs, the labels are distances from it.
fn ticks(range: &Range, origin: Option<&BigUint>) -> Vec<(BigUint, String)> {
    let base = origin.cloned().unwrap_or_default();
    let (low, high) = (range.start() - &base, range.end() - &base);
    let decades = |multiples: &'static [u8]| {
        let powers = (0..=high.to_string().len() as u32).map(|n| BigUint::from(10u8).pow(n));
        powers.flat_map(move |power| multiples.iter().map(move |&m| &power * m))
    };
    let within =
        |multiples| decades(multiples).filter(|r| low <= *r && *r <= high).collect::<Vec<_>>();
    let values =
        match [within(&[1]), within(&[1, 2, 5])].into_iter().find(|values| values.len() >= 4) {
            Some(values) if origin.is_none() => {
                values.iter().step_by(values.len().div_ceil(10)).cloned().collect()
            }
            _ => {
                let step = decades(&[1, 2, 5])
                    .find(|step| step * 6u8 >= &high - &low)
                    .expect("a power passes the range");
                (0..8u8)
                    .map(|i| (&low / &step + i) * &step)
                    .filter(|r| low <= *r && *r <= high)
                    .collect::<Vec<_>>()
            }
        };
    values.into_iter().map(|value| (&value + &base, compact(&value))).collect()
}

pub(super) fn draw(canvas: &Canvas, job: &Job, fits: &[Stage]) -> Drawn {
    let (last, samples) = (&fits[fits.len() - 1], samples(job, fits));
    let Cell { k, d, rho } = last.cells[0].cell;
    let (middle, bottom) = (SIZE.0 as i32 / 2, SIZE.1 as i32);
    let title = format!("k = {k}, D = {d}, {}, {}", bounds_text(job, rho), range_text(&last.range));
    canvas.draw_text(
        &title,
        &font(if title.len() > 80 { 15 } else { 20 }, HPos::Center),
        (middle, 22),
    )?;
    let Some(first) = samples.first() else {
        return canvas.draw_text(
            "No triples are predicted in this range.",
            &font(18, HPos::Center),
            (middle, bottom / 2),
        );
    };

    let start =
        if samples.len() > 1 { first.r } else { last.range.start() }.max(&5u8.into()).clone();
    let shown =
        Range::new(start.clone(), last.range.end().clone()).expect("a prediction needs r ≥ 5");
    let position = |r: &BigUint| {
        let up_to_r = Range::new(start.clone(), r.clone());
        up_to_r.map_or(0.0, |up_to_r| (up_to_r.log_length() / shown.log_length()).to_f64().min(1.0))
    };
    let extremes = || {
        samples.iter().flat_map(|s| {
            s.ratios.into_iter().flatten().chain([1.0 - s.spread.min(1.0), 1.0 + s.spread.min(2.0)])
        })
    };
    let (low, high) = (extremes().fold(1.0, f64::min), extremes().fold(1.0, f64::max));
    let (low, high) = ((low - (high - low) / 25.0).max(0.0), high + (high - low) / 25.0);

    let mut chart = ChartBuilder::on(canvas)
        .margin_top(76)
        .margin_right(44)
        .margin_bottom(64)
        .margin_left(14)
        .y_label_area_size(74)
        .build_cartesian_2d(0.0..1.0, low..high)?;
    let edge = |sign: f64| {
        samples.iter().map(move |s| (position(s.r), (1.0 + sign * s.spread).clamp(low, high)))
    };
    chart
        .draw_series([Polygon::new(edge(1.0).chain(edge(-1.0).rev()).collect::<Vec<_>>(), BAND)])?;
    let label = |y: &f64| match high {
        ..1000.0 => format!("{y:.*}", (1.6 - (high - low).log10()).max(0.0) as usize),
        _ => format!("{y:.1e}"),
    };
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().y_labels(8).y_label_formatter(&label).label_style(("sans-serif", 16));
    mesh.y_desc("observed / predicted").axis_desc_style(("sans-serif", 18)).draw()?;
    chart.draw_series([Rectangle::new([(0.0, low), (1.0, high)], BLACK)])?;
    chart.draw_series(LineSeries::new([(0.0, 1.0), (1.0, 1.0)], BLACK.mix(0.6)))?;

    let origin = is_narrow(&last.range).then(|| last.range.start());
    for (r, label) in ticks(&shown, origin) {
        let (x, y) = chart.backend_coord(&(position(&r), low));
        canvas.draw(&PathElement::new([(x, y), (x, y + 5)], BLACK))?;
        canvas.draw_text(&label, &font(16, HPos::Center), (x, y + 19))?;
    }
    let axis = if origin.is_some() { "r − a" } else { "r (log scale)" };
    canvas.draw_text(axis, &font(18, HPos::Center), (middle + 24, bottom - 18))?;

    // The markers differ in shape too, for greyscale.
    let curve = |number: usize, points: Vec<(i32, i32)>| {
        let colour = COLOURS[number];
        canvas.draw(&PathElement::new(points.clone(), colour.stroke_width(2)))?;
        points.iter().step_by(points.len().div_ceil(80).max(1)).try_for_each(|&(x, y)| match number
        {
            0 => canvas.draw(&TriangleMarker::new((x, y), 5, colour.filled())),
            1 => canvas.draw(&Circle::new((x, y), 4, colour.filled())),
            2 => canvas.draw(&Cross::new((x, y), 3, colour.stroke_width(2))),
            _ => canvas.draw(&Rectangle::new([(x - 3, y - 3), (x + 3, y + 3)], colour.filled())),
        })
    };
    let mut labels = Vec::from_iter(
        predictors(job)
            .iter()
            .map(|&predictor| (curve_of(predictor), format!("N1/{}", predictor.name()))),
    );
    let has_family = last.cells[0].family.get().is_some();
    labels.extend(has_family.then(|| (WITHOUT_FAMILY, "(N1 − family)/C".into())));
    // The x of each legend entry: the curves', and the band's.
    let (places, band) =
        if has_family { (&[40, 150, 260, 370][..], 560) } else { (&[140, 260, 380][..], 500) };
    for ((number, label), &x) in labels.into_iter().zip(places) {
        let point = |sample: &Sample| {
            Some(chart.backend_coord(&(position(sample.r), sample.ratios[number]?)))
        };
        curve(number, samples.iter().filter_map(point).collect())?;
        curve(number, vec![(x, 56), (x + 32, 56)])?;
        canvas.draw_text(&label, &font(16, HPos::Left), (x + 44, 56))?;
    }
    let sigma = match yardstick(job) {
        predictor if last.cells[0].variance(predictor).is_none() => return Ok(()),
        Predictor::B => "√(2/B)".into(),
        Predictor::A => "√variance/A".into(),
        predictor => format!("1/√{}", predictor.name()),
    };
    canvas.draw(&Rectangle::new([(band, 48), (band + 32, 64)], BAND.filled()))?;
    canvas.draw_text(&format!("1 ± 2σ, σ = {sigma}"), &font(16, HPos::Left), (band + 44, 56))
}

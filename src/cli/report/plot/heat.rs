//! Heat maps of the counts' z-scores over k and D: one for each predictor, in a row for each ρ, all
//! on one colour scale.

use cpinch::{CellFit, Job, Predictor, Stage};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, bounds_text, font, range_text, variance_name};
use crate::cli::report::fit::predictors;

/// The colour scale, from Cynthia Brewer's RdBu scheme: blue for fewer triples than predicted,
/// white for as many, and red for more.
const SCALE: [(u8, u8, u8); 5] =
    [(33, 102, 172), (146, 197, 222), (247, 247, 247), (244, 165, 130), (178, 24, 43)];
const NO_SCORE: RGBColor = RGBColor(110, 110, 110);
/// A cap on the colour scale, so that one outlier cannot make all other cells look white.
const LARGEST_SCORE: f64 = 6.0;

// Sizes in pixels.
const LABEL_FONT: u32 = 14;
const DIGIT: i32 = 8;
const LINE: i32 = 14;
const TITLE: i32 = 44;
const PANEL_TITLE: i32 = 30;
const LEGEND: i32 = 84;
const LEAST_WIDTH: i32 = 620;

fn is_calibrated(cell: &CellFit, predictor: Predictor) -> bool {
    cell.calibrated_score(predictor) != cell.score(predictor)
}

pub(super) struct Maps<'a> {
    job: &'a Job,
    fit: &'a Stage,
    predictors: Vec<Predictor>,
    /// The z-score at the end of the colour scale.
    limit: f64,
    cell: (i32, i32),
    /// Pixels for the axis labels, left of a map and below it.
    margins: (i32, i32),
    /// Whether the labels of D are rotated by 90°, because they are wider than a cell.
    is_turned: bool,
}

impl<'a> Maps<'a> {
    pub fn new(job: &'a Job, fit: &'a Stage) -> Self {
        let mut predictors = predictors(job);
        // For ρ < 2, B predicts 0 except at very small r, and so gives no z-score. An empty map is
        // left out.
        if predictors.len() > 1 && fit.cells.iter().all(|cell| cell.score(Predictor::B).is_none()) {
            predictors.retain(|&predictor| predictor != Predictor::B);
        }
        // Only the scores that need no calibration set the scale.
        let scores = fit.cells.iter().flat_map(|cell| {
            let plain = predictors.iter().filter(|&&predictor| !is_calibrated(cell, predictor));
            plain.filter_map(|&predictor| cell.score(predictor))
        });
        let limit = scores.map(|z| z.abs.to_f64().ceil()).fold(3.0, f64::max).min(LARGEST_SCORE);
        let side = |count: usize| (720 / count as i32).clamp(1, 26).max(150 / count as i32).min(60);
        let cell = (
            side(job.discriminants().len()),
            side(job.degrees().len()).min(if job.degrees().len() > 8 { 20 } else { 40 }),
        );
        let k_label = DIGIT * job.degrees()[job.degrees().len() - 1].to_string().len() as i32;
        let d_label =
            DIGIT * job.discriminants()[job.discriminants().len() - 1].to_string().len() as i32;
        let is_turned = d_label > cell.0;
        Self {
            job,
            fit,
            predictors,
            limit,
            cell,
            margins: (k_label + 44, 44 + if is_turned { d_label } else { LINE }),
            is_turned,
        }
    }

    fn map_size(&self) -> (i32, i32) {
        (
            self.cell.0 * self.job.discriminants().len() as i32,
            self.cell.1 * self.job.degrees().len() as i32,
        )
    }

    fn panel_size(&self) -> (i32, i32) {
        let (width, height) = self.map_size();
        (
            (self.margins.0 + width + 20).max(LEAST_WIDTH / self.predictors.len().min(2) as i32),
            PANEL_TITLE + height + self.margins.1,
        )
    }

    pub fn size(&self) -> (u32, u32) {
        let (width, height) = self.panel_size();
        (
            self.predictors.len() as u32 * width as u32,
            (TITLE + height * self.job.rhos().len() as i32 + LEGEND) as u32,
        )
    }

    pub fn draw(&self, canvas: &Canvas) -> Drawn {
        let ((width, height), (map_width, _)) = (self.panel_size(), self.map_size());
        let middle = self.size().0 as i32 / 2;
        let title = format!("N1 against its predictions, {}", range_text(&self.fit.range));
        canvas.draw_text(&title, &font(19, HPos::Center), (middle, TITLE / 2))?;
        let left = (width - map_width + self.margins.0 - 20) / 2;
        for rho in 0..self.job.rhos().len() {
            for (column, &predictor) in (0..).zip(&self.predictors) {
                let corner = (column * width + left, TITLE + rho as i32 * height + PANEL_TITLE);
                self.draw_map(canvas, corner, rho, predictor)?;
            }
        }
        self.draw_legend(canvas, (middle, self.size().1 as i32 - LEGEND + 8))
    }

    fn draw_map(
        &self,
        canvas: &Canvas,
        (left, top): (i32, i32),
        rho: usize,
        predictor: Predictor,
    ) -> Drawn {
        let (job, (width, height), name) = (self.job, self.map_size(), predictor.name());
        let corner = |column: usize, row: usize| {
            (left + column as i32 * self.cell.0, top + row as i32 * self.cell.1)
        };
        for (row, column) in (0..job.degrees().len())
            .flat_map(|row| (0..job.discriminants().len()).map(move |column| (row, column)))
        {
            let score =
                self.fit.cells[job.cell_index(row, column, rho)].calibrated_score(predictor);
            let colour = score.map_or(NO_SCORE, |z| self.colour(z.to_f64()));
            canvas.draw(&Rectangle::new(
                [corner(column, row), corner(column + 1, row + 1)],
                colour.filled(),
            ))?;
        }
        canvas.draw(&Rectangle::new([(left, top), (left + width, top + height)], BLACK))?;

        let every = |side: i32| (LINE + side - 1) as usize / side as usize;
        for (row, k) in job.degrees().iter().enumerate().step_by(every(self.cell.1)) {
            canvas.draw_text(
                &k.to_string(),
                &font(LABEL_FONT, HPos::Right),
                (left - 6, corner(0, row).1 + self.cell.1 / 2),
            )?;
        }
        let (style, drop) = match self.is_turned {
            true => (font(LABEL_FONT, HPos::Right).transform(FontTransform::Rotate270), 6),
            false => (font(LABEL_FONT, HPos::Center), 13),
        };
        for (column, d) in job.discriminants().iter().enumerate().step_by(every(self.cell.0)) {
            canvas.draw_text(
                &d.to_string(),
                &style,
                (corner(column, 0).0 + self.cell.0 / 2, top + height + drop),
            )?;
        }
        let (centred, middle) = (font(17, HPos::Center), left + width / 2);
        canvas.draw_text("k", &centred, (left - self.margins.0 + 22, top + height / 2))?;
        canvas.draw_text("D", &centred, (middle, top + height + self.margins.1 - 26))?;
        canvas.draw_text(
            &format!(
                "(N1 − {name})/√{}, {}",
                variance_name(predictor),
                bounds_text(job, job.rhos()[rho])
            ),
            &centred,
            (middle, top - PANEL_TITLE / 2),
        )
    }

    fn draw_legend(&self, canvas: &Canvas, (middle, top): (i32, i32)) -> Drawn {
        const HALF: i32 = 150;
        for x in (-HALF..HALF).step_by(3) {
            let colour = self.colour(self.limit * (f64::from(x) + 1.5) / f64::from(HALF));
            canvas.draw(&Rectangle::new(
                [(middle + x, top), (middle + (x + 4).min(HALF), top + 16)],
                colour.filled(),
            ))?;
        }
        canvas.draw(&Rectangle::new([(middle - HALF, top), (middle + HALF, top + 16)], BLACK))?;
        let limit = self.limit as i32;
        for z in (-limit..=limit).step_by(if limit > 5 { 2 } else { 1 }) {
            let beyond = if self.limit < LARGEST_SCORE || z.abs() < limit {
                ""
            } else if z < 0 {
                "≤"
            } else {
                "≥"
            };
            let x = middle + z * HALF / limit;
            canvas.draw(&PathElement::new([(x, top + 16), (x, top + 20)], BLACK))?;
            canvas.draw_text(
                &format!("{beyond}{z}").replace('-', "−"),
                &font(LABEL_FONT, HPos::Center),
                (x, top + 31),
            )?;
        }
        let is_sparse =
            |cell| self.predictors.iter().any(|&predictor| is_calibrated(cell, predictor));
        canvas.draw_text(
            match self.fit.cells.iter().any(is_sparse) {
                true => "score z; from the exact tail where the prediction is under 5",
                false => "score z, in standard deviations",
            },
            &font(16, HPos::Center),
            (middle, top + 54),
        )?;
        if self
            .fit
            .cells
            .iter()
            .any(|cell| self.predictors.iter().any(|&predictor| cell.score(predictor).is_none()))
        {
            canvas.draw(&Rectangle::new(
                [(middle + HALF + 28, top), (middle + HALF + 44, top + 16)],
                NO_SCORE.filled(),
            ))?;
            canvas.draw_text(
                "no prediction",
                &font(LABEL_FONT, HPos::Left),
                (middle + HALF + 50, top + 8),
            )?;
        }
        Ok(())
    }

    fn colour(&self, z: f64) -> RGBColor {
        let position = 2.0 + 2.0 * (z / self.limit).clamp(-1.0, 1.0);
        let below = (position as usize).min(SCALE.len() - 2);
        let mix = |a: u8, b: u8| {
            (f64::from(a) + (f64::from(b) - f64::from(a)) * (position - below as f64)).round() as u8
        };
        let (a, b) = (SCALE[below], SCALE[below + 1]);
        RGBColor(mix(a.0, b.0), mix(a.1, b.1), mix(a.2, b.2))
    }
}

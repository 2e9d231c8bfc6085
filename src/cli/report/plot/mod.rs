//! `fit --plot`: figures in SVG, in colours that stay distinct under colour blindness.

mod canvas;
mod convergence;
mod heat;

use cpinch::{Job, Stage};

use crate::cli::failure::{Result, refuse};
use canvas::figure;

/// With more cells, each would get less than a pixel.
const MAX_CELLS: usize = 20_000;
/// Each ρ adds a row of heat maps, so more would make the figure too tall.
const MAX_RHOS: usize = 16;

/// Refuses a job that has no useful figure, before any time is spent on counting.
pub(crate) fn check(job: &Job) -> Result<()> {
    if super::fit::predictors(job).is_empty() {
        refuse!(
            "--plot needs a cell with a prediction; use k >= 3, rho > 1 and no --max-d, and for a composite r a pair that is not excluded"
        );
    }
    if job.cell_count() > MAX_CELLS || job.rhos().len() > MAX_RHOS {
        refuse!(
            "--plot draws at most {MAX_CELLS} cells and {MAX_RHOS} values of rho; plot a part of the grid"
        );
    }
    Ok(())
}

/// A convergence plot for one cell, or heat maps for several.
pub(crate) fn svg(job: &Job, fits: &[Stage]) -> String {
    match job.cell_count() {
        1 => figure(convergence::SIZE, |canvas| convergence::draw(canvas, job, fits)),
        _ => {
            let maps = heat::Maps::new(job, &fits[fits.len() - 1]);
            figure(maps.size(), |canvas| maps.draw(canvas))
        }
    }
}

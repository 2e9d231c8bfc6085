//! Counting and listing the triples of a [`Job`], and setting their number against the predictions.

mod search;

use std::ops::ControlFlow;

pub use crate::arith::real::Magnitude;
pub use crate::census::{
    CellFit, Census, Counts, FamilyCount, FitOptions, Predictor, Purpose, Stage, Stat, Summary,
};
use crate::error::Error;
pub use crate::family::members::Member;
pub use crate::heuristic::estimate::{BatemanHorn, Estimate, Prediction, estimate};
pub use crate::heuristic::prediction::Caveat;
use crate::heuristic::prediction::{self, FieldInvariants};
pub use crate::heuristic::score::Score;
use crate::params::Range;
use crate::runner::Runner;
pub use crate::search::{Cell, Job, Shard, Triple};
pub use search::{ListOptions, Search};

/// Returns the exact numbers of triples for each cell (k, D, ρ) of a job, in the order of
/// [`Job::cells`]. One pass over the range of r serves all the cells.
///
/// # Errors
///
/// The range ends above 2^2048, the job would take one core over a century, or the environment
/// variable `CPINCH_KERNEL` names no arithmetic kernel that this CPU supports.
///
/// ```
/// let rhos = ["1.1".parse()?, "1.2".parse()?];
/// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], rhos, "1e4..1e8".parse()?)?;
/// let n1: Vec<u64> = cpinch::count(&job)?.iter().map(|(_, counts)| counts.n1).collect();
/// assert_eq!(n1, [8, 15]);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn count(job: &Job) -> Result<Vec<(Cell, Counts)>, Error> {
    Runner::new()?.count(job)
}

/// The exact numbers of triples for one cell (k, D, ρ), together with the predictions of the
/// number of all its triples. A prediction is `None` where its formula does not apply, and is 0 or
/// infinite if it is beyond the range of an `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The k, D and ρ.
    pub cell: Cell,
    /// The exact counts.
    pub counts: Counts,
    /// The number of triples predicted by the integral I in Sha's paper. It is `None` for a
    /// composite r.
    pub i: Option<f64>,
    /// The number of triples predicted by adding up the expected number for each actual r in the
    /// range. The output calls this prediction E.
    pub e: Option<f64>,
    /// The number of triples predicted by a sum over each prime r in the range and each possible
    /// cofactor (q + 1 − t)/r. The output calls this prediction C. It is `None` for a composite r.
    pub c: Option<f64>,
    /// For k = 12 and D = 3, the number of triples whose t and q are those of a Barreto-Naehrig
    /// curve. No prediction includes them. It is `None` where those triples would take long to
    /// find.
    pub family: Option<u64>,
    /// The predicted number of triples for a prime r and (k, D) = (3, 3), (4, 1) or (6, 3), the
    /// pairs for which the paper has no prediction. The output calls this prediction B.
    pub b: Option<f64>,
    /// The prediction A, over every D.
    pub a: Option<f64>,
}

/// Counts the triples as [`count`] does, and returns the count for each cell (k, D, ρ) together
/// with the numbers that the heuristic formulas predict. [`Census::fit`] also gives z-scores.
///
/// # Errors
///
/// As for [`count`].
///
/// ```
/// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.5".parse()?], "1e4..1e8".parse()?)?;
/// let fit = cpinch::fit(&job)?[0];
/// assert_eq!(fit.counts.n1, 355);
/// assert_eq!([fit.i, fit.e, fit.c].map(|n| n.unwrap().round()), [304.0, 318.0, 317.0]);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn fit(job: &Job) -> Result<Vec<Fit>, Error> {
    Runner::new()?.fit(job)
}

impl Runner<'_> {
    /// Does what [`count`] does, on this runner. See that function for the errors and an example.
    pub fn count(&self, job: &Job) -> Result<Vec<(Cell, Counts)>, Error> {
        let mut census = Census::new(job.clone(), Purpose::Count, Shard::WHOLE)?;
        census.run(self)?;
        Ok(job.cells().zip(census.counts()?).collect())
    }

    /// Does what [`fit`] does, on this runner. See that function for the errors and an example.
    pub fn fit(&self, job: &Job) -> Result<Vec<Fit>, Error> {
        let mut census =
            Census::new(job.clone(), Purpose::Fit { summary: false, steps: None }, Shard::WHOLE)?;
        census.run(self)?;
        let stages = census.fit(self, FitOptions { every_step: false, ..FitOptions::default() })?;
        let fit = |fit: &CellFit| {
            let [i, e, c, b, a] =
                [Predictor::I, Predictor::E, Predictor::C, Predictor::B, Predictor::A]
                    .map(|predictor| fit.prediction(predictor).map(Magnitude::to_f64));
            Fit { cell: fit.cell, counts: fit.counts, i, e, c, b, a, family: fit.family.get() }
        };
        Ok(stages[0].cells.iter().map(fit).collect())
    }
}

/// Calls `visit` on each triple of a job with q ≤ r^ρ for the job's largest ρ, ordered by r, k, D,
/// t and u, in bounded memory. It stops after `limit` triples, or when `visit` returns `Break`.
/// [`Search::list`] has more options.
///
/// # Errors
///
/// As for [`count`], except that the time limit of a century applies only to the work of finding
/// the first `limit` triples.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.1".parse()?], "50..1e18".parse()?)?;
/// let mut found = Vec::new();
/// cpinch::for_each_triple(&job, Some(1), |triple| {
///     found.push(format!("{} {} {}", triple.r, triple.t, triple.q));
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(found, ["97 7 103"]);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn for_each_triple(
    job: &Job,
    limit: Option<u64>,
    mut visit: impl FnMut(&Triple) -> ControlFlow<()>,
) -> Result<(), Error> {
    let search = Search::list(job.clone(), ListOptions { limit, ..ListOptions::default() })?;
    search.for_each(&Runner::new()?, |parameters| visit(&parameters.triple))
}

/// The paper's prediction I of the number of triples, or `None` where it does not apply.
/// Past the range of a double it is 0 or infinite.
///
/// ```
/// let cell = cpinch::Cell { k: "12".parse()?, d: "3".parse()?, rho: "1.8".parse()? };
/// let i = cpinch::predict(cell, &"5..5e5".parse()?).unwrap();
/// assert!((i - 1132.139276).abs() < 1e-6);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn predict(cell: Cell, range: &Range) -> Option<f64> {
    cell.is_predicted().then(|| {
        let field = FieldInvariants::of(cell.d);
        (prediction::paper_integral(cell.rho, range) * field.factor(cell.k)).to_f64()
    })
}

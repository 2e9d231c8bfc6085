//! The library's functions that count, list and predict.

use std::ops::ControlFlow;

use crate::arith::real::Magnitude;
use crate::census::fit::{CellFit, Extras, Predictor, StageFit};
use crate::census::{Census, Counts, Detail};
use crate::error::Error;
use crate::heuristic::prediction::{self, FieldInvariants};
use crate::params::Range;
use crate::search::blocks::Shard;
use crate::search::listing::{Listener, Listing};
use crate::search::{Cell, Job, Triple, cost, machine::Machine};

/// The exact counts of each cell of a job, in the order of [`Job::cells`], from one sweep.
///
/// # Errors
///
/// The range passes 2^2048, the job would take over a century of one core, or `CPINCH_KERNEL`
/// names no kernel of this CPU.
///
/// ```
/// let rhos = ["1.1".parse()?, "1.2".parse()?];
/// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], rhos, "1e4..1e8".parse()?)?;
/// let n1: Vec<u64> = cpinch::count(&job)?.iter().map(|(_, counts)| counts.n1).collect();
/// assert_eq!(n1, [8, 15]);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn count(job: &Job) -> Result<Vec<(Cell, Counts)>, Error> {
    let census = take_census(job, Detail::Counts)?;
    Ok(job.cells().zip(census.outcome().counts).collect())
}

fn take_census(job: &Job, detail: Detail) -> Result<Census, Error> {
    let mut census = Census::new(job.clone(), detail, Shard::WHOLE)?;
    cost::check_feasible(census.seconds_left(0))?;
    census.run::<Error>(Machine::detect()?, |_| Ok(()))?;
    Ok(census)
}

/// The counts of one cell beside the three predictions of N1. A prediction is `None` where it does
/// not apply, and is 0 or infinite past the range of a double.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The k, D and ρ.
    pub cell: Cell,
    /// The exact counts.
    pub counts: Counts,
    /// The paper's integral I. A composite r has none.
    pub i: Option<f64>,
    /// E, a sum over the r of the range.
    pub e: Option<f64>,
    /// C, a sum over those r and their cofactors. A composite r has none.
    pub c: Option<f64>,
    /// For k = 12 and D = 3, the triples whose t and q are those of a Barreto-Naehrig curve, which no
    /// prediction counts. It is `None` where they would take long to find.
    pub family: Option<u64>,
}

/// As [`count`], with the predictions I, E and C of each cell.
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
    let census = take_census(job, Detail::PrimeSums { steps: None })?;
    let fields = Vec::from_iter(job.discriminants.iter().copied().map(FieldInvariants::of));
    let stage = StageFit::all(
        job,
        &[census.outcome()],
        &fields,
        Extras { c: true, family: true },
        Machine::detect()?.kernel,
    )
    .remove(0);
    let fit = |cell: &CellFit| {
        let [i, e, c] =
            Predictor::ALL.map(|predictor| cell.prediction(predictor).map(Magnitude::to_f64));
        Fit { cell: cell.place.cell, counts: cell.counts, i, e, c, family: cell.family.get() }
    };
    Ok(stage.cells.iter().map(fit).collect())
}

/// Visits the triples of a job under its largest ρ, ordered by r, k, D, t and u, in bounded
/// memory. It stops after `limit` of them, or when `visit` breaks.
///
/// # Errors
///
/// As for [`count`], where only the work up to `limit` is reckoned.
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
    visit: impl FnMut(&Triple) -> ControlFlow<()>,
) -> Result<(), Error> {
    struct Visitor<F>(F);

    impl<F: FnMut(&Triple) -> ControlFlow<()>> Listener<Triple> for Visitor<F> {
        type Error = Error;

        fn row(&mut self, row: &[Triple]) -> Result<ControlFlow<()>, Error> {
            Ok(row.iter().try_for_each(&mut self.0))
        }
    }

    let listing = Listing::ascending(job.clone(), Shard::WHOLE, limit, false)?;
    listing.run(Machine::detect()?, &|triple, row| row.push(triple), &mut Visitor(visit)).map(drop)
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
    prediction::applies(cell).then(|| {
        let field = FieldInvariants::of(cell.d);
        (prediction::paper_integral(cell.rho, range) * field.factor(cell.k)).to_f64()
    })
}

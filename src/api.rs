//! The library's functions.

use std::ops::ControlFlow;

use crate::arith::quadratic::forms::class_number;
use crate::census::{Census, Counts, Purpose};
use crate::error::Error;
use crate::heuristic::prediction::{self, Field};
use crate::listing::Listing;
use crate::params::Range;
use crate::search::{Cell, Job, Triple, blocks::Shard, cost, pipeline::Machine, stream::Item};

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
    let mut census = Census::new(job.clone(), Purpose::Count, Shard::WHOLE)?;
    cost::check_feasible(census.seconds_left(0))?;
    census.run::<Error>(Machine::detect()?, |_| Ok(()))?;
    Ok(job.cells().zip(census.outcome().counts).collect())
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
    mut visit: impl FnMut(&Triple) -> ControlFlow<()>,
) -> Result<(), Error> {
    let listing = Listing::ascending(job.clone(), Shard::WHOLE, limit, false)?;
    let on = |item: Item<Triple>| match item {
        Item::Row(triples) => Ok(triples.iter().try_for_each(&mut visit)),
        Item::Progress(_) => Ok(ControlFlow::Continue(())),
    };
    listing.run(Machine::detect()?, |triple, row| row.push(triple), on).map(drop)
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
        let field = Field { d: cell.d, h: class_number(cell.d) };
        (prediction::paper_integral(cell.rho, range) * field.factor(cell.k)).to_f64()
    })
}

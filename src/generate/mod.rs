//! Curves for a given r, or for random r of a given size: a typed request in, typed parameters out.

mod admission;
mod factors;
mod families;
mod forecast;
pub(crate) mod goal;
mod parameters;
pub(crate) mod request;
mod route;
pub(crate) mod search;
mod shuffle;
mod sizes;

pub use parameters::Parameters;
pub use request::{Request, Subgroup};

use crate::error::Error;
use crate::search::machine::Machine;
use {route::Gatherer, search::Search};

/// What [`generate()`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// At least one, and as many as the limit unless the search ran out.
    pub parameters: Vec<Parameters>,
    /// The seed that gives them again. There is none if nothing was drawn, or the draws are secret.
    pub seed: Option<u64>,
    /// What was chosen for the caller, and any warnings.
    pub remarks: Vec<String>,
}

/// Finds triples and builds their curves.
///
/// # Errors
///
/// The request contradicts itself or is past a limit, the search is predicted to find nothing or to
/// take over a day, or it ends with nothing. [`Error::kind`] tells which.
///
/// ```
/// use cpinch::{Request, Subgroup};
///
/// let mut request = Request::new("8".parse()?, Subgroup::ForSecurity);
/// request.security = Some(128);
/// request.seed = Some(1);
/// let found = cpinch::generate(&request)?.parameters.remove(0);
/// assert_eq!((found.triple.r.bits(), found.triple.q.bits()), (256, 512));
/// assert!(found.curve.is_some() && found.point.is_some());
/// assert!(cpinch::verify(&(&found).into()).is_valid());
///
/// request.rho = "1.5".parse()?;
/// request.security = None;
/// request.subgroup = Subgroup::Bits(256);
/// assert_eq!(cpinch::generate(&request).unwrap_err().kind(), cpinch::ErrorKind::Infeasible);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn generate(request: &Request) -> Result<Generated, Error> {
    let search = Search::new(request, Machine::detect()?)?;
    let mut gatherer = Gatherer::default();
    search.run(&|parameters, row| row.push(parameters), &mut gatherer)?;
    Ok(Generated { parameters: gatherer.rows, seed: search.seed, remarks: gatherer.remarks })
}

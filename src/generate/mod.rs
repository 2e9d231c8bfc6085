//! Finding curves for a given r, or for random r of a given bit length.

mod admission;
mod advice;
mod factors;
mod families;
mod forecast;
mod generation;
mod goal;
mod parameters;
mod plan;
mod request;
mod route;
mod short_loop;
mod shuffle;
mod sizes;
mod subgroup;

use std::ops::ControlFlow;

pub(crate) use generation::Generation;
pub use parameters::Parameters;
pub use request::Request;
pub use subgroup::Subgroup;

use crate::error::Error;
use crate::runner::Runner;
use crate::secret::hidden_if;

/// The result of [`generate()`], which has an example.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The curves: at least one, and as many as `Request::limit` unless no more exist.
    pub parameters: Vec<Parameters>,
    /// The seed that reproduces these curves, unless nothing was drawn or the draws are secret.
    pub seed: Option<u64>,
    /// Remarks on what was chosen for the caller, such as the bit lengths, and any warnings.
    pub remarks: Vec<String>,
}

/// Hides the seed if r is composite, since the factors of r could be recomputed from it.
impl std::fmt::Debug for Generated {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_secret = self.parameters.iter().any(|parameters| parameters.factors.is_some());
        f.debug_struct("Generated")
            .field("parameters", &self.parameters)
            .field("seed", &self.seed.as_ref().map(|seed| hidden_if(is_secret, seed)))
            .field("remarks", &self.remarks)
            .finish()
    }
}

/// Finds triples and builds their curves.
///
/// # Errors
///
/// The request contradicts itself or is past a limit, the search is predicted to find nothing or to
/// take over a day, or it ends with nothing. [`Error::kind`] tells which, and [`Error::remedy`]
/// gives changes to the request that work.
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
    Runner::new()?.generate(request)
}

impl Runner<'_> {
    /// Runs [`generate()`] on this runner. See there for the errors and an example.
    pub fn generate(&self, request: &Request) -> Result<Generated, Error> {
        let generation = Generation::new(request, self)?;
        let (mut parameters, mut remarks) = (Vec::new(), Vec::new());
        let runner = self.also_remarking_to(|remark| remarks.push(remark.to_string()));
        generation.run(&runner, &|found, row| row.push(found), &mut |row| {
            parameters.extend_from_slice(row);
            ControlFlow::Continue(())
        })?;
        drop(runner);
        Ok(Generated { parameters, seed: generation.seed, remarks })
    }
}

//! Step 3: the classes of (t, u) mod 2r that may hold a triple. In them t and u have one parity, and
//! x = t/2 ≡ (g + 1)/2 and y = u/2 ≡ (g − 1)/(2√−D) modulo r.

mod class;
mod composite_r;
mod degree_one;
mod grid;
mod half_roots;
mod passing;
mod prime_r;

pub(super) use class::{Class, Finder, Origin};

use super::context::Sweep;
use crate::arith::integer::Int;
use crate::params::{EmbeddingDegree, Range};
use crate::search::Moduli;

/// The finder for the kind of r and k that a job has.
pub(super) fn finder<'a, T: Int>(sweep: &'a Sweep, block: &Range) -> Box<dyn Finder<T> + 'a> {
    match (&sweep.job.degrees[..], sweep.job.moduli) {
        ([EmbeddingDegree::ONE], _) => Box::new(degree_one::DegreeOneFinder::new(sweep.job)),
        (_, Moduli::Composites) => Box::new(composite_r::CompositeFinder::new(sweep, block)),
        (_, Moduli::Primes) => grid::finder(sweep, block)
            .unwrap_or_else(|| prime_r::finder(sweep, block, sweep.job.largest_rho())),
    }
}

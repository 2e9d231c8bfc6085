//! Step 3: finds the residue classes of (t, u) mod 2r that may contain a triple.
//!
//! In a class, t and u have the same parity, and modulo r
//!
//! - x = t/2 ≡ (g + 1)/2, for a primitive k-th root of unity g;
//! - y = u/2 ≡ (g − 1)·w, where w = 1/(2√−D).
//!
//! There are four implementations of [`Finder`]:
//!
//! | module | used for |
//! |---|---|
//! | `prime_r` | prime r, one D at a time |
//! | `grid` | prime r below 2^50, eight D at a time, if only least lifts can be triples |
//! | `composite_r` | r = p1·p2 |
//! | `degree_one` | k = 1 |
//!
//! `tests` compares each of them with the definition above, in big integers.

mod class;
mod class_filter;
mod composite_r;
mod degree_one;
mod gauss_sum;
mod grid;
mod inverse_roots;
mod loaded_roots;
mod preparation;
mod prime_r;
#[cfg(test)]
mod tests;

pub(super) use class::{Class, Origin};
pub(super) use preparation::Preparer;

use super::{JobKind, Sweep};
use crate::arith::integer::Int;
use crate::params::Range;
use class::Finder;

/// The fastest finder for `block`.
pub(super) fn finder<'a, T: Int>(sweep: &'a Sweep, block: &Range) -> Box<dyn Finder<T> + 'a> {
    match JobKind::of(sweep.job) {
        JobKind::DegreeOne => Box::new(degree_one::DegreeOneFinder::new(sweep.job)),
        JobKind::CompositeR => Box::new(composite_r::CompositeFinder::new(sweep, block)),
        JobKind::PrimeR => grid::finder(sweep, block)
            .unwrap_or_else(|| prime_r::finder(sweep, block, sweep.job.reach(block.start()))),
    }
}

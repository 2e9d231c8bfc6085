//! The predicted numbers of triples, and z-scores of the counts against them. All of it is
//! heuristic.

mod bateman_horn;
pub(crate) mod cofactor;
mod cofactor_weights;
pub(crate) mod estimate;
pub(crate) mod every_d;
pub(crate) mod expectation;
pub(crate) mod li;
pub(crate) mod lines;
pub(crate) mod prediction;
pub(crate) mod score;

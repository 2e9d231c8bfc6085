//! The predicted numbers of triples. All of it is heuristic.

pub(crate) mod cofactor;
mod cofactor_weights;
pub(crate) mod expectation;

pub(crate) mod li;
pub(crate) mod prediction;

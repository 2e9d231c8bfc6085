//! The predicted numbers of triples, and how well they fit. All of it is heuristic.

pub(crate) mod bateman_horn;
pub(crate) mod cofactor;
mod cofactor_weights;
pub(crate) mod expectation;
pub(crate) mod family;
mod li;
pub(crate) mod prediction;
pub(crate) mod reach;
pub(crate) mod score;

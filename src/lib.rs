//! The Cocks-Pinch method.

mod arith;
mod error;
mod heuristic;
mod params;
mod search;

//! The Cocks-Pinch method.

mod arith;
mod census;
mod error;
mod files;
mod heuristic;
mod params;
mod search;

//! The Cocks-Pinch method.

mod arith;
mod census;
mod curve;
mod error;
mod files;
mod heuristic;
mod listing;
mod params;
mod search;

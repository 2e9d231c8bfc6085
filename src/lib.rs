//! The Cocks-Pinch method.

mod arith;
mod error;
mod params;
mod search;

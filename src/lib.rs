//! The Cocks-Pinch method.

mod error;
mod params;

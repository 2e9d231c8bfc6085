//! The search for triples. One enumeration of r, the *sweep*, serves every command; the commands
//! differ in what they do with the triples that it finds.

pub(crate) mod blocks;
mod bounds;
pub(crate) mod cost;
pub(crate) mod feasibility;
pub(crate) mod frozen;
mod job;
pub(crate) mod listing;
mod options;
mod reach;
pub(crate) mod secrecy;
mod shard;
mod stream;
pub(crate) mod sweep;
mod triple;
mod tuning;

pub use job::{Cell, Job};
pub(crate) use job::{Moduli, distinct};
pub use shard::Shard;
pub use triple::Triple;

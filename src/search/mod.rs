//! The search for triples. One sweep serves every command; they differ in what collects from it.

pub(crate) mod blocks;
mod classes;
pub(crate) mod cost;
mod filter;
mod job;
mod lift;
pub(crate) mod pipeline;
pub(crate) mod stream;
pub(crate) mod sweep;
mod traces;
mod triple;

pub use job::{Cell, Job};
pub use triple::Triple;

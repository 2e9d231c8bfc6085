//! The search for triples. One sweep serves every command; they differ in what collects from it.

pub(crate) mod blocks;
pub(crate) mod cost;
mod job;
pub(crate) mod pipeline;
pub(crate) mod secrecy;
pub(crate) mod stream;
pub(crate) mod sweep;
mod triple;

pub(crate) use job::Moduli;
pub use job::{Cell, Job};
pub use triple::Triple;

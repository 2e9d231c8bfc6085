//! Step 4: lifts the residue classes mod 2r to integers t and u, and queues these pairs, the
//! *lifts*, in batches so that step 5 can test many q at once.
//!
//! The module `few` finds only a requested number of lifts for each r. The module `all` finds every
//! lift in the ellipse q ≤ r^ρ, in one of two ways. Usually `sieve` first crosses out the lifts
//! whose q has a small prime factor, and `lattice` lists the rest. For a very large ellipse,
//! `ellipse` enumerates the lifts in exact arithmetic instead.

mod all;
mod ascending;
mod drawn;
mod ellipse;
mod few;
mod lattice;
mod one_r;
mod plan;
mod queue;
mod sieve;
#[cfg(test)]
mod tests;
mod two_adic;

pub(super) use all::AllLifts;
pub(super) use few::FewLifts;
pub(super) use queue::{Batch, Lifter, Residues};

//! Step 4: lifts the classes to integers t and u, and queues the lifts in batches for step 5.
//!
//! `few` finds a requested number of lifts for each r, and `all` finds every lift in the ellipse.
//! For `all`, `sieve` usually crosses out the lifts whose q has a small prime factor, and `lattice`
//! lists the rest. If the ellipse is very large, `ellipse` enumerates them in exact arithmetic.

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

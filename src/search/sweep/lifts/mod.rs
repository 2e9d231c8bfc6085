//! Step 4: lifts the classes to integers t and u, and queues the lifts in batches so that step 5
//! can test many q at once. `few` finds only a requested number for each r. `all` finds every lift in
//! the ellipse: it lists them by their indices in `lattice`, after `sieve` has struck those whose q
//! has a small factor, or else walks the exact `ellipse`.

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
pub(super) use queue::{Batch, Lifter};

//! Step 4: lifts the classes to integers t and u, and queues the lifts in batches so that step 5
//! can test many q at once. `all` finds every lift in the ellipse. `few` finds only a requested
//! number for each r.

mod all;
mod ascending;
mod drawn;
mod ellipse;
mod few;
mod one_r;
mod queue;
mod two_adic;

pub(super) use all::AllLifts;
pub(super) use few::FewLifts;
pub(super) use queue::{Batch, Lifter};

//! Step 4: the lifts of the classes to integers t and u, queued in batches so that step 5 can test
//! many q at once. `all` finds every lift within the ellipse, and `few` some that are wanted.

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

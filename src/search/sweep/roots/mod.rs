//! Step 2: the primitive k-th roots of unity g whose trace t ≡ g + 1 may be small enough.
//!
//! For ρ < 2 that is few of them, so they are picked out before any square root is taken.

mod traces;
mod walk;

pub(super) use traces::{TraceFinder, Traces};
pub(super) use walk::{Sign, Walk};

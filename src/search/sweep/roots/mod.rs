//! Step 2: finds the primitive k-th roots of unity g for which the trace of Frobenius t ≡ g + 1 may
//! be small enough to lie in the ellipse q ≤ r^ρ. These are called the *small roots*.
//!
//! For ρ < 2 few roots are small, so they are selected before any square root of −D is taken.

mod small_roots;
mod walk;

pub(super) use small_roots::{SmallRootFinder, SmallRoots};
pub(super) use walk::{Sign, Walk, WalkIndex};

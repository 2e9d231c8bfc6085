//! Step 2: finds the *small roots*, the primitive k-th roots of unity g for which a trace t ≡ g + 1
//! may lie in the ellipse.
//!
//! For ρ < 2 few roots are small, so they are selected before any square root of −D is taken.

mod small_roots;
mod walk;

pub(super) use small_roots::{SmallRootFinder, SmallRoots};
pub(super) use walk::{Sign, Walk, WalkIndex};

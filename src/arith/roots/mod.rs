//! Roots of unity and square roots, modulo a whole batch of primes at once.

pub(crate) mod entry;
pub(crate) mod non_residue;
mod retries;
pub(crate) mod sqrt;
pub(crate) mod unity;

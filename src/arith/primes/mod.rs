//! Prime sieves, a primality test for integers of any length, and factorisation.

pub(crate) mod candidates;
pub(crate) mod composites;
pub(crate) mod factor;
pub(crate) mod group;
mod primality;
pub(crate) mod sieve;
mod strikes;

pub(crate) use primality::{Tester, is_prime, trial_bound};

//! Primes: the sieve, the test for any size, and the factors of a word.

pub(crate) mod candidates;
pub(crate) mod composites;
pub(crate) mod factor;
mod primality;
pub(crate) mod sieve;
mod strikes;

pub(crate) use primality::{Tester, is_prime};

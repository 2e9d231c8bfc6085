//! Finite fields behind one trait, so that one group law serves F_q and its extensions; and
//! polynomials over them and over the integers.

mod extension;
mod integers;
pub(crate) mod irreducible;
pub(crate) mod polynomial;
pub(crate) mod powers;
mod prime;
mod traits;

pub(crate) use extension::Extension;
pub(crate) use integers::Integers;
pub(crate) use prime::PrimeField;
pub(crate) use traits::{Field, Ring};

#[cfg(test)]
mod tests;

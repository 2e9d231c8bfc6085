//! Finite fields, and polynomials over them and over the integers. F_q and its extensions implement
//! one trait, so the elliptic curve group law is written only once.

pub(crate) mod cyclotomic;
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

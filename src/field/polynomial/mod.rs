//! Polynomials over a ring, as lists of coefficients from the constant up.

mod euclid;
mod power;
mod product;
pub(crate) mod root;
mod transformed;

pub(crate) use euclid::gcd;
pub(crate) use product::{add_at, product, subtract_at};

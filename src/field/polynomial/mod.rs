//! Polynomials over a ring, as lists of coefficients from the constant up.

mod power;
mod product;
pub(crate) mod root;
mod transformed;

pub(crate) use product::{add_at, product, subtract_at};
pub(crate) use root::gcd;

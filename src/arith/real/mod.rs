//! Real numbers of any size, and their integrals.

mod magnitude;
pub(crate) mod quadrature;

pub(crate) use magnitude::Magnitude;

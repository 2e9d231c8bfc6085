//! Real numbers beyond the exponent range of a double, and numerical integration.

mod magnitude;
pub(crate) mod quadrature;

pub use magnitude::Magnitude;

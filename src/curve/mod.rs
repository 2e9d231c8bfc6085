//! Real curves: the CM method, which builds one from a triple, the proof of a claimed order, and
//! an estimate of security.

pub(crate) mod cm;
pub(crate) mod counting;
mod fixed;
mod hilbert;
mod jacobian;
pub(crate) mod order;
mod polynomial;
pub(crate) mod security;
pub(crate) mod weierstrass;

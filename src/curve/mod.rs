//! Real curves: the CM method, which builds one from a triple, and the check of a claimed one.

pub(crate) mod cm;
mod fixed;
mod hilbert;
mod jacobian;
mod polynomial;
pub(crate) mod verify;
mod weierstrass;

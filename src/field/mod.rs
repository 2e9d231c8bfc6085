//! Finite fields behind one trait, so that one group law serves F_q and its extensions.

mod prime;
mod traits;

pub(crate) use prime::PrimeField;
pub(crate) use traits::Field;

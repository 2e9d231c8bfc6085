//! The field Q(√−D), its quadratic character, and its reduced binary quadratic forms.

mod character;
mod field;
pub(crate) mod forms;

pub(crate) use character::Character;
pub(crate) use field::QuadraticField;

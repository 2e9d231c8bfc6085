//! The field Q(√−D): its character, and its reduced forms.

mod character;
mod field;
pub(crate) mod forms;

pub(crate) use character::Character;
pub(crate) use field::QuadraticField;

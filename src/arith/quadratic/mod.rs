//! The field Q(√−D): its character, and its reduced forms.

mod character;
pub(crate) mod forms;

pub(crate) use character::Character;

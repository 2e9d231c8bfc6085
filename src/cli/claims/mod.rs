//! Reading the parameters that `verify` and `pairing` take, as people publish them and spreadsheets save them.
//!
//! A file's content picks its layout.

mod args;
mod assignments;
mod cell;
mod decode;
mod fields;
mod input;
mod json;
mod key;
mod layout;
mod pbc;
mod records;
mod table;
mod tower;

pub(crate) use args::{ClaimArgs, Source};
pub(crate) use fields::Entry;
pub(crate) use layout::{Layout, offset};

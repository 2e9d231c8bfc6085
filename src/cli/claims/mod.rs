//! Reading the parameters that `verify` and `pairing` take, as people publish them and spreadsheets
//! save them.
//!
//! A file's format (its *layout*) is detected from its content. Every named value in it is either
//! used in a check or listed as unchecked.

mod args;
mod assignments;
mod cell;
mod decode;
mod entry;
mod fields;
mod input;
mod json;
mod key;
mod layout;
mod pbc;
mod records;
mod table;
mod tower;
mod unchecked;

pub(super) use args::{ClaimArgs, Source};
pub(super) use cell::integer_of_option;
pub(super) use entry::Entry;
pub(super) use layout::{Layout, offset};
pub(super) use unchecked::Unchecked;

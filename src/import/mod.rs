//! Curve parameters from text, as people publish them and spreadsheets save them. It needs the
//! feature `import`.
//!
//! The layout is detected from the content: a table, JSON, a PBC parameter file, or declarations in
//! a programming language. Every number outside a comment either reaches a value of a
//! [`Claim`](crate::Claim) or is named in [`Entry::unchecked`].
//!
//! ```
//! let mut entries = cpinch::import::read("prime = 103\nr = 97\nc = 4")?;
//! assert!(entries[0].verify().is_valid());
//! assert_eq!(entries[0].unchecked.names(), ["c"]);
//! # Ok::<(), cpinch::Error>(())
//! ```

mod cell;
mod element;
mod entry;
mod fields;
mod json;
mod layout;
mod names;
mod parameter;
mod pbc;
mod reader;
mod records;
mod roles;
mod script;
mod table;
mod text;
mod unchecked;

pub use cell::integer_of_option as integer;
pub use entry::Entry;
pub use parameter::{Kind, Parameter};
pub use reader::{Reader, Record, read};
pub use text::Text;
pub use unchecked::Unchecked;

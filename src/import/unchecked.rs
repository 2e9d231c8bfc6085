//! The names of the values that no check used.

use std::fmt;

use crate::error::excerpt;

/// Further names are reported only as "and more", which bounds the memory.
const MOST_NAMES: usize = 256;

/// The distinct names of the values that were not checked, in the order of the input. A number that
/// has no name is named by its line.
///
/// It is displayed with commas between the names, and a precision limits their number.
///
/// ```
/// let entries = cpinch::import::read("r,q,c,e\n97,103,4,5")?;
/// assert_eq!(format!("{0}; {0:.1}", entries[0].unchecked), "c, e; c, and more");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unchecked {
    names: Vec<String>,
    has_more: bool,
}

impl Unchecked {
    /// Returns the first 256 names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Adds the names of another list.
    pub fn merge(&mut self, other: &Self) {
        other.names.iter().for_each(|name| self.add(name));
        self.has_more |= other.has_more;
    }

    pub(super) fn add(&mut self, name: &str) {
        if self.has_more || self.names.iter().any(|known| known == name) {
            return;
        }
        let name = excerpt(name);
        if !self.names.contains(&name) {
            self.has_more = self.names.len() == MOST_NAMES;
            self.names.extend((!self.has_more).then_some(name));
        }
    }
}

impl fmt::Display for Unchecked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = f.precision().unwrap_or(MOST_NAMES).min(self.names.len());
        let more = if self.has_more || count < self.names.len() { ", and more" } else { "" };
        write!(f, "{}{more}", self.names[..count].join(", "))
    }
}

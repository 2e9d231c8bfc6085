//! Collects the names of the input values that were not used in any check.

use crate::cli::failure::{excerpt, say};

/// At most this many names of unchecked values are kept, which bounds the memory. Any others are
/// reported only as "and more".
const MOST_NAMES: usize = 256;
/// The warning on stderr lists at most this many names of unchecked values.
const MOST_IN_A_WARNING: usize = 24;

/// The distinct names of the input values that were not checked, in the order of their first
/// appearance.
#[derive(Clone, Default)]
pub(in crate::cli) struct Unchecked {
    names: Vec<String>,
    has_more: bool,
}

impl Unchecked {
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

    pub fn merge(&mut self, other: &Self) {
        other.names.iter().for_each(|name| self.add(name));
        self.has_more |= other.has_more;
    }

    /// Returns the names with commas between them, if there are any.
    pub fn listed(&self) -> Option<String> {
        self.first(MOST_NAMES)
    }

    fn first(&self, count: usize) -> Option<String> {
        let more = if self.has_more || self.names.len() > count { ", and more" } else { "" };
        (!self.names.is_empty())
            .then(|| self.names[..count.min(self.names.len())].join(", ") + more)
    }

    /// Warns on stderr that these input values were not checked, if there are any.
    pub fn warn(&self) {
        if let Some(names) = self.first(MOST_IN_A_WARNING) {
            say(format_args!(
                "warning: these values were not checked, and may be wrong: {names}; to have one checked, rename it to a name that cpinch verify --help lists"
            ));
        }
    }
}

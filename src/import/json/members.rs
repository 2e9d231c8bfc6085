//! The members of a JSON record as one flat list, with a path such as `field.p` for each.

use super::node::Node;
use crate::error::error;
use crate::import::{cell, fields::Fields, names::Key};

/// A record with more values than this is not one curve. The limit bounds the memory.
const MOST_MEMBERS: usize = 4096;
/// The path of a JSON member, such as `field.p`, is truncated to this length. A longer path cannot
/// name a curve parameter, and is needed only for the list of unchecked values.
const LONGEST_PATH: usize = 200;

/// The values that have not been read yet, each with its path.
pub(super) struct Members<'a>(Vec<(String, Node<'a>)>);

impl<'a> Members<'a> {
    pub fn of(record: Node<'a>) -> Self {
        let mut members = Self(Vec::new());
        members.add("", record);
        members
    }

    fn add(&mut self, prefix: &str, object: Node<'a>) {
        for (name, value) in object.members() {
            let path = String::from_iter(prefix.chars().chain(name.chars()).take(LONGEST_PATH));
            match value.0.starts_with('{') {
                _ if self.0.len() > MOST_MEMBERS => return,
                true => self.add(&format!("{path}."), value),
                false => self.0.push((path, value)),
            }
        }
    }

    /// Whether a member is named q, or two are numbers whose roles arithmetic might tell.
    pub fn may_give_q(&self) -> bool {
        let is_odd =
            |value: Node| cell::integer(&value.text()).is_ok_and(|n| n.bit(0) && n.bits() > 2);
        self.0.iter().any(|(path, _)| Key::named(path) == Some(Key::Q))
            || self.0.iter().filter(|(_, value)| is_odd(*value)).count() > 1
    }

    /// Returns the values at a path, in any letter case, and marks them as read.
    pub fn take(&mut self, wanted: &str) -> Vec<Node<'a>> {
        self.0
            .extract_if(.., |(path, _)| path.eq_ignore_ascii_case(wanted))
            .map(|(_, value)| value)
            .collect()
    }

    /// Records the value at `path` as the parameter `key`, for a path whose meaning is specific to
    /// one JSON format.
    pub fn take_as(&mut self, path: &'static str, key: Key, fields: &mut Fields) {
        self.take(path).into_iter().for_each(|value| fields.offer(path, Some(key), value.text()));
    }

    /// Records all the remaining members, matching each path against the known names of parameters.
    /// The components of a path that are among `wrappers`, such as `params`, are ignored in
    /// matching.
    pub fn read(self, wrappers: &[&str], fields: &mut Fields) {
        if self.0.len() > MOST_MEMBERS {
            fields.fail(error!(OutOfRange:
                "the object is past the limit of {MOST_MEMBERS} values; give only the curve"
            ));
        }
        let name = |(path, _): &(String, Node)| {
            let is_kept =
                |part: &&str| !wrappers.iter().any(|wrapper| part.eq_ignore_ascii_case(wrapper));
            Vec::from_iter(path.split('.').filter(is_kept)).join(".")
        };
        let keys = Key::resolve(&Vec::from_iter(self.0.iter().map(name)));
        for ((path, value), key) in self.0.into_iter().zip(keys) {
            fields.offer(path, key, value.text());
        }
    }
}

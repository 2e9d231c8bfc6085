//! JSON: any number of objects, arrays of them, or files of std-curves. An object that is neither
//! std-curves' nor ecgen's has members named as the columns of a table, which is what cpinch writes.
//!
//! Values stay text until they are needed, so a long number keeps its digits even without quotes.

use serde::Deserialize;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Fields, Key, Layout, ecgen, std_curves};
use crate::error::{Error, Result, refuse};

const MAX_DEPTH: usize = 32;

/// A table may have a title that starts with a bracket, but not with one of these after it.
pub(super) fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']'))
    )
}

pub(super) struct Json<'a> {
    records: Vec<&'a str>,
}

impl<'a> Json<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        if depth(text) > MAX_DEPTH {
            refuse!(
                "the JSON is nested deeper than the limit of {MAX_DEPTH} levels; give the curves alone"
            );
        }
        let mut json = Self { records: Vec::new() };
        for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
            json.add(Node(
                value
                    .map_err(|e| Error::new(format!("the JSON is broken: {e}; mend it there")))?
                    .get(),
            ));
        }
        if !json.records.is_empty() && !json.records.iter().any(|record| is_known(Node(record))) {
            refuse!(
                "no object of this JSON is a curve; verify reads the JSON of cpinch, std-curves and ecgen, tables such as CSV, and PBC parameter files"
            );
        }
        Ok(json)
    }

    fn add(&mut self, node: Node<'a>) {
        match node
            .0
            .starts_with('[')
            .then_some(node)
            .or_else(|| node.0.contains("\"curves\"").then(|| node.at("curves"))?)
        {
            Some(list) if list.0.starts_with('[') => {
                list.items().into_iter().for_each(|item| self.add(item))
            }
            _ => self.records.push(node.0),
        }
    }
}

fn is_known(node: Node) -> bool {
    node.at("field").is_some() || node.at("q").or(node.at("p")).is_some()
}

/// The deepest nesting of brackets outside strings.
fn depth(text: &str) -> usize {
    let (mut bytes, mut is_in_string, mut depth, mut deepest) = (text.bytes(), false, 0usize, 0);
    while let Some(byte) = bytes.next() {
        match (byte, is_in_string) {
            (b'"', _) => is_in_string = !is_in_string,
            (b'\\', true) => drop(bytes.next()),
            (b'[' | b'{', false) => (depth, deepest) = (depth + 1, deepest.max(depth + 1)),
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    deepest
}

impl Layout for Json<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        Box::new(self.records.iter().copied())
    }

    fn fields<'a>(&self, record: &'a str) -> Fields<'a> {
        let (mut fields, node) = (Fields::default(), Node(record));
        let (names, values): (Vec<_>, Vec<_>) = node.members().into_iter().unzip();
        let has = |wanted: &str| names.iter().any(|name| name == wanted);
        if has("field") && has("params") {
            std_curves::read(node, &mut fields);
        } else if has("field") && !has("q") && !has("p") {
            ecgen::read(node, &mut fields);
        } else {
            for (key, value) in Key::of_names(&names).into_iter().zip(values) {
                if let Some(key) = key {
                    fields.set(key, value.text());
                }
            }
        }
        fields
    }
}

/// The text of one sound JSON value.
#[derive(Clone, Copy)]
pub(super) struct Node<'a>(&'a str);

impl<'a> Node<'a> {
    /// The member at a path such as `field.p`, in any letter case.
    pub fn at(self, path: &str) -> Option<Self> {
        let member = |node: Self, wanted| {
            node.members().into_iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted))
        };
        path.split('.').try_fold(self, |node, name| Some(member(node, name)?.1))
    }

    /// Empty unless it is an array.
    pub fn items(self) -> Vec<Self> {
        let items: Vec<&RawValue> = serde_json::from_str(self.0).unwrap_or_default();
        items.into_iter().map(|item| Self(item.get())).collect()
    }

    /// What a string holds, nothing for null, and any other value as it is written.
    pub fn text(self) -> String {
        serde_json::from_str::<Option<String>>(self.0)
            .map_or_else(|_| self.0.into(), Option::unwrap_or_default)
    }

    /// Sets the field of each key from the member at its path, if there is one.
    pub fn copy(self, paths: &[(Key, &str)], fields: &mut Fields) {
        for &(key, path) in paths {
            fields.set(key, self.at(path).map(Self::text).unwrap_or_default());
        }
    }

    /// Empty unless it is an object. A name that comes twice is there twice.
    fn members(self) -> Vec<(String, Self)> {
        serde_json::from_str::<Members>(self.0).map_or(Vec::new(), |members| members.0)
    }
}

struct Members<'a>(Vec<(String, Node<'a>)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: serde::Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            self.0.push((name, Node(value.get())));
        }
        Ok(self)
    }
}

//! Reads curves from JSON: any number of objects, arrays of objects, or files of the std-curves
//! database. Objects from std-curves and from the ecgen tool have their own readers. In any other
//! object, such as those that cpinch writes, the members are named like the columns of a table.
//!
//! Comments may stand around the values. In a Markdown page the values are read from its code
//! fences.

mod ecgen;
mod members;
mod node;
mod std_curves;

use super::layout::{Layout, has_a_number, is_fence, line_number};
use super::{fields::Fields, names::Key, unchecked::Unchecked};
use crate::error::{Result, error, refuse};
use {members::Members, node::Node};

const MAX_DEPTH: usize = 32;

pub(super) struct Json<'a> {
    text: &'a str,
    /// The position in the text at which the first JSON value starts.
    start: Cursor<'a>,
    /// If a JSON object keeps its curves in a member `curves`, these are the names of its other
    /// members. They belong to no curve, so they are reported as unchecked.
    beside_the_curves: Unchecked,
}

/// A position in the text between two top-level JSON values.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a str,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Not in a Markdown page: only comments may stand between the JSON values.
    Plain,
    Fenced,
    /// In a Markdown page but outside its fences, where any line that starts no JSON is skipped.
    Prose,
}

/// Returns whether a text starts as JSON does. A bracket alone is not enough, since the title of a
/// table may start with one.
fn starts_with_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        // TOML's [[curve]] has a name where JSON has a value.
        (Some('['), Some('[')) => !marks.next().is_some_and(char::is_alphabetic),
        marks => matches!(marks, (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']'))),
    }
}

impl<'a> Cursor<'a> {
    /// Moves on past comments, fences and prose.
    fn skip_to_a_value(&mut self) {
        loop {
            let rest = self.rest.trim_start();
            let next_line = || &rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..];
            let is_prose =
                self.place == Place::Prose && !rest.is_empty() && !starts_with_json(rest);
            self.rest = if is_fence(rest) {
                self.place = if self.place == Place::Fenced { Place::Prose } else { Place::Fenced };
                next_line()
            } else if is_prose || rest.starts_with('#') || rest.starts_with("//") {
                next_line()
            } else if let Some((_, after)) =
                rest.strip_prefix("/*").and_then(|rest| rest.split_once("*/"))
            {
                after
            } else {
                self.rest = rest;
                return;
            };
        }
    }

    fn next_value(&mut self) -> Option<serde_json::Result<Node<'a>>> {
        self.skip_to_a_value();
        Some(Node::first(self.rest)?.map(|(node, rest)| {
            self.rest = rest;
            node
        }))
    }
}

impl<'a> Json<'a> {
    /// Reads the text as JSON. Returns `None` unless it starts with JSON, after any comments or a
    /// Markdown code fence.
    pub fn at_the_start(text: &'a str) -> Result<Option<Self>> {
        Self::new(text, Place::Plain)
    }

    /// Reads the JSON in a Markdown page. Returns `None` unless the first code fence holds JSON.
    pub fn in_a_fence(text: &'a str) -> Result<Option<Self>> {
        match text.split(['\n', '\r']).any(is_fence) {
            true => Self::new(text, Place::Prose),
            false => Ok(None),
        }
    }

    fn new(text: &'a str, place: Place) -> Result<Option<Self>> {
        let mut start = Cursor { rest: text, place };
        start.skip_to_a_value();
        if !starts_with_json(start.rest) {
            return Ok(None);
        }
        let mut json = Self { text, start, beside_the_curves: Unchecked::default() };
        json.check_syntax()?;
        while let Some(Ok(value)) = start.next_value() {
            note_what_is_beside_the_curves(value, &mut json.beside_the_curves);
        }
        if json.records().next().is_some() && !json.records().any(|record| is_a_curve(Node(record)))
        {
            refuse!(
                Malformed: "no object of this JSON is a curve; verify reads the JSON of cpinch, std-curves and ecgen, tables such as CSV, and PBC parameter files"
            );
        }
        Ok(Some(json))
    }

    fn check_syntax(&self) -> Result<()> {
        let mut cursor = self.start;
        while let Some(value) = cursor.next_value() {
            let value = value.map_err(|error| {
                let line = line_number(cursor.rest, self.text) + error.line() - 1;
                let message = error.to_string();
                let cause = message.split(" at line ").next().unwrap_or_default();
                error!(Malformed:
                    "the JSON is broken: {cause} at line {line} column {}; mend it there",
                    error.column()
                )
            })?;
            if value.depth() > MAX_DEPTH {
                refuse!(
                    OutOfRange: "the JSON is nested deeper than the limit of {MAX_DEPTH} levels; give the curves alone"
                );
            }
        }
        Ok(())
    }
}

fn is_a_curve(node: Node) -> bool {
    node.at("field").is_some() || Members::of(node).may_give_q()
}

/// Returns the array that is an object's member `curves`, if it has one.
fn curves(node: Node) -> Option<Node> {
    node.0.contains("\"curves\"").then(|| node.at("curves"))?.filter(|curves| curves.is_array())
}

fn note_what_is_beside_the_curves(node: Node, unchecked: &mut Unchecked) {
    if let Some(curves) = curves(node) {
        node.members()
            .filter(|(_, value)| value.0.as_ptr() != curves.0.as_ptr())
            .for_each(|(name, _)| unchecked.add(&name));
        note_what_is_beside_the_curves(curves, unchecked);
    } else if node.0.contains("\"curves\"") {
        node.items().for_each(|item| note_what_is_beside_the_curves(item, unchecked));
    }
}

/// Whether every member of an object names q and another parameter, under a key with no number.
fn is_a_map_of_curves(node: Node) -> bool {
    let is_whole = |(name, value): (String, Node)| {
        let keys =
            Vec::from_iter(value.members().filter_map(|(name, _)| Key::named(&name)).take(64));
        keys.contains(&Key::Q) && keys.len() > 1 && !has_a_number(&name)
    };
    node.members().next().is_some() && node.members().all(is_whole)
}

/// Returns the objects within a value that each describe one curve. It descends into an array and
/// into a member named `curves`, and otherwise returns the value itself.
fn records_of<'a>(node: Node<'a>) -> Box<dyn Iterator<Item = &'a str> + Send + 'a> {
    match if node.is_array() { Some(node) } else { curves(node) } {
        Some(list) => Box::new(list.items().flat_map(records_of)),
        _ if is_a_map_of_curves(node) => Box::new(node.members().map(|(_, curve)| curve.0)),
        _ => Box::new(std::iter::once(node.0)),
    }
}

impl Layout for Json<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        let mut cursor = self.start;
        Box::new(std::iter::from_fn(move || cursor.next_value()?.ok()).flat_map(records_of))
    }

    fn fields<'a>(&'a self, record: &'a str) -> Fields<'a> {
        let (mut fields, node) = (Fields::default(), Node(record));
        let (mut has_field, mut has_params, mut has_q) = (false, false, false);
        for (name, _) in node.members() {
            has_field |= name.eq_ignore_ascii_case("field");
            has_params |= name.eq_ignore_ascii_case("params");
            has_q |= Key::named(&name) == Some(Key::Q);
        }
        let is_of_ecgen = !has_q && node.at("subgroups").is_some();
        fields.notes_the_unchecked =
            has_field && ((has_params && node.at("field.type").is_some()) || is_of_ecgen);
        match (fields.notes_the_unchecked, has_params) {
            (true, true) => std_curves::read(node, &mut fields),
            (true, false) => ecgen::read(node, &mut fields),
            (false, _) => Members::of(node).read(&[], &mut fields),
        }
        fields
    }

    fn unread(&self) -> Option<&Unchecked> {
        Some(&self.beside_the_curves)
    }
}

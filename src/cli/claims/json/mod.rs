//! JSON: any number of objects, arrays of them, or files of std-curves. An object that is neither
//! std-curves' nor ecgen's has members named as the columns of a table, which is what cpinch writes.
//!
//! Comments may stand around the values. In a Markdown page they are read from its code fences.

mod ecgen;
mod node;
mod std_curves;

use super::layout::{Layout, is_fence, line_number};
use super::{fields::Fields, key::Key};
use crate::error::{Error, Result, refuse};
use node::Node;

const MAX_DEPTH: usize = 32;

pub(super) struct Json<'a> {
    text: &'a str,
    /// Where the first value starts.
    start: Cursor<'a>,
}

/// A place between values.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a str,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Only comments may stand between the values.
    Plain,
    Fenced,
    /// In a Markdown page but outside its fences, where any line that starts no JSON is skipped.
    Prose,
}

/// A table may have a title that starts with a bracket, but not with one of these after it.
fn starts_with_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']'))
    )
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
    /// `None` unless the text starts with JSON, after any comments or a fence.
    pub fn at_the_start(text: &'a str) -> Result<Option<Self>> {
        Self::new(text, Place::Plain)
    }

    /// `None` unless the first code fence of a page holds JSON.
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
        let json = Self { text, start };
        json.check_syntax()?;
        if json.records().next().is_some() && !json.records().any(|record| is_a_curve(Node(record)))
        {
            refuse!(
                "no object of this JSON is a curve; verify reads the JSON of cpinch, std-curves and ecgen, tables such as CSV, and PBC parameter files"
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
                Error::new(format!(
                    "the JSON is broken: {cause} at line {line} column {}; mend it there",
                    error.column()
                ))
            })?;
            if value.depth() > MAX_DEPTH {
                refuse!(
                    "the JSON is nested deeper than the limit of {MAX_DEPTH} levels; give the curves alone"
                );
            }
        }
        Ok(())
    }
}

fn is_a_curve(node: Node) -> bool {
    node.members()
        .any(|(name, _)| ["field", "q", "p"].iter().any(|known| name.eq_ignore_ascii_case(known)))
}

/// The records of a value: itself, or those of its items, or those of its member `curves`.
fn records_of<'a>(node: Node<'a>) -> Box<dyn Iterator<Item = &'a str> + Send + 'a> {
    let curves = || node.0.contains("\"curves\"").then(|| node.at("curves"))?;
    match if node.is_array() { Some(node) } else { curves() } {
        Some(list) if list.is_array() => Box::new(list.items().flat_map(records_of)),
        _ => Box::new(std::iter::once(node.0)),
    }
}

impl Layout for Json<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        let mut cursor = self.start;
        Box::new(std::iter::from_fn(move || cursor.next_value()?.ok()).flat_map(records_of))
    }

    fn fields<'a>(&self, record: &'a str) -> Fields<'a> {
        let (mut fields, node) = (Fields::default(), Node(record));
        let mut has = [false; 4];
        for (name, _) in node.members() {
            for (has, known) in has.iter_mut().zip(["field", "params", "q", "p"]) {
                *has |= name.eq_ignore_ascii_case(known);
            }
        }
        let [has_field, has_params, has_q, has_p] = has;
        if has_field && has_params {
            std_curves::read(node, &mut fields);
        } else if has_field && !has_q && !has_p {
            ecgen::read(node, &mut fields);
        } else {
            for (name, value) in node.members() {
                if let Some(key) = Key::named(&name, has_q) {
                    fields.set(key, value.text());
                }
            }
        }
        fields
    }
}

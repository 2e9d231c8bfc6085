//! Assignments, as people keep parameters for Sage, gp, Python or TOML: `r = x^2 - x + 1`.
//!
//! A value may use the names before it. Nothing else of those languages is read, and so any other
//! statement is refused: skipping one could change what the file means. A TOML `[section]` starts
//! another curve, which also has the values from above the first section.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::cell;
use super::layout::{Layout, is_fence, line_number, offset};
use super::{fields::Fields, key::Key};
use crate::error::{Error, Result, excerpt, refuse};
use crate::params::number;

/// A short statement can make a long number, so their count is limited.
const MOST_STATEMENTS: usize = 10_000;

pub(super) struct Assignments<'a> {
    text: &'a str,
    /// The values above the first section.
    shared: Values,
    /// Each starts at its heading.
    sections: Vec<(&'a str, Values)>,
}

type Values = BTreeMap<String, Value>;

#[derive(Clone)]
enum Value {
    Number(BigInt),
    /// What stood in quotes: a name, or a number too long for TOML.
    Text(String),
}

/// A statement without its comments, and the text from where it starts.
struct Statement<'a> {
    start: &'a str,
    words: String,
}

/// Statements end at a semicolon, or at the end of a line that leaves nothing open.
fn statements(mut rest: &str) -> impl Iterator<Item = Statement<'_>> {
    std::iter::from_fn(move || {
        let mut statement = Statement { start: rest, words: String::new() };
        let mut open_brackets = 0usize;
        while let Some(c) = rest.chars().next() {
            let is_empty = statement.words.is_empty();
            let line_len = || rest.find(['\n', '\r']).unwrap_or(rest.len());
            let mut len = c.len_utf8();
            match c {
                '#' => len = line_len(),
                '\\' if rest.starts_with("\\\\") => len = line_len(),
                '/' | '`' | '~' if is_empty && (rest.starts_with("//") || is_fence(rest)) => {
                    len = line_len()
                }
                '/' if rest.starts_with("/*") => {
                    len = rest[2..].find("*/").map_or(rest.len(), |end| end + 4)
                }
                '\\' if rest.starts_with("\\\r\n") => len = 3,
                '\\' if rest[1..].starts_with(['\n', '\r']) => len = 2,
                ';' | '\n' | '\r' if !is_empty && open_brackets == 0 => break,
                _ if is_empty && (c == ';' || c.is_whitespace()) => {}
                _ => {
                    match c {
                        '(' | '[' => open_brackets += 1,
                        ')' | ']' => open_brackets = open_brackets.saturating_sub(1),
                        '"' | '\'' => len = quoted_len(rest, c).unwrap_or(1),
                        _ => {}
                    }
                    if is_empty {
                        statement.start = rest;
                    }
                    statement.words += &rest[..len];
                }
            }
            rest = &rest[len..];
        }
        (!statement.words.is_empty()).then_some(statement)
    })
}

/// The length of the string that a text starts with, if its quote is closed on the same line.
fn quoted_len(text: &str, quote: char) -> Option<usize> {
    let end = 1 + text[1..].find([quote, '\n', '\r'])?;
    text[end..].starts_with(quote).then_some(end + 1)
}

/// The name and the value of `name = value` or `name := value`.
fn assignment(words: &str) -> Option<(&str, &str)> {
    let is_of_a_name = |c: char| c.is_alphanumeric() || c == '_';
    let (name, rest) = words.split_at(words.find(|c| !is_of_a_name(c))?);
    let rest = rest.trim_start();
    let value = rest.strip_prefix(":=").or(rest.strip_prefix('='))?.trim();
    let is_a_name = name.starts_with(|c: char| !c.is_ascii_digit());
    (is_a_name && !value.starts_with('=')).then_some((name, value))
}

impl<'a> Assignments<'a> {
    /// `None` unless one of the first statements gives q or p a value.
    pub fn new(text: &'a str) -> Result<Option<Self>> {
        let gives_q = |statement: Statement| {
            assignment(&statement.words)
                .is_some_and(|(name, _)| Key::named(name, false) == Some(Key::Q))
        };
        if !statements(text).take(MOST_STATEMENTS).any(gives_q) {
            return Ok(None);
        }
        let mut file = Self { text, shared: Values::new(), sections: Vec::new() };
        for (count, statement) in statements(text).enumerate() {
            if count == MOST_STATEMENTS {
                refuse!(
                    "the file is past the limit of {MOST_STATEMENTS} assignments; split it, or give a table"
                );
            }
            let line = || format!("line {}", line_number(statement.start, text));
            file.read(&statement).map_err(|error| error.about(line()))?;
        }
        Ok(Some(file))
    }

    fn read(&mut self, Statement { start, words }: &Statement<'a>) -> Result<()> {
        let words = words.trim_end();
        let is_of_a_heading = |c: char| c.is_alphanumeric() || " _-.\"".contains(c);
        let heading = words.trim_start_matches('[').trim_end_matches(']');
        if words.starts_with('[') && words.ends_with(']') && heading.chars().all(is_of_a_heading) {
            // Each curve of an array of tables has the same heading, which is then no name.
            let name =
                (!words.starts_with("[[")).then(|| Value::Text(cell::trimmed(heading).into()));
            self.sections
                .push((&start[..1], name.map(|name| ("name".into(), name)).into_iter().collect()));
            return Ok(());
        }
        let Some((name, expression)) = assignment(words) else {
            refuse!(
                "'{}' is not an assignment of a number; remove it, or start it with '# '",
                excerpt(words)
            );
        };
        let value = self.value_of(expression)?;
        let uses_itself =
            expression.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
        let values = self.sections.last_mut().map_or(&mut self.shared, |(_, values)| values);
        let is_a_number_to_check = Key::named(name, false).is_some_and(|key| key < Key::J);
        if values.insert(name.into(), value).is_some() && is_a_number_to_check && !uses_itself {
            refuse!(
                "{name} is assigned again, so its first value would go unchecked; give each curve its own file or [section]"
            );
        }
        Ok(())
    }

    fn value_of(&self, expression: &str) -> Result<Value> {
        let in_quotes = |quote| {
            expression.strip_prefix(quote)?.strip_suffix(quote).filter(|text| !text.contains(quote))
        };
        if let Some(text) = in_quotes('"').or(in_quotes('\'')) {
            return Ok(Value::Text(text.into()));
        }
        cell::check_length(expression)?;
        cell::check_not_rounded(expression)?;
        let own = self.sections.last().map(|(_, values)| values);
        let names =
            |name: &str| match own.and_then(|own| own.get(name)).or(self.shared.get(name))? {
                Value::Number(n) => Some(n.clone()),
                Value::Text(text) => cell::integer(text).ok(),
            };
        // A short word of the letters a to f is more likely a name that was never assigned.
        let hexadecimal =
            |error: Error| cell::hexadecimal(expression).filter(|n| n.bits() > 28).ok_or(error);
        number::integer_with_names(expression, Some(&names)).or_else(hexadecimal).map(Value::Number)
    }
}

impl Layout for Assignments<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        // The values above the first section are a curve of their own if a section replaces their q.
        let has_q =
            |values: &Values| values.keys().any(|name| Key::named(name, false) == Some(Key::Q));
        let is_replaced =
            has_q(&self.shared) && self.sections.iter().all(|(_, values)| has_q(values));
        let top = is_replaced.then_some(&self.text[..0]);
        Box::new(top.into_iter().chain(self.sections.iter().map(|(heading, _)| *heading)))
    }

    fn fields<'a>(&self, record: &'a str) -> Fields<'a> {
        let place = |part: &str| (offset(part, self.text), part.len());
        let section =
            self.sections.binary_search_by_key(&place(record), |(heading, _)| place(heading));
        let mut values: BTreeMap<&String, &Value> = self.shared.iter().collect();
        values.extend(section.into_iter().flat_map(|i| &self.sections[i].1));

        let has = |wanted: &str| values.keys().any(|name| name.eq_ignore_ascii_case(wanted));
        // Scripts call the seed of a family x, so x and y are a point only together and on a curve.
        let has_point = has("x") && has("y") && (has("a") || has("b"));
        let (mut fields, has_q) = (Fields::default(), has("q"));
        for (name, value) in &values {
            match (Key::named(name, has_q), value) {
                (None, _) => {}
                (Some(Key::X | Key::Y), _) if !has_point => {}
                // Scripts use names such as x2 for anything. A list of coefficients stands in quotes.
                (Some(key), Value::Number(_))
                    if key.is_of_the_tower()
                        && !matches!(key, Key::TwistDegree | Key::Cofactor2) => {}
                (Some(key), Value::Number(n)) => fields.set(key, n.to_string()),
                (Some(key), Value::Text(text)) => fields.set(key, text.clone()),
            }
        }
        fields
    }
}

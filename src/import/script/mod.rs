//! Reads curve parameters from a file of assignments, as people write them for Sage, gp, Python, C
//! or TOML: `r = x^2 - x + 1`.
//!
//! A value may use the names before it. A right-hand side that cannot be evaluated leaves its name
//! unchecked. Any other kind of statement is refused, since skipping one could change what the file
//! means.
//!
//! A file may hold several curves. A TOML `[section]` starts a curve, which also has the values
//! from above the first section. Appending to a list ends a curve, as in the scripts that `list`
//! and `generate` write.

mod bindings;
mod record;
mod statements;

use crate::notation::Value;

use super::layout::{Layout, line_number, offset};
use super::{fields::Fields, names::Key};
use crate::error::{Error, Result, error, excerpt, refuse};
use bindings::{Binding, Bindings, Fault, Id, Scope};
use statements::{Kind, Statement, Target, statements};

/// The largest number of statements in a file, counted afresh after each append to a list. It is
/// limited because even a short statement can compute a long number.
const MOST_STATEMENTS: usize = 10_000;
/// The memory allowed for the values of all the variables, however short the file is.
const VALUE_BYTES: usize = 64 << 20;
/// The further bytes allowed for the variables' values for each byte of the file.
const VALUE_BYTES_PER_BYTE: usize = 64;

pub(super) struct Assignments<'a> {
    text: &'a str,
    /// Each curve's values, paired with an empty or short slice of `text` that marks where the
    /// curve is. They are sorted by that position.
    curves: Vec<(&'a str, Fields<'static>)>,
}

impl<'a> Assignments<'a> {
    /// Reads the text as a script of assignments. Returns `None` unless one of its first statements
    /// gives q a value, or defines a curve over a field.
    pub fn new(text: &'a str) -> Result<Option<Self>> {
        let gives_q = |statement: Statement| match statement.kind() {
            Kind::Assignment { targets, expression } => {
                targets.iter().flat_map(Target::names).any(|name| Key::named(name) == Some(Key::Q))
                    || ["EllipticCurve(", "ellinit(", "GF("]
                        .iter()
                        .any(|call| expression.starts_with(call))
            }
            _ => false,
        };
        if !statements(text).take(MOST_STATEMENTS).any(gives_q) {
            return Ok(None);
        }
        let mut reader = Reader {
            text,
            bytes_left: VALUE_BYTES + VALUE_BYTES_PER_BYTE * text.len(),
            ..Reader::default()
        };
        statements(text).try_for_each(|statement| reader.read(&statement))?;
        Ok(Some(Self { text, curves: reader.finish()? }))
    }
}

impl Layout for Assignments<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        Box::new(self.curves.iter().map(|(place, _)| *place))
    }

    fn fields<'a>(&'a self, record: &'a str) -> Fields<'a> {
        let key = |place: &str| (offset(place, self.text), place.len());
        let index = self.curves.binary_search_by_key(&key(record), |(place, _)| key(place));
        self.curves[index.expect("the record is one of this file's")].1.clone()
    }
}

/// The assignments of one part of the file: the top before any section, one TOML section, or the
/// statements between two appends to a list.
#[derive(Default)]
struct Block<'a> {
    /// A slice of the text that marks the section's heading, if this block is a TOML section.
    heading: Option<&'a str>,
    scope: Scope,
    /// The assignments whose variables were assigned again later in this block.
    hidden: Vec<Id>,
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    bindings: Bindings<'a>,
    /// The variables that were assigned before the current block of statements.
    outer: Scope,
    block: Block<'a>,
    /// The assignments above the first TOML section. It is `None` until a section begins.
    top: Option<Block<'a>>,
    /// Whether some section has no q of its own, so that the top of the file holds shared values,
    /// and is not a curve by itself.
    shares_q: bool,
    curves: Vec<(&'a str, Fields<'static>)>,
    /// The number of statements since the script last appended a curve to a list.
    statements: usize,
    bytes_left: usize,
}

impl<'a> Reader<'a> {
    fn read(&mut self, statement: &Statement<'a>) -> Result<()> {
        let (text, start) = (self.text, statement.start);
        let at_its_line =
            |error: Error| error.about(format_args!("line {}", line_number(start, text)));
        self.statements += 1;
        if self.statements > MOST_STATEMENTS {
            refuse!(
                OutOfRange: "the file is past the limit of {MOST_STATEMENTS} assignments; split it, or give a table"
            );
        }
        let complaint =
            |what| error!(Malformed: "'{}' {what}", excerpt(statement.words.trim_end()));
        match statement.kind() {
            _ if statement.is_unclosed => {
                Err(at_its_line(complaint("opens a bracket that is never closed; close it")))
            }
            Kind::Heading(name) => self.begin_section(start, name),
            Kind::Assignment { targets, expression } => {
                self.assign(start, &targets, expression).map_err(at_its_line)
            }
            Kind::Append { list, values }
                if self.top.is_none() && self.has_q(&self.carried(values)) =>
            {
                self.append(start, list, values)
            }
            _ => Err(at_its_line(complaint(
                "is not an assignment of a number; remove it, or start it with '# '",
            ))),
        }
    }

    fn assign(&mut self, start: &'a str, targets: &[Target], expression: &str) -> Result<()> {
        let lookup = |name: &str| self.block.scope.get(name).or(self.outer.get(name)).copied();
        let whole = self.bindings.evaluate(start, expression, lookup);
        for target in targets {
            if let Target::Ring { generators, .. } = target {
                // In Sage's `F.<u> = ...`, the generator u becomes the unknown of later
                // polynomials, so any earlier value of u is dropped.
                for generator in generators {
                    self.block.hidden.extend(self.block.scope.remove(*generator));
                    self.outer.remove(*generator);
                }
            }
            for (i, name) in target.names().iter().enumerate() {
                let value = match (target, &whole.value) {
                    (Target::Tuple(names), Ok(Value::List(items)))
                        if items.len() == names.len() =>
                    {
                        Ok(items[i].clone())
                    }
                    (Target::Tuple(_), Ok(Value::Point { coordinates, .. })) if i < 2 => {
                        Ok(Value::Integer(coordinates[i].clone()))
                    }
                    (Target::Tuple(names), Ok(_)) => Err(Fault::Wrong(error!(Malformed:
                        "'{}' is not a list of {} values; check it",
                        excerpt(expression),
                        names.len()
                    ))),
                    (_, value) => value.clone(),
                };
                // In a tuple assignment it is not known which item was computed from which
                // variable. So no dependency is recorded, and checking an item does not mark those
                // variables as checked.
                let uses = if matches!(target, Target::Tuple(_)) {
                    Vec::new()
                } else {
                    whole.uses.clone()
                };
                self.bind(
                    Binding {
                        name: (*name).into(),
                        start,
                        expression: whole.expression.clone(),
                        value,
                        uses,
                    },
                    &whole.uses,
                )?;
            }
        }
        Ok(())
    }

    /// Records an assignment. `mentioned` are the earlier assignments that its expression uses.
    /// Fails if it overwrites a curve parameter without using the old value, since the old value
    /// would then go unchecked.
    fn bind(&mut self, binding: Binding<'a>, mentioned: &[Id]) -> Result<()> {
        self.charge(
            size_of::<Binding>()
                + binding.expression.len()
                + binding.value.as_ref().map_or(0, Value::bytes),
        )?;
        let name = &binding.name;
        if let Some(earlier) = self.block.scope.insert(name.clone(), self.bindings.0.len()) {
            let is_a_number = matches!(
                self.bindings.0[earlier].value,
                Ok(Value::Integer(_) | Value::Residue { .. } | Value::Text(_))
            );
            if is_a_number
                && Key::named(name).is_some_and(|key| key < Key::J)
                && !mentioned.contains(&earlier)
            {
                refuse!(
                    Conflict: "{name} is assigned again, so its first value would go unchecked; give each curve its own file or [section]"
                );
            }
            self.block.hidden.push(earlier);
        }
        self.bindings.0.push(binding);
        Ok(())
    }

    fn charge(&mut self, bytes: usize) -> Result<()> {
        let Some(left) = self.bytes_left.checked_sub(bytes) else {
            refuse!(
                OutOfRange: "the file's values are past the limit of {} MB; split it, or give a table",
                VALUE_BYTES >> 20
            );
        };
        self.bytes_left = left;
        Ok(())
    }

    fn has_q(&self, scope: &Scope) -> bool {
        scope.iter().any(|(name, &id)| match self.bindings.0[id].value {
            Ok(Value::Curve(_)) => true,
            Ok(Value::Point { .. } | Value::List(_)) => false,
            _ => Key::named(name) == Some(Key::Q),
        })
    }

    /// Adds the curve that the variables in `scope` describe. `hidden` are the assignments that
    /// were overwritten on the way.
    fn add_curve(&mut self, place: &'a str, scope: &Scope, hidden: &[Id]) -> Result<()> {
        let mut visible = Vec::from_iter(scope.values().copied());
        visible.sort_unstable();
        let bytes = |&id: &Id| self.bindings.0[id].value.as_ref().map_or(0, Value::bytes);
        self.charge(3 * visible.iter().map(bytes).sum::<usize>())?;
        let fields = record::fields(&self.bindings, &visible, hidden, |start| {
            line_number(start, self.text)
        })?;
        self.curves.push((place, fields));
        Ok(())
    }

    fn begin_section(&mut self, start: &'a str, name: Option<&str>) -> Result<()> {
        let ended = std::mem::replace(
            &mut self.block,
            Block { heading: Some(&start[..1]), ..Block::default() },
        );
        match ended.heading {
            Some(_) => self.end_section(ended)?,
            None => {
                self.outer.extend(ended.scope.clone());
                self.top = Some(ended);
            }
        }
        let named = |name: &str| Binding {
            name: "name".into(),
            start,
            expression: String::new(),
            value: Ok(Value::Text(name.into())),
            uses: Vec::new(),
        };
        if let Some(binding) = name.map(named) {
            self.outer.insert("name".into(), self.bindings.0.len());
            self.bindings.0.push(binding);
        }
        Ok(())
    }

    fn end_section(&mut self, Block { heading, scope, hidden }: Block<'a>) -> Result<()> {
        self.shares_q |= !self.has_q(&scope);
        let top = self.top.as_ref().expect("a section has begun");
        let (mut all, hidden) = (
            std::mem::replace(&mut self.outer, top.scope.clone()),
            [&top.hidden[..], &hidden].concat(),
        );
        all.extend(scope);
        self.add_curve(heading.expect("it is a section"), &all, &hidden)
    }

    /// Returns the variables of the current block of statements, and those of earlier blocks that
    /// `text` mentions.
    fn carried(&self, text: &str) -> Scope {
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let earlier = words.filter_map(|word| self.outer.get_key_value(word));
        earlier.chain(&self.block.scope).map(|(name, &id)| (name.clone(), id)).collect()
    }

    fn append(&mut self, start: &'a str, list: &str, values: &str) -> Result<()> {
        let mut scope = self.carried(values);
        scope.remove(list);
        let Block { scope: own, hidden, .. } = std::mem::take(&mut self.block);
        self.outer.extend(own);
        self.statements = 0;
        self.add_curve(&start[..1], &scope, &hidden)
    }

    fn finish(mut self) -> Result<Vec<(&'a str, Fields<'static>)>> {
        let (block, text) = (std::mem::take(&mut self.block), self.text);
        if block.heading.is_some() {
            self.end_section(block)?;
            // If the assignments above the first TOML section set q, and every section sets a q of
            // its own, then no section uses the top q. So the top assignments are checked as a
            // separate curve.
            let top = self.top.take().expect("a section has begun");
            if self.has_q(&top.scope) && !self.shares_q {
                self.add_curve(&text[..0], &top.scope, &top.hidden)?;
                let curve = self.curves.pop().expect("it was just added");
                let index = self.curves.partition_point(|(place, _)| !place.starts_with('['));
                self.curves.insert(index, (&self.curves[index].0[..0], curve.1));
            }
        } else if self.curves.is_empty() || self.has_q(&block.scope) {
            self.add_curve(&text[text.len()..], &block.scope, &block.hidden)?;
        } else if let Some((_, last)) = self.curves.last_mut() {
            block.scope.keys().for_each(|name| last.pass_over(name.clone()));
        }
        Ok(self.curves)
    }
}

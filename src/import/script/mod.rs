//! Reads curves from declarations in Sage, gp, Magma, Python, Go, Rust, C, Solidity or TOML.
//!
//! A value may use the names before it. Every statement with a number makes a binding: under its own
//! name if it is understood, and otherwise under its line. `record` reports each binding that no
//! checked value comes from, so no number passes in silence.
//!
//! A file may hold several curves. A TOML section starts one, which also has the values from above
//! the first section. Appending to a list ends one, as in the scripts that `list` writes.

mod bindings;
mod declaration;
mod literal;
mod record;
mod statements;

use std::collections::HashMap;

use super::layout::{Layout, has_a_number, offset};
use super::{fields::Fields, names, names::Key};
use crate::error::{Error, Result, error, excerpt, refuse};
use crate::notation::{Equation, Value};
use bindings::{Binding, Bindings, Fault, Id, Scope};
use declaration::{Kind, Target};
use statements::{Statement, Statements, is_a_letter};

/// The largest number of bindings in a file, counted afresh after each append to a list. It is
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
    /// Returns `None` unless one of the first statements gives q, or a curve or a field. As a last
    /// resort, any two assignments of numbers will do.
    pub fn new(text: &'a str, is_the_last_resort: bool) -> Result<Option<Self>> {
        // Evidence of 2 in all makes the text a script. `q: 5` may be another layout's.
        let evidence = |statement: Statement| match Kind::of(&statement.words) {
            Kind::Assignment { targets, expression, .. } => {
                let gives_q = targets
                    .iter()
                    .flat_map(Target::names)
                    .any(|name| Key::named(name) == Some(Key::Q))
                    || ["EllipticCurve(", "ellinit(", "GF("]
                        .iter()
                        .any(|call| expression.starts_with(call));
                let has_only_a_colon = !statement.words.contains(['=', '#']);
                match gives_q && (is_the_last_resort || !has_only_a_colon) {
                    true => 2,
                    false => usize::from(is_the_last_resort && has_a_number(&expression)),
                }
            }
            _ => 0,
        };
        let mut totals = Statements::of(text).take(MOST_STATEMENTS).scan(0, |total, statement| {
            *total += evidence(statement);
            Some(*total)
        });
        if !totals.any(|total| total >= 2) {
            return Ok(None);
        }
        let bytes_left = VALUE_BYTES + VALUE_BYTES_PER_BYTE * text.len();
        let mut reader = Reader { text, bytes_left, ..Reader::default() };
        for word in words(text).filter(|word| word.starts_with(|c: char| !c.is_ascii_digit())) {
            reader
                .is_repeated
                .entry(word)
                .and_modify(|is_repeated| *is_repeated = true)
                .or_default();
        }
        Statements::of(text).try_for_each(|statement| reader.read(&statement))?;
        Ok(Some(Self { text, curves: reader.finish()? }))
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_a_letter(c))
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
    /// Whether each word occurs twice. A variable that does not is never used.
    is_repeated: HashMap<&'a str, bool>,
    /// The path of the TOML table of the current curve, and the prefix of its current sub-table.
    table: (String, String),
    bindings: Bindings,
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
        let &Statement { start, line, ref words, is_unclosed } = statement;
        let at_its_line = |error: Error| error.about(format_args!("line {line}"));
        if is_unclosed {
            return Err(at_its_line(
                error!(Malformed: "'{}' opens a bracket that is never closed; close it", excerpt(words)),
            ));
        }
        let kind = Kind::of(words);
        let has_unread_numbers = match &kind {
            Kind::Assignment { has_other_numbers, .. } => *has_other_numbers,
            Kind::Heading { path, is_an_item } => *is_an_item && has_a_number(path),
            Kind::Equation(cubic) => !self.equation(line, cubic).map_err(at_its_line)?,
            Kind::Append { .. } | Kind::Other => has_a_number(words),
        };
        if has_unread_numbers {
            self.bind(Binding::of_text(format!("line {line}"), line, ""), &[])?;
        }
        match kind {
            Kind::Heading { path, is_an_item } => self.heading(statement, path, is_an_item),
            Kind::Assignment { targets, expression, .. } => {
                self.assign(line, &targets, &expression).map_err(at_its_line)
            }
            Kind::Append { list, values }
                if self.top.is_none() && self.has_q(&self.carried(values)) =>
            {
                self.append(start, list, values)
            }
            _ => Ok(()),
        }
    }

    fn lookup(&self, name: &str) -> Option<Id> {
        self.block.scope.get(name).or(self.outer.get(name)).copied()
    }

    /// Takes y² = `cubic` as the curve, and returns whether it is a short Weierstrass equation.
    fn equation(&mut self, line: usize, cubic: &str) -> Result<bool> {
        let mut binding = self
            .bindings
            .evaluate(line, cubic, true, &|name| self.lookup(name).filter(|_| name != "x"));
        let Ok(Value::Polynomial { coefficients, unknown, modulus: q }) = binding.value else {
            return Ok(false);
        };
        let [b, a, square, cube] = &coefficients[..] else { return Ok(false) };
        if unknown != "x" || square.bits() > 0 || *cube != 1.into() {
            return Ok(false);
        }
        binding.value = Ok(Value::Curve(Equation { a: a.clone(), b: b.clone(), q }));
        binding.name = record::EQUATION.into();
        self.bind(binding, &[]).map(|()| true)
    }

    fn assign(&mut self, line: usize, targets: &[Target], expression: &str) -> Result<()> {
        let may_be_used =
            |name: &&str| Key::named(name).is_some() || self.is_repeated.get(name) != Some(&false);
        let is_needed = targets.iter().flat_map(Target::names).any(may_be_used);
        let whole = self.bindings.evaluate(line, expression, is_needed, &|name| self.lookup(name));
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
                        name: format!("{}{name}", self.table.1),
                        line,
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
    fn bind(&mut self, binding: Binding, mentioned: &[Id]) -> Result<()> {
        self.statements += 1;
        if self.statements > MOST_STATEMENTS {
            refuse!(OutOfRange: "the file is past the limit of {MOST_STATEMENTS} statements with numbers; split it, or give a table");
        }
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
            let is_a_core_parameter = |key| key < Key::J;
            if is_a_number
                && Key::named(name).is_some_and(is_a_core_parameter)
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
            Ok(Value::Curve(_)) => name != record::EQUATION,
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
        let fields = record::fields(&self.bindings, &visible, hidden)?;
        self.curves.push((place, fields));
        Ok(())
    }

    /// A table within the current curve's, or one named for a part of a curve, continues that curve.
    fn heading(&mut self, statement: &Statement<'a>, path: &str, is_an_item: bool) -> Result<()> {
        let (curve, prefix) = &mut self.table;
        let within = path.strip_prefix(&**curve).and_then(|rest| rest.strip_prefix('.'));
        if let Some(part) =
            within.or(names::is_a_part(path).then_some(path)).filter(|_| !is_an_item)
        {
            *prefix = format!("{part}.");
            return Ok(());
        }
        self.table = (path.into(), String::new());
        self.begin_section(statement, (!is_an_item).then_some(path))
    }

    fn begin_section(
        &mut self,
        &Statement { start, line, .. }: &Statement<'a>,
        name: Option<&str>,
    ) -> Result<()> {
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
        if let Some(binding) = name.map(|name| Binding::of_text("name".into(), line, name)) {
            self.outer.insert("name".into(), self.bindings.0.len());
            self.bindings.0.push(binding);
        }
        Ok(())
    }

    fn end_section(&mut self, Block { heading, scope, hidden }: Block<'a>) -> Result<()> {
        self.shares_q |= !self.has_q(&scope);
        let top = self.top.as_ref().expect("a section has begun");
        // A top with a q of its own is checked as a curve, unless a section shares that q.
        let is_apart = self.has_q(&top.scope) && self.has_q(&scope);
        let overridden = scope.keys().filter_map(|name| top.scope.get(name)).filter(|_| !is_apart);
        let hidden = Vec::from_iter(overridden.chain(&top.hidden).chain(&hidden).copied());
        let mut all = std::mem::replace(&mut self.outer, top.scope.clone());
        all.extend(scope);
        self.add_curve(heading.expect("it is a section"), &all, &hidden)
    }

    /// Returns the variables of the current block of statements, and those of earlier blocks that
    /// `text` mentions.
    fn carried(&self, text: &str) -> Scope {
        let earlier = words(text).filter_map(|word| self.outer.get_key_value(word));
        earlier.chain(&self.block.scope).map(|(name, &id)| (name.clone(), id)).collect()
    }

    fn append(&mut self, start: &'a str, list: &str, values: &str) -> Result<()> {
        let mut scope = self.carried(values);
        let Block { scope: own, mut hidden, .. } = std::mem::take(&mut self.block);
        hidden
            .extend(scope.remove(list).filter(|&id| has_a_number(&self.bindings.0[id].expression)));
        self.outer.extend(own);
        self.statements = 0;
        self.add_curve(&start[..1], &scope, &hidden)
    }

    fn finish(mut self) -> Result<Vec<(&'a str, Fields<'static>)>> {
        let (block, text) = (std::mem::take(&mut self.block), self.text);
        if block.heading.is_some() {
            self.end_section(block)?;
            let top = self.top.take().expect("a section has begun");
            if self.has_q(&top.scope) && !self.shares_q {
                self.add_curve(&text[..0], &top.scope, &top.hidden)?;
                // It stands before the sections in the text, so it goes before them here.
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

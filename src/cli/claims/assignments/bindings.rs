//! The values that a script gives to its names, and which names each was computed from.

use std::cell::RefCell;
use std::collections::BTreeMap;

use cpinch::Cause;
use cpinch::notation::{self, Value};

use crate::cli::claims::cell;
use crate::cli::failure::{About, Error, Result};

/// The position of a binding among all those of the script.
pub(super) type Id = usize;

/// The binding that each name has at some place in the script.
pub(super) type Scope = BTreeMap<String, Id>;

/// One assignment of a value to a name.
#[derive(Clone)]
pub(super) struct Binding<'a> {
    pub name: String,
    /// The text from where its statement starts, which gives its line number.
    pub start: &'a str,
    pub expression: String,
    pub value: Result<Value, Fault>,
    /// The bindings that its expression mentions.
    pub uses: Vec<Id>,
}

/// Why a right-hand side has no value.
#[derive(Clone)]
pub(super) enum Fault {
    /// It is sound for all that cpinch knows, but uses a function or a construct that is not evaluated.
    NotEvaluated(Error),
    /// It is wrong in itself, as an inexact division is.
    Wrong(Error),
    /// It uses a binding that has no value.
    Needs(Id),
}

#[derive(Default)]
pub(super) struct Bindings<'a>(pub Vec<Binding<'a>>);

impl<'a> Bindings<'a> {
    /// Evaluates an expression, in which `lookup` finds the binding of a name. The result has no name yet.
    pub fn evaluate(
        &self,
        start: &'a str,
        expression: &str,
        lookup: impl Fn(&str) -> Option<Id>,
    ) -> Binding<'a> {
        let uses = RefCell::new(Vec::new());
        let value_of = |name: &str| {
            let id = lookup(name)?;
            uses.borrow_mut().push(id);
            match self.0[id].value.clone().ok()? {
                // A number that is too long for TOML stands in quotes.
                Value::Text(text) => {
                    Some(cell::integer(&text).map_or(Value::Text(text), Value::Integer))
                }
                value => Some(value),
            }
        };
        let evaluated = match cell::check_length(expression)
            .and_then(|()| cell::check_not_rounded(expression))
        {
            Err(error) => Err(Fault::Wrong(error)),
            Ok(()) => {
                notation::evaluate(expression, &value_of).map_err(|error| match error.cause() {
                    Cause::UnknownNotation => Fault::NotEvaluated(error.into()),
                    _ => Fault::Wrong(error.into()),
                })
            }
        };
        let mut uses = uses.into_inner();
        uses.sort_unstable();
        uses.dedup();
        // A short word of the letters a to f is more likely a name that was never assigned than a number.
        let hexadecimal = || {
            cell::check_length(expression)
                .ok()
                .and_then(|()| cell::hexadecimal(expression))
                .filter(|n| n.bits() > 28)
        };
        let value = match (evaluated, self.first_without_a_value(&uses)) {
            (value @ (Err(_) | Ok(Value::Polynomial { .. })), None) => {
                hexadecimal().map_or(value, |n| Ok(Value::Integer(n)))
            }
            (Err(Fault::Wrong(_)), Some(id)) => Err(Fault::Needs(id)),
            (value, _) => value,
        };
        Binding { name: String::new(), start, expression: expression.into(), value, uses }
    }

    fn first_without_a_value(&self, ids: &[Id]) -> Option<Id> {
        ids.iter().copied().find(|&id| self.0[id].value.is_err())
    }

    /// Returns why a binding is not the integer that is needed. The error names the line at fault.
    pub fn why_no_integer(&self, mut id: Id, line_of: impl Fn(&str) -> usize) -> Error {
        let needed = &self.0[id].name;
        loop {
            let Binding { name, start, expression, value, uses } = &self.0[id];
            let is_a_polynomial =
                |id: &Id| matches!(self.0[*id].value, Ok(Value::Polynomial { .. }));
            let source =
                self.first_without_a_value(uses).or(uses.iter().copied().find(is_a_polynomial));
            let error = match (value, source) {
                (&Err(Fault::Needs(earlier)), _)
                | (Ok(Value::Polynomial { .. }), Some(earlier)) => {
                    id = earlier;
                    continue;
                }
                (Err(Fault::NotEvaluated(error) | Fault::Wrong(error)), _) => error.clone(),
                (Ok(value), _) => value
                    .to_integer(expression)
                    .map_or_else(Error::from, |_| Error::new("it is no integer")),
            };
            let line = format!("line {}", line_of(start));
            return error.about(if name == needed {
                line
            } else {
                format!("{line}: {needed} needs {name}")
            });
        }
    }
}

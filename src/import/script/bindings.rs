//! The variables of an input script: the value of each assignment, and which earlier assignments it
//! was computed from.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::literal::{from_magma, literal};
use super::statements::split_name;
use crate::error::Cause;
use crate::notation::{self, Value};

use crate::error::{Error, Result, error};
use crate::import::cell;

/// The index of an assignment (a `Binding`) among all those of the script.
pub(super) type Id = usize;

/// Maps each variable's name to the assignment that is in effect at some place in the script.
pub(super) type Scope = BTreeMap<String, Id>;

/// One assignment of a value to a name.
#[derive(Clone)]
pub(super) struct Binding {
    pub name: String,
    pub line: usize,
    pub expression: String,
    pub value: Result<Value, Fault>,
    /// The earlier assignments whose variables this one's expression uses.
    pub uses: Vec<Id>,
}

impl Binding {
    pub fn of_text(name: String, line: usize, text: &str) -> Self {
        Self {
            name,
            line,
            expression: String::new(),
            value: Ok(Value::Text(text.into())),
            uses: Vec::new(),
        }
    }
}

/// Why a right-hand side has no value.
#[derive(Clone)]
pub(super) enum Fault {
    /// The expression may be valid, but uses a function or a construct that cpinch does not
    /// evaluate.
    NotEvaluated(Error),
    /// The expression is itself wrong, for example because a division is not exact.
    Wrong(Error),
    /// The expression uses the variable of this earlier assignment, which has no value.
    Needs(Id),
}

#[derive(Default)]
pub(super) struct Bindings(pub Vec<Binding>);

impl Bindings {
    /// Evaluates the right-hand side of an assignment. `lookup` finds the assignment in effect for
    /// a variable. A costly value, such as a huge power, is computed only if it `is_needed`. The caller fills in the name.
    pub fn evaluate(
        &self,
        line: usize,
        expression: &str,
        is_needed: bool,
        lookup: &dyn Fn(&str) -> Option<Id>,
    ) -> Binding {
        let uses = RefCell::new(Vec::new());
        let value_of = |name: &str| {
            let id = lookup(name)?;
            uses.borrow_mut().push(id);
            match self.0[id].value.clone().ok()? {
                // TOML files put numbers of over 64 bits in quotes, so a string is read as an
                // integer if it can be.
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
            Ok(()) => notation::evaluate_with(expression, &value_of, is_needed).map_err(|error| {
                match error.cause() {
                    Cause::UnknownNotation => Fault::NotEvaluated(error),
                    _ => Fault::Wrong(error),
                }
            }),
        };
        let mut uses = uses.into_inner();
        uses.sort_unstable();
        uses.dedup();
        // A failed expression may be hexadecimal digits without 0x. Only a long one is read that
        // way, since a short text of the letters a to f is more likely an unassigned variable.
        let hexadecimal = || {
            cell::check_length(expression)
                .ok()
                .and_then(|()| cell::hexadecimal(expression))
                .filter(|n| n.bits() > 28)
        };
        // Go and C end a declaration with a comment, which may look like a division by a name.
        if let (Err(_), Some((code, word))) = (&evaluated, expression.split_once(" //"))
            && matches!(split_name(word.trim()), Some((name, "")) if lookup(name).is_none())
        {
            return self.evaluate(line, code.trim_end(), is_needed, lookup);
        }
        if evaluated.is_err()
            && let Some(value) = literal(expression)
        {
            return Binding {
                expression: expression.into(),
                value: Ok(value),
                ..Binding::of_text(String::new(), line, "")
            };
        }
        if evaluated.is_err()
            && let in_sage = from_magma(expression)
            && in_sage != expression
            && let binding @ Binding { value: Ok(_), .. } =
                self.evaluate(line, &in_sage, is_needed, lookup)
        {
            return binding;
        }
        let value = match (evaluated, self.first_without_a_value(&uses)) {
            (value @ (Err(_) | Ok(Value::Polynomial { .. })), None) => {
                hexadecimal().map_or(value, |n| Ok(Value::Integer(n)))
            }
            (Err(Fault::Wrong(_)), Some(id)) => Err(Fault::Needs(id)),
            (value, _) => value,
        };
        Binding { name: String::new(), line, expression: expression.into(), value, uses }
    }

    fn first_without_a_value(&self, ids: &[Id]) -> Option<Id> {
        ids.iter().copied().find(|&id| self.0[id].value.is_err())
    }

    /// Returns the error for a variable that must be an integer and is not. It traces the cause
    /// back through earlier assignments, and names the line at fault.
    pub fn why_no_integer(&self, mut id: Id) -> Error {
        let needed = &self.0[id].name;
        loop {
            let Binding { name, line, expression, value, uses } = &self.0[id];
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
                    .map_or_else(|error| error, |_| error!(Malformed: "it is no integer")),
            };
            let line = format!("line {line}");
            return error.about(if name == needed {
                line
            } else {
                format!("{line}: {needed} needs {name}")
            });
        }
    }
}

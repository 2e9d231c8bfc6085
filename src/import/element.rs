//! Elements of extension fields, and the long integers that count points over them.

use num_bigint::BigInt;

use super::cell;
use crate::error::{Result, message, refuse};
use crate::notation::{self, Value};
use crate::pairing::Tower;

/// Parses the number of points of a curve over an extension field. That number can be near q^k, so
/// it is allowed more bits than the other numbers in the input.
pub(super) fn long_integer(text: &str) -> Result<BigInt> {
    notation::long_integer(text)
        .ok()
        .filter(|n| n.bits() > notation::MAX_BITS)
        .map_or_else(|| cell::integer(text), Ok)
}

/// Reads an element of a field: its coefficients as a list, or a polynomial in one unknown.
pub(super) fn coefficients(text: &str) -> Result<Vec<BigInt>> {
    list(text).or_else(|error| {
        cell::check_length(text)?;
        let value = notation::evaluate(text, &|_| None).ok();
        value.as_ref().and_then(coefficients_of).ok_or(error)
    })
}

/// Returns the coefficients of a polynomial, or the items of a list of integers or residues.
pub(super) fn coefficients_of(value: &Value) -> Option<Vec<BigInt>> {
    let integer = |item: &Value| match item {
        Value::Integer(n) | Value::Residue { value: n, .. } => Some(n.clone()),
        Value::Text(text) => cell::integer(text).ok(),
        _ => None,
    };
    match value {
        Value::Polynomial { coefficients, .. } => Some(coefficients.clone()),
        Value::List(items) => items.iter().map(integer).collect(),
        _ => None,
    }
}

/// Reads integers between spaces, or between commas in square brackets.
pub(super) fn list(text: &str) -> Result<Vec<BigInt>> {
    let numbers: Vec<&str> = match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(inner) if inner.contains(',') => {
            inner.split(',').take(Tower::MAX_DEGREE + 2).collect()
        }
        inner => inner.unwrap_or(text).split_whitespace().take(Tower::MAX_DEGREE + 2).collect(),
    };
    if numbers.len() > Tower::MAX_DEGREE + 1 {
        refuse!(OutOfRange: "it is past the limit of {} coefficients; check it", Tower::MAX_DEGREE + 1);
    }
    let read = |number| cell::integer(cell::trimmed(number));
    numbers.into_iter().map(read).collect::<Result<_>>().map_err(|error| {
        error.followed_by(message!("; a list is its coefficients from the constant up, with spaces between them, or a polynomial such as 3*v + 5"))
    })
}

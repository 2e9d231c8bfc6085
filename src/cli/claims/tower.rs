//! Parses the input values that describe the tower of fields, the twist and G2, as the command
//! `pairing` writes them.

use cpinch::notation::{self, Value};
use cpinch::{BigInt, Tower, TowerClaim};

use super::{cell, key::Key};
use crate::cli::failure::{Result, refuse};

/// Reads one value that describes the tower of fields or the twist into `tower`, which it creates
/// if there is none yet. An empty text is ignored.
pub(super) fn set(tower: &mut Option<Box<TowerClaim>>, key: Key, text: &str) -> Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    let tower = tower.get_or_insert_default();
    match key {
        Key::Modulus => fill(&mut tower.modulus, coefficients(text)?),
        Key::Xi => fill(&mut tower.xi, coefficients(text)?),
        Key::TwistDegree => fill(&mut tower.twist_degree, cell::integer(text)?),
        Key::TwistType => fill(&mut tower.twist_type, text.parse()?),
        Key::A2 => fill(&mut tower.a2, coefficients(text)?),
        Key::B2 => fill(&mut tower.b2, coefficients(text)?),
        Key::X2 => fill(&mut tower.x2, coefficients(text)?),
        Key::Y2 => fill(&mut tower.y2, coefficients(text)?),
        Key::Cofactor2 => fill(&mut tower.cofactor2, long_integer(text)?),
        // A pairing value is written in a basis of two generators, v and w, so it must be a list,
        // and cannot be a polynomial in one unknown.
        Key::Pairing => fill(&mut tower.pairing, list(text)?),
        Key::Ate => fill(&mut tower.ate, list(text)?),
        _ => unreachable!("the key is not of the tower"),
    }
}

fn fill<T: PartialEq>(part: &mut Option<T>, value: T) -> Result<()> {
    if part.as_ref().is_some_and(|earlier| *earlier != value) {
        refuse!("it is given twice, and the two disagree");
    }
    *part = Some(value);
    Ok(())
}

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
fn list(text: &str) -> Result<Vec<BigInt>> {
    let numbers: Vec<&str> = match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(inner) if inner.contains(',') => {
            inner.split(',').take(Tower::MAX_DEGREE + 2).collect()
        }
        inner => inner.unwrap_or(text).split_whitespace().take(Tower::MAX_DEGREE + 2).collect(),
    };
    if numbers.len() > Tower::MAX_DEGREE + 1 {
        refuse!("it is past the limit of {} coefficients; check it", Tower::MAX_DEGREE + 1);
    }
    let read = |number| cell::integer(cell::trimmed(number));
    numbers.into_iter().map(read).collect::<Result<_>>().or_else(|error| {
        refuse!(
            "{error}; a list is its coefficients from the constant up, with spaces between them, or a polynomial such as 3*v + 5"
        )
    })
}

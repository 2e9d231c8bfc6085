//! The rows of `verify` and `audit`, whose columns the library gives.

use cpinch::checking::{self, columns::Column};
use cpinch::{BigUint, import::Entry};

use super::Value;
use crate::cli::failure::with_flags;

pub(crate) fn header<T>(columns: &[Column<T>]) -> Vec<Value> {
    columns.iter().map(|column| Value::text(column.name)).collect()
}

pub(crate) fn row<T>(columns: &[Column<T>], entry: &Entry, result: &T) -> Vec<Value> {
    columns.iter().map(|column| column.value(entry, result).map(cell).into()).collect()
}

fn cell(value: checking::Value) -> Value {
    use checking::Value::*;
    let power = |(p, e): &(BigUint, u32)| if *e == 1 { p.to_string() } else { format!("{p}^{e}") };
    let joined = |parts: Vec<String>, joint| (!parts.is_empty()).then(|| parts.join(joint));
    match value {
        Flag(flag) => Value::Flag(flag),
        Count(n) => Value::integer(&n),
        Integer(n) => Value::signed(&n, false),
        Integers(list) => {
            joined(list.iter().map(ToString::to_string).collect(), " ").map(Value::List).into()
        }
        Factors(powers) => joined(powers.iter().map(power).collect(), " ").map(Value::Text).into(),
        Real(x) => Value::nine_places(x),
        Text(text) => Value::Text(text),
        Notes(notes) => joined(notes, "; ").map(Value::Text).into(),
        Message(message) => Value::Text(with_flags(&message)),
        other => unreachable!("no column has {other:?}"),
    }
}

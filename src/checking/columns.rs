//! The columns of the rows of results, for a program that writes tables. It needs the feature
//! `import`.
//!
//! ```
//! use cpinch::checking::{Value, columns};
//!
//! let mut entry = cpinch::import::Entry::from(cpinch::Claim::new(97, 103));
//! let verdict = entry.verify();
//! let valid = columns::VERDICT.iter().find(|column| column.name == "valid").unwrap();
//! assert_eq!(valid.value(&entry, &verdict), Some(Value::Flag(true)));
//! ```

use num_bigint::BigUint;

use super::Value::{self, *};
use super::{Finding, Glv, Group, Verdict};
use crate::import::Entry;

/// A column of the rows that describe a result of type `T`.
#[derive(Debug)]
pub struct Column<T> {
    /// The heading.
    pub name: &'static str,
    value: fn(&Entry, &T) -> Option<Value>,
}

impl<T> Column<T> {
    /// Returns the cell for an entry and its result, or `None` if it is empty.
    pub fn value(&self, entry: &Entry, result: &T) -> Option<Value> {
        (self.value)(entry, result)
    }
}

const fn column<T>(name: &'static str, value: fn(&Entry, &T) -> Option<Value>) -> Column<T> {
    Column { name, value }
}

fn count(n: impl Into<BigUint>) -> Value {
    Count(n.into())
}

/// The columns of `cpinch verify`.
pub const VERDICT: &[Column<Verdict>] = &[
    column("row", |entry, _| Some(count(entry.number))),
    column("valid", |_, v| Some(Flag(v.is_valid()))),
    column("k", |_, v| v.k.clone().map(Count)),
    column("D", |_, v| v.d.clone().map(Count)),
    column("rho", |_, v| v.rho.map(Real)),
    column("pairing_friendly_curve", |_, v| v.friendly_curve.map(Flag)),
    column("pairing_friendly_field", |_, v| v.friendly_field.map(Flag)),
    column("reason", |_, v| Some(Message(v.error.as_ref()?.message().clone()))),
    column("note", |_, v| Some(Notes(v.notes.clone()))),
    column("t", |_, v| v.t.clone().map(Integer)),
    column("name", |entry, _| entry.name.clone().map(Text)),
    column("r_bits", |_, v| Some(count(v.r.as_ref()?.bits()))),
    column("q_bits", |entry, _| Some(count(entry.claim.as_ref().ok()?.q.bits()))),
    column("security", |_, v| v.security.map(count)),
    column("security_if_special", |_, v| v.security_if_special.map(count)),
    column("special", |_, v| v.special.map(Flag)),
    column("form", |_, v| v.form.clone().map(Text)),
    column("seed", |_, v| v.seed.clone().map(Integer)),
    column("unchecked", |entry, _| {
        (!entry.unchecked.names().is_empty()).then(|| Text(entry.unchecked.to_string()))
    }),
];

/// The columns that `cpinch verify --glv` appends.
pub const GLV: &[Column<Glv>] = &[
    column("beta", |_, glv| Some(Integer(glv.beta.clone().into()))),
    column("lambda", |_, glv| Some(Integer(glv.lambda.clone().into()))),
    column("basis", |_, glv| Some(Integers(glv.basis.concat()))),
];

/// The columns of `cpinch audit`.
pub const AUDIT: &[Column<Finding>] = &[
    column("row", |entry, _| Some(count(entry.number))),
    column("name", |entry, _| entry.name.clone().map(Text)),
    column("group", |_, f| Some(Text(f.group.name().into()))),
    column("cofactor", |_, f| Some(Integer(f.cofactor.clone().into()))),
    column("factors", |_, f| Some(Factors(f.factors.clone()))),
    column("unfactored", |_, f| Some(Integer(f.unfactored.clone()?.into()))),
    column("small_bits", |_, f| Some(count(f.small_bits))),
    column("secure", |_, f| {
        (f.group != Group::Twist).then(|| f.secure.map_or(Text("unknown".into()), Flag))
    }),
    column("rho_bits", |_, f| f.rho_bits.map(count)),
];

//! The native side of the Python functions that read and check curves.

use cpinch::checking::{self, columns, columns::Column};
use cpinch::import::{Entry, Parameter, Reader, Text};
use cpinch::{Claim, Runner, TowerClaim};
use pyo3::prelude::*;

use crate::errors::{Refusal, Result, data_of, worded};
use crate::rows::{Row, Value, row};
use crate::{options::Options, task::Outbox};

/// The keyword of a parameter, if it has one.
fn keyword(parameter: &Parameter) -> Option<&'static str> {
    parameter.names().next().filter(|&name| name != "name").map(field)
}

/// The Python name of a column or a parameter.
fn field(name: &'static str) -> &'static str {
    match name {
        "D" => "d",
        "note" => "notes",
        "lambda" => "lambda_",
        _ => name,
    }
}

/// Returns each keyword of a claim, with the name of its type and its other names.
#[pyfunction]
pub fn keywords() -> Vec<(&'static str, String, Vec<&'static str>)> {
    let described = |parameter: &Parameter| {
        Some((keyword(parameter)?, format!("{:?}", parameter.kind()), parameter.names().collect()))
    };
    Parameter::all().iter().filter_map(described).collect()
}

/// Returns the text of a file, and whether a name in it may be garbled.
#[pyfunction]
pub fn decode(py: Python<'_>, bytes: &[u8]) -> PyResult<Py<PyAny>> {
    let row = match Text::decode(bytes.to_vec()) {
        Ok(text) => {
            row! { text: text.as_str().to_owned(), may_garble: text.may_garble(text.as_str()) }
        }
        Err(error) => Refusal::from(error).into_row(),
    };
    Ok(Value::Dict(row).into_python(py)?.unbind())
}

pub fn claim(options: &Options) -> Result<Claim> {
    let mut claim = Claim::default();
    for parameter in Parameter::all() {
        if let Some(keyword) = keyword(parameter) {
            options.optional(keyword, |text| parameter.assign(&mut claim, text))?;
        }
    }
    (claim.composite, claim.lenient) = (options.has("composite"), options.has("lenient"));
    let mut tower = claim.tower.take().unwrap_or_default();
    (tower.with_ate, tower.quadratic_twist) =
        (options.has("with_ate"), options.has("quadratic_twist"));
    claim.tower = (*tower != TowerClaim::default()).then_some(tower);
    Ok(claim)
}

fn converted(value: checking::Value) -> Value {
    use checking::Value::*;
    match value {
        Flag(flag) => flag.into(),
        Count(n) => n.into(),
        Integer(n) => Value::Int(n),
        Integers(list) => list.iter().collect(),
        Factors(powers) => {
            powers.into_iter().map(|(p, e)| Value::Tuple(vec![p.into(), e.into()])).collect()
        }
        Real(x) => x.into(),
        Text(text) => text.into(),
        Notes(notes) => notes.into_iter().collect(),
        Message(message) => worded(&message).into(),
        other => unreachable!("no column has {other:?}"),
    }
}

fn cells<T>(columns: &[Column<T>], entry: &Entry, result: &T) -> Row {
    let cell = |column: &Column<T>| {
        (field(column.name), column.value(entry, result).map(converted).into())
    };
    columns.iter().filter(|column| !["row", "name"].contains(&column.name)).map(cell).collect()
}

pub fn read(options: &Options, _: &Runner, outbox: &Outbox) -> Result<()> {
    let reader = Reader::new(options.text("text").unwrap_or_default())?;
    outbox.rows(reader.records().map(|record| {
        let Entry { number, name, claim, notes, unchecked, .. } = reader.entry(record);
        let mut row = row! {
            row: number, name: name, notes: Value::from_iter(notes),
            unchecked: Value::from_iter(unchecked.names().to_vec()),
        };
        row.extend(match claim {
            Ok(claim) => {
                let values = Parameter::values(&claim).into_iter();
                let named = |(parameter, value)| Some((keyword(parameter)?, converted(value)));
                row! {
                    values: Value::Dict(values.filter_map(named).collect()), lenient: claim.lenient,
                    quadratic_twist: claim.tower.is_some_and(|tower| tower.quadratic_twist),
                }
            }
            Err(error) => row! { error: Value::Dict(Refusal::from(error).into_row()) },
        });
        row
    }));
    Ok(())
}

pub fn verify(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let claim = claim(options)?;
    let mut verdict = runner.verify(&claim)?;
    let glv = (options.has("glv") && verdict.is_valid()).then(|| checking::glv(&claim, &verdict));
    let glv = glv.and_then(|glv| glv.map_err(|why| verdict.notes.push(why.to_string())).ok());
    let mut entry = Entry::from(claim);
    if verdict.is_valid() {
        entry.settle(&verdict);
    }
    let mut row = cells(columns::VERDICT, &entry, &verdict);
    row.extend(row! { r: verdict.r.as_ref(), u: verdict.u });
    row.extend(glv.iter().flat_map(|glv| cells(columns::GLV, &entry, glv)));
    let data = verdict.error.iter().flat_map(data_of);
    row.extend(data.filter(|(name, _)| ["cause", "keyword"].contains(name)));
    outbox.rows([row]);
    Ok(())
}

pub fn audit(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let (claim, effort) = (claim(options)?, options.checked(cpinch::Setting::Effort)?);
    let audit = runner.audit(&claim, effort.unwrap_or(1) as u32)?;
    let entry = Entry::from(claim);
    // Python would take the word "unknown" as true.
    let row = |finding: &checking::Finding| {
        [cells(columns::AUDIT, &entry, finding), row! { secure: finding.secure }].concat()
    };
    outbox.rows(audit.findings.iter().map(row));
    Ok(())
}

//! Results as rows of values, and rows as text.

pub(crate) mod cells;
pub(crate) mod estimate;
pub(crate) mod fit;
pub(crate) mod format;
pub(crate) mod grid;
pub(crate) mod pairings;
pub(crate) mod paper;
pub(crate) mod plot;
pub(crate) mod triples;
mod value;
pub(crate) mod verdicts;

pub(crate) use value::Value;

/// A whole table.
pub(crate) struct Sheet {
    pub header: Vec<Value>,
    pub rows: Vec<Vec<Value>>,
}

impl Sheet {
    /// `names` is the column names, separated by commas.
    pub fn new(names: &str, rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        Self { header: header(names), rows: rows.into_iter().collect() }
    }
}

pub(crate) fn header(names: &str) -> Vec<Value> {
    names.split(',').map(Value::text).collect()
}

//! The formats that programs read: CSV, TSV and JSON.

use super::style::{Format, Frame, Style};
use crate::cli::report::Value;

pub(super) struct Delimited(pub Frame);

/// Returns whether a spreadsheet would evaluate the text as a formula.
fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r'])
}

impl Format for Delimited {
    fn open(&self, out: &mut Vec<u8>) {
        if let Some(header) = self.0.header() {
            self.row(&header, out);
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let Style { delimiter, decimal_comma, .. } = self.0.style;
        // A row that needs no quotes is written directly: making a `csv::Writer` for it would take
        // as long as finding its triple.
        let is_in_numbers = b"+-.".contains(&delimiter) || (decimal_comma && delimiter == b',');
        let needs_care = |value: &Value| match value {
            Value::Text(text) => {
                is_formula(text) || text.contains([delimiter.into(), '"', '\n', '\r'])
            }
            Value::List(_) => delimiter == b' ',
            _ => is_in_numbers,
        };
        if !values.iter().any(needs_care) {
            for value in values {
                match value {
                    Value::Exact(digits) => out.extend_from_slice(digits.as_bytes()),
                    _ => out.extend_from_slice(value.plain(decimal_comma).as_bytes()),
                }
                out.push(delimiter);
            }
            out.pop();
            return out.push(b'\n');
        }
        let fields = values.iter().map(|value| match value {
            Value::Text(text) if is_formula(text) => format!("'{text}"),
            _ => value.plain(decimal_comma).into(),
        });
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        writer.write_record(fields).expect("writing to memory cannot fail");
    }
}

pub(super) struct Json {
    keys: Vec<String>,
}

impl Json {
    pub fn new(frame: &Frame) -> Self {
        Self {
            keys: frame.columns.iter().map(|column| string(&column.name.plain(false))).collect(),
        }
    }
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Format for Json {
    fn open(&self, out: &mut Vec<u8>) {
        out.push(b'[');
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let is_double = |text: &str| !text.contains('e') || text.parse().is_ok_and(f64::is_normal);
        let member = |(key, value): (&String, &Value)| match value {
            Value::Empty => format!("{key}: null"),
            Value::Exact(_) | Value::Text(_) => format!("{key}: {}", string(&value.plain(false))),
            Value::List(numbers) => {
                format!("{key}: [{}]", Vec::from_iter(numbers.split(' ').map(string)).join(", "))
            }
            Value::Real(text) if !is_double(text) => format!("{key}: {}", string(text)),
            _ => format!("{key}: {}", value.plain(false)),
        };
        let members: Vec<String> = self.keys.iter().zip(values).map(member).collect();
        out.extend(format!("\n  {{{}}}", members.join(", ")).bytes());
    }

    fn joint(&self) -> &'static str {
        ","
    }

    fn close(&self) -> &'static str {
        "\n]\n"
    }
}

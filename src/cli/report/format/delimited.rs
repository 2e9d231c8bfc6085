//! CSV and TSV.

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

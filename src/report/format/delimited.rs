//! CSV and TSV.

use super::{Format, Layout, Style, Value};

pub(super) struct Delimited(pub Layout);

impl Format for Delimited {
    fn open(&self, out: &mut Vec<u8>) {
        if let Some(header) = self.0.header() {
            self.row(&header, out);
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let Style { delimiter, decimal_comma, .. } = self.0.style;
        // Numbers need no quotes unless the delimiter can stand in one. A list is all numbers,
        // and a writer for each of its rows would cost as much as finding the row.
        let is_in_numbers = b"+-.".contains(&delimiter) || (decimal_comma && delimiter == b',');
        if !is_in_numbers && !values.iter().any(Value::is_text) {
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
            // A spreadsheet would run such text as a formula.
            Value::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{text}")
            }
            _ => value.plain(decimal_comma).into(),
        });
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        writer.write_record(fields).expect("writing to memory cannot fail");
    }
}

//! CSV and TSV.

use super::{Format, Layout, Value};

pub(super) struct Delimited(pub Layout);

impl Format for Delimited {
    fn open(&self, out: &mut Vec<u8>) {
        if let Some(header) = self.0.header() {
            self.row(&header, out);
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let style = self.0.style;
        let fields = values.iter().map(|value| match value {
            // A spreadsheet would run such text as a formula.
            Value::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{text}").into()
            }
            _ => value.plain(style.decimal_comma),
        });
        let mut writer = csv::WriterBuilder::new()
            .delimiter(style.delimiter)
            .buffer_capacity(256)
            .from_writer(out);
        let written = fields.into_iter().try_for_each(|field| writer.write_field(&*field));
        written
            .and_then(|()| writer.write_record(None::<&[u8]>))
            .expect("writing to memory cannot fail");
    }
}

//! An aligned table, for reading on a terminal.

use super::style::{Column, Format, Frame};
use crate::cli::report::Value;

pub(super) struct Text(pub Frame);

impl Format for Text {
    fn open(&self, out: &mut Vec<u8>) {
        if let Some(header) = self.0.header() {
            self.row(&header, out);
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let entry = |(column, value): (&Column, &Value)| {
            let name_width =
                if self.0.style.has_header { column.name.plain(false).len() } else { 0 };
            let text = value.plain(self.0.style.decimal_comma).replace(char::is_control, " ");
            let padding =
                " ".repeat(column.width.max(name_width).saturating_sub(text.chars().count()));
            if column.is_text { text + &padding } else { padding + &text }
        };
        let line = self.0.columns.iter().zip(values).map(entry).collect::<Vec<_>>().join("  ");
        out.extend(line.trim_end().bytes().chain([b'\n']));
    }
}

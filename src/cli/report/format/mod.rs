//! The formats of tables, one to a file.

mod data;
mod page;
mod style;

use std::borrow::Borrow;

pub(crate) use style::{Column, Format, Kind, Style};

use super::{Sheet, Value};
use style::Frame;

impl Style {
    /// The writer of a table. The format must not be gp, Sage, PBC or arkworks.
    pub fn format(self, columns: Vec<Column>) -> Box<dyn Format> {
        let frame = Frame { style: self, columns };
        match self.kind {
            Kind::Csv | Kind::Tsv => Box::new(data::Delimited(frame)),
            Kind::Json => Box::new(data::Json::new(&frame)),
            Kind::Markdown => Box::new(page::Markdown(frame)),
            Kind::Latex => Box::new(page::Latex(frame)),
            Kind::Text => Box::new(page::Text(frame)),
            code => unreachable!("{code:?} is no format of a table"),
        }
    }

    /// Returns the writer of a table whose column widths and alignments fit these rows.
    pub fn format_for(self, header: &[Value], rows: &[Vec<Value>]) -> Box<dyn Format> {
        let column = |(i, name): (usize, &Value)| {
            let entries = || rows.iter().map(move |row| &row[i]);
            let width =
                entries().map(|value| value.plain(false).chars().count()).max().unwrap_or(0);
            Column { name: name.clone(), width, is_text: entries().any(Value::is_text) }
        };
        self.format(header.iter().enumerate().map(column).collect())
    }

    pub fn render(self, sheet: &Sheet) -> Vec<u8> {
        let format = self.format_for(&sheet.header, &sheet.rows);
        let mut out = Vec::new();
        format.open(&mut out);
        write_rows(&*format, &sheet.rows, false, &mut out);
        out.extend(format.close().bytes());
        out
    }
}

/// Writes rows with the format's separator between them. `follows_a_row` puts a separator before
/// the first too.
pub(crate) fn write_rows<Row: ?Sized>(
    format: &dyn Format<Row>,
    rows: &[impl Borrow<Row>],
    follows_a_row: bool,
    out: &mut Vec<u8>,
) {
    for (i, row) in rows.iter().enumerate() {
        if i > 0 || follows_a_row {
            out.extend(format.joint().bytes());
        }
        format.row(row.borrow(), out);
    }
}

/// Adapts a table's writer to rows that `values` turns into cells.
pub(crate) struct Tabulated<F> {
    pub table: Box<dyn Format>,
    pub values: F,
}

impl<Row, F: Fn(&Row) -> Vec<Value> + Send + Sync> Format<Row> for Tabulated<F> {
    fn open(&self, out: &mut Vec<u8>) {
        self.table.open(out);
    }

    fn row(&self, row: &Row, out: &mut Vec<u8>) {
        self.table.row(&(self.values)(row), out);
    }

    fn joint(&self) -> &'static str {
        self.table.joint()
    }

    fn close(&self) -> &'static str {
        self.table.close()
    }
}

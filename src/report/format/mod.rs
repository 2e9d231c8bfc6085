//! The output formats, one to a file. Each writes row by row, so any of them can stream.

mod delimited;
mod json;
mod latex;
mod markdown;
mod script;
mod text;

use super::{Sheet, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Kind {
    Csv,
    Tsv,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
    #[value(alias = "txt")]
    Text,
    Gp,
    Sage,
}

impl Kind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Json => "json",
            Self::Markdown => "md",
            Self::Latex => "tex",
            Self::Text => "txt",
            Self::Gp => "gp",
            Self::Sage => "sage",
        }
    }

    /// Whether it is code that defines triples, and so suits no other rows.
    pub fn is_script(self) -> bool {
        matches!(self, Self::Gp | Self::Sage)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub kind: Kind,
    pub has_header: bool,
    pub delimiter: u8,
    pub decimal_comma: bool,
}

/// What a format knows of a column before its rows come.
pub(crate) struct Column {
    pub name: Value,
    /// Characters in the widest entry.
    pub width: usize,
    pub is_text: bool,
}

pub(crate) trait Format: Send + Sync {
    fn open(&self, out: &mut Vec<u8>);

    /// With a joint between them, and before the first if it follows a row.
    fn rows(&self, rows: &[Vec<Value>], follows_a_row: bool, out: &mut Vec<u8>) {
        for (i, row) in rows.iter().enumerate() {
            out.extend(if i > 0 || follows_a_row { self.joint() } else { "" }.bytes());
            self.row(row, out);
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>);

    /// What stands between two rows.
    fn joint(&self) -> &'static str {
        ""
    }

    fn close(&self) -> &'static str {
        ""
    }
}

impl Style {
    pub fn format(self, columns: Vec<Column>) -> Box<dyn Format> {
        let layout = Layout { style: self, columns };
        match self.kind {
            Kind::Csv | Kind::Tsv => Box::new(delimited::Delimited(layout)),
            Kind::Json => Box::new(json::Json::new(&layout)),
            Kind::Markdown => Box::new(markdown::Markdown(layout)),
            Kind::Latex => Box::new(latex::Latex(layout)),
            Kind::Text => Box::new(text::Text(layout)),
            Kind::Gp => Box::new(script::Script::Gp),
            Kind::Sage => Box::new(script::Script::Sage),
        }
    }

    /// With columns that suit the rows of a sheet.
    pub fn format_for(self, sheet: &Sheet) -> Box<dyn Format> {
        let column = |(i, name): (usize, &Value)| {
            let entries = || sheet.rows.iter().map(move |row| &row[i]);
            let width =
                entries().map(|value| value.plain(false).chars().count()).max().unwrap_or(0);
            Column { name: name.clone(), width, is_text: entries().any(Value::is_text) }
        };
        self.format(sheet.header.iter().enumerate().map(column).collect())
    }

    pub fn render(self, sheet: &Sheet) -> Vec<u8> {
        let format = self.format_for(sheet);
        let mut out = Vec::new();
        format.open(&mut out);
        format.rows(&sheet.rows, false, &mut out);
        out.extend(format.close().bytes());
        out
    }
}

struct Layout {
    style: Style,
    columns: Vec<Column>,
}

impl Layout {
    /// The names of the columns, if they are to be shown.
    fn header(&self) -> Option<Vec<Value>> {
        self.style
            .has_header
            .then(|| self.columns.iter().map(|column| column.name.clone()).collect())
    }
}

//! The output formats, and the trait that the writer of each implements.

use crate::cli::report::Value;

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
    #[value(alias = "param")]
    Pbc,
    #[value(alias = "rs")]
    Arkworks,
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
            Self::Pbc => "param",
            Self::Arkworks => "rs",
        }
    }

    /// A script can hold only triples or pairings.
    pub fn is_script(self) -> bool {
        matches!(self, Self::Gp | Self::Sage)
    }

    /// An export holds one pairing.
    pub fn is_export(self) -> bool {
        matches!(self, Self::Pbc | Self::Arkworks)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub kind: Kind,
    pub has_header: bool,
    pub delimiter: u8,
    pub decimal_comma: bool,
}

/// What a writer must know of a column before it sees any row.
pub(crate) struct Column {
    pub name: Value,
    /// The characters in the widest value.
    pub width: usize,
    pub is_text: bool,
}

/// Writes one row at a time, so that output can be streamed. `Row` is a slice of cells for a table,
/// and the result itself for a script.
pub(crate) trait Format<Row: ?Sized = [Value]>: Send + Sync {
    fn open(&self, out: &mut Vec<u8>);

    fn row(&self, row: &Row, out: &mut Vec<u8>);

    /// Returns the separator between two rows.
    fn joint(&self) -> &'static str {
        ""
    }

    fn close(&self) -> &'static str {
        ""
    }
}

/// The style and the columns of one table.
pub(super) struct Frame {
    pub style: Style,
    pub columns: Vec<Column>,
}

impl Frame {
    /// The names of the columns, if they are to be shown.
    pub fn header(&self) -> Option<Vec<Value>> {
        self.style
            .has_header
            .then(|| self.columns.iter().map(|column| column.name.clone()).collect())
    }
}

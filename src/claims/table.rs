//! A table under a header, with any of the usual delimiters.

use super::records::{Dialect, is_comment};
use super::{Fields, Key, Layout, cell};
use crate::error::{Result, refuse};

const DELIMITERS: [char; 5] = [',', ';', '\t', '|', ' '];
/// The header is sought in this many lines.
const MOST_TITLE_LINES: usize = 1000;

pub(super) struct Table<'a> {
    header: Header,
    body: &'a str,
}

struct Header {
    dialect: Dialect,
    names: Vec<String>,
    keys: Vec<Option<Key>>,
}

impl Header {
    /// The line as a header, if some delimiter parts it into names that include q, and r or an order.
    fn of(line: &str) -> Option<Self> {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let dialect = Dialect { delimiter };
            let cells = dialect.cells(line.trim_start_matches('#'));
            let names: Vec<String> = cells.iter().map(|name| cell::trimmed(name).into()).collect();
            let keys = Key::of_names(&names);
            // A title may well mention r and q among its words.
            let unknown =
                names.iter().zip(&keys).filter(|(name, key)| key.is_none() && name.len() > 1);
            let is_prose = delimiter == ' ' && unknown.count() > 2;
            let has = |key| keys.contains(&Some(key));
            (has(Key::Q) && (has(Key::R) || has(Key::Order)) && !is_prose).then_some(Self {
                dialect,
                names,
                keys,
            })
        })
    }
}

impl<'a> Table<'a> {
    /// `None` if there is no header.
    pub fn new(text: &'a str) -> Result<Option<Self>> {
        let (mut start, mut found) = (0, None);
        for line in text.split_inclusive(['\n', '\r']).take(MOST_TITLE_LINES) {
            start += line.len();
            match Header::of(line) {
                // The last of several header-like lines stands right above the rows.
                Some(header) => found = Some((header, start - line.len(), start)),
                None if found.is_some() && line.contains(|c: char| c.is_ascii_digit()) => break,
                None => {}
            }
        }
        let Some((header, title_end, start)) = found else {
            return Ok(None);
        };
        for (i, name) in header.names.iter().enumerate().filter(|&(i, _)| header.keys[i].is_some())
        {
            if header.names[..i].iter().any(|earlier| earlier.eq_ignore_ascii_case(name)) {
                refuse!("the header has two columns named {name}; rename one");
            }
        }
        let title = text[..title_end].replace("\r\n", "\n");
        if let Some(line) = title.split(['\n', '\r']).position(|line| header.reads_as_a_row(line)) {
            refuse!(
                "line {} is a row above the header; move it below, or start it with '# '",
                line + 1
            );
        }
        Ok(Some(Self { header, body: &text[start..] }))
    }

    /// Blank rows, rules, fences, comments and the headers of files that were joined end to end
    /// are no records. Each of those has a `#`, or else no digit but in p1 and p2.
    fn is_record(&self, record: &str) -> bool {
        if record.starts_with(|c: char| c.is_ascii_digit()) {
            return true;
        }
        let cells = self.header.dialect.cells(record);
        let cells = || cells.iter().map(|cell| cell::trimmed(cell));
        let is_blank = cells().all(|cell| cell.chars().all(|c| "-:=`".contains(c)));
        // A spreadsheet saves a comment as a first cell, perhaps in quotes, and empty ones.
        let is_saved_comment =
            cells().next().is_some_and(is_comment) && cells().skip(1).all(str::is_empty);
        !is_blank && !is_comment(record) && !is_saved_comment && !cells().eq(&self.header.names)
    }
}

impl Header {
    fn fields<'a>(&self, record: &'a str) -> Fields<'a> {
        let (mut fields, cells) = (Fields::default(), self.dialect.cells(record));
        if cells.iter().skip(self.keys.len()).any(|cell| !cell::trimmed(cell).is_empty()) {
            fields.fail(
                "the row has more cells than the header; quote a cell that holds the delimiter",
            );
        }
        for (key, cell) in self.keys.iter().zip(cells) {
            key.map(|key| fields.set(key, cell));
        }
        fields
    }

    fn reads_as_a_row(&self, line: &str) -> bool {
        !is_comment(line) && self.dialect.is_like_a_row(line) && self.fields(line).claim().is_ok()
    }
}

impl Layout for Table<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        Box::new(self.header.dialect.records(self.body).filter(|record| self.is_record(record)))
    }

    fn fields<'a>(&self, record: &'a str) -> Fields<'a> {
        self.header.fields(record)
    }
}

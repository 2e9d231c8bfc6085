//! Reads curves from a table with a header row, such as CSV, TSV or Markdown.

use super::cell;
use super::layout::{Layout, has_a_number, is_fence, line_number, offset};
use super::records::{Dialect, is_comment};
use super::{fields::Fields, names::Key, unchecked::Unchecked};
use crate::error::{Result, error, refuse};

const DELIMITERS: [char; 5] = [',', ';', '\t', '|', ' '];
/// The header is sought in this many lines at the start of the file.
const MOST_TITLE_LINES: usize = 1000;
/// A header has at most as many columns as a spreadsheet.
const MOST_COLUMNS: usize = 1 << 14;

pub(super) struct Table<'a> {
    header: Header<'a>,
    body: &'a str,
    /// The lines above the header that have numbers.
    title: Unchecked,
}

struct Header<'a> {
    line: &'a str,
    dialect: Dialect,
    names: Vec<String>,
    keys: Vec<Option<Key>>,
    has_r: bool,
}

/// Returns whether a line starts with `#`, unless that `#` is a whole first cell, as in a header
/// `#,r,q`.
fn starts_a_comment(line: &str) -> bool {
    let after_mark = cell::trimmed(line).strip_prefix('#');
    after_mark.is_some_and(|rest| !rest.trim_start_matches([' ', '"']).starts_with([',', ';', '|']))
}

impl<'a> Header<'a> {
    /// Parses a line as a table's header. Returns `None` unless some delimiter splits it into
    /// column names that include q and at least one of r, the number of points, the trace, and the
    /// curve's coefficients a and b.
    fn of(line: &'a str) -> Option<Self> {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let dialect = Dialect { delimiter };
            let cells = dialect.cells(line.trim_start_matches('#')).take(MOST_COLUMNS + 1);
            let names: Vec<String> = cells.map(|name| cell::trimmed(&name).into()).collect();
            let keys = Key::resolve(&names);
            let has_r = keys.contains(&Some(Key::R));
            Some(Self { line, dialect, names, keys, has_r }).filter(Self::is_plausible)
        })
    }

    fn is_plausible(&self) -> bool {
        let has = |key| self.keys.contains(&Some(key));
        let unknown = || {
            self.names.iter().zip(&self.keys).filter(|(_, key)| key.is_none()).map(|(name, _)| name)
        };
        let is_spaced = self.dialect.delimiter == ' ';
        // Count the ordinary words on this line, since they suggest that it is a title and not a
        // header. Synonyms of parameters, such as "prime" and "trace", count as ordinary words too,
        // unless every name on the line is that of a parameter.
        let is_a_word = |name: &&String| name.len() > 1 && Key::of_primary(name).is_none();
        let may_be_a_title = is_spaced && unknown().next().is_some();
        let words = if may_be_a_title { self.names.iter().filter(is_a_word).count() } else { 0 };
        // With spaces as delimiters, a title that mentions r and q also looks like a header. So a
        // line that names r or the number of points is accepted only if it has at most two ordinary
        // words. A line that names just a, b or t beside q must have no ordinary word, since "a" is
        // common in English titles.
        let has_p_and_q = !is_spaced
            && ["p", "q"].iter().all(|prime| self.names.iter().any(|name| name == prime));
        let has_subgroup = (has(Key::R) || has(Key::N) || has(Key::CurveOrder)) && words <= 2;
        let has_curve_or_trace =
            (has(Key::A) || has(Key::B) || has(Key::T) || has_p_and_q) && words == 0;
        // A formula or a one-line PBC file also has r and q between spaces. It is told from a
        // header by its `=` or its numbers.
        let is_value =
            |name: &String| name == "=" || name.starts_with(|c: char| c.is_ascii_digit());
        has(Key::Q)
            && (has_subgroup || has_curve_or_trace)
            && !(is_spaced && unknown().any(is_value))
    }

    /// Scores the header against the first row: 0 if their numbers of cells differ, and otherwise
    /// the number of columns that name a known parameter.
    fn fit(&self, row: &str) -> usize {
        let has_as_many =
            self.dialect.cells(row).take(self.names.len() + 1).count() == self.names.len();
        if has_as_many { self.keys.iter().flatten().count() } else { 0 }
    }

    fn check_names(&self) -> Result<()> {
        if self.names.len() > MOST_COLUMNS {
            refuse!(OutOfRange: "the header is past the limit of {MOST_COLUMNS} columns; drop some");
        }
        let is_read = |i: usize| self.keys[i].is_some_and(|key| !matches!(key, Key::U | Key::Rho));
        for (i, name) in self.names.iter().enumerate().filter(|&(i, _)| is_read(i)) {
            if self.names[..i].iter().any(|earlier| earlier.eq_ignore_ascii_case(name)) {
                refuse!(Conflict: "the header has two columns named {name}; rename one");
            }
        }
        Ok(())
    }

    fn fields<'r>(&'r self, record: &'r str) -> Fields<'r> {
        let mut fields = Fields::default();
        // Record that the table has a column r, so that r counts as left blank even if this row is
        // too short to reach that column.
        if self.has_r {
            fields.set(Key::R, "");
        }
        let mut cells = self.dialect.cells(record);
        for (i, ((name, key), cell)) in
            self.names.iter().zip(&self.keys).zip(cells.by_ref()).enumerate()
        {
            match name.is_empty() {
                true => fields.offer(format!("column {}", i + 1), None, cell),
                false => fields.offer(name, *key, cell),
            }
        }
        if cells.any(|cell| !cell::trimmed(&cell).is_empty()) {
            fields.fail(error!(Malformed:
                "the row has more cells than the header; quote a cell that holds the delimiter"));
        }
        fields
    }

    fn reads_as_a_row(&self, line: &str) -> bool {
        !is_comment(line) && self.dialect.is_like_a_row(line) && self.fields(line).claim().is_ok()
    }
}

/// Finds the table's header among the lines above the first data row: the line that `Header::fit`
/// scores best, or the last of several that tie. A line that starts with `#` is chosen only if
/// there is no other candidate.
fn find_header(text: &str) -> Option<Header<'_>> {
    // The candidate headers are stored as lines and parsed again later, since the parsed cells of a
    // thousand long lines could fill memory.
    let (mut plain, mut commented, mut first_row) = (Vec::new(), Vec::new(), "");
    for line in text.split(['\n', '\r']).take(MOST_TITLE_LINES) {
        let is_commented = starts_a_comment(line);
        if Header::of(line).is_some() {
            if is_commented { &mut commented } else { &mut plain }.push(line);
        } else if !is_commented && line.contains(|c: char| c.is_ascii_digit()) {
            // If the only candidate headers so far are `#` comments, this line is taken as the
            // first data row only if it parses under one of those headers. Otherwise the line may
            // be a title, with the true header below it.
            let is_a_row = |comment: &&str| {
                Header::of(comment).is_some_and(|header| header.reads_as_a_row(line))
            };
            if !plain.is_empty() || commented.iter().any(is_a_row) {
                first_row = line;
                break;
            }
        }
    }
    let lines = if plain.is_empty() { commented } else { plain };
    lines.into_iter().filter_map(Header::of).max_by_key(|header| header.fit(first_row))
}

impl<'a> Table<'a> {
    /// Reads the text as a table, if it has a header line that is not a `#` comment.
    pub fn under_a_plain_header(text: &'a str) -> Result<Option<Self>> {
        let header = find_header(text).filter(|header| !starts_a_comment(header.line));
        header.map(|header| Self::new(text, header)).transpose()
    }

    pub fn under_any_header(text: &'a str) -> Result<Option<Self>> {
        find_header(text).map(|header| Self::new(text, header)).transpose()
    }

    fn new(text: &'a str, header: Header<'a>) -> Result<Self> {
        header.check_names()?;
        let (title, rest) = text.split_at(offset(header.line, text));
        if let Some(line) = title.split(['\n', '\r']).find(|line| header.reads_as_a_row(line)) {
            refuse!(
                Malformed: "line {} is a row above the header; move it below, or start it with '# '",
                line_number(line, text)
            );
        }
        let mut numbered = Unchecked::default();
        let lines =
            title.split(['\n', '\r']).filter(|line| !starts_a_comment(line) && has_a_number(line));
        lines.for_each(|line| numbered.add(&format!("line {}", line_number(line, text))));
        Ok(Self { body: &rest[header.line.len()..], header, title: numbered })
    }

    /// Returns whether one of the table's first rows can be parsed as a curve's parameters.
    pub fn has_a_row(&self) -> bool {
        self.records().take(MOST_TITLE_LINES).any(|record| self.header.reads_as_a_row(record))
    }

    /// Returns whether the header is separated by spaces, and names q only by a synonym.
    pub fn has_words_for_a_header(&self) -> bool {
        self.header.dialect.delimiter == ' '
            && !self.header.names.iter().any(|name| Key::of_primary(name) == Some(Key::Q))
    }

    /// Returns whether a line is a data row. Blank rows, Markdown rules and fences, comments and
    /// repeated headers are not.
    fn is_record(&self, record: &str) -> bool {
        if record.starts_with(|c: char| c.is_ascii_digit()) {
            return true;
        }
        let cells = || self.header.dialect.cells(record);
        let is_blank = cells().all(|cell| cell::trimmed(&cell).chars().all(|c| "-:=`".contains(c)));
        let is_bare_fence = is_fence(record) && !self.header.dialect.is_like_a_row(record);
        // A spreadsheet saves a comment line as a row whose first cell is the comment and whose
        // other cells are empty.
        let is_saved_comment = cells().next().is_some_and(|cell| is_comment(cell::trimmed(&cell)))
            && cells().skip(1).all(|cell| cell::trimmed(&cell).is_empty());
        let is_header = cells().map(|cell| cell::trimmed(&cell).to_owned()).eq(self
            .header
            .names
            .iter()
            .cloned());
        !(is_blank || is_bare_fence || is_comment(record) || is_saved_comment || is_header)
    }
}

impl Layout for Table<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        Box::new(self.header.dialect.records(self.body).filter(|record| self.is_record(record)))
    }

    fn fields<'a>(&'a self, record: &'a str) -> Fields<'a> {
        self.header.fields(record)
    }

    fn unread(&self) -> Option<&Unchecked> {
        Some(&self.title)
    }
}

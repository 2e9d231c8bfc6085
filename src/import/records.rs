//! Cutting delimited text into records and cells.
//!
//! A standard CSV reader lets a stray quote, such as a ditto mark, swallow the rows after it. Here
//! a quote opens a cell only if a closing quote stands at the end of a cell, and no line between
//! the two looks like a data row. Any other quote is plain text.

use std::borrow::Cow;

const LINE_ENDS: [char; 2] = ['\n', '\r'];
/// The most bytes searched for a closing quote past the end of its line.
const LONGEST_CELL: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub delimiter: char,
}

impl Dialect {
    /// Returns the rows of a table, without their line ends. A comment is always one line.
    pub fn records(self, mut text: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            text = text.trim_start_matches(LINE_ENDS);
            let mut end = text.find(LINE_ENDS).unwrap_or(text.len());
            if text[..end].contains('"') && !is_comment(&text[..end]) {
                end = self.cell_len(text);
                while text[end..].starts_with(self.delimiter) {
                    end += 1 + self.cell_len(&text[end + 1..]);
                }
            }
            let record;
            (record, text) = text.split_at(end);
            (end > 0).then_some(record)
        })
    }

    /// The cells of a record, without their quotes. Consecutive spaces are one delimiter.
    pub fn cells(self, record: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let mut rest = Some(record);
        let next_cell = move || {
            let text = rest?;
            let (cell, after) = text.split_at(self.cell_len(text));
            rest = after.strip_prefix(self.delimiter);
            Some(match self.quoted(text) {
                Some((content, _)) if content.contains('"') => content.replace("\"\"", "\"").into(),
                Some((content, _)) => content.into(),
                None => Cow::from(cell),
            })
        };
        std::iter::from_fn(next_cell).filter(move |cell| self.delimiter != ' ' || !cell.is_empty())
    }

    /// Whether a line has two cells or more that start as numbers do.
    pub fn is_like_a_row(self, line: &str) -> bool {
        let is_number = |cell: &&str| {
            let digits = super::cell::trimmed(cell).trim_start_matches(['-', '+', '\u{2212}', '(']);
            digits.starts_with(|c: char| c.is_ascii_digit())
        };
        line.split(self.delimiter).filter(is_number).nth(1).is_some()
    }

    fn cell_len(self, text: &str) -> usize {
        let plain = || text.find([self.delimiter, '\n', '\r']).unwrap_or(text.len());
        self.quoted(text).map_or_else(plain, |(_, len)| len)
    }

    /// If the text starts with a quoted cell, returns what stands between the quotes, and the
    /// length of the whole cell.
    fn quoted(self, text: &str) -> Option<(&str, usize)> {
        let is_padding = |c: char| c == ' ' && self.delimiter != ' ';
        let (inside, mut len) = (text.trim_start_matches(is_padding).strip_prefix('"')?, 0);
        loop {
            len += inside.bytes().skip(len).take(LONGEST_CELL).position(|byte| byte == b'"')?;
            if !inside[len..].starts_with("\"\"") {
                break;
            }
            len += 2;
        }
        let (content, after) = (&inside[..len], inside[len + 1..].trim_start_matches(is_padding));
        let ends_cell = after.is_empty() || after.starts_with([self.delimiter, '\n', '\r']);
        let is_ditto =
            content.trim_start_matches(is_padding).starts_with([self.delimiter, '\n', '\r']);
        let holds_a_row = content.contains(LINE_ENDS)
            && (is_ditto || content.split(LINE_ENDS).any(|line| self.is_like_a_row(line)));
        (ends_cell && !holds_a_row).then_some((content, text.len() - after.len()))
    }
}

/// Returns whether a line is a comment: `#` alone, or `#` followed by a space.
pub(super) fn is_comment(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '\t', '\u{feff}']);
    text.trim_end() == "#" || text.starts_with("# ")
}

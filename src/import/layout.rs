//! The interface that the reader of each input file format implements.

use super::{fields::Fields, unchecked::Unchecked};
use crate::error::{Error, message};

/// A reader of one input format. It first cuts the text into records, one for each curve, which is
/// cheap. Each record is then parsed into fields, which several threads can do at once. Neither of
/// these steps holds a list of all the records or of all the cells of one, so memory stays in
/// proportion to the text.
pub(super) trait Layout: Sync {
    /// The parts of the text that each describe one curve, in order.
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_>;

    /// Parses the text of one curve. If it cannot describe a curve, the fields hold the reason.
    fn fields<'a>(&'a self, record: &'a str) -> Fields<'a>;

    /// The values that belong to no record.
    fn unread(&self) -> Option<&Unchecked> {
        None
    }
}

impl Error {
    /// Puts the name or the line that an error is about in front of its text.
    pub(super) fn about(self, subject: impl std::fmt::Display) -> Self {
        self.preceded_by(message!("{subject}: "))
    }
}

/// Whether a line opens or closes a Markdown code fence.
pub(super) fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// Returns the byte offset in `text` of `part`, which must be a slice of it.
pub(super) fn offset(part: &str, text: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// The number of the line, from 1, on which a part of a text starts.
pub(super) fn line_number(part: &str, text: &str) -> usize {
    let before = &text[..offset(part, text)];
    1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count()
}

/// Whether a text has a numeric literal, which is a digit that does not continue a name.
pub(super) fn has_a_number(text: &str) -> bool {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.into_iter().any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

//! The interface that the reader of each input file format implements.

use super::fields::Fields;

/// A reader of one input format. It first cuts the text into records, one for each curve, which is
/// cheap. Each record is then parsed into fields, which several threads can do at once. Neither of
/// these steps holds a list of all the records or of all the cells of one, so memory stays in
/// proportion to the text.
pub(in crate::cli) trait Layout: Sync {
    /// The parts of the text that each describe one curve, in order.
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_>;

    /// Parses the text of one curve. If it cannot describe a curve, the fields hold the reason.
    fn fields<'a>(&self, record: &'a str) -> Fields<'a>;
}

/// Whether a line opens or closes a Markdown code fence.
pub(super) fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// Returns the byte offset in `text` of `part`, which must be a slice of it.
pub(crate) fn offset(part: &str, text: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// The number of the line, from 1, on which a part of a text starts.
pub(super) fn line_number(part: &str, text: &str) -> usize {
    let before = &text[..offset(part, text)];
    1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count()
}

//! The comment lines of an exported pairing.

use crate::verify::Pairing;

/// A name in a comment is truncated to this many characters.
const LONGEST_NAME: usize = 200;

/// Returns comment lines, each starting with `mark`, that give the curve's name, the estimated
/// security and the verdict's notes. A character of the name is written as its code point if it is
/// invisible, or could end the comment or extend it to the next line.
pub(super) fn comments(pairing: &Pairing, name: Option<&str>, mark: &str) -> String {
    let shown = |c: char| match c.is_alphanumeric()
        || c == ' '
        || (c.is_ascii_graphic() && !"\\{}*`\"".contains(c))
    {
        true => c.to_string(),
        false => format!("<U+{:04X}>", u32::from(c)),
    };
    let name = name.iter().map(|name| {
        format!("Name: {}", String::from_iter(name.chars().take(LONGEST_NAME).map(shown)))
    });
    let verdict = &pairing.verdict;
    let security = verdict.security.map(|bits| {
        format!("Estimated security: {bits} bits. This is an estimate, and no guarantee.")
    });
    let notes = verdict.notes.iter().map(|note| format!("Note: {note}."));
    name.chain(security).chain(notes).map(|line| format!("{mark} {line}\n")).collect()
}

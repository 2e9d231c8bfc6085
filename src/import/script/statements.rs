//! Cuts a script into statements. Every character outside a comment belongs to some statement,
//! so that no number is lost on the way to the reader.

use crate::import::{layout::is_fence, names::Key};

const LINE_ENDS: [char; 2] = ['\n', '\r'];
/// No line of Python starts with one of these.
const SIGNS_OF_C: [&str; 11] = [
    "//", "/*", "#include", "package ", "pragma ", "use ", "pub ", "const ", "static ", "let ",
    "var ",
];

pub(super) struct Statement<'a> {
    /// The script from this statement on.
    pub start: &'a str,
    pub line: usize,
    /// The text without comments.
    pub words: String,
    /// Whether the script ended inside one of its brackets.
    pub is_unclosed: bool,
}

/// A statement ends at a semicolon, a line end or a brace, unless a bracket is open. Within braces a
/// comma before a key ends one too, so that blocks, dictionaries and structs all give their members.
pub(super) struct Statements<'a> {
    rest: &'a str,
    line: usize,
    braces: usize,
    /// Whether a `*/` may still come, which saves searching for it again.
    may_close_a_comment: bool,
    /// Whether the language is one where `//` always starts a comment.
    is_like_c: bool,
    /// Whether the statements are the keyword arguments of a call such as `Curve(p=…, r=…)`.
    is_in_a_call: bool,
}

impl<'a> Statements<'a> {
    pub fn of(text: &'a str) -> Self {
        let is_a_sign = |line: &str| SIGNS_OF_C.iter().any(|start| line.starts_with(start));
        let is_like_c = text.split(LINE_ENDS).any(is_a_sign);
        Self {
            rest: text,
            line: 1,
            braces: 0,
            may_close_a_comment: true,
            is_like_c,
            is_in_a_call: false,
        }
    }

    fn advance(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        let ends_a_line = |&(i, c): &(usize, u8)| {
            c == b'\n' || (c == b'\r' && self.rest.as_bytes().get(i + 1) != Some(&b'\n'))
        };
        self.line += taken.bytes().enumerate().filter(ends_a_line).count();
        self.rest = rest;
        taken
    }

    /// Returns the length of the comment or the escaped line end that comes next.
    fn ignored(&mut self, words: &str) -> Option<usize> {
        let rest = self.rest;
        let line = || &rest[..rest.find(LINE_ENDS).unwrap_or(rest.len())];
        match rest.as_bytes() {
            [b'/', b'*', ..] if self.may_close_a_comment => {
                let end = rest[2..].find("*/");
                self.may_close_a_comment = end.is_some();
                end.map(|end| end + 4)
            }
            [b'/', b'/', ..]
                if self.is_like_c || words.is_empty() || !is_a_division(words, &rest[2..]) =>
            {
                Some(line().len())
            }
            [b'`' | b'~', ..] if words.is_empty() && is_fence(rest) => Some(line().len()),
            [b'#', ..] if !(words.is_empty() && is_a_directive(&rest[1..])) => Some(line().len()),
            [b'\\', b'\\', ..] => Some(line().len()),
            [b'\\', b'\r', b'\n', ..] => Some(3),
            [b'\\', b'\r' | b'\n', ..] => Some(2),
            _ => None,
        }
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    fn next(&mut self) -> Option<Statement<'a>> {
        let (mut words, mut start, mut line, mut brackets) = (String::new(), self.rest, 0, 0usize);
        let mut has_equals = false;
        while let Some(c) = self.rest.chars().next() {
            if let Some(len) = self.ignored(&words) {
                self.advance(len);
                continue;
            }
            let is_an_end = brackets == 0
                && match c {
                    ';' | '\n' | '\r' | '{' | '}' => true,
                    ',' if self.braces > 0 || self.is_in_a_call => ends_a_member(&self.rest[1..]),
                    // C's `int a = 0, b = 3`.
                    ',' => has_equals && assigned_next(&self.rest[1..]).is_some(),
                    '(' if has_equals
                        && assigned_next(&self.rest[1..]).is_some_and(opens_a_curve) =>
                    {
                        self.is_in_a_call = true;
                        true
                    }
                    ')' => std::mem::take(&mut self.is_in_a_call),
                    // Go groups its declarations in parentheses.
                    '(' => ["var", "const"].contains(&words.trim_end()),
                    _ => words.is_empty() && c.is_whitespace(),
                };
            if is_an_end {
                self.braces =
                    (self.braces + usize::from(c == '{')).saturating_sub((c == '}').into());
                self.advance(c.len_utf8());
                if words.is_empty() {
                    continue;
                }
                break;
            }
            if words.is_empty() {
                (start, line) = (self.rest, self.line);
            }
            has_equals |= c == '=';
            brackets = (brackets + usize::from("([{".contains(c)))
                .saturating_sub(")]}".contains(c).into());
            words += self.advance(quoted_len(self.rest).unwrap_or(c.len_utf8()));
        }
        words.truncate(words.trim_end().len());
        (!words.is_empty()).then_some(Statement { start, line, words, is_unclosed: brackets > 0 })
    }
}

/// Returns the length of the string that a text starts with. Only triple quotes span lines.
pub(super) fn quoted_len(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|c| "\"'`".contains(*c))?;
    if let Some(triple) = text.get(..3).filter(|triple| triple.chars().all(|c| c == quote)) {
        return Some(text[3..].find(triple)? + 6);
    }
    let end = 1 + text[1..].find([quote, '\n', '\r'])?;
    text[end..].starts_with(quote).then_some(end + 1)
}

/// Whether a name may have this character.
pub(super) fn is_a_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Splits the name that a text starts with from the rest.
pub(super) fn split_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(text.find(|c| !is_a_letter(c)).unwrap_or(text.len()));
    name.starts_with(|c: char| !c.is_ascii_digit()).then_some((name, rest))
}

/// Whether what follows a `#` is a Rust attribute or a C definition. After `# define`, only a value
/// that starts as a number does tells that from prose.
fn is_a_directive(text: &str) -> bool {
    let spaced = text.trim_start_matches([' ', '\t']);
    let Some(rest) = spaced.strip_prefix("define").filter(|rest| rest.starts_with([' ', '\t']))
    else {
        return text.strip_prefix('[').and_then(split_name).is_some();
    };
    let value = split_name(rest.trim_start_matches([' ', '\t'])).map_or("", |(_, value)| value);
    let is_a_number = |c: char| c.is_ascii_digit() || "\"(-\\".contains(c);
    spaced.len() == text.len() || value.trim_start_matches([' ', '\t']).starts_with(is_a_number)
}

/// Whether `//` between these is Python's division: an operand before, and one operand after.
fn is_a_division(before: &str, after: &str) -> bool {
    let after = after.trim_start_matches([' ', '\t']);
    let next = after.trim_start_matches(is_a_letter).trim_start_matches([' ', '\t']);
    let is_prose = next.starts_with(|c| is_a_letter(c) || ":'".contains(c))
        || next.strip_prefix('.').is_some_and(|rest| !rest.starts_with(is_a_letter));
    !before.starts_with('#')
        && before.trim_end().ends_with(|c| is_a_letter(c) || ")]".contains(c))
        && after.starts_with(|c| is_a_letter(c) || "(-".contains(c))
        && !is_prose
}

/// Whether a line end, a brace or `key:` or `key =` follows a comma.
fn ends_a_member(after: &str) -> bool {
    let after = after.trim_start_matches([' ', '\t']);
    let key = after.trim_start_matches('.');
    let len = quoted_len(key).or(split_name(key).map(|(name, _)| name.len()));
    let follows = len.map_or("", |len| key[len..].trim_start_matches(' '));
    after.starts_with(['\n', '\r', '}', '/', '#'])
        || (follows.starts_with([':', '=']) && !follows.starts_with(":=") && !key.starts_with('_'))
}

/// Returns the name in a text that starts with `name =`.
fn assigned_next(text: &str) -> Option<&str> {
    let (name, rest) = split_name(text.trim_start())?;
    let value = rest.trim_start_matches(' ').strip_prefix('=')?;
    (!name.is_empty() && !value.starts_with('=')).then_some(name)
}

fn opens_a_curve(first_keyword: &str) -> bool {
    matches!(Key::named(first_keyword), Some(Key::Q | Key::Name))
}

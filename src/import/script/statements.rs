//! Cutting a script into statements, and telling what kind each is.

use crate::import::{cell, layout::is_fence};

/// One statement of a script. The field `words` is its text without comments, and `start` is the
/// script from its first character on, which gives its line number.
pub(super) struct Statement<'a> {
    pub start: &'a str,
    pub words: String,
    /// Whether the text ended inside a bracket, so that this statement took in all that followed.
    pub is_unclosed: bool,
}

/// Statements end at a semicolon, or at the end of a line that leaves no bracket open.
pub(super) fn statements(mut rest: &str) -> impl Iterator<Item = Statement<'_>> {
    std::iter::from_fn(move || {
        let mut statement = Statement { start: rest, words: String::new(), is_unclosed: false };
        let mut open_brackets = 0usize;
        while let Some(c) = rest.chars().next() {
            let is_empty = statement.words.is_empty();
            let line_len = || rest.find(['\n', '\r']).unwrap_or(rest.len());
            let mut len = c.len_utf8();
            if is_empty
                && c == '#'
                && let Some((words, len)) = definition(rest)
            {
                (statement.start, statement.words, rest) = (rest, words, &rest[len..]);
                break;
            }
            match c {
                '#' => len = line_len(),
                '\\' if rest.starts_with("\\\\") => len = line_len(),
                '/' | '`' | '~' if is_empty && (rest.starts_with("//") || is_fence(rest)) => {
                    len = line_len()
                }
                '/' if rest.starts_with("/*") => {
                    len = rest[2..].find("*/").map_or(rest.len(), |end| end + 4)
                }
                '\\' if rest.starts_with("\\\r\n") => len = 3,
                '\\' if rest[1..].starts_with(['\n', '\r']) => len = 2,
                ';' | '\n' | '\r' if !is_empty && open_brackets == 0 => break,
                _ if is_empty && (c == ';' || c.is_whitespace()) => {}
                _ => {
                    match c {
                        '(' | '[' | '{' => open_brackets += 1,
                        ')' | ']' | '}' => open_brackets = open_brackets.saturating_sub(1),
                        '"' | '\'' => len = quoted_len(rest, c).unwrap_or(1),
                        _ => {}
                    }
                    if is_empty {
                        statement.start = rest;
                    }
                    statement.words += &rest[..len];
                }
            }
            rest = &rest[len..];
        }
        statement.is_unclosed = open_brackets > 0;
        (!statement.words.is_empty()).then_some(statement)
    })
}

/// The length of the quoted string that a text starts with, if its quote is closed on the same
/// line.
fn quoted_len(text: &str, quote: char) -> Option<usize> {
    let end = 1 + text[1..].find([quote, '\n', '\r'])?;
    text[end..].starts_with(quote).then_some(end + 1)
}

/// Reads `#define NAME value` at the start of a text. Returns it as `NAME = value`, with the length
/// of its text. Any other line that starts with `#`, such as an include guard, is a comment.
fn definition(text: &str) -> Option<(String, usize)> {
    let after = text[1..]
        .trim_start_matches([' ', '\t'])
        .strip_prefix("define")?
        .strip_prefix([' ', '\t'])?;
    let (mut joined, mut len) = (String::new(), text.len() - after.len());
    for line in after.split_inclusive('\n') {
        let (content, is_continued) =
            (line.trim_end().trim_end_matches('\\'), line.trim_end().ends_with('\\'));
        let content = content.split('\r').next().unwrap_or_default();
        joined += content;
        len += if is_continued { line.len() } else { content.len() };
        if !is_continued {
            break;
        }
    }
    let code = joined.split("//").next()?.split("/*").next()?.trim();
    let (name, value) = split_name(code)?;
    let is_prose = value
        .split_whitespace()
        .filter(|word| word.len() > 1 && word.chars().all(char::is_alphabetic))
        .count()
        > 1;
    // A C macro with arguments, such as `#define F(x) ...`, has no value. So its right-hand side is
    // rewritten to start with `F(x)`, a call of an unknown function, which the evaluator reports as
    // not evaluated.
    let value = if value.starts_with('(') { format!("{name}{value}") } else { value.trim().into() };
    // A /* comment that starts on this line may end on a later one, so it is left for the caller to
    // skip.
    let len = text[..len].find("/*").unwrap_or(len);
    (!value.is_empty() && !is_prose).then(|| (format!("{name} = {value}"), len))
}

/// Splits the name that a text starts with from the rest.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    name.starts_with(|c: char| !c.is_ascii_digit()).then_some((name, rest))
}

/// What a statement does.
pub(super) enum Kind<'a> {
    /// A TOML `[section]`, with its name. The name is `None` for an array of tables, `[[curve]]`,
    /// since many curves share that heading.
    Heading(Option<&'a str>),
    /// An assignment of one expression to one or more targets, as in `a = 0` or `a = b = 0`.
    Assignment {
        targets: Vec<Target<'a>>,
        expression: &'a str,
    },
    /// `listput(list, values)` in gp, or `list.append(values)` in Python.
    Append {
        list: &'a str,
        values: &'a str,
    },
    Other,
}

/// The left-hand side of an assignment.
pub(super) enum Target<'a> {
    Name(&'a str),
    /// Several names that are assigned at once, as in `a, b = 0, 5`. They may be in brackets.
    Tuple(Vec<&'a str>),
    /// Sage's `F.<u>`, which names a ring and its generators.
    Ring {
        name: &'a str,
        generators: Vec<&'a str>,
    },
}

impl<'a> Target<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let names = |list: &'a str| {
            let name = |item: &'a str| {
                split_name(item.trim()).filter(|(_, rest)| rest.is_empty()).map(|(name, _)| name)
            };
            list.split(',').map(name).collect::<Option<Vec<_>>>()
        };
        let text = text.trim();
        if let Some((name, rest)) = text.split_once(".<") {
            return Some(Self::Ring {
                name: names(name)?[0],
                generators: names(rest.strip_suffix('>')?)?,
            });
        }
        let in_brackets = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let names = names(in_brackets('(', ')').or(in_brackets('[', ']')).unwrap_or(text))?;
        Some(if let [name] = names[..] { Self::Name(name) } else { Self::Tuple(names) })
    }

    pub fn names(&self) -> &[&'a str] {
        match self {
            Self::Name(name) | Self::Ring { name, .. } => std::slice::from_ref(name),
            Self::Tuple(names) => names,
        }
    }
}

impl Statement<'_> {
    pub fn kind(&self) -> Kind<'_> {
        let words = self.words.trim_end();
        let is_of_a_heading = |c: char| c.is_alphanumeric() || " _-.\"".contains(c);
        let heading = words.trim_start_matches('[').trim_end_matches(']');
        if words.starts_with('[') && words.ends_with(']') && heading.chars().all(is_of_a_heading) {
            return Kind::Heading((!words.starts_with("[[")).then(|| cell::trimmed(heading)));
        }
        let (mut targets, mut expression) = (Vec::new(), words);
        while let Some((left, right)) = expression.split_once('=')
            && !right.starts_with('=')
            && let Some(target) = Target::of(left.strip_suffix(':').unwrap_or(left))
        {
            targets.push(target);
            expression = right.trim();
        }
        if !targets.is_empty() {
            return Kind::Assignment { targets, expression };
        }
        let in_gp = || words.strip_prefix("listput(")?.trim_start_matches('~').split_once(',');
        match in_gp().or(words.split_once(".append(")) {
            Some((list, values)) if matches!(Target::of(list), Some(Target::Name(_))) => {
                Kind::Append { list: list.trim(), values }
            }
            _ => Kind::Other,
        }
    }
}

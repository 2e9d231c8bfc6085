//! What a statement does, in whatever language: a declaration is a name and a value, and the types
//! and wrappers around them mean nothing here.

use super::statements::{is_a_letter, quoted_len, split_name};
use crate::import::{cell, layout::has_a_number};

/// The most names that one statement assigns.
const MOST_NAMES: usize = 256;
/// An assignment after one of these words may not happen.
const CONTROL: &str =
    "assert case def elif else for func fn if lambda print return then until while";
const MODIFIERS: &str = "bool byte char const constant export extern final float immutable int let local long mut private pub public static string uint unsigned val var";

pub(super) enum Kind<'a> {
    /// A TOML `[table]` or `[[table]]`.
    Heading {
        path: &'a str,
        is_an_item: bool,
    },
    /// One value for one or more targets, as in `a = b = 0`.
    Assignment {
        targets: Vec<Target<'a>>,
        expression: String,
        has_other_numbers: bool,
    },
    /// y² = …, with its right-hand side in x.
    Equation(String),
    /// `listput(list, values)` in gp, or `list.append(values)` in Python.
    Append {
        list: &'a str,
        values: &'a str,
    },
    Other,
}

pub(super) enum Target<'a> {
    Name(&'a str),
    /// `a, b`, perhaps in brackets.
    Tuple(Vec<&'a str>),
    /// Sage's `F.<u>`.
    Ring {
        name: &'a str,
        generators: Vec<&'a str>,
    },
}

pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c)).filter(|word| !word.is_empty())
}

/// Returns the name in `p`, `"p"`, `const P: u64`, `var p *big.Int`, `char P[64]` and the like.
fn declared(text: &str) -> Option<&str> {
    let text = text.trim().trim_start_matches("pub(crate)").trim_start_matches('.');
    if quoted_len(text) == Some(text.len()) {
        return Some(cell::trimmed(text));
    }
    let (head, has_brackets) = match text.split_once([':', '[']) {
        Some((head, _)) => (head, text[head.len()..].starts_with('[')),
        None => (text, false),
    };
    let is_a_type = |word: &&str| {
        is_among(MODIFIERS, word.trim_end_matches(|c: char| c.is_ascii_digit()))
            || word.starts_with("big.")
    };
    let all = Vec::from_iter(words(head).take(9));
    let names = || all.iter().copied().filter(|word| all.len() == 1 || !is_a_type(word));
    let name = if all.first() == Some(&"var") { names().next() } else { names().next_back() }?;
    // Not `f(x)` or `a + b`.
    let is_plain = head.chars().all(|c| c.is_alphanumeric() || " \t_.*&-".contains(c));
    // `x[0] = 5` changes a part of x.
    let is_declared = is_plain && all.len() <= 8 && !(has_brackets && all.len() == 1);
    // Not `if x`, `2x`, or the left of `x *= 2`.
    let is_sound = !is_among(CONTROL, all[0])
        && split_name(name).is_some()
        && !head.trim_end().ends_with(['*', '-', '&']);
    // A hyphen is part of a TOML key.
    let is_a_key = head.trim_end().contains('-') && !head.trim_end().contains(' ');
    (is_declared && is_sound && (is_a_key || !head.contains('-')))
        .then(|| if is_a_key { head.trim_end() } else { name })
}

impl<'a> Target<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let names = |list: &'a str| {
            let names =
                list.split(',').take(MOST_NAMES + 1).map(declared).collect::<Option<Vec<_>>>();
            names.filter(|names| names.len() <= MOST_NAMES)
        };
        let text = text.trim();
        if let Some((name, rest)) = text.split_once(".<") {
            return Some(Self::Ring {
                name: declared(name)?,
                generators: names(rest.strip_suffix('>')?)?,
            });
        }
        let in_brackets = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let list = in_brackets('(', ')').or(in_brackets('[', ']')).unwrap_or(text);
        Some(
            match names(list)
                .or_else(|| Some(vec![declared(list).filter(|_| list.contains(':'))?]))?[..]
            {
                // Go's second result says whether the first was read.
                [name] | [name, "_" | "ok" | "err"] => Self::Name(name),
                ref several => Self::Tuple(several.to_vec()),
            },
        )
    }

    pub fn names(&self) -> &[&'a str] {
        match self {
            Self::Name(name) | Self::Ring { name, .. } => std::slice::from_ref(name),
            Self::Tuple(names) => names,
        }
    }
}

impl<'a> Kind<'a> {
    pub fn of(words: &'a str) -> Self {
        let path = words.trim_start_matches('[').trim_end_matches(']');
        let is_a_path = path.chars().all(|c| c.is_alphanumeric() || " _-.\"".contains(c));
        if words.starts_with('[') && words.ends_with(']') && is_a_path {
            return Self::Heading {
                path: cell::trimmed(path),
                is_an_item: words.starts_with("[["),
            };
        }
        Self::equation(words)
            .or_else(|| Self::assignment(words))
            .or_else(|| Self::append(words))
            .unwrap_or(Self::Other)
    }

    fn equation(words: &str) -> Option<Self> {
        let (left, right) = words.split_once('=')?;
        let (label, left) = left.rsplit_once(':').unwrap_or(("", left));
        let left = left.replace(' ', "").to_lowercase();
        if !["y^2", "y**2", "y²"].contains(&&*left) || has_a_number(label) {
            return None;
        }
        // A product may lack its sign, as in 3x.
        let (mut cubic, mut before) = (String::new(), ' ');
        for (i, c) in right.char_indices() {
            let is_x = "xX".contains(c)
                && !right[i + 1..].starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
            match c {
                _ if is_x && before.is_ascii_digit() => cubic += "*x",
                _ if is_x && !is_a_letter(before) => cubic += "x",
                '³' => cubic += "^3",
                '·' => cubic += "*",
                _ => cubic.push(c),
            }
            before = c;
        }
        Some(Self::Equation(cubic))
    }

    fn assignment(words: &'a str) -> Option<Self> {
        let single = |name, expression: &str, has_other_numbers| {
            let (targets, expression) = (vec![Target::Name(name)], expression.trim().to_owned());
            (!expression.is_empty()).then_some(Self::Assignment {
                targets,
                expression,
                has_other_numbers,
            })
        };
        if let Some(directive) = words.strip_prefix('#') {
            if let Some(attribute) = directive.strip_prefix('[') {
                let attribute = attribute.strip_suffix(']')?;
                return match attribute.split_once('=') {
                    // arkworks gives each prime field so, and arithmetic must tell which is F_q.
                    Some((name, prime)) if name.trim() == "modulus" => {
                        single("#[modulus]", prime, false)
                    }
                    _ => Self::assignment(attribute),
                };
            }
            let (name, value) =
                split_name(directive.trim_start().strip_prefix("define")?.trim_start())?;
            return single(name, value, false).filter(|_| !value.starts_with('('));
        }
        if let Some((name, rest)) = split_name(words)
            && let Some((operator, value)) = rest.split_once('=')
            && ["+", "-", "*", "/", "//", "**", "%", "<<", ">>", "|", "&"]
                .contains(&operator.trim())
        {
            return single(name, &format!("{name} {operator} ({value})"), false);
        }
        let (mut targets, mut expression) = (Vec::new(), words);
        while let Some((left, right)) = expression.split_once('=')
            && !right.starts_with('=')
            && let Some(target) = Target::of(left.strip_suffix(':').unwrap_or(left))
        {
            if targets.len() == MOST_NAMES {
                return None;
            }
            targets.push(target);
            expression = right.trim();
        }
        if targets.is_empty() {
            let (key, value) =
                words.split_once(':').filter(|(_, value)| !value.starts_with(':'))?;
            let is_one_word = quoted_len(key).is_some() || !key.trim().contains(' ');
            let is_a_value = has_a_number(value) || !value.trim().contains(' ');
            return single(
                declared(key).filter(|_| is_one_word && is_a_value)?,
                value,
                has_a_number(key),
            );
        }
        let declaration = &words[..words.len() - expression.len()];
        let has_other_numbers = has_a_number(declaration);
        let is_of_limbs = declaration.contains("[u64;") && expression.starts_with('[');
        (!expression.is_empty()).then(|| Self::Assignment {
            targets,
            expression: format!("{}{expression}", if is_of_limbs { "&" } else { "" }),
            has_other_numbers,
        })
    }

    fn append(words: &'a str) -> Option<Self> {
        let in_gp = || words.strip_prefix("listput(")?.trim_start_matches('~').split_once(',');
        let (list, values) = in_gp().or(words.split_once(".append("))?;
        let (list, rest) = split_name(list.trim())?;
        rest.is_empty().then_some(Self::Append { list, values })
    }
}

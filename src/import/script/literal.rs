//! Numbers as other languages write them: in a wrapper that only converts, or in limbs.

use num_bigint::BigInt;

use super::declaration::is_among;
use super::statements::{is_a_letter, quoted_len};
use crate::import::{cell, layout::has_a_number};
use crate::notation::{self, Value};

const MOST_LIMBS: usize = 256;
/// The words that a conversion's name is made of. Any other function may compute.
const CONVERSIONS: &str = "as be big bigint biguint bn const dec decimal elem element expect felt field fp fq fr from hex i int integer into long mont mpz must new num number of ok parse radix scalar set str string to try u uint unwrap value";
/// Any function may wrap a string, unless its name has one of these words.
const OPERATIONS: &str =
    "add div double exp hash inv inverse mul neg pow prime rand random root sha sqrt square sub";

/// Splits a name at its underscores, digits and capitals, as `must_parseInt64` into three words.
fn words_of_name(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_a_small_letter) = (String::new(), false);
    for c in name.chars() {
        if !c.is_alphabetic() || (c.is_uppercase() && follows_a_small_letter) {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase().filter(|c| c.is_alphabetic()));
        follows_a_small_letter = c.is_lowercase();
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Returns the number in `mustInt("103")`, `U256::from(103u64)`, `SetString("67", 16)`, `Fq::ONE` and
/// the like.
fn unwrapped(expression: &str) -> Option<BigInt> {
    let negated = expression.strip_prefix('-');
    let mut rest = negated.unwrap_or(expression);
    let signed = |n: BigInt| if negated.is_some() { -n } else { n };
    if let Some((owner, item)) = rest.trim_end_matches("()").rsplit_once("::")
        && !owner.contains('(')
        && let Some(n) = ["zero", "one"].iter().position(|name| item.eq_ignore_ascii_case(name))
    {
        return Some(signed(n.into()));
    }
    // `skeleton` is the expression so far without its numbers.
    let (mut numbers, mut skeleton) = (Vec::new(), String::new());
    let (mut is_quoted, mut is_wrapped) = (false, false);
    while let Some(c) = rest.chars().next() {
        let word = || {
            let end = rest.char_indices().skip(1).find(|(_, c)| !is_a_letter(*c));
            end.map_or(rest.len(), |(i, _)| i)
        };
        let is_signed = c == '-'
            && rest[1..].starts_with(|c: char| c.is_ascii_digit())
            && skeleton.ends_with('(');
        let len = quoted_len(rest)
            .unwrap_or_else(|| if is_a_letter(c) || is_signed { word() } else { c.len_utf8() });
        let token;
        (token, rest) = rest.split_at(len);
        match c {
            '"' | '\'' | '`' if !skeleton.ends_with("expect(") && len > 1 => {
                is_quoted |= numbers.is_empty();
                numbers.push(&token[1..len - 1]);
            }
            '"' if !has_a_number(token) => {}
            _ if c.is_ascii_digit() || is_signed => {
                numbers.push(token.trim_end_matches(['u', 'n', 'l']))
            }
            _ if is_a_letter(c) => {
                let arguments = rest.trim_start_matches(['!', ' ']).strip_prefix('(');
                let words = words_of_name(token);
                let converts = match arguments {
                    Some(arguments)
                        if numbers.is_empty() && quoted_len(arguments.trim_start()).is_some() =>
                    {
                        !words.iter().any(|word| is_among(OPERATIONS, word))
                    }
                    None if numbers.is_empty() => true,
                    _ => words.iter().all(|word| is_among(CONVERSIONS, word)),
                };
                if !converts {
                    return None;
                }
                is_wrapped |= arguments.is_some();
                skeleton += &token.to_lowercase();
            }
            _ if "().,:!&? \t\r\n".contains(c) => skeleton.push(c),
            _ => return None,
        }
    }
    if !is_wrapped && (is_quoted || !skeleton.is_empty()) {
        return None;
    }
    let hexadecimal =
        |digits: &str| cell::hexadecimal(&format!("0x{}", digits.trim_start_matches("0x")));
    match numbers[..] {
        [digits, "16"] if is_quoted => hexadecimal(digits),
        [digits] if is_quoted && skeleton.contains("hex") => hexadecimal(digits),
        [digits, "10"] if is_quoted => notation::integer(digits).ok(),
        [digits] | [digits, "0"] if is_quoted => cell::integer_of_option(digits).ok(),
        [literal] => notation::integer(literal).ok(),
        _ => None,
    }
    .map(signed)
}

/// Reads what `notation` does not: a wrapped number, a pair of them, or a Rust slice of 64-bit limbs,
/// lowest first.
pub(super) fn literal(expression: &str) -> Option<Value> {
    let items = |open, close| -> Option<Vec<BigInt>> {
        let list = expression.strip_prefix(open)?.strip_suffix(close)?.trim().trim_end_matches(',');
        list.split(',').take(MOST_LIMBS + 1).map(|item| unwrapped(item.trim())).collect()
    };
    let is_a_limb = |n: &BigInt| u64::try_from(n).is_ok();
    if let Some(limbs) = items("&[", ']') {
        let value = || limbs.iter().rfold(BigInt::ZERO, |high, limb| (high << 64) + limb);
        return (limbs.len() <= MOST_LIMBS && limbs.iter().all(is_a_limb))
            .then(value)
            .map(Value::Integer);
    }
    match items("(", ')').or_else(|| items("[", ']')) {
        Some(pair) if pair.len() == 2 => {
            Some(Value::List(pair.into_iter().map(Value::Integer).collect()))
        }
        _ => unwrapped(expression).map(Value::Integer),
    }
}

/// Rewrites Magma's `a div b`, `F!3` and `E![x, y]` as Sage has them.
pub(super) fn from_magma(expression: &str) -> String {
    let expression = expression.replace(" div ", " // ");
    let mut parts = expression.split('!');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts.map(str::trim_start) {
        let word = part.find(|c| !is_a_letter(c)).unwrap_or(part.len());
        text += &match part.strip_prefix('[').and_then(|list| list.split_once(']')) {
            Some((list, rest)) => format!("({list}){rest}"),
            None if word > 0 => format!("({}){}", &part[..word], &part[word..]),
            None => format!("!{part}"),
        };
    }
    text
}

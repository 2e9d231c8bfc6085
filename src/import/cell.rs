//! Parses an integer as it may appear in a spreadsheet's cell, and detects digits that the
//! spreadsheet has lost.

use num_bigint::BigInt;

use crate::error::{Result, excerpt, refuse};
use crate::notation;

/// A spreadsheet keeps this many significant digits of a number.
const KEPT_DIGITS: usize = 15;
/// The longest text that is parsed as a number. No supported number needs more, and a longer text
/// could take minutes to parse.
const LONGEST_NUMBER: usize = 1 << 16;
const MEND: &str = "export it from a text cell, or use --hex";

/// Removes the white space, invisible characters and quotes around a cell, and the `="…"` wrapper
/// with which spreadsheets keep a number as text.
pub(super) fn trimmed(cell: &str) -> &str {
    let is_padding = |c: char| {
        c.is_whitespace()
            || matches!(c, '"' | '\'' | '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{1a}' | '\0')
    };
    let cell = cell.trim_matches(is_padding);
    cell.strip_prefix("=\"").unwrap_or(cell)
}

pub(super) fn integer(cell: &str) -> Result<BigInt> {
    if let Ok(word) = cell.parse::<i64>() {
        return Ok(word.into());
    }
    check_length(cell)?;
    check_not_rounded(cell)?;
    // Accountants write −5 as (5) or 5-. Around anything but plain digits, parentheses and minus
    // signs keep their usual arithmetic meaning.
    let in_parentheses = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negated = in_parentheses
        .or(cell.strip_suffix('-'))
        .or(cell.strip_prefix(['-', '\u{2212}', '\u{2013}']));
    match negated.filter(|digits| is_plain(digits)) {
        Some(digits) => Ok(-notation::integer(&ungrouped(digits)?)?),
        None => typed_integer(&ungrouped(&cell.replace('\u{2013}', "-"))?),
    }
}

/// Reads an integer as a person would type it: as an expression, or failing that as hexadecimal
/// digits.
fn typed_integer(text: &str) -> Result<BigInt> {
    check_not_rounded(text)?;
    notation::integer(text).or_else(|error| hexadecimal(text).ok_or(error))
}

/// Reads an integer as it is typed for an option: an expression, hexadecimal digits, or digits in
/// groups. `(5)` is 5, although in a table's cell it is an accountant's −5.
///
/// # Errors
///
/// The text is no integer. That includes `1.234`, whose point may be a decimal point.
///
/// ```
/// assert_eq!(cpinch::import::integer("8,122,501")?, cpinch::import::integer("7BF085")?);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn integer_of_option(text: &str) -> Result<BigInt> {
    let text = trimmed(text);
    check_length(text)?;
    let has_one_point = text.matches('.').count() == 1 && !text.contains(',');
    typed_integer(text)
        .or_else(|error| if has_one_point { Err(error) } else { integer(text).map_err(|_| error) })
}

/// Reads hexadecimal digits, which may be grouped by spaces or colons as standards print them. The
/// text needs a `0x` or a letter, since digits alone are decimal.
pub(super) fn hexadecimal(text: &str) -> Option<BigInt> {
    let (sign, unsigned) =
        text.strip_prefix(['-', '\u{2212}']).map_or(("", text), |unsigned| ("-", unsigned));
    let marked = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
    let digits = marked.unwrap_or(unsigned).replace(|c: char| c.is_whitespace() || c == ':', "");
    let is_hexadecimal = digits.bytes().all(|b| b.is_ascii_hexdigit())
        && (marked.is_some() || digits.bytes().any(|b| b.is_ascii_alphabetic()));
    // A text such as 1e99999 is a decimal whose exponent is too large, and must not be read as
    // hexadecimal.
    let is_scientific = marked.is_none()
        && unsigned.split_once(['e', 'E']).is_some_and(|(mantissa, exponent)| {
            mantissa.len() == 1 && mantissa.parse::<u8>().is_ok() && exponent.parse::<u64>().is_ok()
        });
    (is_hexadecimal && !is_scientific)
        .then(|| notation::integer(&format!("{sign}0x{digits}")).ok())?
}

pub(super) fn check_length(text: &str) -> Result<()> {
    if text.len() > LONGEST_NUMBER {
        refuse!(
            OutOfRange: "'{}' is past the limit of {LONGEST_NUMBER} characters for a number; check it",
            excerpt(text)
        );
    }
    Ok(())
}

fn is_separator(c: char) -> bool {
    ",.'\u{2019} \u{a0}\u{202f}\u{2009}".contains(c)
}

/// Whether a text is only digits, perhaps in groups.
fn is_plain(text: &str) -> bool {
    text.split(is_separator)
        .all(|group| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit()))
}

/// Removes a number's thousands separators, and any decimal places if they are all zeros.
fn ungrouped(text: &str) -> Result<String> {
    let mut groups: Vec<&str> = text.split(is_separator).collect();
    if !is_plain(text) {
        return Ok(text.into());
    }
    match groups[..] {
        [whole, "000"] if whole.len() <= 3 && text.contains(['.', ',']) => {
            refuse!(Malformed: "'{text}' may be {whole} or {whole}000; write it without a separator")
        }
        [_, .., last]
            if last.bytes().all(|b| b == b'0') && (last.len() != 3 || groups[0].len() > 3) =>
        {
            groups.pop();
        }
        _ => {}
    }
    let is_grouped = groups.len() == 1
        || (groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3));
    Ok(if is_grouped { groups.concat() } else { text.into() })
}

/// Refuses scientific notation that has lost digits, such as `1.23457E+17`. `1.2E+01` is exactly
/// 12, and passes.
pub(super) fn check_not_rounded(text: &str) -> Result<()> {
    let Some((mantissa, exponent)) = text.trim_start_matches('-').split_once(['e', 'E']) else {
        return Ok(());
    };
    let (whole, places) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let is_scientific =
        whole.len() == 1 && [whole, places].concat().bytes().all(|b| b.is_ascii_digit());
    let is_printed = !places.is_empty() || exponent.starts_with('+');
    if is_scientific
        && is_printed
        && exponent.parse::<usize>().is_ok_and(|exponent| exponent > places.len())
    {
        refuse!(Malformed: "{} was rounded by a spreadsheet; {MEND}", excerpt(text));
    }
    Ok(())
}

/// Refuses a number that should be prime, if it has over 15 digits and all those past the fifteenth
/// are 0. A spreadsheet keeps only 15 significant digits, so it has probably rounded the number.
pub(super) fn check_not_cut(n: &BigInt) -> Result<()> {
    if !n.bit(0) {
        let digits = n.magnitude().to_string();
        if digits.len() > KEPT_DIGITS && digits.trim_end_matches('0').len() <= KEPT_DIGITS {
            refuse!(
                Malformed: "{} looks rounded by a spreadsheet to {KEPT_DIGITS} digits; {MEND}",
                excerpt(digits)
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        for text in [
            "-8122501",
            "−8,122,501",
            "-8.122.501",
            "-8\u{a0}122\u{a0}501,00",
            "(8122501)",
            "8122501-",
            "-8122501.000",
            "-0x7bf085",
            "-7BF085",
            "-7b f0 85",
            "-0x7b f085",
            "\u{2013}0x7bf085",
            "-8.122501E+06",
        ] {
            assert_eq!(integer(text), Ok((-8_122_501).into()), "{text}");
        }
        assert_eq!(integer(trimmed(" =\"12\" ")), Ok(12.into()));
        for (text, value) in [
            ("-2^4+1", -15),
            ("(7*1)", 7),
            ("(2)*(3)", 6),
            ("(0x7)", 7),
            ("-5\u{2212}3", -8),
            ("1e2", 100),
        ] {
            assert_eq!(integer(text), Ok(value.into()), "{text}");
        }
    }

    #[test]
    fn doubtful_numbers_are_refused() {
        for (text, cause) in [
            ("1.23457E+17", "rounded"),
            ("-1,2E+17", "rounded"),
            ("2E+20", "rounded"),
            ("7.000", "may be"),
            ("7.5", "whole"),
            ("7*1-", "not a number"),
            ("1234 5678", "not a number"),
            ("1e99999", "too large"),
        ] {
            assert!(integer(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}

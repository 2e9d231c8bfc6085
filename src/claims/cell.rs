//! An integer, as it stands in a cell of a spreadsheet.

use num_bigint::BigInt;

use crate::error::{Result, excerpt, refuse};
use crate::params::number;

/// The digits that a spreadsheet keeps.
const KEPT_DIGITS: usize = 15;
const MEND: &str = "export it from a text cell, or use --hex";

/// A cell without the spaces, marks and quotes around it, or the `="…"` that keeps it text.
pub(super) fn trimmed(cell: &str) -> &str {
    let is_padding =
        |c: char| c.is_whitespace() || "\"'\u{feff}\u{200b}\u{200e}\u{1a}\0".contains(c);
    let cell = cell.trim_matches(is_padding);
    cell.strip_prefix("=\"").unwrap_or(cell)
}

pub(super) fn integer(cell: &str) -> Result<BigInt> {
    if let Ok(word) = cell.parse::<i64>() {
        return Ok(word.into());
    }
    check_not_rounded(cell)?;
    // Accounts write −5 as (5) or 5-.
    let booked =
        cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).or(cell.strip_suffix('-'));
    let (negative, text) = match booked.or_else(|| cell.strip_prefix(['-', '\u{2212}', '\u{2013}']))
    {
        Some(size)
            if size.starts_with(|c: char| c.is_ascii_digit()) && !size.contains(['+', '-']) =>
        {
            (true, size)
        }
        _ => (false, cell),
    };
    let size = number::integer(&ungrouped(text)?)?;
    Ok(if negative { -size } else { size })
}

/// The text without its thousands separators and any decimal places, which must be zeros.
fn ungrouped(text: &str) -> Result<String> {
    let is_separator = |c: char| ",.'\u{2019} \u{a0}\u{202f}\u{2009}".contains(c);
    let mut groups: Vec<&str> = text.split(is_separator).collect();
    if !groups.iter().all(|group| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit())) {
        return Ok(text.into());
    }
    match groups[..] {
        [whole, "000"] if whole.len() <= 3 && text.contains(['.', ',']) => {
            refuse!("'{text}' may be {whole} or {whole}000; write it without a separator")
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

/// Refuses `1.23457E+17`, whose last digits are lost. `1.2E+01` has them all.
pub(crate) fn check_not_rounded(text: &str) -> Result<()> {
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
        refuse!("{} was rounded by a spreadsheet; {MEND}", excerpt(text));
    }
    Ok(())
}

/// Refuses a would-be prime whose digits past the fifteenth have been set to 0.
pub(super) fn check_not_cut(n: BigInt) -> Result<BigInt> {
    if !n.bit(0) {
        let digits = n.magnitude().to_string();
        if digits.len() > KEPT_DIGITS && digits.trim_end_matches('0').len() <= KEPT_DIGITS {
            refuse!(
                "{} looks rounded by a spreadsheet to {KEPT_DIGITS} digits; {MEND}",
                excerpt(digits)
            );
        }
    }
    Ok(n)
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
            "-8.122501E+06",
        ] {
            assert_eq!(integer(text), Ok((-8_122_501).into()), "{text}");
        }
        assert_eq!(integer(trimmed(" =\"12\" ")), Ok(12.into()));
        assert_eq!(integer("-2^4+1"), Ok((-15).into()));
    }

    #[test]
    fn doubtful_numbers_are_refused() {
        for (text, cause) in [
            ("1.23457E+17", "rounded"),
            ("-1,2E+17", "rounded"),
            ("2E+20", "rounded"),
            ("7.000", "may be"),
            ("7.5", "whole"),
        ] {
            assert!(integer(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}

//! Lists that mix values and ranges: `3..18`, `1,2,5..15`, `1.1..1.55:0.05`. Each list is returned
//! in ascending order, with no value twice.

use std::{collections::BTreeSet, fmt::Display, str::FromStr};

use num_integer::Integer;

use super::{Discriminant, EmbeddingDegree, MAX_CELLS, Rho, range::ends};
use crate::arith::primes::factor::square_free_part;
use crate::error::{Error, Result, error, excerpt, joined, message, refuse};
use crate::notation;

impl EmbeddingDegree {
    /// Reads a list of values and ranges. A range may have a step.
    ///
    /// # Errors
    ///
    /// An item is malformed, or is not from 2 to 10,000.
    ///
    /// ```
    /// let degrees = cpinch::EmbeddingDegree::list("3..5,6..20:6")?;
    /// assert!(degrees.iter().map(|k| k.get()).eq([3, 4, 5, 6, 12, 18]));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn list(text: &str) -> Result<Vec<Self>, Error> {
        parse(text, |least, most| {
            let (most, step) = most.split_once(':').unwrap_or((most, "1"));
            let step = notation::bounded(step, 1, Self::MAX.into())?;
            let (least, most) = ordered::<Self>(least.parse()?, most.parse()?)?;
            (least.get()..=most.get()).step_by(step as usize).map(Self::new).collect()
        })
    }

    /// As [`list`](Self::list), but also takes the single value 1, as a [`Request`](crate::Request)
    /// does.
    ///
    /// # Errors
    ///
    /// As for [`list`](Self::list).
    ///
    /// ```
    /// assert_eq!(cpinch::EmbeddingDegree::list_or_one("1")?, [cpinch::EmbeddingDegree::ONE]);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn list_or_one(text: &str) -> Result<Vec<Self>, Error> {
        if notation::integer(text) == Ok(1.into()) { Ok(vec![Self::ONE]) } else { Self::list(text) }
    }
}

impl Discriminant {
    /// Reads a list of values and ranges. A range skips the numbers that are not square-free.
    ///
    /// # Errors
    ///
    /// An item is malformed, out of range or not square-free, or there are over a million.
    ///
    /// ```
    /// let discriminants = cpinch::Discriminant::list("-4,7..10")?;
    /// assert!(discriminants.iter().map(|d| d.get()).eq([1, 7, 10]));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn list(text: &str) -> Result<Vec<Self>, Error> {
        parse(text, |least, most| {
            let end = |text| notation::bounded(text, 1, Self::MAX);
            let (least, most) = ordered(end(least)?, end(most)?)?;
            // More than half of the numbers in any long range are square-free, so this range would
            // have over a million D.
            if most - least > 2 * MAX_CELLS as u64 {
                return Err(too_many());
            }
            Ok(Self::between(least, most))
        })
    }

    /// As [`list`](Self::list), but a single value with a square factor stands for its square-free
    /// part, which gives the same field. Returns the list, and a remark for each such value.
    ///
    /// # Errors
    ///
    /// As for [`list`](Self::list).
    ///
    /// ```
    /// let (discriminants, remarks) = cpinch::Discriminant::list_of_fields("20")?;
    /// assert_eq!(discriminants[0].get(), 5);
    /// assert!(remarks[0].starts_with("D = 20 is taken as 5"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn list_of_fields(text: &str) -> Result<(Vec<Self>, Vec<String>), Error> {
        let mut remarks = Vec::new();
        let square_free = |item: &str| {
            let n = notation::integer(item).ok().and_then(|n| u64::try_from(n.magnitude()).ok());
            let n = n.filter(|n| (1..=4 * Self::MAX).contains(n));
            match n.and_then(|n| Self::new(square_free_part(n)).ok()) {
                Some(d) if item.parse::<Self>().is_err() => {
                    remarks.push(format!(
                        "D = {} is taken as {d}, which is square-free and gives the same field",
                        excerpt(item.trim())
                    ));
                    d.to_string()
                }
                _ => item.to_owned(),
            }
        };
        Ok((Self::list(&joined(text.split(',').map(square_free)))?, remarks))
    }
}

impl Rho {
    /// Reads a list of values and ranges. A range needs a step.
    ///
    /// # Errors
    ///
    /// An item is malformed or out of range, there are over a million, or the text looks like one
    /// number with a decimal comma, as `1,8` does.
    ///
    /// ```
    /// assert_eq!(cpinch::Rho::list("7/4,1.1..1.2:0.05")?.len(), 4);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn list(text: &str) -> Result<Vec<Self>, Error> {
        check_for_decimal_comma(text)?;
        parse(text, |least, most| {
            let Some((most, step)) = most.split_once(':') else {
                refuse!(Malformed at Rho: "a range of rho needs a step, as in 1.1..1.55:0.05");
            };
            let (least, most) = ordered::<Self>(least.parse()?, most.parse()?)?;
            let step = step.parse().map_err(|e: Error| e.preceded_by(message!("the step: ")))?;
            let wide = |rho: Self| (u128::from(rho.fraction().0), u128::from(rho.fraction().1));
            let ((a, b), (c, d), (e, f)) = (wide(least), wide(step), wide(most));
            let unit = b.lcm(&d);
            let (first, stride) = (a * (unit / b), c * (unit / d));
            // The values of ρ are counted in multiples of 1/`unit`, and `last` is the range's upper
            // end e/f on that scale, ⌊e·unit/f⌋. It is computed in two parts so that no product
            // overflows.
            let last = e * (unit / f) + e * (unit % f) / f;
            let steps = (last - first) / stride;
            if steps >= MAX_CELLS as u128 {
                return Err(too_many());
            }
            (0..=steps).map(|i| Self::reduced(first + i * stride, unit)).collect()
        })
    }
}

/// Refuses a list of whole numbers that may be one number with a decimal comma, as `1,8` may be
/// 1.8. Consecutive numbers, such as `2,3` or `1,2,3`, are taken as a list.
fn check_for_decimal_comma(text: &str) -> Result<()> {
    let items: Option<Vec<u64>> = text.split(',').map(|item| item.parse().ok()).collect();
    let Some(items @ [first, second, ..]) = items.as_deref() else {
        return Ok(());
    };
    let is_run = items.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
    if is_run && (*first >= 2 || items.len() > 2) {
        return Ok(());
    }
    let places = text.split(',').nth(1).unwrap_or_default();
    refuse!(
        Malformed at Rho: "'{}' looks like a decimal comma; write {first}.{}, or {first}.0,{second}.0 for a list",
        excerpt(text),
        excerpt(places)
    )
}

fn parse<T>(text: &str, expand: impl Fn(&str, &str) -> Result<Vec<T>>) -> Result<Vec<T>>
where
    T: Ord + FromStr<Err = Error>,
{
    let mut values = BTreeSet::new();
    for item in text.split(',') {
        if item.trim().is_empty() {
            refuse!(Malformed: "'{}' has an empty item; put a value around each comma", excerpt(text));
        }
        match ends(item)? {
            Some((least, most)) => values.extend(expand(least, most)?),
            None => values.extend([item.parse()?]),
        }
        if values.len() > MAX_CELLS {
            return Err(too_many());
        }
    }
    if values.is_empty() {
        refuse!(Malformed: "'{}' holds no square-free number; widen it", excerpt(text));
    }
    Ok(values.into_iter().collect())
}

fn ordered<T: Ord + Display>(least: T, most: T) -> Result<(T, T)> {
    if least > most {
        refuse!(Malformed: "the range {least}..{most} is reversed; write {most}..{least}");
    }
    Ok((least, most))
}

fn too_many() -> Error {
    error!(OutOfRange: "the list has more than a million values; split it over several runs")
        .with_limit(MAX_CELLS)
}

/// Formats ascending numbers as a comma-separated list, with each sequence of three or more
/// consecutive numbers as `a..b`.
pub(crate) fn runs(numbers: impl Iterator<Item = u64>) -> String {
    let numbers: Vec<u64> = numbers.collect();
    let text = |run: &[u64]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        _ => joined(run),
    };
    joined(numbers.chunk_by(|a, b| a + 1 == *b).map(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_expanded_sorted_and_distinct() {
        assert_eq!(joined(EmbeddingDegree::list("12,3..=5,4,6..20:6").unwrap()), "3,4,5,6,12,18");
        assert_eq!(joined(Discriminant::list("-4,-8,-3,7..13").unwrap()), "1,2,3,7,10,11,13");
        assert_eq!(joined(Rho::list("7/4,1.1..1.22:0.05,2").unwrap()), "1.1,1.15,1.2,1.75,2");
        assert_eq!(joined(Rho::list("2,3").unwrap()), "2,3");
        assert_eq!(
            joined(Rho::list("4/3..2:1/3").unwrap()),
            "1.333333333333333333,1.666666666666666667,2"
        );
    }

    #[test]
    fn a_range_of_d_agrees_with_testing_each() {
        let least = Discriminant::MAX - 300;
        let each: Vec<_> = (least..=Discriminant::MAX).flat_map(Discriminant::new).collect();
        assert_eq!(Discriminant::between(least, Discriminant::MAX), each);
    }

    #[test]
    fn exact_text_reads_back() {
        for rho in Rho::list("5/3,1.886716231657387441,8,1/1000000000000000000").unwrap() {
            assert_eq!(rho.exact_text().parse(), Ok(rho));
        }
    }
}

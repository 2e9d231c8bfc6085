//! Lists that mix values and ranges: `3..18`, `1,2,5..15`, `1.1..1.55:0.05`.
//! Each comes back ascending, with no value twice.

use std::{collections::BTreeSet, fmt::Display, str::FromStr};

use num_integer::Integer;

use crate::arith::primes::factor::square_free_part;
use crate::error::{Error, Result, excerpt, joined, refuse};
use crate::params::{Discriminant, EmbeddingDegree, MAX_CELLS, Rho, number, range::ends};

/// A list of k. A range may have a step: `6..48:6`.
pub(crate) fn degrees(text: &str) -> Result<Vec<EmbeddingDegree>> {
    parse(text, |least, most| {
        let (most, step) = most.split_once(':').unwrap_or((most, "1"));
        let step = number::bounded(step, 1, EmbeddingDegree::MAX.into())?;
        let (least, most) = ordered::<EmbeddingDegree>(least.parse()?, most.parse()?)?;
        (least.get()..=most.get()).step_by(step as usize).map(EmbeddingDegree::new).collect()
    })
}

/// A list of D. A range skips what is not square-free.
pub(crate) fn discriminants(text: &str) -> Result<Vec<Discriminant>> {
    parse(text, |least, most| {
        let end = |text| number::bounded(text, 1, Discriminant::MAX);
        let (least, most) = ordered(end(least)?, end(most)?)?;
        // More than half of any long range is square-free.
        if most - least > 2 * MAX_CELLS as u64 {
            return Err(too_many());
        }
        Ok(Discriminant::between(least, most))
    })
}

/// A value that is not square-free, as it was written, and its D.
type Reduced = (String, Discriminant);

/// A list of D whose single values need not be square-free, and those that were not.
pub(crate) fn fields(text: &str) -> Result<(Vec<Discriminant>, Vec<Reduced>)> {
    let mut reduced = Vec::new();
    let square_free = |item: &str| {
        let size = number::integer(item).ok().and_then(|n| u64::try_from(n.magnitude()).ok());
        let size = size.filter(|size| (1..=4 * Discriminant::MAX).contains(size));
        match size.and_then(|size| Discriminant::new(square_free_part(size)).ok()) {
            Some(d) if item.parse::<Discriminant>().is_err() => {
                reduced.push((excerpt(item.trim()), d));
                d.to_string()
            }
            _ => item.to_owned(),
        }
    };
    Ok((discriminants(&joined(text.split(',').map(square_free)))?, reduced))
}

/// A list of ρ. A range needs a step.
pub(crate) fn rhos(text: &str) -> Result<Vec<Rho>> {
    check_for_decimal_comma(text)?;
    parse(text, |least, most| {
        let Some((most, step)) = most.split_once(':') else {
            refuse!("a range of rho needs a step, as in 1.1..1.55:0.05");
        };
        let (least, most) = ordered::<Rho>(least.parse()?, most.parse()?)?;
        let step: Rho = step.parse().map_err(|e: Error| e.about("the step"))?;
        let wide = |rho: Rho| (u128::from(rho.fraction().0), u128::from(rho.fraction().1));
        let ((a, b), (c, d), (e, f)) = (wide(least), wide(step), wide(most));
        let unit = b.lcm(&d);
        let (first, stride) = (a * (unit / b), c * (unit / d));
        // ⌊most·unit⌋, in two parts that cannot overflow.
        let last = e * (unit / f) + e * (unit % f) / f;
        let steps = (last - first) / stride;
        if steps >= MAX_CELLS as u128 {
            return Err(too_many());
        }
        (0..=steps).map(|i| Rho::reduced(first + i * stride, unit)).collect()
    })
}

/// Bare integers pass for a list only as a run such as `2,3` or `1,2,3`; `1,8` is 1.8.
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
        "'{}' looks like a decimal comma; write {first}.{}, or {first}.0,{second}.0 for a list",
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
            refuse!("'{}' has an empty item; put a value around each comma", excerpt(text));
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
        refuse!("'{}' holds no square-free number; widen it", excerpt(text));
    }
    Ok(values.into_iter().collect())
}

fn ordered<T: Ord + Display>(least: T, most: T) -> Result<(T, T)> {
    if least > most {
        refuse!("the range {least}..{most} is reversed; write {most}..{least}");
    }
    Ok((least, most))
}

fn too_many() -> Error {
    Error::new("the list has more than a million values; split it over several runs")
}

/// Ascending numbers as a list, with each run of three or more as `a..b`.
pub(crate) fn runs(numbers: impl Iterator<Item = u64>) -> String {
    let numbers: Vec<u64> = numbers.collect();
    let text = |run: &[u64]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        _ => joined(run),
    };
    joined(numbers.chunk_by(|a, b| a + 1 == *b).map(text))
}

/// Text that reads back as this ρ: the decimal if it ends, and else the fraction.
pub(crate) fn exact_text(rho: Rho) -> String {
    let (numerator, denominator) = rho.fraction();
    Some(rho.to_string())
        .filter(|decimal| decimal.parse() == Ok(rho))
        .unwrap_or_else(|| format!("{numerator}/{denominator}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_expanded_sorted_and_distinct() {
        assert_eq!(joined(degrees("12,3..=5,4,6..20:6").unwrap()), "3,4,5,6,12,18");
        assert_eq!(joined(discriminants("-4,-8,-3,7..13").unwrap()), "1,2,3,7,10,11,13");
        assert_eq!(joined(rhos("7/4,1.1..1.22:0.05,2").unwrap()), "1.1,1.15,1.2,1.75,2");
        assert_eq!(joined(rhos("2,3").unwrap()), "2,3");
        assert_eq!(
            joined(rhos("4/3..2:1/3").unwrap()),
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
        for rho in rhos("5/3,1.886716231657387441,8,1/1000000000000000000").unwrap() {
            assert_eq!(exact_text(rho).parse(), Ok(rho));
        }
    }
}

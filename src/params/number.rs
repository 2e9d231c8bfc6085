//! Exact numbers from text: `500_000`, `1.5e6`, `5*10^5`, `2^32+1e6`, `0x10000`.
//! Nothing passes through a float, and nothing too large is ever computed.

use num_bigint::BigInt;
use num_traits::{Num, Pow, Signed, ToPrimitive, Zero};

use crate::error::{Error, Result, excerpt, refuse};

/// Room for q = r^8 at r = 2^2048, and for the Hasse interval around it.
const MAX_BITS: u64 = 16_400;
const MAX_DIGITS: usize = 5_000;
const MAX_DEPTH: usize = 32;

/// The whole number that an expression in `+ - * ^` and parentheses stands for.
pub(crate) fn integer(text: &str) -> Result<BigInt> {
    if let Ok(word) = text.parse::<i64>() {
        return Ok(word.into());
    }
    let mut parser = Parser { rest: text.trim(), depth: 0 };
    let value = parser.sum().and_then(|value| match parser.rest.trim() {
        "" => Ok(value),
        rest if rest.starts_with(',') => Err(Problem::Comma),
        _ => Err(Problem::Syntax),
    });
    value.map_err(|problem| {
        let reason = match problem {
            Problem::Syntax => "is not a number; write it like 500000, 5e5, 2^32+1e6 or 0x10000",
            Problem::Comma => "has a comma; group digits with _ (500_000) and use a decimal point",
            Problem::Fraction => "is not a whole number; give an integer",
            Problem::TooLarge => "is too large; check the exponent",
        };
        Error::new(format!("'{}' {reason}", excerpt(text)))
    })
}

/// A whole number between `least` and `most`.
pub(crate) fn bounded(text: &str, least: u64, most: u64) -> Result<u64> {
    match integer(text)?.to_u64() {
        Some(n) if (least..=most).contains(&n) => Ok(n),
        _ => refuse!("{} is out of range; give a number from {least} to {most}", excerpt(text)),
    }
}

enum Problem {
    Syntax,
    Comma,
    Fraction,
    TooLarge,
}

type Parsed = Result<BigInt, Problem>;

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        after.map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn sum(&mut self) -> Parsed {
        let mut sum: Option<BigInt> = None;
        loop {
            let negative = self.eat("-") || self.eat("\u{2212}");
            let signed = negative || self.eat("+");
            match sum {
                Some(sum) if !signed => return fitting(sum),
                _ => {}
            }
            let term = self.product()?;
            sum = Some(sum.unwrap_or_default() + if negative { -term } else { term });
        }
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.power()?;
        while self.eat("*") {
            product = fitting(product * self.power()?)?;
        }
        Ok(product)
    }

    fn power(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Problem::Syntax);
        }
        let mut value = self.atom()?;
        if self.eat("^") || self.eat("**") {
            let exponent = self.power()?;
            if exponent.is_negative() {
                return Err(Problem::Fraction);
            }
            let exponent = exponent.to_u32().ok_or(Problem::TooLarge)?;
            if value.bits().saturating_sub(1) * u64::from(exponent) > MAX_BITS {
                return Err(Problem::TooLarge);
            }
            value = fitting(value.pow(exponent))?;
        }
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("(") {
            let value = self.sum()?;
            return self.eat(")").then_some(value).ok_or(Problem::Syntax);
        }
        if self.eat("0x") || self.eat("0X") {
            return fitting(value_of(&self.digits(16)?, 16)?);
        }
        self.rest = self.rest.trim_start();
        self.decimal()
    }

    fn decimal(&mut self) -> Parsed {
        let mut digits = self.digits(10)?;
        let mut scale = 0;
        if let Some(rest) = self.rest.strip_prefix('.') {
            self.rest = rest;
            let places = self.digits(10)?;
            scale -= places.len() as i64;
            digits += &places;
        }
        let mantissa = value_of(&digits, 10)?;
        if let Some(rest) = self.rest.strip_prefix(['e', 'E']) {
            self.rest = rest;
            let sign = self.take(|c| c == '+' || c == '-');
            let exponent = format!("{sign}{}", self.digits(10)?);
            let exponent = value_of(&exponent, 10)?.to_i32().ok_or(Problem::TooLarge)?;
            scale += i64::from(exponent);
        }
        if scale.unsigned_abs() > MAX_DIGITS as u64 {
            return Err(if scale > 0 { Problem::TooLarge } else { Problem::Fraction });
        }
        let power = BigInt::from(10).pow(scale.unsigned_abs());
        match scale {
            0.. => fitting(mantissa * power),
            _ if (&mantissa % &power).is_zero() => fitting(mantissa / power),
            _ => Err(Problem::Fraction),
        }
    }

    fn digits(&mut self, radix: u32) -> Result<String, Problem> {
        let digits = self.take(|c| c.is_digit(radix) || c == '_').replace('_', "");
        (digits.len() <= MAX_DIGITS).then_some(digits).ok_or(Problem::TooLarge)
    }
}

fn value_of(digits: &str, radix: u32) -> Parsed {
    BigInt::from_str_radix(digits, radix).map_err(|_| Problem::Syntax)
}

fn fitting(value: BigInt) -> Parsed {
    (value.bits() <= MAX_BITS).then_some(value).ok_or(Problem::TooLarge)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for (text, value) in [
            ("500000", 500_000i128),
            ("5e5", 500_000),
            ("1.5E+6", 1_500_000),
            ("500_000", 500_000),
            ("5*10^5", 500_000),
            (" 2^32 + 1e6 ", (1 << 32) + 1_000_000),
            ("0x10000", 65_536),
            ("0x1e+1", 31),
            ("2^64-1", u64::MAX.into()),
            ("2**(3+1)", 16),
            ("2^3^2", 512),
            ("-2^2", -4),
            ("9.007199254740993e15", 9_007_199_254_740_993),
            ("120e-1", 12),
        ] {
            assert_eq!(integer(text), Ok(value.into()), "{text}");
        }
    }

    #[test]
    fn refusals_name_their_cause() {
        let deep = "(".repeat(10_000);
        for (text, cause) in [
            ("", "not a number"),
            ("1 2", "not a number"),
            ("5e", "not a number"),
            ("é", "not a number"),
            (&deep, "not a number"),
            ("1.5", "whole"),
            ("1e-999999999", "whole"),
            ("500,000", "comma"),
            ("1e999999999", "too large"),
            ("2^2^99", "too large"),
            ("3^16000", "too large"),
        ] {
            assert!(integer(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}

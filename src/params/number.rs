//! Exact numbers from text: `500_000`, `1.5e6`, `5*10^5`, `2^32+1e6`, `0x10000`.
//! Nothing passes through a float, and nothing too large is ever computed.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Num, One, Pow, Signed, ToPrimitive, Zero};

use crate::error::{Error, Result, excerpt, refuse};

/// Room for q = r^8 at r = 2^2048, and for the Hasse interval around it.
const MAX_BITS: u64 = 16_400;
const MAX_DIGITS: usize = 5_000;
/// Deeper nesting is refused before it can exhaust the stack.
const MAX_DEPTH: usize = 32;

/// The whole number that an expression in `+ - * / ^` and parentheses stands for.
pub(crate) fn integer(text: &str) -> Result<BigInt> {
    integer_with_names(text, None)
}

/// Gives the value of a name, if it has one.
pub(crate) type Names<'a> = &'a dyn Fn(&str) -> Option<BigInt>;

/// The same, for an expression that may also use names.
pub(crate) fn integer_with_names(text: &str, names: Option<Names>) -> Result<BigInt> {
    if let Ok(word) = text.parse::<i64>() {
        return Ok(word.into());
    }
    let mut parser = Parser { rest: text.trim(), depth: 0, names };
    let value = parser.sum().and_then(|value| match parser.rest.trim() {
        "" => value.whole(),
        rest if rest.starts_with(',') => Err(Problem::Comma),
        _ => Err(Problem::Syntax),
    });
    value.map_err(|problem| {
        let reason = match problem {
            Problem::Syntax => "is not a number; write it like 500000, 5e5, 2^32+1e6 or 0x10000",
            Problem::Comma => "has a comma; group digits with _ (500_000) and use a decimal point",
            Problem::Fraction => "is not a whole number; give an integer",
            Problem::Inexact => {
                "is not a whole number, since a division in it is not exact; check it"
            }
            Problem::TooLarge => "is too large; check the exponent",
            Problem::Unknown(name) => {
                &format!("uses {}, which has no value; assign it first", excerpt(name))
            }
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
    Inexact,
    TooLarge,
    Unknown(String),
}

type Parsed<T = BigInt> = Result<T, Problem>;

/// A term that is not yet divided out, so that 1/3*(x − 1)^2 is whole if 3 divides x − 1.
struct Quotient {
    dividend: BigInt,
    divisor: BigInt,
}

impl Quotient {
    fn of(dividend: BigInt) -> Self {
        Self { dividend, divisor: BigInt::one() }
    }

    fn times(self, dividend: BigInt, divisor: BigInt) -> Parsed<Self> {
        Ok(Self {
            dividend: fitting(self.dividend * dividend)?,
            divisor: fitting(self.divisor * divisor)?,
        })
    }

    fn whole(self) -> Parsed {
        match self.divisor {
            divisor if divisor.is_one() => Ok(self.dividend),
            divisor if !divisor.is_zero() && self.dividend.is_multiple_of(&divisor) => {
                Ok(self.dividend / divisor)
            }
            _ => Err(Problem::Inexact),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    names: Option<Names<'a>>,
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

    /// 1 or −1, if a sign comes next.
    fn sign(&mut self) -> Option<i8> {
        if self.eat("-") || self.eat("\u{2212}") { Some(-1) } else { self.eat("+").then_some(1) }
    }

    /// Each term of a sum must be whole. A lone one may wait for the factors around its parentheses.
    fn sum(&mut self) -> Parsed<Quotient> {
        let sign = self.sign().unwrap_or(1);
        let mut sum = self.product()?;
        sum.dividend *= sign;
        while let Some(sign) = self.sign() {
            sum = Quotient::of(fitting(sum.whole()? + sign * self.product()?.whole()?)?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed<Quotient> {
        let mut product = self.power()?;
        loop {
            // Python's // rounds at once, so its quotient must be exact at once.
            let is_floor = self.eat("//");
            let is_division = is_floor || self.eat("/");
            if !is_division && !self.eat("*") {
                return Ok(product);
            }
            let Quotient { dividend, divisor } = self.power()?;
            product = match is_division {
                true if divisor.is_zero() => return Err(Problem::Inexact),
                true => product.times(divisor, dividend)?,
                false => product.times(dividend, divisor)?,
            };
            if is_floor {
                product = Quotient::of(product.whole()?);
            }
        }
    }

    fn power(&mut self) -> Parsed<Quotient> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Problem::Syntax);
        }
        let mut value = self.atom()?;
        if self.eat("^") || self.eat("**") {
            let base = value.whole()?;
            let exponent = self.power()?.whole()?;
            if exponent.is_negative() {
                return Err(Problem::Fraction);
            }
            let exponent = exponent.to_u32().ok_or(Problem::TooLarge)?;
            if base.bits().saturating_sub(1) * u64::from(exponent) > MAX_BITS {
                return Err(Problem::TooLarge);
            }
            value = Quotient::of(fitting(base.pow(exponent))?);
        }
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed<Quotient> {
        if self.eat("(") {
            let value = self.sum()?;
            return self.eat(")").then_some(value).ok_or(Problem::Syntax);
        }
        self.literal().map(Quotient::of)
    }

    fn literal(&mut self) -> Parsed {
        if self.eat("0x") || self.eat("0X") {
            return fitting(value_of(&self.digits(16)?, 16)?);
        }
        self.rest = self.rest.trim_start();
        match self.names {
            Some(names) if self.rest.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                let name = self.take(|c| c.is_alphanumeric() || c == '_');
                names(name).ok_or_else(|| Problem::Unknown(name.into()))
            }
            _ => self.decimal(),
        }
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
            ("1/3*(7-1)^2+1", 13),
            ("(1/3)*6", 2),
            ("-12//4*2", -6),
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
            ("7/2", "not exact"),
            ("1/2+1/2", "not exact"),
            ("7//2*2", "not exact"),
            ("0/0", "not exact"),
            ("1/(1/0)", "not exact"),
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

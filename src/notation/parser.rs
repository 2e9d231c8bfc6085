//! A recursive-descent parser that evaluates as it reads.

use num_bigint::BigInt;
use num_traits::{Num, One, Pow, ToPrimitive, Zero};

use super::calls;
use super::problem::{MAX_ITEMS, Parsed, Problem};
use super::term::{Term, fitting};
use super::value::Value;

/// A literal with more digits than this is refused at once: it exceeds the limit on the bit length,
/// and would be slow to convert.
const MAX_DIGITS: usize = 5_000;
/// Deeper nesting is refused before it can exhaust the stack.
const MAX_DEPTH: usize = 32;

type Names<'a> = &'a dyn Fn(&str) -> Option<Value>;

pub(super) struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    /// Looks up the value of a variable. It is `None` if the text may not use variables.
    names: Option<Names<'a>>,
    /// Whether to refuse a modular power that takes over some milliseconds.
    pub is_thrifty: bool,
}

/// An intermediate result. A `Term` may hold a division that has not been carried out yet.
enum Operand {
    Term(Term),
    Value(Value),
}

impl Operand {
    fn term(self) -> Parsed<Term> {
        match self {
            Self::Term(term) => Ok(term),
            Self::Value(value) => Term::of(value),
        }
    }

    fn value(self) -> Parsed<Value> {
        match self {
            Self::Term(term) => term.into_value(),
            Self::Value(value) => Ok(value),
        }
    }

    /// Multiplies two operands. A list times Mod(1, p) gives the list with each item reduced modulo
    /// p, since that is how gp scripts reduce a list.
    fn times(self, other: Self) -> Parsed<Self> {
        match (self, other) {
            (
                Self::Value(list @ Value::List(_)),
                Self::Value(Value::Residue { value, modulus }),
            )
            | (
                Self::Value(Value::Residue { value, modulus }),
                Self::Value(list @ Value::List(_)),
            ) if value.is_one() => calls::reduced(&list, &modulus).map(Self::Value),
            (first, second) => first.term()?.times(second.term()?).map(Self::Term),
        }
    }
}

fn starts_a_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, names: Option<Names<'a>>) -> Self {
        Self { rest: text.trim(), depth: 0, names, is_thrifty: false }
    }

    /// Evaluates the text, all of which must be one expression or one list without brackets.
    pub fn whole_text(mut self) -> Parsed<Value> {
        let first = self.sum()?;
        let value = match self.eat(",") {
            true if self.names.is_none() => return Err(Problem::Comma),
            true => Value::List(self.items(vec![first.value()?], "")?),
            false if self.rest.trim().is_empty() => first.value()?,
            false => return Err(Problem::Syntax),
        };
        if self.rest.trim().is_empty() { Ok(value) } else { Err(Problem::Syntax) }
    }

    /// Skips white space and a token, if that token comes next.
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

    /// Reads a sign if one comes next, and returns whether it is a minus.
    fn sign(&mut self) -> Option<bool> {
        if self.eat("-") || self.eat("\u{2212}") {
            Some(true)
        } else {
            self.eat("+").then_some(false)
        }
    }

    fn signed_product(&mut self, is_negative: bool) -> Parsed<Operand> {
        let product = self.product()?;
        Ok(if is_negative { Operand::Term(product.term()?.negated()) } else { product })
    }

    fn sum(&mut self) -> Parsed<Operand> {
        let is_negative = self.sign().unwrap_or(false);
        let mut sum = self.signed_product(is_negative)?;
        while let Some(is_negative) = self.sign() {
            let is_negative = is_negative != self.eat("-");
            sum = Operand::Term(sum.term()?.plus(self.signed_product(is_negative)?.term()?)?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed<Operand> {
        let mut product = self.power()?;
        loop {
            // Python's // rounds its quotient immediately, so that quotient must be exact, even if
            // a later factor would cancel the remainder.
            let is_floor = self.eat("//");
            if is_floor || self.eat("/") {
                let quotient = product.term()?.times(self.power()?.term()?.reciprocal()?)?;
                product = Operand::Term(if is_floor { quotient.divided_out()? } else { quotient });
            } else if self.eat("*") {
                let is_negative = self.eat("-");
                product = product.times(self.power()?)?;
                if is_negative {
                    product = Operand::Term(product.term()?.negated());
                }
            } else {
                return Ok(product);
            }
        }
    }

    fn power(&mut self) -> Parsed<Operand> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Problem::Syntax);
        }
        let mut operand = self.atom_with_suffixes()?;
        if self.eat("^") || self.eat("**") {
            let exponent = self.power()?.value()?.into_integer()?;
            let base = operand.term()?;
            if self.is_thrifty && base.modulus_bits().pow(2) * exponent.bits() > 1 << 28 {
                return Err(unknown("a long modular power"));
            }
            operand = Operand::Term(base.power(exponent)?);
        }
        self.depth -= 1;
        Ok(operand)
    }

    /// Reads an atom, and the arguments of any calls of it, as in `GF(p)(5)`.
    fn atom_with_suffixes(&mut self) -> Parsed<Operand> {
        let mut operand = self.atom()?;
        while let Operand::Value(callee @ (Value::Field(_) | Value::Curve(_))) = &operand
            && self.eat("(")
        {
            let first = match (callee, self.sum()?) {
                (Value::Field(size), Operand::Term(term)) => {
                    term.modulo(size.clone())?.into_value()?
                }
                (_, first) => first.value()?,
            };
            let applied = calls::apply(callee, &self.rest_of_call(first)?);
            operand = Operand::Value(applied.ok_or_else(|| unknown("such a point or element"))??);
        }
        match self.rest.strip_prefix('.') {
            _ if self.names.is_none() => Ok(operand),
            Some(method) if method.starts_with(starts_a_name) => {
                self.rest = method;
                Err(unknown(format!(".{}", self.name())))
            }
            _ if self.rest.starts_with('[') => Err(unknown("an index")),
            _ => Ok(operand),
        }
    }

    fn atom(&mut self) -> Parsed<Operand> {
        if self.eat("(") {
            let first = self.sum()?;
            if self.eat(",") {
                return Ok(Operand::Value(Value::List(self.items(vec![first.value()?], ")")?)));
            }
            return self.eat(")").then_some(first).ok_or(Problem::Syntax);
        }
        if self.eat("[") {
            return Ok(Operand::Value(Value::List(self.items(Vec::new(), "]")?)));
        }
        self.rest = self.rest.trim_start();
        match self.rest.chars().next() {
            Some(quote @ ('"' | '\'')) => self.string(quote).map(Operand::Value),
            Some(c) if starts_a_name(c) => self.name_or_call(),
            _ => self.literal().map(|n| Operand::Value(Value::Integer(n))),
        }
    }

    /// Reads values with commas between, up to and including `closing`, and appends them to
    /// `items`. An empty `closing` stands for the end of the text.
    fn items(&mut self, mut items: Vec<Value>, closing: &str) -> Parsed<Vec<Value>> {
        let mut count: usize = items.iter().map(Value::items).sum();
        let closes = |parser: &mut Self| match closing {
            "" => parser.rest.trim().is_empty(),
            _ => parser.eat(closing),
        };
        while !closes(self) {
            // Skip the argument `proof=False` of Sage's `GF`, since it does not change the field.
            if !self.eat("proof=False") {
                let item = self.sum()?.value()?;
                count += item.items();
                items.push(item);
            }
            if count > MAX_ITEMS {
                return Err(Problem::TooManyItems);
            }
            if self.eat("=") {
                return Err(unknown("a named argument"));
            }
            // Magma's [K | a, b] takes its items into the field K.
            if let [Value::Field(size)] = &items[..]
                && self.eat("|")
            {
                let inside = self.items_at_depth(closing)?;
                return inside.iter().map(|item| calls::reduced(item, size)).collect();
            }
            if !self.eat(",") {
                return closes(self).then_some(items).ok_or(Problem::Syntax);
            }
        }
        Ok(items)
    }

    fn items_at_depth(&mut self, closing: &str) -> Parsed<Vec<Value>> {
        self.depth += 1;
        let items = self.items(Vec::new(), closing);
        self.depth -= 1;
        items
    }

    fn rest_of_call(&mut self, first: Value) -> Parsed<Vec<Value>> {
        if self.eat(",") {
            return self.items(vec![first], ")");
        }
        let problem = if self.eat("=") { unknown("a named argument") } else { Problem::Syntax };
        self.eat(")").then(|| vec![first]).ok_or(problem)
    }

    /// Reads a string. Adjacent strings are joined, as they are in C and in Python.
    fn string(&mut self, quote: char) -> Parsed<Value> {
        let mut text = String::new();
        while let Some(inside) = self.rest.trim_start().strip_prefix(quote) {
            let (content, rest) = inside.split_once(quote).ok_or(Problem::Syntax)?;
            text += content;
            self.rest = rest;
        }
        Ok(Value::Text(text))
    }

    fn name(&mut self) -> &'a str {
        self.take(|c| c.is_alphanumeric() || c == '_')
    }

    fn name_or_call(&mut self) -> Parsed<Operand> {
        let name = self.name();
        let is_called = self.rest.trim_start().starts_with('(');
        match (self.names.map(|names| names(name)), calls::function(name)) {
            (Some(Some(value)), _) => Ok(Operand::Value(value)),
            // The modulus comes before the division in Mod(1/2, p).
            (_, Some(function)) if name.eq_ignore_ascii_case("mod") && self.eat("(") => {
                let first = self.sum()?;
                let arguments = self.rest_of_call(Value::List(Vec::new()))?;
                let value = match (first, &arguments[1..]) {
                    (Operand::Term(term), [Value::Integer(modulus)]) => {
                        Some(term.modulo(modulus.clone())?.into_value())
                    }
                    (first, rest) => function(&[&[first.value()?], rest].concat()),
                };
                value.ok_or_else(|| unknown(format!("{name} in that form")))?.map(Operand::Value)
            }
            (_, Some(function)) if self.eat("(") => {
                let value = function(&self.items(Vec::new(), ")")?);
                value.ok_or_else(|| unknown(format!("{name} in that form")))?.map(Operand::Value)
            }
            (None, _) => Err(Problem::Syntax),
            _ if is_called => Err(unknown(format!("{name}()"))),
            _ => Ok(Operand::Term(Term::unknown(name))),
        }
    }

    fn literal(&mut self) -> Parsed<BigInt> {
        let prefixes = [("0x", 16), ("0X", 16), ("0b", 2), ("0o", 8)];
        let n = match prefixes.into_iter().find(|(prefix, _)| self.eat(prefix)) {
            Some((_, radix)) => fitting(value_of(&self.digits(radix)?, radix)?)?,
            None => self.decimal()?,
        };
        // The type suffixes of C and Rust. A lone u is none, since 3u may be a product.
        let suffixes = "ULL UL LL U L ull ul ll u128 u64 u32 u16 u8 usize i128 i64 i32 i16 i8";
        let suffix = suffixes.split(' ').find(|end| self.rest.starts_with(end));
        self.rest = &self.rest[suffix.map_or(0, str::len)..];
        Ok(n)
    }

    fn decimal(&mut self) -> Parsed<BigInt> {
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

    fn digits(&mut self, radix: u32) -> Parsed<String> {
        let digits = self.take(|c| c.is_digit(radix) || c == '_').replace('_', "");
        (digits.len() <= MAX_DIGITS).then_some(digits).ok_or(Problem::TooLarge)
    }
}

fn unknown(what: impl Into<String>) -> Problem {
    Problem::UnknownNotation(what.into())
}

fn value_of(digits: &str, radix: u32) -> Parsed<BigInt> {
    BigInt::from_str_radix(digits, radix).map_err(|_| Problem::Syntax)
}

//! Exact arithmetic on integers, residues and polynomials in one unknown, all held in one type.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use super::MAX_BITS;
use super::problem::{Parsed, Problem};
use super::value::Value;

/// The largest degree of a polynomial. No supported field has a larger extension degree, so a
/// larger power of a name means that the name was meant to be a number and was never assigned.
const MAX_DEGREE: usize = 64;

/// An integer, a residue or a polynomial, divided by an integer. The division is postponed until
/// the end of a product, so that 1/3*(x − 1)^2 is whole if 3 divides x − 1.
#[derive(Clone)]
pub(super) struct Term {
    /// The coefficients, from the constant term up. A number has just one.
    coefficients: Vec<BigInt>,
    divisor: BigInt,
    unknown: Option<String>,
    modulus: Option<BigInt>,
}

/// Returns n, or fails if it has more than `MAX_BITS` bits.
pub(super) fn fitting(n: BigInt) -> Parsed<BigInt> {
    (n.bits() <= MAX_BITS).then_some(n).ok_or(Problem::TooLarge)
}

/// Returns the modulus of a result whose operands have these moduli.
pub(super) fn common_modulus(a: Option<BigInt>, b: Option<BigInt>) -> Parsed<Option<BigInt>> {
    match (a, b) {
        (Some(a), Some(b)) if a != b => Err(Problem::DifferentModuli),
        (a, b) => Ok(a.or(b)),
    }
}

impl Term {
    pub fn integer(n: BigInt) -> Self {
        Self { coefficients: vec![n], divisor: BigInt::one(), unknown: None, modulus: None }
    }

    pub fn unknown(name: &str) -> Self {
        let coefficients = vec![BigInt::zero(), BigInt::one()];
        Self { coefficients, divisor: BigInt::one(), unknown: Some(name.into()), modulus: None }
    }

    /// Converts a value for arithmetic. Fails for a value that supports none here, such as a point.
    pub fn of(value: Value) -> Parsed<Self> {
        match value {
            Value::Integer(n) => Ok(Self::integer(n)),
            Value::Residue { value, modulus } => Self::integer(value).modulo(modulus),
            Value::Polynomial { coefficients, unknown, modulus } if !coefficients.is_empty() => {
                let term = Self { coefficients, ..Self::unknown(&unknown) };
                modulus.into_iter().try_fold(term, Self::modulo)
            }
            Value::Text(_) => Err(Problem::Syntax),
            _ => Err(Problem::UnknownNotation("arithmetic on a list, a curve or a point".into())),
        }
    }

    pub fn modulo(self, modulus: BigInt) -> Parsed<Self> {
        if modulus <= BigInt::one() {
            return Err(Problem::UnknownNotation("a modulus below 2".into()));
        }
        Ok(Self { modulus: common_modulus(self.modulus, Some(modulus))?, ..self })
    }

    pub fn into_value(self) -> Parsed<Value> {
        let Self { mut coefficients, unknown, modulus, .. } = self.divided_out()?;
        Ok(match (unknown, modulus) {
            (Some(unknown), modulus) => Value::Polynomial { coefficients, unknown, modulus },
            (None, Some(modulus)) => Value::Residue { value: coefficients.remove(0), modulus },
            (None, None) => Value::Integer(coefficients.remove(0)),
        })
    }

    /// Carries out the division, which must be exact unless there is a modulus.
    pub fn divided_out(mut self) -> Parsed<Self> {
        let divisor = std::mem::replace(&mut self.divisor, BigInt::one());
        if divisor.is_one() {
            return Ok(self);
        }
        if let Some(modulus) = &self.modulus {
            let inverse = divisor.mod_floor(modulus).modinv(modulus).ok_or(Problem::Inexact)?;
            return self.times(Self::integer(inverse));
        }
        if divisor.is_zero() || !self.coefficients.iter().all(|c| c.is_multiple_of(&divisor)) {
            return Err(self.unknown.map_or(Problem::Inexact, Problem::UnknownName));
        }
        self.coefficients.iter_mut().for_each(|c| *c /= &divisor);
        Ok(self)
    }

    pub fn modulus_bits(&self) -> u64 {
        self.modulus.as_ref().map_or(0, BigInt::bits)
    }

    pub fn negated(mut self) -> Self {
        self.coefficients.iter_mut().for_each(|c| *c = -std::mem::take(c));
        self
    }

    /// Adds two terms, after carrying out the postponed division of each, which must be exact.
    pub fn plus(self, other: Self) -> Parsed<Self> {
        let modulus = common_modulus(self.modulus.clone(), other.modulus.clone())?;
        let [first, second] =
            [self, other].map(|term| Self { modulus: modulus.clone(), ..term }.divided_out());
        let (first, second) = (first?, second?);
        let mut sum = first.coefficients.clone();
        sum.resize(sum.len().max(second.coefficients.len()), BigInt::zero());
        sum.iter_mut().zip(&second.coefficients).for_each(|(sum, c)| *sum += c);
        first.combined(second, sum, BigInt::one())
    }

    pub fn times(self, other: Self) -> Parsed<Self> {
        let mut product =
            vec![BigInt::zero(); self.coefficients.len() + other.coefficients.len() - 1];
        for (i, a) in self.coefficients.iter().enumerate() {
            product[i..].iter_mut().zip(&other.coefficients).for_each(|(sum, b)| *sum += a * b);
        }
        let divisor = fitting(&self.divisor * &other.divisor)?;
        self.combined(other, product, divisor)
    }

    pub fn reciprocal(mut self) -> Parsed<Self> {
        if let Some(name) = self.unknown {
            return Err(Problem::UnknownName(name));
        }
        if self.divisor.is_zero() {
            return Err(Problem::Inexact);
        }
        std::mem::swap(&mut self.coefficients[0], &mut self.divisor);
        Ok(self)
    }

    pub fn power(self, exponent: BigInt) -> Parsed<Self> {
        let mut base = self.divided_out()?;
        if exponent.is_negative() {
            return match base.modulus {
                Some(_) => base.reciprocal()?.power(-exponent),
                None => Err(Problem::Fraction),
            };
        }
        if let Some(name) = base.unknown.clone() {
            let exponent = exponent.to_usize().filter(|&n| n <= MAX_DEGREE);
            let exponent = exponent.ok_or(Problem::UnknownName(name))?;
            return std::iter::repeat_n(base, exponent)
                .try_fold(Self::integer(1.into()), Self::times);
        }
        let n = &mut base.coefficients[0];
        *n = match (&base.modulus, exponent.to_u32()) {
            (Some(modulus), _) => n.modpow(&exponent, modulus),
            (None, Some(exponent))
                if n.bits().saturating_sub(1) * u64::from(exponent) <= MAX_BITS =>
            {
                fitting(Pow::pow(&*n, exponent))?
            }
            _ => return Err(Problem::TooLarge),
        };
        Ok(base)
    }

    /// Builds the result of an operation on two terms from its `coefficients` and `divisor`. The
    /// result inherits the operands' polynomial variable and modulus, which must not conflict.
    fn combined(self, other: Self, coefficients: Vec<BigInt>, divisor: BigInt) -> Parsed<Self> {
        let unknown = match (self.unknown, other.unknown) {
            (Some(first), Some(second)) if first != second => {
                return Err(Problem::UnknownName(first));
            }
            (first, second) => first.or(second),
        };
        if coefficients.len() > MAX_DEGREE + 1 {
            return Err(Problem::UnknownName(unknown.unwrap_or_default()));
        }
        let modulus = common_modulus(self.modulus, other.modulus)?;
        let reduced = |c: BigInt| match &modulus {
            Some(modulus) => Ok(c.mod_floor(modulus)),
            None => fitting(c),
        };
        let coefficients = coefficients.into_iter().map(reduced).collect::<Parsed<_>>()?;
        Ok(Self { coefficients, divisor, unknown, modulus })
    }
}

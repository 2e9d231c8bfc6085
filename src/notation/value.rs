//! The values that an expression can have.

use num_bigint::BigInt;

use super::problem::{Parsed, Problem};
use crate::error::Error;

/// The value of an expression.
///
/// ```
/// use cpinch::notation::{Value, evaluate};
///
/// let Value::Polynomial { coefficients, .. } = evaluate("3*v + 5", &|_| None)? else { panic!() };
/// assert_eq!(coefficients, [5.into(), 3.into()]);
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Integer(BigInt),
    /// A residue class: an integer `value` modulo `modulus`, as `Mod(5, 7)` gives.
    Residue {
        /// Any representative of the residue class.
        value: BigInt,
        /// The modulus, which is above 1.
        modulus: BigInt,
    },
    /// A polynomial, whose unknown is a name to which no value was assigned.
    Polynomial {
        /// The coefficients, from the constant up.
        coefficients: Vec<BigInt>,
        /// The name of the unknown.
        unknown: String,
        /// The modulus of the coefficients, if they are residues.
        modulus: Option<BigInt>,
    },
    /// A list or a tuple.
    List(Vec<Value>),
    /// The finite field with this number of elements.
    Field(BigInt),
    /// An elliptic curve.
    Curve(Equation),
    /// A pair of coordinates that is said to lie on a curve. That has not been checked.
    Point {
        /// The x and the y.
        coordinates: [BigInt; 2],
        /// The curve.
        curve: Equation,
    },
    /// A string in quotes.
    Text(String),
}

/// The curve y² = x³ + ax + b, as an expression gives it. The example of
/// [`evaluate`](super::evaluate) reads one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The coefficient of x.
    pub a: BigInt,
    /// The constant coefficient.
    pub b: BigInt,
    /// The number of elements of its field, if the expression names a field.
    pub q: Option<BigInt>,
}

impl Value {
    /// Returns the whole number that this value is.
    ///
    /// # Errors
    ///
    /// It is any other kind of value. The message quotes `expression` as its source.
    ///
    /// ```
    /// let value = cpinch::notation::evaluate("n + 1", &|_| None)?;
    /// let error = value.to_integer("n + 1").unwrap_err();
    /// assert_eq!(error.to_string(), "'n + 1' uses n, which has no value; assign it first");
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn to_integer(&self, expression: &str) -> Result<BigInt, Error> {
        self.clone().into_integer().map_err(|problem| problem.error(expression))
    }

    /// Returns the size in bytes of the numbers and the text in this value, for a caller that
    /// bounds its memory.
    ///
    /// ```
    /// assert!(cpinch::notation::evaluate("[2^800, 2^800]", &|_| None)?.bytes() > 200);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn bytes(&self) -> usize {
        let of = |n: &BigInt| size_of::<BigInt>() + n.bits() as usize / 8;
        let of_curve =
            |curve: &Equation| [&curve.a, &curve.b].into_iter().chain(&curve.q).map(of).sum();
        match self {
            Self::Integer(n) | Self::Field(n) => of(n),
            Self::Residue { value, modulus } => of(value) + of(modulus),
            Self::Polynomial { coefficients, unknown, modulus } => {
                unknown.len() + coefficients.iter().chain(modulus).map(of).sum::<usize>()
            }
            Self::List(items) => items.iter().map(|item| size_of::<Self>() + item.bytes()).sum(),
            Self::Curve(curve) => of_curve(curve),
            Self::Point { coordinates: [x, y], curve } => of(x) + of(y) + of_curve(curve),
            Self::Text(text) => text.len(),
        }
    }

    pub(super) fn into_integer(self) -> Parsed<BigInt> {
        match self {
            Self::Integer(n) => Ok(n),
            Self::Polynomial { unknown, .. } => Err(Problem::UnknownName(unknown)),
            Self::List(items) if items.len() > 1 => Err(Problem::Comma),
            _ => Err(Problem::Syntax),
        }
    }

    /// Counts the values that this one is made of: 1, plus for a list the counts of all its items.
    pub(super) fn items(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.iter().map(Self::items).sum::<usize>(),
            _ => 1,
        }
    }
}

//! Exact numbers from text, as people write them in tables and in scripts for Sage, gp and Python.
//!
//! [`integer`] reads `500_000`, `1.5e6`, `2^32+1e6`, `0x10000` or `ZZ(97)`. [`evaluate`] also reads
//! names, lists, polynomials, finite fields, curves and points. It is no interpreter: it knows the
//! functions that are listed there, and no others. Nothing passes through a float, and nothing past
//! [`MAX_BITS`] is ever computed.
//!
//! ```
//! assert_eq!(cpinch::notation::integer("5*10^5")?, 500_000.into());
//! # Ok::<(), cpinch::Error>(())
//! ```

mod calls;
mod parser;
mod problem;
mod term;
mod value;

use num_bigint::BigInt;

pub use crate::error::excerpt;
pub use value::{Equation, Value};

use crate::arith::modular::LONG;
use crate::error::{Error, Result};
use crate::limits::{MAX_TOWER_DEGREE, within};
use parser::Parser;

/// The bit length of the longest number that is read or checked. It leaves room for q = r^8 at
/// r = 2^2048.
///
/// ```
/// use cpinch::notation::{MAX_BITS, integer};
/// assert_eq!(integer("2^16447")?.bits(), MAX_BITS);
/// assert!(integer("2^16448").is_err());
/// # Ok::<(), cpinch::Error>(())
/// ```
pub const MAX_BITS: u64 = 64 * LONG as u64;

/// Returns the whole number that an expression in `+ - * / ^` and parentheses stands for.
///
/// # Errors
///
/// The text is no such expression, its value is not whole, or a number in it is past [`MAX_BITS`].
///
/// ```
/// use cpinch::notation::integer;
/// assert_eq!(integer("1/3*(7-1)^2 + 0x10")?, 28.into());
/// assert!(integer("7/2").is_err());
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn integer(text: &str) -> Result<BigInt, Error> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(small.into());
    }
    Parser::new(text, None).whole_text().and_then(Value::into_integer).map_err(|p| p.error(text))
}

/// Reads the number of points of a curve over an extension field. As [`integer`], but a number in
/// plain decimal or hexadecimal digits may be as large as q^k for the largest supported q and k.
///
/// # Errors
///
/// As for [`integer`].
///
/// ```
/// assert_eq!(cpinch::notation::long_integer(&"9".repeat(10_000))?.bits(), 33_220);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn long_integer(text: &str) -> Result<BigInt, Error> {
    const MOST_DIGITS: usize = MAX_TOWER_DEGREE * 5000;
    let (digits, radix) = text.strip_prefix("0x").map_or((text, 10), |digits| (digits, 16));
    let is_plain = digits.len() <= MOST_DIGITS && digits.chars().all(|c| c.is_digit(radix));
    is_plain
        .then(|| BigInt::parse_bytes(digits.as_bytes(), radix))
        .flatten()
        .map_or_else(|| integer(text), Ok)
}

/// Evaluates an expression that may use names, whose values `names` gives. The expression may also
/// use one name that has no value, which becomes the unknown of a polynomial.
///
/// | Notation | Value |
/// |---|---|
/// | `ZZ(n)`, `Integer(n)`, `int("ff", 16)`, `mpz(n)`, `lift(n)` | an integer |
/// | `Mod(n, p)`, or `F(n)` for a field `F` | a residue |
/// | `GF(p)`, `FiniteField(p)`, `Zmod(p)`, `Integers(p)` | a field |
/// | `EllipticCurve(F, [a, b])`, `ellinit([a, b], p)` | a curve |
/// | `E(x, y)` for a curve `E` | a point |
/// | `[a, b]`, `(a, b)` or `a, b` | a list |
///
/// # Errors
///
/// As for [`integer`]. A function that is not in the table above, a method call or an index gives
/// an error with the cause [`UnknownNotation`](crate::Cause::UnknownNotation).
///
/// ```
/// use cpinch::notation::{Value, evaluate};
///
/// let names = |name: &str| (name == "q").then(|| Value::Integer(103.into()));
/// let Value::Curve(curve) = evaluate("EllipticCurve(GF(q), [0, 5])", &names)? else { panic!() };
/// assert_eq!((curve.b, curve.q), (5.into(), Some(103.into())));
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn evaluate(text: &str, names: &dyn Fn(&str) -> Option<Value>) -> Result<Value, Error> {
    evaluate_with(text, names, true)
}

/// As [`evaluate`], but a long modular power is computed only if the value `is_needed`.
pub(crate) fn evaluate_with(
    text: &str,
    names: &dyn Fn(&str) -> Option<Value>,
    is_needed: bool,
) -> Result<Value> {
    let mut parser = Parser::new(text, Some(names));
    parser.is_thrifty = !is_needed;
    parser.whole_text().map_err(|problem| problem.error(text))
}

/// Reads a whole number between `least` and `most`.
pub(crate) fn bounded(text: &str, least: u64, most: u64) -> Result<u64> {
    within(&integer(text)?, least, most)
}

#[cfg(test)]
mod tests;

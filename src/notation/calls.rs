//! Evaluates calls of those functions of Sage, gp and Python that only wrap a number, or build a
//! field or a curve from numbers.

use num_bigint::BigInt;
use num_traits::{Num, ToPrimitive, Zero};

use super::MAX_BITS;
use super::problem::{Parsed, Problem};
use super::term::{Term, common_modulus, fitting};
use super::value::{Equation, Value};

/// The implementation of a function. It returns `None` for arguments that it does not take.
pub(super) type Function = fn(&[Value]) -> Option<Parsed<Value>>;

/// Looks a function up by its name.
pub(super) fn function(name: &str) -> Option<Function> {
    Some(match name {
        "ZZ" | "Integer" | "int" | "mpz" | "lift" => integer,
        "Mod" | "mod" => |arguments| match arguments {
            [value, Value::Integer(modulus)] => Some(reduced(value, modulus)),
            _ => None,
        },
        // A second argument, as in GF(p, 'a'), only names the generator of the field, and is
        // ignored.
        "GF" | "FiniteField" | "Zmod" | "Integers" => |arguments| match arguments {
            [size] | [size, Value::Text(_)] => Some(size.clone().into_integer().map(Value::Field)),
            _ => None,
        },
        "EllipticCurve" | "ellinit" => |arguments| match arguments {
            [Value::List(coefficients)] => curve(coefficients, None),
            [Value::Field(q), Value::List(coefficients)]
            | [Value::List(coefficients), Value::Integer(q) | Value::Residue { modulus: q, .. }] => {
                curve(coefficients, Some(q))
            }
            _ => None,
        },
        _ => return None,
    })
}

/// Evaluates a call of a field on a number, as in `F(5)`, or of a curve on the coordinates of a
/// point, as in `E(x, y)`.
pub(super) fn apply(callee: &Value, arguments: &[Value]) -> Option<Parsed<Value>> {
    match (callee, arguments) {
        (Value::Field(size), [value]) => Some(reduced(value, size)),
        (Value::Curve(_), [Value::List(coordinates)]) => apply(callee, coordinates),
        (Value::Curve(_), [x, y, Value::Integer(z)]) if *z == 1.into() => {
            apply(callee, &[x.clone(), y.clone()])
        }
        (Value::Curve(curve), [x, y]) => {
            let point = over_one_field([x, y], curve.q.as_ref())?.map(|(coordinates, q)| {
                Value::Point { coordinates, curve: Equation { q, ..curve.clone() } }
            });
            Some(point)
        }
        _ => None,
    }
}

fn integer(arguments: &[Value]) -> Option<Parsed<Value>> {
    let n = match arguments {
        [Value::Residue { value, modulus }] => Ok(num_integer::Integer::mod_floor(value, modulus)),
        [Value::Text(text)] => super::integer(text).map_err(|_| Problem::Syntax),
        [Value::Text(digits), Value::Integer(radix)] => {
            let radix = radix.to_u32().filter(|radix| (2..=36).contains(radix))?;
            let digits = digits.strip_prefix("0x").filter(|_| radix == 16).unwrap_or(digits);
            match digits.len() as u64 <= MAX_BITS {
                true => BigInt::from_str_radix(digits, radix).map_err(|_| Problem::Syntax),
                false => Err(Problem::TooLarge),
            }
        }
        [value] => value.clone().into_integer(),
        _ => return None,
    };
    Some(n.and_then(fitting).map(Value::Integer))
}

/// Takes a number, a polynomial or each item of a list modulo `modulus`.
pub(super) fn reduced(value: &Value, modulus: &BigInt) -> Parsed<Value> {
    match value {
        Value::List(items) => {
            items.iter().map(|item| reduced(item, modulus)).collect::<Parsed<_>>().map(Value::List)
        }
        _ => Term::of(value.clone())?.modulo(modulus.clone())?.into_value(),
    }
}

/// Builds the curve y² = x³ + ax + b from its two coefficients, or from the five coefficients of a
/// Weierstrass equation if the first three are 0.
fn curve(coefficients: &[Value], q: Option<&BigInt>) -> Option<Parsed<Value>> {
    let is_zero = |c: &Value| scalar(c).is_some_and(|(value, _)| value.is_zero());
    let (a, b) = match coefficients {
        [a, b] => (a, b),
        [a1, a2, a3, a, b] if [a1, a2, a3].into_iter().all(is_zero) => (a, b),
        _ => return None,
    };
    Some(over_one_field([a, b], q)?.map(|([a, b], q)| Value::Curve(Equation { a, b, q })))
}

/// Returns an integer or a residue, with its modulus if it has one.
fn scalar(value: &Value) -> Option<(&BigInt, Option<&BigInt>)> {
    match value {
        Value::Integer(n) => Some((n, None)),
        Value::Residue { value, modulus } => Some((value, Some(modulus))),
        _ => None,
    }
}

/// Returns the values of two integers or residues, with their common modulus. Fails if their moduli
/// differ from each other or from `q`.
fn over_one_field(
    pair: [&Value; 2],
    q: Option<&BigInt>,
) -> Option<Parsed<([BigInt; 2], Option<BigInt>)>> {
    let ((first, first_modulus), (second, second_modulus)) = (scalar(pair[0])?, scalar(pair[1])?);
    let q = [first_modulus, second_modulus]
        .into_iter()
        .try_fold(q.cloned(), |q, modulus| common_modulus(q, modulus.cloned()));
    Some(q.map(|q| ([first.clone(), second.clone()], q)))
}

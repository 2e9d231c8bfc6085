//! The rows of `verify`.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Value;
use crate::verify::Verdict;

pub(crate) const NAMES: &str = "row,valid,k,D,rho,pairing_friendly_curve,pairing_friendly_field,reason,note,t,name,r_bits,q_bits,security,security_if_special";

pub(crate) fn row(number: u64, name: Option<String>, verdict: Verdict) -> Vec<Value> {
    let integer = |n: BigUint| {
        n.to_u64().filter(|&n| n < 1 << 53).map_or_else(|| Value::exact(&n), Value::Count)
    };
    let count = |pair: Option<[u64; 2]>, i: usize| pair.map(|pair| Value::Count(pair[i])).into();
    vec![
        Value::Count(number),
        Value::Flag(verdict.failure.is_none()),
        verdict.k.map(integer).into(),
        verdict.d.map(integer).into(),
        verdict.rho.map(Value::nine_places).into(),
        verdict.friendly_curve.map(Value::Flag).into(),
        verdict.friendly_field.map(Value::Flag).into(),
        verdict.failure.map(Value::Text).into(),
        (!verdict.notes.is_empty()).then(|| Value::text(verdict.notes.join("; "))).into(),
        verdict.t.map(|t| Value::signed(&t, false)).into(),
        name.map(Value::Text).into(),
        count(verdict.bits, 0),
        count(verdict.bits, 1),
        count(verdict.security, 0),
        count(verdict.security, 1),
    ]
}

//! The rows of `verify`.

use super::Value;
use crate::cli::failure::with_flags;
use crate::verify::Verdict;

pub(crate) const NAMES: &str = "row,valid,k,D,rho,pairing_friendly_curve,pairing_friendly_field,reason,note,t,name,r_bits,q_bits,security,security_if_special,special,form,seed";

/// `q_bits` is `None` for a row that could not be read.
pub(crate) fn row(
    number: u64,
    name: Option<String>,
    q_bits: Option<u64>,
    verdict: Verdict,
) -> Vec<Value> {
    let count = |n: Option<u64>| n.map(Value::Count).into();
    vec![
        Value::Count(number),
        Value::Flag(verdict.failure.is_none()),
        verdict.k.as_ref().map(Value::integer).into(),
        verdict.d.as_ref().map(Value::integer).into(),
        verdict.rho.map(Value::nine_places).into(),
        verdict.friendly_curve.map(Value::Flag).into(),
        verdict.friendly_field.map(Value::Flag).into(),
        verdict.failure.map(with_flags).map(Value::Text).into(),
        (!verdict.notes.is_empty()).then(|| Value::text(verdict.notes.join("; "))).into(),
        verdict.t.map(|t| Value::signed(&t, false)).into(),
        name.map(Value::Text).into(),
        count(verdict.r.map(|r| r.bits())),
        count(q_bits),
        count(verdict.security),
        count(verdict.security_if_special),
        verdict.special.map(Value::Flag).into(),
        verdict.form.map(Value::Text).into(),
        verdict.seed.map(|seed| Value::signed(&seed, false)).into(),
    ]
}

//! The rows of `verify`.

use cpinch::Verdict;

use super::Value;
use crate::cli::{claims::Entry, failure::Error};

pub(crate) const NAMES: &str = "row,valid,k,D,rho,pairing_friendly_curve,pairing_friendly_field,reason,note,t,name,r_bits,q_bits,security,security_if_special,special,form,seed,unchecked";

/// Returns the output row of `verify` for one input curve. `reason` is why the curve fails, if it
/// does.
pub(in crate::cli) fn row(
    entry: &Entry,
    reason: Option<Error>,
    mut verdict: Verdict,
) -> Vec<Value> {
    let unchecked = entry.unchecked.listed();
    verdict.notes.extend(
        unchecked
            .as_ref()
            .filter(|_| entry.notes_the_unchecked)
            .map(|names| format!("not checked: {names}")),
    );
    let count = |n: Option<u64>| n.map(Value::Count).into();
    vec![
        Value::Count(entry.number),
        Value::Flag(reason.is_none()),
        verdict.k.as_ref().map(Value::integer).into(),
        verdict.d.as_ref().map(Value::integer).into(),
        verdict.rho.map(Value::nine_places).into(),
        verdict.friendly_curve.map(Value::Flag).into(),
        verdict.friendly_field.map(Value::Flag).into(),
        reason.map(|reason| Value::text(reason.to_string())).into(),
        (!verdict.notes.is_empty()).then(|| Value::text(verdict.notes.join("; "))).into(),
        verdict.t.map(|t| Value::signed(&t, false)).into(),
        entry.name.clone().map(Value::Text).into(),
        count(verdict.r.map(|r| r.bits())),
        count(entry.claim.as_ref().ok().map(|claim| claim.q.bits())),
        count(verdict.security),
        count(verdict.security_if_special),
        verdict.special.map(Value::Flag).into(),
        verdict.form.map(Value::Text).into(),
        verdict.seed.map(|seed| Value::signed(&seed, false)).into(),
        unchecked.map(Value::Text).into(),
    ]
}

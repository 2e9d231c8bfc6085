//! What is added to the reason for a failure, to say what would do instead.
//!
//! Advice is a courtesy, so it is given only where it takes well under a second. The bounds on that
//! work follow from the sizes alone, so that a row gets the same advice on every machine.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::case::Case;
use super::trace::{self, LARGEST_SEARCHED_D};
use super::{degree, verdict::Verdict};
use crate::arith::integer::is_square;
use crate::curve::weierstrass::Curve;
use crate::params::Discriminant;

/// No advice is sought for a longer q, where a few modular powers would take too long.
const LONGEST_Q_BITS: u64 = 4096;
/// The same for a claim with a curve, whose points cost ten times as much as a power.
const LONGEST_Q_BITS_WITH_CURVE: u64 = 1536;
/// Up to this length of q, every D up to [`LARGEST_SEARCHED_D`] is tried in a quarter of a second.
/// The cost of one D then grows as the cube of the length.
const FULL_SEARCH_BITS: u64 = 600;

/// Adds to a reason the trace with which the claim would hold, if one is easy to find.
pub(super) fn with_trace(case: &Case, reason: String, given: Option<&BigInt>) -> String {
    let q_bits = case.q.bits();
    let longest = if case.curve.is_some() { LONGEST_Q_BITS_WITH_CURVE } else { LONGEST_Q_BITS };
    if q_bits.max(case.r.bits()) > longest || !holds_but_for_the_trace(case) {
        return reason;
    }
    let would_do = |t: &BigInt| Some(t) != given && holds_with(case, t);
    if let Some(negated) = given.map(|t| -t).filter(would_do) {
        return format!("{reason}; -t would do, so the sign is wrong: t = {negated}");
    }
    // For a short r a search over D is slow beside the rest, and seldom has one answer.
    let largest_d = match case.r.bits() {
        ..=64 => 0,
        _ => LARGEST_SEARCHED_D * FULL_SEARCH_BITS.pow(3) / q_bits.max(FULL_SEARCH_BITS).pow(3),
    };
    match trace::derived_up_to(case, largest_d).ok().filter(would_do) {
        Some(t) => format!("{reason}; the trace that fits is t = {t}"),
        None => reason,
    }
}

/// Whether the conditions hold that no trace could mend.
fn holds_but_for_the_trace(case: &Case) -> bool {
    let Case { claim, r, q, .. } = *case;
    let point_holds = |curve: &Curve| {
        claim.given_point().is_none_or(|point| curve.contains(&point) && curve.kills(r, &point))
    };
    !r.is_multiple_of(q)
        && degree::check(case, None, &mut Verdict::default()).is_ok()
        && claim.factors.as_ref().is_none_or(|[p1, p2]| p1 * p2 == r.clone().into())
        && case.curve.as_ref().is_none_or(|curve| !curve.is_singular() && point_holds(curve))
}

/// Whether the conditions on the trace hold. A few points stand for the proof of the order.
fn holds_with(case: &Case, t: &BigInt) -> bool {
    let gap = case.gap(t);
    let has_d = |d: &BigInt| !d.is_zero() && is_square(&(gap.magnitude() * d.magnitude()));
    gap.is_positive()
        && !t.is_multiple_of(&case.claim.q)
        && case.claim.d.as_ref().is_none_or(has_d)
        && trace::fits(case, t)
}

/// Adds to a reason that D looks like the d of an Edwards curve a·x² + y² = 1 + d·x²·y², if it does.
pub(super) fn with_edwards(case: &Case, reason: String) -> String {
    const MEND: &str = "verify reads d as the CM discriminant D, so give the curve as y^2 = x^3 + ax + b, or only q and r";
    let claim = case.claim;
    let Some(d) = &claim.d else { return reason };
    let a = match &claim.curve {
        Some([_, b]) if !b.is_zero() => return reason,
        Some([a, _]) => Some(a),
        None => None,
    };
    if let (Some(a), Some([x, y])) = (a, &claim.point) {
        let (xx, yy) = (x * x, y * y);
        if claim.in_field(&(a * &xx + &yy - 1 - d * &xx * &yy)).is_zero() {
            return format!(
                "d is the coefficient of an Edwards curve, on which the point lies; {MEND}"
            );
        }
    }
    // Edwards curves have a = ±1 or leave it out, and their d is seldom as small as a discriminant.
    let is_likely =
        a.is_some_and(|a| a.magnitude().bits() == 1) || *d.magnitude() > Discriminant::MAX.into();
    match is_likely {
        true => format!("{reason}; d may be the coefficient of an Edwards curve, but {MEND}"),
        false => reason,
    }
}

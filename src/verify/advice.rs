//! Adds to the error of a failed claim a value with which it would pass.
//!
//! Advice is given only where it takes well under a second. The work is bounded by bit lengths and
//! not by a clock, so that every machine gives the same advice.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::case::Case;
use super::trace::{self, Given, LARGEST_SEARCHED_D};
use super::{claim::Claim, degree, verdict::Verdict};
use crate::arith::integer::is_square;
use crate::curve::weierstrass::Curve;
use crate::error::{Cause, Error, Setting, error, message};
use crate::params::Discriminant;

/// No trace is sought for a longer q or r, since even a few exponentiations would take too long.
const LONGEST_Q_BITS: u64 = 4096;
/// For a longer q, traces are not tested on points of the curve. A scalar multiplication costs
/// about ten exponentiations.
const LONGEST_Q_BITS_WITH_CURVE: u64 = 1536;
/// Up to this length of q, every D up to [`LARGEST_SEARCHED_D`] is tried, in a quarter of a second.
/// A longer q gets fewer D, since the cost of each grows as the cube of the length.
const FULL_SEARCH_BITS: u64 = 600;

/// Restates an error in terms of the given trace, cofactor or number of points, and adds the
/// correct value if it is easy to find. `given` is `None` if several were given and disagree.
pub(super) fn with_true_order(case: &Case, error: Error, given: Option<&Given>) -> Error {
    let source = given.map_or(Setting::T, |given| given.source);
    let fitting = fitting_trace(case, given.map(|given| &given.t));
    let is_at_fault = error.cause() == Cause::WrongOrder
        || (fitting.is_some() && error.cause() != Cause::Missing);
    let error = match given {
        Some(Given { t, .. }) if source != Setting::T && is_at_fault => {
            wrong_count(case, t, source)
        }
        _ => error,
    };
    let Some(t) = fitting else { return error };
    let (value, words) = match source {
        Setting::Cofactor => ((case.order(&t) / case.r).into(), "the cofactor that fits is h"),
        Setting::Order => (case.order(&t).into(), "the number of points that fits is n"),
        _ if given.is_some_and(|given| given.t == -&t) => {
            (t, "-t would do, so the sign is wrong: t")
        }
        _ => (t, "the trace that fits is t"),
    };
    error.followed_by(message!("; {words} = {value}")).mended_by(source, value)
}

/// The error for a cofactor or number of points that implies the wrong trace t.
fn wrong_count(case: &Case, t: &BigInt, source: Setting) -> Error {
    let (name, count) =
        if source == Setting::Cofactor { ("the cofactor h", "h*r") } else { ("the order n", "n") };
    let why = if !case.gap(t).is_positive() {
        format!("{count} differs from q + 1 by more than the Hasse bound 2 sqrt(q)")
    } else if !case.order(t).is_multiple_of(case.r) {
        "r does not divide it".into()
    } else if case.curve.is_some() {
        format!("the curve does not have {count} points")
    } else {
        format!("no ordinary curve that fits the rest of the row has {count} points")
    };
    error!(WrongOrder: "{name} is wrong: {why}").at(source)
}

/// Returns a trace, other than the given one, with which the claim would pass.
fn fitting_trace(case: &Case, given: Option<&BigInt>) -> Option<BigInt> {
    let q_bits = case.q.bits();
    if q_bits.max(case.r.bits()) > LONGEST_Q_BITS {
        return None;
    }
    if let Some(curve) = case.curve.as_ref().filter(|_| q_bits > LONGEST_Q_BITS_WITH_CURVE) {
        // A curve with j = 0 or 1728 has D = 3 or 1, and for a long r only one trace fits a known
        // D. So retry with that D in place of the curve. Any other j gets no advice.
        let d = Some(curve.field_with_extra_units()?.get().into());
        let claim = &Claim { d, curve: None, point: None, ..case.claim.clone() };
        return fitting_trace(&Case { claim, curve: None, ..*case }, given);
    }
    if !holds_but_for_the_trace(case) {
        return None;
    }
    let would_do = |t: &BigInt| Some(t) != given && holds_with(case, t);
    // For an r of up to 64 bits the search over D is skipped: it is slow beside the other checks,
    // and seldom finds a unique trace.
    let largest_d = match case.r.bits() {
        ..=64 => 0,
        _ => LARGEST_SEARCHED_D * FULL_SEARCH_BITS.pow(3) / q_bits.max(FULL_SEARCH_BITS).pow(3),
    };
    given
        .map(|t| -t)
        .filter(would_do)
        .or_else(|| trace::derived_up_to(case, largest_d).ok().filter(would_do))
}

/// A line of PARI/GP that prints the number of points and its prime factors.
pub(super) fn how_to_count(Curve { a, b, q }: &Curve) -> String {
    format!("n = ellcard(ellinit([{a}, {b}], {q})); print(n); print(factor(n))")
}

fn holds_but_for_the_trace(case: &Case) -> bool {
    let Case { claim, r, q, .. } = *case;
    let point_holds = |curve: &Curve| {
        claim
            .given_point()
            .is_none_or(|point| curve.contains(&point) && curve.kills(r, &point) == Ok(true))
    };
    !r.is_multiple_of(q)
        && degree::check(case, None, &mut Verdict::blank())
            .err()
            .is_none_or(|error| error.cause() == Cause::Missing)
        && claim.factors.as_ref().is_none_or(|[p1, p2]| p1 * p2 == r.clone().into())
        && case.curve.as_ref().is_none_or(|curve| !curve.is_singular() && point_holds(curve))
}

/// Checks the conditions that involve the trace. The curve's order is only tested on a few points.
fn holds_with(case: &Case, t: &BigInt) -> bool {
    let gap = case.gap(t);
    let has_d = |d: &BigInt| !d.is_zero() && is_square(&(gap.magnitude() * d.magnitude()));
    gap.is_positive()
        && !t.is_multiple_of(&case.claim.q)
        && case.claim.d.as_ref().is_none_or(has_d)
        && trace::fits(case, t) == Ok(true)
}

/// Says so in the error if the claimed `d` looks like that of an Edwards curve
/// a·x² + y² = 1 + d·x²·y².
pub(super) fn with_edwards(case: &Case, reason: Error) -> Error {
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
            return error!(WrongDiscriminant at D: "d is the coefficient of an Edwards curve, on which the point lies; {MEND}");
        }
    }
    // Edwards curves usually have a = ±1, and a d beyond the supported discriminants is a sign too.
    let is_likely =
        a.is_some_and(|a| a.magnitude().bits() == 1) || *d.magnitude() > Discriminant::MAX.into();
    match is_likely {
        true => reason
            .followed_by(message!("; d may be the coefficient of an Edwards curve, but {MEND}")),
        false => reason,
    }
}

//! Chooses the bit length of q that a security level needs, and checks that a search can find a q
//! of a given length.
//!
//! The errors carry the next value to try, which `advice` adds to the message once a trial has
//! shown that it works.

use std::f64::consts::LN_2;

use super::{forecast::Forecast, goal::Goal};
use crate::arith::integer::ln;
use crate::curve::security;
use crate::error::{ErrorKind, Result, Setting, error, excerpt, joined, refuse};
use crate::limits::MAX_Q_BITS;
use crate::params::{Discriminant, Rho};

/// A random r of up to this length is searched even if the length of q is forecast to be out of
/// reach.
const SMALL_R_BITS: u32 = 20;

/// Returns the length of q for `level` bits of security at the first k: the caller's, once checked,
/// or else the least that is both secure and likely to have a triple.
pub(super) fn q_bits_for_security(goal: &Goal, level: u64) -> Result<u64> {
    let (r_bits, k, most) = (goal.subgroup.bits(), goal.degrees[0], most_q_bits(goal));
    if goal.subgroup.is_composite() {
        let error = error!(Conflict at Security:
            Security " does not cover the factoring of a composite r; drop it, and choose " Bits " and " QBits
        );
        return Err(error.mended_by(Setting::Security, crate::error::SettingValue::Unset));
    }
    if r_bits / 2 < level {
        let error = error!(Insecure at Security: Security (": an r of {r_bits} bits gives {} bits at most", r_bits / 2));
        let error = error.with_limit(r_bits / 2);
        return Err(match goal.is_drawn() {
            true => error.mended_by(Setting::Bits, 2 * level),
            false => error.mended_by(Setting::Security, (r_bits / 2).max(1)),
        });
    }
    let Some(needed) = security::least_q_bits(level, k.get(), most) else {
        let bound = if most == MAX_Q_BITS {
            "is the limit".into()
        } else {
            format!("is all that q <= r^{} allows", goal.demands.rho)
        };
        refuse!(Insecure at Security: Security ": {level} bits at k = {k} need a q of over {most} bits, which {bound}");
    };
    match goal.demands.q_bits {
        Some(bits) if bits < needed => {
            let error = error!(Insecure at QBits: Security ": {level} bits at k = {k} need a q of over {bits} bits");
            Err(error.with_limit(needed).mended_by(Setting::QBits, needed))
        }
        Some(bits) => Ok(bits),
        None => {
            // A miss, a random r with no triple, is cheap unless 4 must divide q − 1, when many u
            // are tried for each r. Cheap misses allow a shorter q, which fewer r can reach.
            let a_miss_is_cheap = goal.is_drawn() && goal.demands.q_twos == 1;
            let is_easy =
                |goal: &Goal| goal.odds().is_ok_and(|odds| odds.are_good(a_miss_is_cheap));
            Ok(least_q_bits(goal, needed, is_easy).unwrap_or(most))
        }
    }
}

/// Refuses a length of q that breaks q ≤ r^ρ, is too short for the 2-adicity of q − 1, or, for a
/// random r, would take too long to reach. `is_given` says that the caller chose the length, and
/// not the security level.
pub(super) fn check_q_bits(goal: &Goal, is_given: bool) -> Result<()> {
    let (most, rho, twos) = (most_q_bits(goal), goal.demands.rho, goal.demands.q_twos);
    if goal.demands.q_bits.is_some_and(|bits| bits > most) {
        let error =
            error!(NonePredicted at QBits: QBits ": q <= r^{rho} allows {most} bits at most");
        return Err(error.of_kind(ErrorKind::Invalid).with_limit(most));
    }
    let longest = goal
        .demands
        .q_bits
        .unwrap_or((rho.to_f64() * goal.subgroup.bits() as f64 + 1e-9).ceil() as u64);
    if twos > 1 && u64::from(twos) >= longest {
        let error = error!(NonePredicted at QTwoAdicity: QTwoAdicity ": q has at most {longest} bits, so 2^{twos} cannot divide q - 1");
        return Err(error.with_limit(longest - 1));
    }
    let (Some(bits), Some(r_bits)) = (goal.demands.q_bits, goal.subgroup.drawn_bits()) else {
        return Ok(());
    };
    match least_q_bits(goal, bits, |goal| {
        Forecast::of(goal).is_ok_and(|forecast| forecast.is_prompt())
    }) {
        Some(least) if least == bits => Ok(()),
        _ if r_bits <= SMALL_R_BITS && bits >= r_bits.into() => Ok(()),
        Some(least) if is_given => {
            let error = error!(TooSlow at QBits: QBits ": a q of {bits} bits is out of reach for a random r of {r_bits} bits");
            Err(error.with_limit(least).mended_by(Setting::QBits, least))
        }
        _ => {
            refuse!(TooSlow: "a random r of {r_bits} bits almost never has a q <= r^{rho} that meets these options")
        }
    }
}

/// Refuses a request whose r is too large to have any triple. Such a bound on r exists only for ρ <
/// 2 and (k, D) = (3, 3), (4, 1) or (6, 3).
pub(super) fn check_last_r(goal: &Goal) -> Result<()> {
    let (job, rho) = (goal.with_q_bits(None).job()?, goal.demands.rho);
    match job.last_r() {
        Some(last) if last < *job.range.start() => {
            let (k, d, shown) = (joined(&job.degrees), job.discriminants[0], excerpt(&last));
            refuse!(NonePredicted at Rho:
                "the search cannot succeed: for k = {k}, D = {d} and rho = {rho}, no prime r above {shown} has a triple"
            )
        }
        _ => Ok(()),
    }
}

/// Refuses a random r for k = 1 or 2 if q ≤ r^ρ cannot hold. For k = 1, r divides u ≠ 0, so
/// q ≥ D·r²/4. For k = 2, r divides t, so q ≥ r²/4, unless t = 0 and q = D ≥ r − 1. Where t and u
/// must be even, the bounds are four times as large.
pub(super) fn check_least_q(goal: &Goal) -> Result<()> {
    let (k, rho, start) =
        (goal.degrees[0].get(), goal.demands.rho, goal.subgroup.range().start().clone());
    let has_none = |d: &Discriminant| {
        let factor = if k == 1 { d.get() as f64 } else { 1.0 }
            / if d.allows_odd_trace() { 4.0 } else { 1.0 };
        rho.minus(2) * ln(&start) < libm::log(factor) - 1e-9
            && (k == 1 || start > (d.get() + 1).into())
    };
    if let Some(bits) = goal.subgroup.drawn_bits().filter(|&bits| bits > SMALL_R_BITS)
        && k <= 2
        && rho <= Rho::ratio(2, 1)
        && goal.discriminants.iter().all(has_none)
    {
        refuse!(NonePredicted at Rho:
            "the search cannot succeed: for k = {k}, q is near r^2 at least, and no r of {bits} bits has a q <= r^{rho}"
        );
    }
    Ok(())
}

/// Returns the largest bit length of q that q ≤ r^ρ allows, whichever r is drawn.
pub(super) fn most_q_bits(goal: &Goal) -> u64 {
    let bits = goal.demands.rho.to_f64() * ln(goal.subgroup.range().start()) / LN_2;
    // An r^ρ of exactly 2^n has n + 1 bits. The 10^-9 ensures that, even if `bits` was rounded
    // down.
    ((bits + 1e-9).ceil() as u64).min(MAX_Q_BITS)
}

/// Bisects for the least length from `start` on that satisfies `is_enough`, which must be monotone.
fn least_q_bits(goal: &Goal, start: u64, is_enough: impl Fn(&Goal) -> bool) -> Option<u64> {
    let lengths: Vec<u64> = (start..=most_q_bits(goal)).collect();
    let first_enough = lengths.partition_point(|&bits| !is_enough(&goal.with_q_bits(Some(bits))));
    lengths.get(first_enough).copied()
}

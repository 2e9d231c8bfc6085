//! The size of q: that which a level of security needs, and those that can be met.

use std::f64::consts::LN_2;

use super::request::MAX_Q_BITS;
use super::{forecast::Forecast, goal::Goal};
use crate::arith::integer::ln;
use crate::curve::security;
use crate::error::{Result, refuse};

/// An r of up to so many bits is searched to its end, whatever the forecast.
const SMALL_R_BITS: u32 = 20;

/// The least size of q that has this security and is easy to meet, or else the size that was given.
pub(super) fn q_bits_for_security(goal: &Goal, level: u64) -> Result<u64> {
    let (r_bits, k, most) = (goal.subgroup.bits(), goal.degrees[0], most_q_bits(goal));
    if goal.subgroup.is_composite() {
        refuse!(
            "`security` does not cover the factoring of a composite r; give `bits` and `q_bits`"
        );
    }
    if r_bits / 2 < level {
        refuse!(
            "`security`: an r of {r_bits} bits gives {} bits at most; ask for no more, or take an r of {} bits",
            r_bits / 2,
            2 * level
        );
    }
    let Some(needed) = security::least_q_bits(level, k.get(), most) else {
        refuse!(
            "`security`: {level} bits at k = {k} need a q of over {most} bits, which rho does not allow; raise k, `rho` or the size of r"
        );
    };
    match goal.demands.q_bits {
        Some(bits) if bits < needed => {
            refuse!(
                "`security`: {level} bits at k = {k} need a q of {needed} bits; raise `q_bits`, or drop it"
            )
        }
        Some(bits) => Ok(bits),
        None => {
            // A random r without a triple costs little, unless all its lines of lifts are tried.
            let a_miss_is_cheap = goal.is_drawn() && goal.demands.q_twos == 1;
            let is_easy =
                |goal: &Goal| goal.odds().is_ok_and(|odds| odds.are_good(a_miss_is_cheap));
            Ok(least_q_bits(goal, needed, is_easy).unwrap_or(most))
        }
    }
}

/// Refuses a size of q that ρ forbids, or that no random r would soon meet. For a given r the
/// search itself tells.
pub(super) fn check_q_bits(goal: &Goal) -> Result<()> {
    let Some(bits) = goal.demands.q_bits else {
        return Ok(());
    };
    let most = most_q_bits(goal);
    if bits > most {
        refuse!(
            "`q_bits`: q <= r^{} allows {most} bits at most; ask for no more, or raise `rho` or the size of r",
            goal.demands.rho
        );
    }
    let Some(r_bits) = goal.subgroup.drawn_bits() else {
        return Ok(());
    };
    match least_q_bits(goal, bits, |goal| {
        Forecast::of(goal).is_ok_and(|forecast| forecast.is_prompt())
    }) {
        Some(least) if least == bits => Ok(()),
        _ if r_bits <= SMALL_R_BITS && bits >= r_bits.into() => Ok(()),
        Some(least) => refuse!(
            Infeasible: "`q_bits`: a q of {bits} bits is out of reach for a random r of {r_bits} bits; the least size that can be met is {least}"
        ),
        None => refuse!(
            Infeasible: "`q_bits`: no size of q is within reach for r of {r_bits} bits; raise `bits` or `rho`, or lower `q_two_adicity`"
        ),
    }
}

/// The most bits that q ≤ r^ρ allows, whichever r is drawn.
pub(super) fn most_q_bits(goal: &Goal) -> u64 {
    let bits = goal.demands.rho.to_f64() * ln(goal.subgroup.range().start()) / LN_2;
    // The small addend takes a whole number of bits, which may have been rounded down, to the next.
    ((bits + 1e-9).ceil() as u64).min(MAX_Q_BITS)
}

/// The least size from `start` on that passes a test, which all larger ones pass too.
fn least_q_bits(goal: &Goal, start: u64, is_enough: impl Fn(&Goal) -> bool) -> Option<u64> {
    let sizes: Vec<u64> = (start..=most_q_bits(goal)).collect();
    let first_enough = sizes.partition_point(|&bits| !is_enough(&goal.with_q_bits(Some(bits))));
    sizes.get(first_enough).copied()
}

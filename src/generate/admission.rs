//! Checks a request against step 1 of the Cocks-Pinch method: which of its k divide r − 1, and
//! which of its D have −D a square modulo r.

use num_bigint::{BigInt, BigUint};

use super::{goal::Goal, subgroup::Subgroup};
use crate::arith::{integer::residue, primes::is_prime, quadratic::Character};
use crate::error::{
    Cause, Change, Error, Message, Result, Setting, SettingValue, error, excerpt, joined, message,
    refuse,
};
use crate::limits::{MAX_COMPOSITE_BITS, MAX_R_BITS};
use crate::params::{Discriminant, EmbeddingDegree, friendly_field_modulus};

/// An error suggests at most this many k or D that suit r.
const SUGGESTIONS: usize = 5;

fn is_odd_prime(n: &BigUint) -> bool {
    n.bit(0) && is_prime(&BigInt::from(n.clone()))
}

/// Removes each k and D that cannot give a triple, and fails if no k or no D is left.
pub(super) fn admitted(mut goal: Goal) -> Result<Goal> {
    check_short_loop(&goal)?;
    let last = goal.degrees[goal.degrees.len() - 1].get();
    if goal.degrees.len() > 1 && goal.is_drawn() {
        let error =
            error!(Conflict at K: "a random r takes one k; give one, or give " R " for a list");
        return Err(error.mended_by(Setting::K, last));
    }
    if goal.degrees.len() > 1 && goal.degrees[0] == EmbeddingDegree::ONE {
        refuse!(Conflict at K: "k = 1 cannot be in a list; run it on its own");
    }
    let all = excerpt(joined(&goal.degrees));
    goal.degrees.retain(|k| suits_the_field(k.get(), goal.demands.friendly_field));
    if goal.degrees.is_empty() {
        let error = error!(Conflict at FriendlyField:
            "no field of degree k = {all} is pairing-friendly; use an even k = 2^i*3^j, such as 6, 8 or 12, or drop " FriendlyField
        );
        return Err(error.mended_by(Setting::FriendlyField, SettingValue::Unset));
    }
    let primes = match goal.subgroup.given() {
        Some(r) => primes_of_given(&goal, &r)?,
        None => check_room_to_draw(&goal).map(|()| Vec::new())?,
    };
    let suits = match goal.degrees == [EmbeddingDegree::ONE] {
        true => Ok(()),
        false => keep_those_that_suit(&mut goal, &primes),
    };
    check_twos(&goal, suits).map(|()| goal)
}

fn check_short_loop(goal: &Goal) -> Result<()> {
    let error = match goal.subgroup {
        _ if !goal.short_loop => return Ok(()),
        Subgroup::Bits(_) if goal.degrees[0].get() > 2 => return Ok(()),
        Subgroup::Bits(_) => {
            error!(Conflict: ShortLoop " needs k >= 3, since the ate pairing does; raise " K ", or drop " ShortLoop)
        }
        _ => {
            error!(Conflict: ShortLoop " draws its own prime r, so r cannot be given or composite; give only " Bits " or " Security ", or drop " ShortLoop)
        }
    };
    Err(error.at(Setting::ShortLoop).mended_by(Setting::ShortLoop, SettingValue::Unset))
}

fn suits_the_field(k: u32, must_be_friendly: bool) -> bool {
    !must_be_friendly || friendly_field_modulus(k.into()).is_some()
}

fn check_room_to_draw(goal: &Goal) -> Result<()> {
    let (bits, twos) = (goal.subgroup.bits(), goal.demands.r_twos);
    let primes = if goal.subgroup.is_composite() { 2 } else { 1 };
    let least = u64::from(twos + 1) * primes;
    if bits < least {
        let error = error!(NonePredicted at Bits: "no r of {bits} bits can be drawn with 2^{twos} dividing r - 1");
        return Err(error
            .of_kind(crate::error::ErrorKind::Invalid)
            .with_limit(least)
            .mended_by(Setting::Bits, least));
    }
    Ok(())
}

/// Checks a given r, and returns its prime factors if they are known.
fn primes_of_given(goal: &Goal, r: &BigUint) -> Result<Vec<BigUint>> {
    let most = if goal.subgroup.is_composite() { MAX_COMPOSITE_BITS } else { MAX_R_BITS };
    if r.bits() > most.into() {
        let error = error!(OutOfRange at R: "r has {} bits and the limit is {most}; give a smaller one", r.bits());
        return Err(error.with_limit(most));
    }
    let shown = excerpt(r);
    let primes = match &goal.subgroup {
        Subgroup::Factors([p1, p2]) if p1 == p2 || !is_odd_prime(p1) || !is_odd_prime(p2) => {
            refuse!(NotPrime at Factors: Factors ": these are not two different odd primes; give two, as in 13,37")
        }
        Subgroup::Factors(primes) => primes.to_vec(),
        Subgroup::Unfactored(_) if !r.bit(0) || r.bits() < 2 || is_odd_prime(r) => {
            refuse!(Conflict at R: "r = {shown} is not an odd composite; give one, or drop " Composite)
        }
        Subgroup::Unfactored(_) if goal.degrees != [EmbeddingDegree::ONE] => {
            refuse!(Missing at Factors: "a composite r needs its factors unless k = 1; give " Factors " P,Q in place of " R)
        }
        Subgroup::Unfactored(_) => Vec::new(),
        _ if is_odd_prime(r) => vec![r.clone()],
        _ => refuse!(NotPrime at R:
            "r = {shown} is not an odd prime; give a prime r, or " Bits " for a random one, or see " Composite
        ),
    };
    Ok(primes)
}

/// Refuses a given r in which too small a power of 2 divides r − 1. `other` is what else is wrong
/// with it, so that the mend covers both.
fn check_twos(goal: &Goal, other: Result<()>) -> Result<()> {
    let twos = goal.subgroup.given().map(|r| (r - 1u8).trailing_zeros().unwrap_or(0));
    let Some(twos) = twos.filter(|&twos| twos < goal.demands.r_twos.into()) else { return other };
    let mut error = error!(Conflict at RTwoAdicity:
        RTwoAdicity ": this r has 2-adicity {twos}; lower " RTwoAdicity " to {twos}"
    );
    let mut remedy = vec![Change::new(Setting::RTwoAdicity, twos)];
    if let Err(other) = other {
        error = error.followed_by(message!("; and " { other.message().clone() }));
        remedy.extend_from_slice(other.remedy());
    }
    Err(error
        .followed_by(message!("; or give " Bits " for a random r"))
        .with_limit(twos)
        .with_remedy(remedy))
}

/// Keeps the k that divide p − 1 and the D with −D a square mod p, for every prime p of r. If there
/// are none, the error suggests the nearest k and the least D that would do.
fn keep_those_that_suit(goal: &mut Goal, primes: &[BigUint]) -> Result<()> {
    let divides = |k: u32| primes.iter().all(|p| residue(p, k.into()) == 1);
    let splits = |d: &Discriminant| primes.iter().all(|p| Character::new(*d, 0).splits(p));
    let listed = |values: &[u64]| joined(values).replace(',', ", ");
    let (prime, both) = if primes.len() > 1 { ("p", " for both primes p") } else { ("r", "") };
    let (mut faults, mut remedy) = (Vec::new(), Vec::new());
    if !goal.degrees.iter().any(|k| divides(k.get())) {
        let would_do = |&k: &u32| divides(k) && suits_the_field(k, goal.demands.friendly_field);
        let mut others = Vec::from_iter((2..=EmbeddingDegree::MAX).filter(would_do).map(u64::from));
        others.sort_by_key(|other| other.abs_diff(goal.degrees[0].get().into()));
        others.truncate(SUGGESTIONS);
        remedy.push(Change::new(Setting::K, others[0]));
        others.sort();
        let (given, others) = (excerpt(joined(&goal.degrees)), listed(&others));
        faults.push(message!("k = {given} does not divide {prime} - 1{both}; try k = {others}"));
    }
    if !goal.discriminants.iter().any(splits) {
        let others = (1..).flat_map(Discriminant::new).filter(splits).map(Discriminant::get);
        let others = Vec::from_iter(others.take(SUGGESTIONS));
        remedy.push(Change::new(Setting::D, others[0]));
        let given = excerpt(joined(goal.discriminants.iter().map(|d| format!("-{d}"))));
        faults.push(message!(
            "{given} is not a non-zero square mod {prime}{both}; try D = {}",
            listed(&others)
        ));
    }
    if let Some(first) = remedy.first() {
        let error = Error::new(Cause::UnsuitablePrime, Message::join(faults, "; and "));
        return Err(error.at(first.setting).with_remedy(remedy));
    }
    goal.degrees.retain(|k| divides(k.get()));
    goal.discriminants.retain(splits);
    Ok(())
}

//! Step 1 for a request: the k and D that its r admits, or why there are none.

use num_bigint::{BigInt, BigUint};

use super::goal::Goal;
use super::request::{MAX_COMPOSITE_BITS, Subgroup};
use crate::arith::{integer::residue, primes::is_prime, quadratic::Character};
use crate::error::{Result, excerpt, joined, refuse};
use crate::params::{Discriminant, EmbeddingDegree, friendly_field_modulus};
use crate::search::blocks::MAX_BITS;

/// A refusal names so many k or D that would do.
const SUGGESTIONS: usize = 5;

fn is_odd_prime(n: &BigUint) -> bool {
    n.bit(0) && is_prime(&BigInt::from(n.clone()))
}

/// The goal without the k and D that cannot serve it.
pub(super) fn admitted(mut goal: Goal) -> Result<Goal> {
    if goal.degrees.len() > 1 && goal.is_drawn() {
        refuse!("a random r takes one k; give one, or give `r` for a list");
    }
    if goal.degrees.len() > 1 && goal.degrees[0] == EmbeddingDegree::ONE {
        refuse!("k = 1 cannot be in a list; run it on its own");
    }
    let all = excerpt(joined(&goal.degrees));
    if goal.demands.friendly_field {
        goal.degrees.retain(|k| friendly_field_modulus(k.get().into()).is_some());
    }
    if goal.degrees.is_empty() {
        refuse!(
            "no field of degree k = {all} is pairing-friendly; use an even k = 2^i*3^j, such as 6, 8 or 12"
        );
    }
    let primes = match goal.subgroup.given() {
        Some(r) => primes_of_given(&goal, &r)?,
        None => check_room_to_draw(&goal).map(|()| Vec::new())?,
    };
    if goal.degrees != [EmbeddingDegree::ONE] {
        keep_those_that_suit(&mut goal, &primes)?;
    }
    Ok(goal)
}

fn check_room_to_draw(goal: &Goal) -> Result<()> {
    let (bits, twos) = (goal.subgroup.bits(), goal.demands.r_twos);
    let primes = if goal.subgroup.is_composite() { 2 } else { 1 };
    let least = u64::from(twos + 1) * primes;
    if bits < least {
        refuse!(
            "no r of {bits} bits can be drawn with 2^{twos} dividing r - 1; raise `bits` to {least} or more"
        );
    }
    Ok(())
}

/// Checks a given r, and returns those of its primes that are known.
fn primes_of_given(goal: &Goal, r: &BigUint) -> Result<Vec<BigUint>> {
    let most = if goal.subgroup.is_composite() { MAX_COMPOSITE_BITS } else { MAX_BITS };
    if r.bits() > most.into() {
        refuse!(PastLimit: "r has {} bits and the limit is {most}; give a smaller one", r.bits());
    }
    let primes = match &goal.subgroup {
        Subgroup::Factors([p1, p2]) if p1 == p2 || !is_odd_prime(p1) || !is_odd_prime(p2) => {
            refuse!("`factors`: these are not two different odd primes; give such, as in 13,37")
        }
        Subgroup::Factors(primes) => primes.to_vec(),
        Subgroup::Unfactored(_) if goal.degrees != [EmbeddingDegree::ONE] => {
            refuse!(
                "a composite r needs its factors unless k = 1; give `factors` P,Q in place of `r`"
            )
        }
        Subgroup::Unfactored(_) if !r.bit(0) || r.bits() < 2 || is_odd_prime(r) => {
            refuse!("r = {} is not an odd composite; give one, or drop `composite`", excerpt(r))
        }
        Subgroup::Unfactored(_) => Vec::new(),
        _ if is_odd_prime(r) => vec![r.clone()],
        _ => refuse!(
            "r = {} is not an odd prime; give a prime r, or `bits` for a random one, or see `composite`",
            excerpt(r)
        ),
    };
    let twos = (r - 1u8).trailing_zeros().unwrap_or(0);
    if twos < goal.demands.r_twos.into() {
        refuse!(
            "`r_two_adicity`: this r has 2-adicity {twos}; ask for no more, or give `bits` for a random r"
        );
    }
    Ok(primes)
}

/// If none suits, the error has the nearest k and the least D that do.
fn keep_those_that_suit(goal: &mut Goal, primes: &[BigUint]) -> Result<()> {
    let divides = |k: u32| primes.iter().all(|p| residue(p, k.into()) == 1);
    let splits = |d: &Discriminant| primes.iter().all(|p| Character::new(*d, 0).splits(p));
    let listed = |values: Vec<u64>| joined(values).replace(',', ", ");
    let (prime, both) = if primes.len() > 1 { ("p", " for both primes p") } else { ("r", "") };
    let mut faults = Vec::new();
    if !goal.degrees.iter().any(|k| divides(k.get())) {
        let mut others: Vec<u64> =
            (2..=EmbeddingDegree::MAX).filter(|&k| divides(k)).map(u64::from).collect();
        others.sort_by_key(|other| other.abs_diff(goal.degrees[0].get().into()));
        others.truncate(SUGGESTIONS);
        others.sort();
        let given = excerpt(joined(&goal.degrees));
        faults.push(format!(
            "k = {given} does not divide {prime} - 1{both}; try k = {}",
            listed(others)
        ));
    }
    if !goal.discriminants.iter().any(splits) {
        let others = (1..).flat_map(Discriminant::new).filter(splits).map(Discriminant::get);
        let others = listed(others.take(SUGGESTIONS).collect());
        let given = excerpt(joined(goal.discriminants.iter().map(|d| format!("-{d}"))));
        faults
            .push(format!("{given} is not a non-zero square mod {prime}{both}; try D = {others}"));
    }
    if !faults.is_empty() {
        refuse!("{}", faults.join("; and "));
    }
    goal.degrees.retain(|k| divides(k.get()));
    goal.discriminants.retain(splits);
    Ok(())
}

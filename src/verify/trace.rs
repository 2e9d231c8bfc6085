//! Finds the trace of Frobenius from whatever a claim gives.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::ModularSymbols;
use num_traits::{One, ToPrimitive, Zero};

use super::case::Case;
use crate::arith::integer::{is_square, residue};
use crate::arith::modular;
use crate::arith::primes::factor::{Factorization, factors};
use crate::arith::quadratic::Character;
use crate::curve::{cm::unit_multiples, counting::point_count};
use crate::error::{Result, Setting, error, excerpt, refuse, require};
use crate::params::Discriminant;
use crate::runner::{Stoppable, StoppableSearch, interruption_point};

pub(super) const LARGEST_SEARCHED_D: u64 = 10_000;
/// A trace is tested on this many points of the curve and of its twist. Only the chosen trace is
/// examined in full.
const SAMPLES: usize = 16;
const MEND: &str = "give t, a cofactor h or an order n";

/// A trace and its source: t, the cofactor or the number of points.
#[derive(Clone, PartialEq)]
pub(super) struct Given {
    pub t: BigInt,
    pub source: Setting,
}

/// Returns the trace that the claim states or implies, if any. Fails if its sources disagree.
pub(super) fn given(case: &Case) -> Result<Option<Given>> {
    let claim = case.claim;
    let of_order = |order: &BigInt| &claim.q + 1u8 - order;
    let of_cofactor = |cofactor: &BigInt| of_order(&(cofactor * BigInt::from(case.r.clone())));
    let traces = [
        (Setting::T, "t", claim.t.clone()),
        (Setting::Cofactor, "the cofactor", claim.cofactor.as_ref().map(of_cofactor)),
        (Setting::Order, "the order", claim.order.as_ref().map(of_order)),
    ];
    let mut traces = traces.into_iter().filter_map(|(source, name, t)| Some((source, name, t?)));
    let Some((source, first, t)) = traces.next() else {
        return Ok(None);
    };
    match traces.find(|(_, _, other)| *other != t) {
        None => Ok(Some(Given { t, source })),
        Some((_, second, other)) => {
            let (t, other) = (excerpt(t), excerpt(other));
            Err(error!(Conflict: "{first} and {second} disagree: they give the traces {t} and {other}").at(source))
        }
    }
}

/// Derives the only trace that fits q, r and any given D and curve. As a last resort it counts the
/// points of a small curve.
pub(super) fn derived(case: &Case) -> Result<BigInt> {
    derived_up_to(case, LARGEST_SEARCHED_D).or_else(|reason| {
        let curve =
            case.curve.as_ref().filter(|curve| !curve.is_singular() && case.claim.d.is_none());
        let count = curve.map_or(Ok(None), point_count)?.map(BigUint::from);
        let count = count.filter(|count| count.is_multiple_of(case.r)).ok_or(reason)?;
        Ok(&case.claim.q + 1u8 - BigInt::from(count))
    })
}

/// Derives the trace without counting points. If q and r allow several, it solves 4q = t² + D·u²
/// for the given D, or that of a curve with j = 0 or 1728, or else each D up to `largest_d`.
pub(super) fn derived_up_to(case: &Case, largest_d: u64) -> Result<BigInt> {
    let Case { claim, r, q, .. } = *case;
    // The traces with r | q + 1 − t are r apart, and `least` is the first from −2√q on.
    let bound = (q * 4u8).sqrt();
    let least = BigInt::from((q + 1u8 + &bound) % r) - BigInt::from(bound.clone());
    let bound = BigInt::from(bound);
    require!(least <= bound, WrongOrder at R: "r does not divide q + 1 - t for any t within the Hasse bound");
    if &least + BigInt::from(r.clone()) > bound {
        return Ok(least);
    }

    let implied = case.curve.as_ref().and_then(|curve| curve.field_with_extra_units());
    let claimed = claim.d.as_ref().map(|d| d.magnitude().clone()).filter(|d| !d.is_zero());
    let d = claimed.or(implied.map(|d| d.get().into()));
    let mut traces = match &d {
        Some(d) => fitting(case, &Factorization::square_free_part(d).unwrap_or(d.clone())),
        None => searched(case, largest_d),
    }?;
    if traces.is_empty() && (case.curve.is_some() || d.is_some()) && fits(case, &BigInt::ZERO)? {
        traces.push(BigInt::ZERO);
    }
    match (&traces[..], d) {
        ([t], _) => Ok(t.clone()),
        ([], Some(d)) => {
            refuse!(WrongOrder at D: "no trace fits q, r and D = {}; check them, or {MEND}", excerpt(d))
        }
        ([], None) => {
            refuse!(Missing at T: "q and r do not give the trace, and no D up to {largest_d} fits; {MEND}, or D")
        }
        ([first, second, ..], _) => {
            refuse!(AmbiguousTrace at T: "the trace may be {first} or {second}; {MEND}, or the curve's a and b to choose between them")
        }
    }
}

/// Returns the fitting traces of each D in turn. A wrong t has r | q + 1 − t with probability about
/// 1/r, so for a long r the first to fit ends the search.
fn searched(case: &Case, largest_d: u64) -> Stoppable<Vec<BigInt>> {
    let mut traces = Vec::new();
    if largest_d == 0 {
        return Ok(traces);
    }
    let enough = if case.r.bits() > 64 { 1 } else { 2 };
    for d in Discriminant::between(1, largest_d).into_iter().filter(|&d| may_be_the_field(case, d))
    {
        interruption_point()?;
        traces.extend(fitting(case, &d.get().into())?);
        if traces.len() >= enough {
            break;
        }
    }
    Ok(traces)
}

/// Tests necessary conditions for 4q = t² + D·u² that need only Jacobi symbols. They rule out nine
/// D in ten, and so save their modular square roots.
fn may_be_the_field(case: &Case, d: Discriminant) -> bool {
    let Case { r, q, .. } = *case;
    let character = Character::new(d, 0);
    // Since q ≡ t − 1 (mod r), 4q = t² + D·u² gives D·u² ≡ −(t − 2)² (mod r). So −D must be a
    // square modulo r, unless t ≡ 2, which means q ≡ 1 (mod r).
    let suits_r = || {
        let has_no_condition = !case.r_is_prime || r.is_even() || (q % r).is_one();
        has_no_condition || character.at(residue(r, d.abs_discriminant())) >= 0
    };
    // Modulo each odd prime factor of D, 4q ≡ t², so q must be a square.
    let is_square_modulo = |p: u64| p == 2 || residue(q, p).jacobi(&p) >= 0;
    character.splits(q) && factors(d.get()).into_iter().all(is_square_modulo) && suits_r()
}

/// Returns the non-zero t that solve 4q = t² + D·u² and pass `fits`.
fn fitting(case: &Case, d: &BigUint) -> Stoppable<Vec<BigInt>> {
    let Some(t) = cornacchia(d, case.q).map(BigInt::from) else {
        return Ok(Vec::new());
    };
    let with_extra_units = d.to_u64().filter(|d| matches!(d, 1 | 3));
    let traces = match with_extra_units.and_then(|d| Discriminant::new(d).ok()) {
        Some(d) => unit_multiples(case.q, &t, d),
        None => vec![-&t, t],
    };
    traces.into_iter().those_that(|t| Ok(!t.is_zero() && fits(case, t)?))
}

/// Whether r divides q + 1 − t, and sample points of any given curve agree with that order.
pub(super) fn fits(case: &Case, t: &BigInt) -> Stoppable<bool> {
    let orders = [case.order(t), case.order(&-t)];
    let curve = case.curve.as_ref().filter(|curve| !curve.is_singular());
    Ok(orders[0].is_multiple_of(case.r)
        && curve.iter().all_pass(|curve| curve.may_have_orders(&orders, SAMPLES))?)
}

/// Returns a t ≥ 0 with 4q = t² + D·u², by Cornacchia's method. Euclid's algorithm is run on 2q and
/// a square root of the field's discriminant modulo 4q. If there is a solution, t is the first
/// remainder that is at most 2√q.
fn cornacchia(d: &BigUint, q: &BigUint) -> Option<BigUint> {
    let abs_discriminant = if d.bit(0) && d.bit(1) { d.clone() } else { d * 4u8 };
    let root = modular::sqrt(&(q - &abs_discriminant % q), q)?;
    let root = if root.bit(0) == abs_discriminant.bit(0) { root } else { q - root };
    let (mut above, mut t, bound) = (q * 2u8, root, (q * 4u8).sqrt());
    while t > bound {
        (above, t) = (t.clone(), above % t);
    }
    let (square, rest) = (q * 4u8 - &t * &t).div_rem(&abs_discriminant);
    (rest.is_zero() && is_square(&square)).then_some(t)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cornacchia_finds_a_solution_whenever_there_is_one() {
        for q in primal::Primes::all().skip(1).take(200).map(|q| q as u64) {
            for d in Discriminant::between(1, 150).into_iter().map(Discriminant::get) {
                let solves = |t: u64| {
                    (4 * q - t * t).is_multiple_of(d) && is_square(&((4 * q - t * t) / d).into())
                };
                let found = cornacchia(&d.into(), &q.into()).map(|t| t.to_u64().unwrap());
                assert_eq!(
                    found.is_some_and(solves),
                    (0..=(4 * q).isqrt()).any(solves),
                    "q = {q}, D = {d}"
                );
            }
        }
    }
}

//! From a curve to its pairing: the tower of fields, the twist, G2 and the reduced Tate pairing.
//!
//! With a twist of degree d and e = k/d, F_(q^e) = F_q\[v\]/(f) and
//! F_(q^k) = F_(q^e)\[w\]/(w^d − ξ). Everything is computed from the definitions, generically over
//! the trait `Field`, with no optimisation for a particular k.

mod ate;
mod claim;
pub(crate) mod optimal;
mod subject;
mod tate;
mod tower;
mod twist;

use num_bigint::BigUint;
use num_traits::One;

pub(crate) use ate::{MIN_ATE_DEGREE, ate_loop, centered};
pub use claim::{Tower, TowerClaim, TwistType};
pub(crate) use subject::Subject;
pub(crate) use twist::order_of_twist;

use crate::arith::modular::{LONG, MEDIUM};
use crate::error::{Result, Setting, error, refuse};
use crate::field::{Extension, Field, PrimeField, powers::plain_power};
use crate::runner::{Activity, Stoppable, StoppableSearch};
use claim::{check_element, check_value, element_of};
use twist::Twist;

/// Checks the parts that `claim` gives, and computes the rest.
pub(crate) fn complete(subject: &Subject, claim: &TowerClaim) -> Result<Tower> {
    Ok(examine(subject, claim, true)?.expect("it was asked for whole"))
}

/// Checks the parts that `claim` gives, computing only what the checks need.
pub(crate) fn check(subject: &Subject, claim: &TowerClaim) -> Result<()> {
    examine(subject, claim, claim.pairing.is_some() || claim.ate.is_some()).map(drop)
}

/// Raises an element of F_(q^e) or F_(q^k), given by its coefficients, to the power n.
pub(crate) fn power(
    q: &BigUint,
    tower: &Tower,
    a: &[BigUint],
    n: &BigUint,
) -> Stoppable<Vec<BigUint>> {
    let prime = PrimeField::<LONG>::new(q);
    let subfield =
        Extension::new(&prime, &Vec::from_iter(tower.modulus.iter().map(|c| prime.of(c))))?;
    if a.len() == subfield.degree() {
        return Ok(subfield.coefficients(&plain_power(&subfield, &subfield.element(a), n)?));
    }
    let modulus =
        tower::binomial(&subfield, tower.twist_degree as usize, &subfield.element(&tower.xi));
    let field = Extension::new(&subfield, &modulus)?;
    Ok(field.coefficients(&plain_power(&field, &field.element(a), n)?))
}

/// Picks one of two word counts for F_q. Small fields are fast anyway, so no third copy of the code
/// is compiled for them.
fn examine(subject: &Subject, claim: &TowerClaim, wants_all: bool) -> Result<Option<Tower>> {
    match subject.curve.q.bits().div_ceil(64) as usize {
        ..=MEDIUM => {
            examine_over(&PrimeField::<MEDIUM>::new(&subject.curve.q), subject, claim, wants_all)
        }
        _ => examine_over(&PrimeField::<LONG>::new(&subject.curve.q), subject, claim, wants_all),
    }
}

fn examine_over<const N: usize>(
    prime: &PrimeField<N>,
    subject: &Subject,
    claim: &TowerClaim,
    wants_all: bool,
) -> Result<Option<Tower>> {
    let activity = Activity::begin("the pairing");
    let degree = subject.twist_degree(claim)?;
    subject.check_whole_order(claim)?;
    let modulus = tower::modulus(prime, subject.k, subject.k / degree, claim.modulus.as_deref())?;
    let subfield = Extension::new(prime, &modulus)?;
    let xi = tower::xi(&subfield, degree, claim.xi.as_deref()).map_err(|e| e.at(Setting::Xi))?;
    let has_more = claim.twist_type.is_some()
        || [&claim.a2, &claim.b2, &claim.x2, &claim.y2].iter().any(|part| part.is_some());
    if !wants_all && !has_more && claim.cofactor2.is_none() {
        return Ok(None);
    }
    activity.reach(0.1)?;

    let twist = Twist::new(&subfield, &xi, degree, subject, claim.twist_type)?;
    check_element(&subfield, "a2", &claim.a2, &twist.a).map_err(|e| e.at(Setting::Twist))?;
    check_element(&subfield, "b2", &claim.b2, &twist.b).map_err(|e| e.at(Setting::Twist))?;
    let cofactor2 = &twist.order / &subject.r;
    if claim.cofactor2.as_ref().is_some_and(|claimed| *claimed != cofactor2.clone().into()) {
        refuse!(WrongTower at Twist: "cofactor2 is not the twist's number of points divided by r");
    }
    let given_generator = match (&claim.x2, &claim.y2) {
        (Some(x), Some(y)) => {
            let (x, y) = (element_of(&subfield, "x2", x)?, element_of(&subfield, "y2", y)?);
            let reversed = |a: &Vec<_>| Vec::from_iter(a.iter().rev().copied());
            Some(twist.checked_generator(x.clone(), y.clone()).map_err(|error| {
                    match twist.checked_generator(reversed(&x), reversed(&y)) {
                        Ok(_) => error!(WrongPoint at TwistPoint: "the point (x2, y2) is in G2 only with the coefficients of each coordinate in the other order; give the constant first"),
                        Err(_) => error,
                    }
                })?)
        }
        (None, None) => None,
        _ => refuse!(Missing at TwistPoint: "only one of x2 and y2 is given; give both"),
    };
    if !wants_all {
        return Ok(None);
    }
    twist.check_that_it_can_pair()?;
    let generator = given_generator.map_or_else(|| twist.generator(), Ok)?;
    activity.reach(0.5)?;

    let field = Extension::new(&subfield, &tower::binomial(&subfield, degree, &xi))?;
    let pair = |m: u8, n: u8| {
        let p = subject.curve.multiple(&m.into(), &subject.point)?.expect("r is odd");
        let q = twist.multiple(&n.into(), &generator)?.expect("r is above 3");
        tate::pairing(prime, &field, subject, &p, &twist.untwisted(&field, &q))
    };
    let value = pair(1, 1)?;
    activity.reach(0.75)?;
    let power = |n: &BigUint| plain_power(&field, &value, n);
    let is_trivial = value == field.one()
        || !subject
            .primes
            .iter()
            .map(|p| &subject.r / p)
            .all_pass(|n| Ok(n.is_one() || power(n)? != field.one()))?;
    if is_trivial || power(&subject.r)? != field.one() || pair(2, 3)? != power(&6u8.into())? {
        refuse!(DegeneratePairing: "the pairing of the two generators is not bilinear of order r; check that the points have order r"
        );
    }
    check_value(&field, degree, "pairing", &claim.pairing, &value)
        .map_err(|e| e.at(Setting::Pairing))?;

    let has_ate = (claim.with_ate || claim.ate.is_some()) && subject.k as u64 >= MIN_ATE_DEGREE;
    let ate_loop = has_ate.then(|| ate_loop(&subject.curve.q, &subject.r, subject.k as u64));
    let ate = ate_loop
        .as_ref()
        .map(|ate_loop| ate::pairing(&field, &twist, subject, &generator, ate_loop))
        .transpose()?;
    match &ate {
        Some(ate) => {
            check_value(&field, degree, "ate", &claim.ate, ate).map_err(|e| e.at(Setting::Ate))?
        }
        None if claim.ate.is_some() => {
            refuse!(WrongTower at Ate: "ate is given, but there is no ate pairing for k = 2; leave it out")
        }
        None => {}
    }

    let coefficients = |a| subfield.coefficients(a);
    Ok(Some(Tower {
        modulus: modulus.iter().map(|c| prime.integer(c)).collect(),
        xi: coefficients(&xi),
        twist_degree: degree as u32,
        twist_type: twist.kind,
        a2: coefficients(&twist.a),
        b2: coefficients(&twist.b),
        x2: coefficients(&generator.x),
        y2: coefficients(&generator.y),
        cofactor2,
        pairing: field.coefficients(&value),
        ate_loop: ate_loop.filter(|_| claim.with_ate),
        ate: ate.filter(|_| claim.with_ate).map(|ate| field.coefficients(&ate)),
    }))
}

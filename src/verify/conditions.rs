//! The conditions on a triple and its curve, once the trace is known.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::case::{Case, positive_gap};
use super::{advice, claim::Claim, degree, verdict::Verdict};
use crate::arith::integer::{is_square, ln, residue};
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::curve::order::{self, Finding};
use crate::curve::security::Estimate;
use crate::curve::{cm, weierstrass::Curve};
use crate::error::{Result, Setting, error, excerpt, refuse, require};
use crate::family::special::{is_nearly_special, special};
use crate::pairing::{MIN_ATE_DEGREE, ate_loop};
use crate::params::{Discriminant, EmbeddingDegree, friendly_field_modulus};
use crate::search::secrecy::reveals_a_factor;

/// Fills in as much of the verdict as it can, even if a condition fails.
pub(super) fn check(case: &Case, t: &BigInt, verdict: &mut Verdict) -> Result<()> {
    let Case { claim, r, q, .. } = *case;
    let gap = positive_gap(&claim.q, t)?;
    let r_divides_order = case.order(t).is_multiple_of(r);
    let has_degree = r_divides_order && !r.is_multiple_of(q);
    let degree = has_degree.then(|| degree::check(case, Some(t), verdict));
    if has_degree {
        describe(case, verdict);
    }
    require!(!t.is_multiple_of(&claim.q), Supersingular: "the curve is supersingular: q divides t");
    require!(r_divides_order, WrongOrder at T: "r does not divide q + 1 - t");
    require!(r != q, WrongDegree at R: "r = q has no embedding degree");
    let degree = degree
        .ok_or_else(|| error!(WrongDegree at R: "q divides r, so there is no embedding degree"))?;

    let discriminant = check_discriminant(case, &gap, verdict);
    degree?;
    discriminant?;
    check_ate_loop(case, verdict)?;
    let primes = primes_of_r(case, verdict)?;
    if !case.r_is_prime {
        warn_of_revealed_factors(case, t, verdict);
    }
    let j = claim.j.as_ref().map(|j| claim.in_field(j));
    match (&case.curve, j) {
        (Some(curve), j) => {
            check_curve(case, curve, t, &primes, verdict)?;
            require!(
                j.is_none_or(|j| j == curve.j_invariant()),
                WrongCurve at J: "j is not the j-invariant of the curve"
            );
        }
        (None, _) if claim.point.is_some() => {
            refuse!(Missing at Coefficients: "a point needs its curve; give a and b");
        }
        (None, Some(j)) => {
            let twist = (q.bits() > 2)
                .then(|| cm::twist_of_order(&j, q, &case.order(t)))
                .transpose()?
                .flatten();
            let has_the_order =
                twist.is_some_and(|twist| check_curve(case, &twist, t, &primes, verdict).is_ok());
            require!(has_the_order, WrongCurve at J: "no curve with this j has q + 1 - t points");
        }
        (None, None) => {}
    }
    Ok(())
}

/// Fills in what depends on k: pairing-friendliness, security, and any special form of q.
fn describe(case: &Case, verdict: &mut Verdict) {
    let Case { r, q, .. } = *case;
    let k = verdict.k.as_ref();
    let largest_friendly_k = BigUint::from((r.bits() - 1) / 8);
    verdict.friendly_curve = Some(r * r >= *q && k.is_some_and(|k| *k <= largest_friendly_k));
    let is_friendly = |k| friendly_field_modulus(k).is_some_and(|m| residue(q, m.into()) == 1);
    verdict.friendly_field = k.and_then(BigUint::to_u64).map(is_friendly);
    let k = k.and_then(BigUint::to_f64).filter(|_| case.r_is_prime);
    let estimate = k.map(|k| Estimate::new(r.bits(), k, ln(q)));
    let is_near = is_nearly_special(r, q);
    let special = is_near.then(|| special(r, q)).flatten();
    if let Some(Estimate { general, if_special }) = estimate
        && is_near
        && special.is_none()
        && if_special < general
    {
        verdict.note(format!(
            "q is nearly special, so its security may be as low as {if_special} bits"
        ));
    }
    verdict.special = Some(special.is_some());
    verdict.security = estimate.map(|estimate| estimate.bits(special.is_some()));
    verdict.security_if_special = estimate.map(|estimate| estimate.if_special);
    (verdict.form, verdict.seed) = special.map(|special| (special.form, special.seed)).unzip();
}

/// Finds D as the square-free part of `gap` = 4q − t², and checks any claimed D.
fn check_discriminant(case: &Case, gap: &BigUint, verdict: &mut Verdict) -> Result<()> {
    let claimed = case.claim.d.as_ref().map(BigInt::magnitude);
    let agreeing = claimed.filter(|d| !d.is_zero() && is_square(&(gap * *d)));
    verdict.d = Factorization::square_free_part(agreeing.unwrap_or(gap));
    verdict.u = verdict.d.as_ref().map(|d| match gap.to_u128().zip(d.to_u128()) {
        // A `BigUint` square root would be much of the time to verify a small triple.
        Some((gap, d)) => (gap / d).isqrt().into(),
        None => (gap / d).sqrt(),
    });
    if verdict.d.is_none() {
        verdict.note(match agreeing {
            None => "trial division cannot find D; give it to have it checked",
            Some(_) => "the D given fits, but its square-free part was not found",
        });
    }
    if claimed != agreeing {
        return Err(advice::with_edwards(
            case,
            error!(WrongDiscriminant at D: "4q - t^2 is not D times a square"),
        ));
    }
    Ok(())
}

/// Compares a claimed u and ρ with those of the verdict. u may go with the square-free D or with
/// the claimed one.
pub(super) fn check_u_and_rho(claim: &Claim, verdict: &mut Verdict) -> Result<()> {
    if let (Some(given), Some(u), Some(d)) = (&claim.u, &verdict.u, &verdict.d) {
        let abs = given.magnitude();
        let fits = |claimed: &BigInt| claimed.magnitude() * abs * abs == d * u * u;
        verdict.u_is_checked = abs == u || claim.d.as_ref().is_some_and(fits);
        // The parameter of a family is often called u too.
        let is_the_seed = verdict.seed.as_ref().is_some_and(|seed| seed.magnitude() == abs);
        require!(
            verdict.u_is_checked || is_the_seed || claim.lenient,
            WrongDiscriminant at U: "u is wrong: 4q = t^2 + D*u^2 gives u = {}, and not {}", excerpt(u), excerpt(given)
        );
    }
    if let (Some(given), Some(rho)) = (&claim.rho, verdict.rho) {
        verdict.rho_is_checked = given.stands_for(rho);
        require!(
            verdict.rho_is_checked || claim.lenient,
            Conflict at Rho: "rho is wrong: ln q / ln r is {rho:.9}, and not {}", excerpt(given)
        );
    }
    Ok(())
}

fn check_ate_loop(case: &Case, verdict: &Verdict) -> Result<()> {
    let Some(claimed) = &case.claim.ate_loop else { return Ok(()) };
    let degrees = MIN_ATE_DEGREE..=EmbeddingDegree::MAX.into();
    let Some(k) = verdict.k.as_ref().and_then(BigUint::to_u64).filter(|k| degrees.contains(k))
    else {
        refuse!(WrongTower at Ate: "ate_loop is given, but it is defined only for k from 3 to {}; leave it out", degrees.end());
    };
    match ate_loop(case.q, case.r, k) {
        truth if truth == *claimed => Ok(()),
        truth => {
            Err(error!(WrongTower at Ate: "the ate loop is {truth} and not {}", excerpt(claimed))
                .mended_by(Setting::Ate, truth))
        }
    }
}

/// Returns the known prime factors of r, and checks any claimed ones.
fn primes_of_r(case: &Case, verdict: &mut Verdict) -> Result<Vec<BigUint>> {
    if let Some([p1, p2]) = &case.claim.factors {
        require!(p1 * p2 == case.r.clone().into(), Conflict at Factors: "r is not p1 times p2");
        require!(
            p1 != p2 && is_prime(p1) && is_prime(p2),
            NotPrime at Factors: "p1 and p2 are not two different primes"
        );
        return Ok(vec![p1.magnitude().clone(), p2.magnitude().clone()]);
    }
    if case.r_is_prime {
        return Ok(vec![case.r.clone()]);
    }
    let factorization = Factorization::of(case.r);
    if !factorization.rest.is_one() {
        verdict.note("r is composite and was not factored, so the order of a point may be a factor of it; give p1 and p2 to have that checked");
    }
    Ok(factorization.into_factors())
}

fn small_discriminant(verdict: &Verdict) -> Option<Discriminant> {
    Discriminant::new(verdict.d.as_ref()?.to_u64()?).ok()
}

/// Adds a note if r can be factored from the public values. The claim still passes.
fn warn_of_revealed_factors(case: &Case, t: &BigInt, verdict: &mut Verdict) {
    let k = verdict.k.as_ref().and_then(BigUint::to_u32).filter(|&k| k <= EmbeddingDegree::MAX);
    if let (Some(k), Some(d)) = (k, small_discriminant(verdict)) {
        let u = (case.gap(t).magnitude() / d.get()).sqrt();
        if reveals_a_factor(k.into(), d, case.r, t, &u) {
            verdict.note(
                "anyone can factor r from this row, by a Gauss sum in t - 1; keep no secret on it",
            );
        }
    }
}

fn check_curve(
    case: &Case,
    curve: &Curve,
    t: &BigInt,
    primes: &[BigUint],
    verdict: &mut Verdict,
) -> Result<()> {
    require!(!curve.is_singular(), WrongCurve at Coefficients: "the curve is singular");
    match order::examine(curve, t, case.r, case.r_is_prime, small_discriminant(verdict))? {
        Finding::Proven => {}
        Finding::Evidence => verdict.note(
            "the number of points is not proven, but there is evidence: the order of every point tried divides q + 1 - t, and r divides the order of one",
        ),
        Finding::NoPointOfOrderR => {
            refuse!(WrongOrder at T: "the curve does not have q + 1 - t points: none of order r was found");
        }
        Finding::Refuted => refuse!(WrongOrder at T: "the curve does not have q + 1 - t points"),
    }
    if let Some(point) = case.claim.given_point() {
        require!(curve.contains(&point), WrongPoint at Point: "the point is not on the curve");
        require!(curve.has_order(&point, case.r, primes)?, WrongPoint at Point: "the point does not have order r");
    }
    Ok(())
}

//! Prepares a verified claim for a pairing, building the curve and the point if they are not given.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{claim::Claim, verdict::Verdict};
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::curve::cm::{self, class_polynomial};
use crate::curve::order::order;
use crate::error::{ErrorKind, Result, error, excerpt, refuse};
use crate::limits::MAX_TOWER_DEGREE;
use crate::pairing::Subject;
use crate::params::Discriminant;

/// The claim must have passed `verify`. Fails only outside the supported range, as for k above 64.
pub(crate) fn subject(claim: &Claim, verdict: &Verdict) -> Result<Subject> {
    let r = verdict.r.as_ref().expect("a claim that holds has r").magnitude();
    let Some(k) = verdict
        .k
        .as_ref()
        .and_then(BigUint::to_usize)
        .filter(|k| (2..=MAX_TOWER_DEGREE).contains(k))
    else {
        let k = verdict.k.as_ref().map_or("above 10000".into(), excerpt);
        return Err(
            error!(OutOfRange at K: "k is {k}, and pairings are made for k from 2 to {MAX_TOWER_DEGREE}")
                .with_limit(MAX_TOWER_DEGREE),
        );
    };
    if *r < 5u8.into() {
        return Err(error!(OutOfRange at R: "r is {r}, and pairings are made from r = 5 up")
            .with_limit(5u32));
    }
    built(claim, verdict, k)
}

/// The same with no limit on r, and with `k` taken as given.
pub(crate) fn built(claim: &Claim, verdict: &Verdict, k: usize) -> Result<Subject> {
    let (Some(signed_r), Some(t)) = (&verdict.r, verdict.t.clone()) else {
        unreachable!("a claim that holds has r and t");
    };
    let (r, q) = (signed_r.magnitude().clone(), claim.q.magnitude());
    if q.bits() == 2 {
        refuse!(OutOfRange at Q: "no ordinary curve over F_3 has the form y^2 = x^3 + ax + b");
    }
    let points = order(q, &t);
    let curve = match claim.given_curve() {
        Some(curve) => curve,
        None => {
            let j =
                claim.j.as_ref().map_or_else(|| j_by_cm(verdict, q), |j| Ok(claim.in_field(j)))?;
            cm::twist_of_order(&j, q, &points)?.expect("one twist has the order")
        }
    };
    let primes = match &claim.factors {
        Some(factors) => factors.iter().map(|p| p.magnitude().clone()).collect(),
        None if is_prime(signed_r) => vec![r.clone()],
        None => Factorization::of(&r).into_factors(),
    };
    let point = claim
        .given_point()
        .map_or_else(|| cm::point_of_order(&curve, &r, &(points / &r), &primes), Ok)?;
    Ok(Subject { k, r, primes, t, curve, point })
}

fn j_by_cm(verdict: &Verdict, q: &BigUint) -> Result<BigUint> {
    let Some(d) = &verdict.d else {
        let error = error!(Missing at D: "the curve cannot be built, since trial division cannot find D; give D, or a and b, or j");
        return Err(error.of_kind(ErrorKind::PastLimit));
    };
    let small = d.to_u64().and_then(|d| Discriminant::new(d).ok());
    match small.map_or(Ok(None), |d| class_polynomial::j_invariant(d, q))? {
        Some(j) => Ok(j),
        None => Err(error!(ClassNumber at D: "D = {} has a class number past the limit of {} for building a curve; {}",
            excerpt(d),
            class_polynomial::MAX_CLASS_NUMBER,
            cm::how_to_find_j(d)).with_limit(class_polynomial::MAX_CLASS_NUMBER)),
    }
}

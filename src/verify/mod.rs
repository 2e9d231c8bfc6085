//! Checking a claimed triple, and its curve, from the definitions. It shares nothing with the
//! search but the arithmetic.

mod advice;
mod case;
mod claim;
mod conditions;
mod degree;
mod subject;
mod trace;
mod verdict;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

pub use claim::Claim;
pub(crate) use subject::subject;
pub use verdict::Verdict;

use crate::arith::integer::ln;
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::curve::counting::{COUNTED_BITS, point_count};
use crate::curve::{order::order, weierstrass::Curve};
use crate::pairing;
use case::{Case, Checked, positive_gap, require};

/// Judges a claim from the definitions, and finds what it leaves out.
///
/// ```
/// let mut claim = cpinch::Claim::new(97, 103);
/// claim.curve = Some([0.into(), 5.into()]);
/// let verdict = cpinch::verify(&claim);
/// assert!(verdict.is_valid());
/// assert_eq!((verdict.t, verdict.k), (Some(7.into()), Some(12u8.into())));
///
/// claim.k = Some(6.into());
/// assert_eq!(cpinch::verify(&claim).failure.unwrap(), "the embedding degree is 12 and not 6");
/// ```
pub fn verify(claim: &Claim) -> Verdict {
    let mut verdict = Verdict { t: claim.t.clone(), ..Verdict::default() };
    verdict.failure = match &claim.r {
        Some(r) => examine(claim, r, &mut verdict),
        None => examine_without_r(claim, &mut verdict),
    }
    .err();
    if let Some(tower) = claim.tower.as_ref().filter(|_| verdict.is_valid()) {
        match subject(claim, &verdict) {
            Ok(subject) => {
                verdict.failure =
                    pairing::check(&subject, tower).err().map(|error| error.to_string())
            }
            Err(limit) => verdict.note(format!("the tower and G2 were not checked: {limit}")),
        }
    }
    verdict
}

fn is_odd_prime(n: &BigInt) -> bool {
    n.is_odd() && is_prime(n)
}

/// For a claim with no r: it takes the largest prime factor of the number of points.
fn examine_without_r(claim: &Claim, verdict: &mut Verdict) -> Checked {
    require!(is_odd_prime(&claim.q), "q is not an odd prime");
    let count = number_of_points(claim)?;
    let Factorization { mut powers, rest } = Factorization::of(&count);
    require!(rest.is_one(), "r is empty, and trial division cannot factor q + 1 - t; give r");
    let (r, _) = powers.pop().ok_or("the curve has only one point")?;
    verdict.note(format!(
        "r was not given, and is taken as {r}, the largest prime factor of the {count} points"
    ));
    let mut completed = claim.clone();
    completed.order.get_or_insert(count.into());
    examine(&completed, &r.into(), verdict)
}

/// By counting the points of a small curve, or else from the trace. q is an odd prime.
fn number_of_points(claim: &Claim) -> Checked<BigUint> {
    let curve = claim.given_curve();
    require!(!curve.as_ref().is_some_and(Curve::is_singular), "the curve is singular");
    if let Some(count) = curve.as_ref().and_then(point_count) {
        return Ok(count.into());
    }
    let Some(t) = &claim.t else {
        require!(curve.is_some(), "r is empty; fill it in");
        return Err(format!(
            "r is empty, and points are counted only for a q of up to {COUNTED_BITS} bits; give r"
        ));
    };
    positive_gap(&claim.q, t)?;
    Ok(order(claim.q.magnitude(), t))
}

fn examine(claim: &Claim, r: &BigInt, verdict: &mut Verdict) -> Checked {
    let q = &claim.q;
    verdict.r = Some(r.clone());
    verdict.rho =
        (*r > BigInt::one() && q.is_positive()).then(|| ln(q.magnitude()) / ln(r.magnitude()));
    let r_is_prime = is_prime(r);
    require!(r_is_prime || (*r > BigInt::one() && r.is_odd()), "r is not prime");
    let case = is_odd_prime(q).then(|| Case {
        claim,
        r: r.magnitude(),
        q: q.magnitude(),
        r_is_prime,
        curve: claim.given_curve(),
    });
    if !r_is_prime && !claim.composite {
        return Err(unwanted_composite(case, verdict));
    }
    let case = case.ok_or("q is not an odd prime")?;
    let given = trace::given(&case).map_err(|reason| advice::with_trace(&case, reason, None))?;
    let t = match &given {
        Some(t) => t.clone(),
        None => trace::derived(&case).map_err(|reason| advice::with_edwards(&case, reason))?,
    };
    verdict.t = Some(t.clone());
    conditions::check(&case, &t, verdict).map_err(|reason| match given {
        Some(_) => advice::with_trace(&case, reason, Some(&t)),
        None => reason,
    })
}

/// The reason for a composite r that was not asked for. Most published curves with one are
/// supersingular, and would fail for that too.
fn unwanted_composite(case: Option<Case>, verdict: &mut Verdict) -> String {
    let mut reason = "r is not prime, and only `composite` accepts a composite r".to_owned();
    if let Some(case) = case.filter(|case| trace::given(case) == Ok(Some(BigInt::zero()))) {
        verdict.t = Some(BigInt::zero());
        if let Err(also) = conditions::check(&case, &BigInt::zero(), verdict) {
            reason += &format!("; and {also}");
        }
    }
    reason
}

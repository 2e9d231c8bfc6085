//! Checking a claimed triple, and its curve, from the definitions. It shares nothing with the
//! search but the arithmetic.

mod advice;
mod case;
mod claim;
mod conditions;
mod degree;
mod paired;
mod subject;
mod trace;
mod value;
mod verdict;

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

pub use claim::Claim;
pub use paired::{Pairing, pairing};
pub(crate) use subject::{built, subject};
pub use value::{Decimal, Value};
pub use verdict::Verdict;

use crate::arith::integer::ln;
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::curve::counting::{COUNTED_BITS, point_count};
use crate::curve::{order::order, weierstrass::Curve};
use crate::error::{
    Error, Result, Setting, SettingValue, error, excerpt, message, refuse, require,
};
use crate::runner::{Runner, interruption_point};
use case::{Case, positive_gap};

/// Checks a claim from the definitions, and derives the values that it leaves out. A number past
/// the limit on the bit length makes it fail.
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
    let mut verdict = Verdict { t: claim.t.clone(), ..Verdict::blank() };
    let outcome = check(claim, &mut verdict);
    // Some checks fall back on others when they fail, and so may have hidden a stop.
    if let Err(error) = interruption_point().map_err(Error::from).and(outcome) {
        verdict.fail(error);
    }
    verdict
}

impl Runner<'_> {
    /// Runs [`verify()`], which can take seconds for a long q, with progress reports and
    /// cancelling. The example of [`Runner::new`] calls it.
    ///
    /// # Errors
    ///
    /// The call is cancelled. A false claim is no error: its verdict says why it fails.
    pub fn verify(&self, claim: &Claim) -> Result<Verdict, Error> {
        self.watched(|| Ok(verify(claim)))
    }
}

fn check(given: &Claim, verdict: &mut Verdict) -> Result<()> {
    given.check_limits()?;
    let claim = &match given.n {
        Some(_) => Cow::Owned(given.with_n_resolved()?),
        None => Cow::Borrowed(given),
    };
    match &claim.r {
        Some(r) => examine(claim, r, verdict)?,
        None => examine_without_r(claim, verdict)?,
    }
    if let (None, Some(n), Some(t)) = (&given.r, &given.n, &verdict.t)
        && claim.r == given.n
        && claim.q.clone() + 1u8 - t != *n
    {
        let cofactor = excerpt((&claim.q + 1u8 - t) / n);
        verdict.note(format!("n is prime and is taken as r; it is not the number of points, which is {cofactor} times n"));
    }
    if let Some(tower) = &claim.tower {
        match subject(claim, verdict) {
            Ok(subject) => {
                crate::pairing::check(&subject, tower)?;
                verdict.tower_is_checked = true;
            }
            Err(limit) => verdict.note(format!("the tower and G2 were not checked: {limit}")),
        }
    }
    conditions::check_u_and_rho(claim, verdict)
}

fn is_odd_prime(n: &BigInt) -> bool {
    n.is_odd() && is_prime(n)
}

/// Takes the largest prime factor of the number of points as r.
fn examine_without_r(claim: &Claim, verdict: &mut Verdict) -> Result<()> {
    require!(is_odd_prime(&claim.q), NotPrime at Q: "q is not an odd prime");
    let count = number_of_points(claim)?;
    let Factorization { mut powers, rest } = Factorization::of(&count);
    require!(rest.is_one(), Missing at R: "r is empty, and trial division cannot factor the number of points; give r");
    let (r, _) = powers.pop().ok_or_else(|| error!(WrongOrder: "the curve has only one point"))?;
    verdict.note(format!(
        "r was not given, and is taken as {r}, the largest prime factor of the {count} points"
    ));
    let mut completed = claim.clone();
    completed.order.get_or_insert(count.into());
    examine(&completed, &r.into(), verdict)
}

/// Counts the points of a small curve, or else derives their number. q must be an odd prime.
fn number_of_points(claim: &Claim) -> Result<BigUint> {
    let curve = claim.given_curve();
    require!(!curve.as_ref().is_some_and(Curve::is_singular), WrongCurve at Coefficients: "the curve is singular");
    if let Some(count) = curve.as_ref().map_or(Ok(None), point_count)? {
        return Ok(count.into());
    }
    match (&claim.t, &claim.order, curve) {
        (Some(t), _, _) => positive_gap(&claim.q, t).map(|_| order(claim.q.magnitude(), t)),
        (None, Some(n), _) => positive_gap(&claim.q, &(&claim.q + 1u8 - n)).map(|_| n.magnitude().clone()).map_err(|_| {
            error!(WrongOrder at Order: "the order n is wrong: it is not prime, and differs from q + 1 by more than the Hasse bound 2 sqrt(q)")
        }),
        (None, None, None) => refuse!(Missing at R: "r is empty; fill it in"),
        (None, None, Some(curve)) => Err(error!(Missing at R:
            "r is empty, and the curve is too large to count: q has {} bits, and the limit is {COUNTED_BITS}; give r or the number of points n, which this line of gp prints: {}",
            claim.q.bits(),
            advice::how_to_count(&curve)
        ).with_limit(COUNTED_BITS)),
    }
}

fn examine(claim: &Claim, r: &BigInt, verdict: &mut Verdict) -> Result<()> {
    let q = &claim.q;
    verdict.r = Some(r.clone());
    verdict.rho =
        (*r > BigInt::one() && q.is_positive()).then(|| ln(q.magnitude()) / ln(r.magnitude()));
    let r_is_prime = is_prime(r);
    require!(r_is_prime || (*r > BigInt::one() && r.is_odd()), NotPrime at R: "r is not prime");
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
    let case = case.ok_or_else(|| error!(NotPrime at Q: "q is not an odd prime"))?;
    let given = trace::given(&case).map_err(|error| advice::with_true_order(&case, error, None))?;
    let t = match &given {
        Some(given) => given.t.clone(),
        None => trace::derived(&case).map_err(|error| advice::with_edwards(&case, error))?,
    };
    verdict.t = Some(t.clone());
    conditions::check(&case, &t, verdict).map_err(|error| match &given {
        Some(given) => advice::with_true_order(&case, error, Some(given)),
        None => error,
    })
}

/// The failure for a composite r that was not allowed. Most published curves with one are also
/// supersingular, so for t = 0 the message gives both reasons.
fn unwanted_composite(case: Option<Case>, verdict: &mut Verdict) -> Error {
    let error =
        error!(NotPrime at R: "r is not prime, and only " Composite " accepts a composite r");
    let has_trace_zero = |case: &Case| {
        trace::given(case).is_ok_and(|given| given.is_some_and(|given| given.t.is_zero()))
    };
    if let Some(case) = case.filter(has_trace_zero) {
        verdict.t = Some(BigInt::zero());
        if let Err(also) = conditions::check(&case, &BigInt::zero(), verdict) {
            return error.followed_by(message!("; and " { also.message().clone() }));
        }
    }
    error.mended_by(Setting::Composite, SettingValue::On)
}

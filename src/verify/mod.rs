//! Checking a claimed triple, and its curve, from the definitions. It shares nothing with the
//! search but the arithmetic.

mod degree;
mod trace;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::arith::integer::{is_square, ln, residue};
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::curve::order::{Finding, OrderProver};
use crate::curve::security::{self, Prime};
use crate::curve::weierstrass::{Curve, Point};
use crate::params::{Discriminant, friendly_field_modulus};

macro_rules! require {
    ($condition:expr, $($reason:tt)*) => {
        if !$condition {
            return Err(format!($($reason)*));
        }
    };
}
use require;

/// Why a claim fails.
type Checked<T = ()> = Result<T, String>;

/// A number that gives the trace.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Trace,
    /// The number of points over r.
    Cofactor,
    /// The number of points.
    Order,
}

pub(crate) struct Claim {
    pub r: BigInt,
    pub q: BigInt,
    /// Any number of them, which must agree.
    pub sources: Vec<(Source, BigInt)>,
    pub k: Option<BigInt>,
    /// D, or a discriminant of the field, of either sign.
    pub d: Option<BigInt>,
    /// a and b.
    pub curve: Option<[BigInt; 2]>,
    /// x and y, given only with the curve.
    pub point: Option<[BigInt; 2]>,
    /// The two primes of a composite r.
    pub factors: Option<[BigInt; 2]>,
}

impl Claim {
    /// n mod q, for a positive q.
    fn in_field(&self, n: &BigInt) -> BigUint {
        n.mod_floor(&self.q).into_parts().1
    }
}

/// What is true of a claim. A field is empty where it is not defined or was not found.
#[derive(Default)]
pub(crate) struct Verdict {
    pub t: Option<BigInt>,
    pub k: Option<BigUint>,
    pub d: Option<BigUint>,
    pub rho: Option<f64>,
    /// Of r and of q.
    pub bits: Option<[u64; 2]>,
    pub friendly_curve: Option<bool>,
    pub friendly_field: Option<bool>,
    /// For a q of no special form, and for one that has such a form.
    pub security: Option<[u64; 2]>,
    /// The first reason why the claim fails.
    pub failure: Option<String>,
    /// What could not be found out, or proven.
    pub notes: Vec<&'static str>,
}

#[derive(Default)]
pub(crate) struct Verifier {
    pub accepts_composite: bool,
    pub prover: OrderProver,
}

/// A claim whose q is an odd prime, and whose r is above 1.
struct Case<'a> {
    claim: &'a Claim,
    verifier: &'a Verifier,
    r: &'a BigUint,
    q: &'a BigUint,
    r_is_prime: bool,
    curve: Option<Curve>,
}

impl Verifier {
    pub fn verify(&self, claim: &Claim) -> Verdict {
        let Claim { r, q, .. } = claim;
        let mut verdict = Verdict {
            t: claim
                .sources
                .iter()
                .find(|(source, _)| *source == Source::Trace)
                .map(|(_, t)| t.clone()),
            rho: (*r > BigInt::one() && q.is_positive())
                .then(|| ln(q.magnitude()) / ln(r.magnitude())),
            bits: Some([r.bits(), q.bits()]),
            ..Verdict::default()
        };
        verdict.failure = self.examine(claim, &mut verdict).err();
        verdict
    }

    fn examine(&self, claim: &Claim, verdict: &mut Verdict) -> Checked {
        let (r, q, r_is_prime) = (claim.r.magnitude(), claim.q.magnitude(), is_prime(&claim.r));
        require!(r_is_prime || (claim.r > BigInt::one() && r.is_odd()), "r is not prime");
        let case = (q.is_odd() && is_prime(&claim.q)).then(|| {
            let curve = claim.curve.as_ref().map(|[a, b]| Curve {
                a: claim.in_field(a),
                b: claim.in_field(b),
                q: q.clone(),
            });
            Case { claim, verifier: self, r, q, r_is_prime, curve }
        });
        if !r_is_prime && !self.accepts_composite {
            let supersingular = case.filter(|case| case.given_trace() == Ok(Some(BigInt::ZERO)));
            let also = supersingular.and_then(|case| {
                case.examine(verdict.t.insert(BigInt::ZERO).clone(), verdict).err()
            });
            let also = also.map_or(String::new(), |reason| format!("; and {reason}"));
            return Err(format!(
                "r is not prime, and only --composite accepts a composite r{also}"
            ));
        }
        let case = case.ok_or("q is not an odd prime")?;
        let Some(t) = case.given_trace().map_err(|reason| case.with_advice(reason, None))? else {
            let t = case.derived_trace(true)?;
            return case.examine(verdict.t.insert(t).clone(), verdict);
        };
        verdict.t = Some(t.clone());
        case.examine(t.clone(), verdict).map_err(|reason| case.with_advice(reason, Some(&t)))
    }
}

impl Case<'_> {
    /// Adds to a reason the trace with which the claim would hold, if one is easy to find.
    fn with_advice(&self, reason: String, given: Option<&BigInt>) -> String {
        let holds = |t: &BigInt| {
            Some(t) != given && self.examine(t.clone(), &mut Verdict::default()).is_ok()
        };
        if let Some(negated) = given.map(|t| -t).filter(holds) {
            return format!("{reason}; -t would do, so the sign is wrong: t = {negated}");
        }
        // For a short r a search over D is slow beside the rest, and seldom has one answer.
        match self.derived_trace(self.r.bits() > 64).ok().filter(holds) {
            Some(t) => format!("{reason}; the trace that fits is t = {t}"),
            None => reason,
        }
    }

    fn examine(&self, t: BigInt, verdict: &mut Verdict) -> Checked {
        let Self { claim, r, q, .. } = *self;
        let gap: BigInt = 4 * &claim.q - &t * &t;
        require!(gap.is_positive(), "t is outside the Hasse bound |t| <= 2 sqrt(q)");
        let divides = self.order(&t).is_multiple_of(r);
        let degree = (divides && !r.is_multiple_of(q)).then(|| self.embedding_degree(verdict));
        if degree.is_some() {
            self.describe(verdict);
        }
        require!(!t.is_multiple_of(&claim.q), "the curve is supersingular: q divides t");
        require!(divides, "r does not divide q + 1 - t");
        let degree = degree.ok_or(if r == q {
            "r = q has no embedding degree"
        } else {
            "q divides r, so there is no embedding degree"
        })?;

        let gap = gap.magnitude();
        let claimed_d = claim.d.as_ref().map(BigInt::magnitude);
        let agreeing_d = claimed_d.filter(|d| !d.is_zero() && is_square(&(gap * *d)));
        verdict.d = Factorization::square_free_part(agreeing_d.unwrap_or(gap));
        verdict.notes.extend(verdict.d.is_none().then_some(match agreeing_d {
            None => "trial division cannot find D; give it to have it checked",
            Some(_) => "the D given fits, but its square-free part was not found",
        }));
        degree?;
        require!(claimed_d == agreeing_d, "4q - t^2 is not D times a square");
        let primes = self.primes_of_r(verdict)?;
        self.curve.as_ref().map_or(Ok(()), |curve| self.examine_curve(curve, &t, &primes, verdict))
    }

    /// q + 1 − t, for t within the Hasse bound.
    fn order(&self, t: &BigInt) -> BigUint {
        (&self.claim.q + 1u8 - t).into_parts().1
    }

    /// What follows from k.
    fn describe(&self, verdict: &mut Verdict) {
        let (r, q, k) = (self.r, self.q, verdict.k.as_ref());
        // Freeman, Scott and Teske: r ≥ √q and k ≤ log₂(r)/8.
        verdict.friendly_curve =
            Some(r * r >= *q && k.is_some_and(|k| *k <= ((r.bits() - 1) / 8).into()));
        let modulus = k.and_then(BigUint::to_u64).map(friendly_field_modulus);
        verdict.friendly_field = modulus.map(|m| m.is_some_and(|m| residue(q, m.into()) == 1));
        let security = |k: f64| {
            [Prime::Generic, Prime::Special].map(|prime| security::bits(r.bits(), k, ln(q), prime))
        };
        verdict.security = k.filter(|_| self.r_is_prime).and_then(BigUint::to_f64).map(security);
    }

    /// The primes of r that are known.
    fn primes_of_r(&self, verdict: &mut Verdict) -> Checked<Vec<BigUint>> {
        if let Some([p1, p2]) = &self.claim.factors {
            require!(p1 * p2 == self.claim.r, "r is not p1 times p2");
            require!(
                p1 != p2 && is_prime(p1) && is_prime(p2),
                "p1 and p2 are not two different primes"
            );
            return Ok(vec![p1.magnitude().clone(), p2.magnitude().clone()]);
        }
        if self.r_is_prime {
            return Ok(vec![self.r.clone()]);
        }
        let factorization = Factorization::of(self.r);
        verdict.notes.extend((!factorization.rest.is_one()).then_some(
            "r is composite and was not factored, so the order of a point may be a factor of it; give p1 and p2 to have that checked",
        ));
        Ok(factorization.into_factors())
    }

    fn examine_curve(
        &self,
        curve: &Curve,
        t: &BigInt,
        primes: &[BigUint],
        verdict: &mut Verdict,
    ) -> Checked {
        require!(!curve.is_singular(), "the curve is singular");
        let d = verdict.d.as_ref().and_then(|d| Discriminant::new(d.to_u64()?).ok());
        match self.verifier.prover.examine(curve, t, self.r, self.r_is_prime, d) {
            Finding::Proven => {}
            Finding::Evidence => verdict.notes.push(
                "the number of points is evidence and not proven: q + 1 - t kills every point tried, and r divides the order of one",
            ),
            Finding::NoPointOfOrderR => return Err("the curve does not have q + 1 - t points: none of order r was found".into()),
            Finding::Refuted => return Err("the curve does not have q + 1 - t points".into()),
        }
        if let Some([x, y]) = &self.claim.point {
            let point = Point { x: self.claim.in_field(x), y: self.claim.in_field(y) };
            require!(curve.contains(&point), "the point is not on the curve");
            require!(curve.has_order(&point, self.r, primes), "the point does not have order r");
        }
        Ok(())
    }
}

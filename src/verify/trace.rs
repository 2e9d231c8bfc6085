//! The trace, from whatever a claim gives.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::{Case, Checked, Source, require};
use crate::arith::integer::is_square;
use crate::arith::modular;
use crate::arith::primes::factor::Factorization;
use crate::arith::quadratic::Character;
use crate::curve::cm::unit_multiples;
use crate::error::excerpt;
use crate::params::Discriminant;

const LARGEST_SEARCHED_D: u64 = 10_000;
/// The points of a given curve that a trace must pass to be chosen.
const SAMPLES: usize = 16;
const MEND: &str = "give t, a cofactor h or an order n";

impl Case<'_> {
    /// The trace that t, h or n give.
    pub(super) fn given_trace(&self) -> Checked<Option<BigInt>> {
        let claim = self.claim;
        let mut traces = claim.sources.iter().map(|(source, value)| match source {
            Source::Trace => ("t", value.clone()),
            Source::Cofactor => ("the cofactor", &claim.q + 1u8 - value * &claim.r),
            Source::Order => ("the order", &claim.q + 1u8 - value),
        });
        let Some((first, t)) = traces.next() else {
            return Ok(None);
        };
        match traces.find(|(_, other)| *other != t) {
            None => Ok(Some(t)),
            Some((second, other)) => Err(format!(
                "{first} and {second} disagree: they give the traces {} and {}",
                excerpt(t),
                excerpt(other)
            )),
        }
    }

    /// The one trace that q and r allow, with any D and any curve of the claim.
    pub(super) fn derived_trace(&self, may_search: bool) -> Checked<BigInt> {
        let Self { claim, r, q, .. } = *self;
        let (bound, first) = ((q * 4u8).sqrt(), |bound: &BigUint| (q + 1u8 + bound) % r);
        let least = BigInt::from(first(&bound)) - BigInt::from(bound.clone());
        require!(
            least <= bound.clone().into(),
            "r does not divide q + 1 - t for any t within the Hasse bound"
        );
        if &least + &claim.r > bound.into() {
            return Ok(least);
        }

        let implied =
            self.curve.as_ref().and_then(|curve| match (curve.a.is_zero(), curve.b.is_zero()) {
                (true, false) => Some(BigUint::from(3u8)),
                (false, true) => Some(BigUint::from(1u8)),
                _ => None,
            });
        let d =
            claim.d.as_ref().map(|d| d.magnitude().clone()).filter(|d| !d.is_zero()).or(implied);
        let mut traces = match &d {
            Some(d) => self.fitting(&Factorization::square_free_part(d).unwrap_or(d.clone())),
            None if may_search => self.searched(),
            None => Vec::new(),
        };
        if traces.is_empty() && self.fits(&BigInt::ZERO) && (self.curve.is_some() || d.is_some()) {
            traces.push(BigInt::ZERO);
        }
        match (&traces[..], d) {
            ([t], _) => Ok(t.clone()),
            ([], Some(d)) => {
                Err(format!("no trace fits q, r and D = {}; check them, or {MEND}", excerpt(d)))
            }
            ([], None) => Err(format!(
                "q and r do not give the trace, and no D up to {LARGEST_SEARCHED_D} fits; {MEND}, or D"
            )),
            ([first, second, ..], _) => Err(format!(
                "the trace may be {} or {}; {MEND}, or the curve",
                excerpt(first),
                excerpt(second)
            )),
        }
    }

    /// A chance fit is as rare as 1/r, so for a long r the first D settles it.
    fn searched(&self) -> Vec<BigInt> {
        let (mut traces, enough) = (Vec::new(), if self.r.bits() > 64 { 1 } else { 2 });
        for d in Discriminant::between(1, LARGEST_SEARCHED_D) {
            if Character::new(d, 0).splits(self.q) {
                traces.extend(self.fitting(&d.get().into()));
            }
            if traces.len() >= enough {
                break;
            }
        }
        traces
    }

    /// The traces with 4q = t² + D·u² that fit the claim.
    fn fitting(&self, d: &BigUint) -> Vec<BigInt> {
        let Some(t) = cornacchia(d, self.q).map(BigInt::from) else {
            return Vec::new();
        };
        let traces =
            match d.to_u64().filter(|d| matches!(d, 1 | 3)).and_then(|d| Discriminant::new(d).ok())
            {
                Some(d) => unit_multiples(self.q, &t, d),
                None => vec![-&t, t],
            };
        traces.into_iter().filter(|t| !t.is_zero() && self.fits(t)).collect()
    }

    fn fits(&self, t: &BigInt) -> bool {
        let orders = [self.order(t), self.order(&-t)];
        let curve = self.curve.iter().filter(|curve| !curve.is_singular());
        orders[0].is_multiple_of(self.r)
            && curve.into_iter().all(|curve| curve.may_have_orders(&orders, SAMPLES))
    }
}

/// A t ≥ 0 with 4q = t² + D·u², by Cornacchia's method: Euclid's algorithm on a square root of
/// the discriminant mod 4q stops at t.
fn cornacchia(d: &BigUint, q: &BigUint) -> Option<BigUint> {
    let size = if d.bit(0) && d.bit(1) { d.clone() } else { d * 4u8 };
    let root = modular::sqrt(&(q - &size % q), q)?;
    let root = if root.bit(0) == size.bit(0) { root } else { q - root };
    let (mut above, mut t, bound) = (q * 2u8, root, (q * 4u8).sqrt());
    while t > bound {
        (above, t) = (t.clone(), above % t);
    }
    let (square, rest) = (q * 4u8 - &t * &t).div_rem(&size);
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

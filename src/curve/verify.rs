//! Checking a claimed triple, and its curve, from the definitions. It shares nothing with the
//! search but the primality test.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::ModularPow;
use crate::arith::primes::{factor::factors, is_prime};
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::weierstrass::{Curve, Point};
use crate::arith::integer::{Int, ln, residue};
use crate::error::excerpt;
use crate::params::{EmbeddingDegree, friendly_field_modulus};

const TRIAL_BOUND: usize = 1 << 20;

pub(crate) struct Claim {
    pub r: BigInt,
    pub t: BigInt,
    pub q: BigInt,
    pub k: Option<BigInt>,
    /// D, or a discriminant of the field, of either sign.
    pub d: Option<BigInt>,
    /// a and b.
    pub curve: Option<[BigInt; 2]>,
    /// x and y, given only with the curve.
    pub point: Option<[BigInt; 2]>,
}

/// What is true of a claim. A field is empty where it is not defined or was not found.
#[derive(Default)]
pub(crate) struct Verdict {
    pub k: Option<u64>,
    pub d: Option<BigUint>,
    pub rho: Option<f64>,
    pub friendly_curve: Option<bool>,
    pub friendly_field: Option<bool>,
    /// The first reason why the claim fails.
    pub failure: Option<String>,
    /// What could not be found out.
    pub notes: Vec<&'static str>,
}

macro_rules! require {
    ($condition:expr, $($reason:tt)*) => {
        if !$condition {
            return Err(format!($($reason)*));
        }
    };
}

impl Claim {
    pub fn verify(&self) -> Verdict {
        let mut verdict = Verdict::default();
        verdict.failure = self.examine(&mut verdict).err();
        verdict
    }

    fn examine(&self, verdict: &mut Verdict) -> Result<(), String> {
        let (r, q) = (self.r.magnitude(), self.q.magnitude());
        verdict.rho = (self.r > BigInt::one() && self.q.is_positive()).then(|| ln(q) / ln(r));
        require!(is_prime(&self.r), "r is not prime");
        require!(self.q.is_odd() && is_prime(&self.q), "q is not an odd prime");
        let gap: BigInt = 4 * &self.q - &self.t * &self.t;
        require!(gap.is_positive(), "t is outside the Hasse bound |t| <= 2 sqrt(q)");
        require!(!self.t.is_multiple_of(&self.q), "the curve is supersingular: q divides t");
        let order = (&self.q + 1u8 - &self.t).into_parts().1;
        require!(order.is_multiple_of(r), "r does not divide q + 1 - t");
        require!(r != q, "r = q has no embedding degree");

        let gap = gap.magnitude();
        let claimed_d = self.d.as_ref().map(BigInt::magnitude);
        let agreeing_d = claimed_d.filter(|d| !d.is_zero() && is_square(&(gap * *d)));
        verdict.d = square_free_part(agreeing_d.unwrap_or(gap));
        verdict.k = embedding_degree(q, r);
        // Freeman, Scott and Teske: r ≥ √q and k ≤ log₂(r)/8.
        verdict.friendly_curve =
            Some(r * r >= *q && verdict.k.is_some_and(|k| k <= (r.bits() - 1) / 8));
        verdict.friendly_field =
            verdict.k.map(|k| friendly_field_modulus(k).is_some_and(|m| residue(q, m.into()) == 1));
        verdict.notes.extend(verdict.k.is_none().then_some("the embedding degree is above 10000"));
        verdict.notes.extend(
            verdict
                .d
                .is_none()
                .then_some("trial division cannot find D; give it to have it checked"),
        );

        require!(verdict.k != Some(1), "the embedding degree is 1; a triple needs k >= 2");
        match (&self.k, verdict.k) {
            (Some(claimed), Some(k)) => require!(
                *claimed == k.into(),
                "the embedding degree is {k} and not {}",
                excerpt(claimed)
            ),
            (Some(claimed), None) => {
                return Err(format!(
                    "k = {} cannot be confirmed: no degree up to 10000 fits",
                    excerpt(claimed)
                ));
            }
            (None, _) => {}
        }
        require!(claimed_d == agreeing_d, "4q - t^2 is not D times a square");
        self.examine_curve(&order)
    }

    fn examine_curve(&self, order: &BigUint) -> Result<(), String> {
        let reduced =
            |pair: &[BigInt; 2]| pair.each_ref().map(|n| n.mod_floor(&self.q).into_parts().1);
        let Some([a, b]) = self.curve.as_ref().map(reduced) else {
            return Ok(());
        };
        let curve = Curve { a, b, q: self.q.to_big() };
        require!(!curve.is_singular(), "the curve is singular");
        // A curve of another order passes a trial only by chance, which fades as q grows.
        let trials = if curve.q.bits() <= 64 { 32 } else { 4 };
        let has_order = match curve.counted_order() {
            Some(counted) => counted == *order,
            None => curve.samples().take(trials).all(|x| x.is_on_twist || x.is_killed_by(order)),
        };
        require!(has_order, "the curve does not have q + 1 - t points");
        if let Some([x, y]) = self.point.as_ref().map(reduced) {
            let point = Point { x, y };
            require!(curve.contains(&point), "the point is not on the curve");
            require!(
                curve.multiple(self.r.magnitude(), &point).is_none(),
                "the point does not have order r"
            );
        }
        Ok(())
    }
}

/// The order of q mod the prime r. Past 2^64, where r − 1 is not factored, it is sought up to 10,000.
fn embedding_degree(q: &BigUint, r: &BigUint) -> Option<u64> {
    let Some(small) = r.to_u64() else {
        let q = q % r;
        let powers = std::iter::successors(Some(q.clone()), |power| Some(power * &q % r));
        return powers
            .take(EmbeddingDegree::MAX as usize)
            .position(|power| power.is_one())
            .map(|i| i as u64 + 1);
    };
    let (q, mut order) = (residue(q, small), small - 1);
    for p in factors(order) {
        while order % p == 0 && q.powm(order / p, &small) == 1 {
            order /= p;
        }
    }
    Some(order)
}

fn is_square(n: &BigUint) -> bool {
    n.sqrt().pow(2) == *n
}

/// The square-free part of n > 0, if dividing out small primes leaves a word, a square or a prime.
fn square_free_part(n: &BigUint) -> Option<BigUint> {
    let (mut core, mut rest) = (BigUint::one(), n.clone());
    let mut primes = primal::Primes::all().take_while(|&p| p < TRIAL_BOUND).map(|p| p as u64);
    while !is_square(&rest) {
        if let Some(word) = rest.to_u64() {
return Some(core * factors(word).chunk_by(|a,b| a==b).filter(|p| p.len()%2==1).map(|p| p[0]).product::<u64>());
        }
        let Some(p) = primes.find(|&p| residue(&rest, p) == 0) else {
            return is_prime(&BigInt::from(rest.clone())).then(|| core * rest);
        };
        while residue(&rest, p * p) == 0 {
            rest /= p * p;
        }
        if residue(&rest, p) == 0 {
            rest /= p;
            core *= p;
        }
    }
    Some(core)
}

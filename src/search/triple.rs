//! A triple, as the search returns it.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::arith::integer::ln;
use crate::params::{Discriminant, EmbeddingDegree};

/// The parameters of an ordinary curve over F_q with q + 1 − t points and a subgroup of order r.
///
/// ```
/// let request = cpinch::Request::new("12".parse()?, cpinch::Subgroup::Prime(97u8.into()));
/// let triple = cpinch::generate(&request)?.parameters.remove(0).triple;
/// assert_eq!((&triple.q, triple.cofactor()), (&103u8.into(), 1u8.into()));
/// assert!(triple.rho() < 1.02);
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Triple {
    /// The order of q modulo r.
    pub k: EmbeddingDegree,
    /// The square-free part of 4q − t².
    pub d: Discriminant,
    /// The order of the subgroup. It is prime, unless a composite one was asked for.
    pub r: BigUint,
    /// The trace of Frobenius.
    pub t: BigInt,
    /// The positive u with 4q = t² + D·u².
    pub u: BigUint,
    /// The prime number of elements of the field over which the curve is defined.
    pub q: BigUint,
    /// The lesser prime of a composite r.
    pub(crate) factor: Option<BigUint>,
}

crate::secret::debug_without_secret!(Triple: k, d, r, t, u, q; factor);

impl Triple {
    /// Returns the number of points divided by r: (q + 1 − t)/r.
    pub fn cofactor(&self) -> BigUint {
        match (self.q.to_i64(), self.t.to_i64(), self.r.to_u64()) {
            (Some(q), Some(t), Some(r)) => ((q.abs_diff(t) + 1) / r).into(),
            _ => (BigInt::from(&self.q + 1u8) - &self.t).magnitude() / &self.r,
        }
    }

    /// ln q / ln r.
    pub fn rho(&self) -> f64 {
        ln(&self.q) / ln(&self.r)
    }
}

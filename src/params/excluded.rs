//! The pairs (k, D) = (3, 3), (4, 1) and (6, 3), which the paper excludes.
//!
//! For them the k-th root of unity ζ is a unit of Q(√−D). Put λ = 1 + ζ, whose norm and trace are
//! both n = 1, 2 or 3. The Frobenius of every triple is s·λ + m·r for integers s and m, so that
//!
//! q = n·s² + n·s·m·r + m²·r² = n·(s + m·r/2)² + (1 − n/4)·m²·r².
//!
//! For m = 0 that gives no triple. So q ≥ (1 − n/4)·r², and for ρ < 2 the prime r is bounded.

use num_bigint::BigUint;

use super::{Discriminant, EmbeddingDegree, Rho};
use crate::arith::integer;

/// If the bound on r exceeds exp of this number, it is beyond every supported range, and r is
/// treated as unbounded.
const LARGEST_LN_BOUND: f64 = 3000.0;

/// One of the pairs (k, D) = (3, 3), (4, 1) and (6, 3), for which the paper makes no prediction.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ExcludedPair {
    pub k: EmbeddingDegree,
    pub d: Discriminant,
}

impl ExcludedPair {
    pub fn of(k: EmbeddingDegree, d: Discriminant) -> Option<Self> {
        d.is_cyclotomic_field_of(k).then_some(Self { k, d })
    }

    /// Returns n, the norm of 1 + ζ for a primitive k-th root of unity ζ: 1, 2 or 3 for k = 3, 4 or
    /// 6.
    pub fn norm(self) -> u32 {
        self.k.get() / 2
    }

    /// Returns a lower bound on q/r² for this pair's triples: 1 − n/4, where n is `norm()`.
    pub fn least_q_over_r_squared(self) -> f64 {
        1.0 - f64::from(self.norm()) / 4.0
    }

    /// Returns a bound above which no prime r has a triple with q ≤ r^ρ, if there is one. The
    /// bound's logarithm is computed to within a relative 10^-15 and raised by 10^-13 of itself, so
    /// the bound is never too low.
    pub fn last_r(self, rho: Rho) -> Option<BigUint> {
        let ln_bound = libm::log(self.least_q_over_r_squared()) / rho.minus(2) * (1.0 + 1e-13);
        (rho < Rho::ratio(2, 1) && ln_bound < LARGEST_LN_BOUND).then(|| integer::exp(ln_bound))
    }
}

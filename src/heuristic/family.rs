//! The Barreto-Naehrig family, the one known complete family with ρ = 1.

use crate::arith::integer::Int;
use crate::params::{Discriminant, EmbeddingDegree};

/// Whether a triple has t = 6x² + 1, r = 36x⁴ + 36x³ + 18x² + 6x + 1 and q = r + t − 1.
pub(crate) fn is_barreto_naehrig<T: Int>(
    k: EmbeddingDegree,
    d: Discriminant,
    r: &T,
    t: &T,
    q: &T,
) -> bool {
    if (k.get(), d.get()) != (12, 3) || !t.is_positive() || q.clone() + T::one() - t.clone() != *r {
        return false;
    }
    let x = ((t.clone() - T::one()) / T::from(6)).sqrt();
    let at = |x: &T, coefficients: &[i64]| {
        coefficients.iter().fold(T::zero(), |sum, &c| sum * x.clone() + T::from(c))
    };
    at(&x, &[6, 0, 1]) == *t && [-x.clone(), x].iter().any(|x| at(x, &[36, 36, 18, 6, 1]) == *r)
}

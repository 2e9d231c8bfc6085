//! Deciding q ≤ r^ρ exactly.
//!
//! Logarithms settle nearly every case. In a near tie, with ρ = num/den, q^den is compared with
//! r^num. These may have 10^21 bits, so each is bracketed by powers truncated downwards and
//! upwards, at a precision that doubles until the two intervals no longer overlap.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_traits::One;

use super::rho::Rho;
use crate::arith::integer::{self, Int};

/// If ln q and ρ·ln r, computed in doubles, differ by less than this fraction, their comparison is
/// not trusted. The relative errors are below 2^-50 for each logarithm, 3·2^-53 for ρ, and 2^-53
/// for each of the two multiplications, which is less than 2^-48 in all.
const MARGIN: f64 = 1.0 / (1u64 << 45) as f64;

/// An r ≥ 2 with its logarithm, for comparisons with r^ρ.
#[derive(Clone)]
pub(crate) struct Base<T> {
    pub r: T,
    pub ln: f64,
}

impl<T: Int> Base<T> {
    pub fn new(r: T) -> Self {
        Self { ln: r.ln(), r }
    }

    /// Returns the index of the least ρ in `rhos` for which q ≤ r^ρ, or `None` if q exceeds all
    /// those bounds. `rhos` must be in ascending order.
    pub fn first_admitting(&self, rhos: &[Rho], q: &T) -> Option<usize> {
        let ln_q = q.ln();
        let index = rhos.partition_point(|&rho| {
            let ln_power = rho.to_f64() * self.ln;
            ln_q > ln_power * (1.0 + MARGIN)
                || (ln_q > ln_power * (1.0 - MARGIN)
                    && !at_most(&q.to_big(), &self.r.to_big(), rho))
        });
        (index < rhos.len()).then_some(index)
    }

    /// Returns a lower bound on r^ρ, which is close to it unless r^ρ is past the range of a double.
    pub fn floor(&self, rho: Rho) -> T {
        let below = rho.to_f64() * self.ln * (1.0 - MARGIN) - MARGIN;
        T::floor_of(libm::exp(below.min(700.0)))
    }

    /// Returns an upper bound on ⌊r^ρ⌋ that exceeds it by less than r², or by less than a billionth
    /// of it. The pairs (t, u) in one residue class mod r give about one q in every r² integers, so
    /// only about one candidate q falls between the bound and r^ρ.
    pub fn ceiling(&self, rho: Rho) -> T {
        let ln_power = rho.to_f64() * self.ln;
        let [below, above] =
            [ln_power * (1.0 - MARGIN) - MARGIN, ln_power * (1.0 + MARGIN) + MARGIN];
        let is_close = ln_power - 2.0 * self.ln < 20.0;
        if is_close && above < 700.0 {
            return T::floor_of(libm::exp(above));
        }
        let (mut below, mut above) = (integer::exp(below), integer::exp(above));
        let r = self.r.to_big();
        let tolerance = &r * &r;
        while !is_close && &above - &below > tolerance {
            let middle = (&below + &above) >> 1u8;
            if at_most(&middle, &r, rho) {
                below = middle;
            } else {
                above = middle;
            }
        }
        T::from_big(&above)
    }
}

/// Returns whether q ≤ r^ρ, for a prime r. Equality is possible only for a whole ρ. The loop ends
/// in that case too, since the truncated powers become exact once the precision reaches the bit
/// length of r^ρ.
fn at_most(q: &BigUint, r: &BigUint, rho: Rho) -> bool {
    let (numerator, denominator) = rho.fraction();
    let mut precision = q.bits() + 32;
    loop {
        let power =
            |base, exponent, rounding| Truncated::power(base, exponent, precision, rounding);
        if power(q, denominator, Rounding::Up).cmp(&power(r, numerator, Rounding::Down)).is_le() {
            return true;
        }
        if power(q, denominator, Rounding::Down).cmp(&power(r, numerator, Rounding::Up)).is_gt() {
            return false;
        }
        precision *= 2;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Rounding {
    Down,
    Up,
}

/// A rounded large number, with the value mantissa · 2^shift.
struct Truncated {
    mantissa: BigUint,
    shift: u128,
}

impl Truncated {
    /// Returns a lower or an upper bound on base^exponent, as `rounding` says, with a mantissa of
    /// `precision` bits.
    fn power(base: &BigUint, exponent: u64, precision: u64, rounding: Rounding) -> Self {
        let (mut mantissa, mut shift) = (BigUint::one(), 0);
        for bit in (0..=exponent.ilog2()).rev() {
            mantissa = &mantissa * &mantissa;
            if exponent >> bit & 1 == 1 {
                mantissa *= base;
            }
            let excess = mantissa.bits().saturating_sub(precision);
            mantissa >>= excess;
            mantissa += u8::from(excess > 0 && rounding == Rounding::Up);
            shift = 2 * shift + u128::from(excess);
        }
        Self { mantissa, shift }
    }

    fn cmp(&self, other: &Self) -> Ordering {
        let bits = |x: &Self| x.shift + u128::from(x.mantissa.bits());
        let aligned = |x: &Self| &x.mantissa << (x.shift - self.shift.min(other.shift));
        bits(self).cmp(&bits(other)).then_with(|| aligned(self).cmp(&aligned(other)))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn the_last_q_admitted_is_the_integer_root() {
        let big = |bits: u32, less: u32| (BigInt::one() << bits) - less;
        for r in [3.into(), 10_007.into(), big(31, 1), big(64, 59), big(255, 19), big(1279, 1)] {
            for (numerator, denominator) in [(1, 1), (9, 5), (2, 1), (101, 50), (10, 3), (8, 1)] {
                let rho = Rho::new(numerator.into(), denominator.into()).unwrap();
                let base = Base::<BigInt>::new(r.clone());
                let root = r.pow(numerator).nth_root(denominator);
                assert_eq!(base.first_admitting(&[rho], &root), Some(0), "{r}^{rho}");
                assert_eq!(base.first_admitting(&[rho], &(&root + 1)), None, "{r}^{rho}");
                assert!(base.floor(rho) <= root, "{r}^{rho}");
                let excess = base.ceiling(rho) - &root;
                assert!(excess >= 0.into() && excess <= &r * &r, "{r}^{rho}");
            }
        }
    }
}

//! Tests whether q is *special*: the value of a polynomial with small coefficients, which makes the
//! special number field sieve applicable.
//!
//! The polynomial is sought by writing q in base x, where x is a *parameter* of r. A parameter is
//! an integer with |x| > 2^8 of one of two kinds:
//!
//! - a known polynomial takes the value r at x (see [`super::forms`]);
//! - a power of q is congruent to ±c·x^i modulo r, for a small c (see [`super::roots_of_unity`]).
//!
//! q is special if, for some parameter x and some m ≤ 1000, m·q has n ≥ 5 balanced digits in base
//! x, each at most √|x| in absolute value, and (|x|/4)^n ≥ 2^110. The bound √|x| is about where the
//! special sieve stops being faster than the general one. A q that fails this test may still be
//! special.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::{forms, roots_of_unity};

/// A polynomial with fewer coefficients gives the special number field sieve no advantage.
const MIN_DIGITS: u32 = 5;
/// The largest m. It covers the denominators of the known families, of which KSS16's 980 is the
/// largest.
const MAX_MULTIPLIER: u32 = 1000;
/// In base x, the n digits of a random number are all small with probability about (4/|x|)^(n/2).
/// Requiring (|x|/4)^n to reach 2 to this power keeps that probability below 2^-55.
const SIGNIFICANCE_BITS: u64 = 110;
/// The shortest m·q that can pass has five digits in base |x| = 2^24, and so is about x⁴ = 2^96.
const MIN_MULTIPLE_BITS: u64 = 96;

/// Why a q is special.
pub(crate) struct Special {
    /// The name of the family, or else how x is related to r.
    pub form: String,
    /// The parameter x.
    pub seed: BigInt,
}

/// r must be above 1.
pub(crate) fn special(r: &BigUint, q: &BigUint) -> Option<Special> {
    find(r, q, BigUint::sqrt)
}

/// Returns whether q passes the test with the bound on its digits relaxed to |x|^(3/4). The cost of
/// the sieve changes gradually with the digits, so a caller that lengthens q to avoid a special one
/// should avoid these too.
pub(crate) fn is_nearly_special(r: &BigUint, q: &BigUint) -> bool {
    find(r, q, |x| x.pow(3).nth_root(4)).is_some()
}

/// Returns whether the prime r has a parameter, with the k-th roots of unity in place of the powers
/// of q. If it has none, no q of embedding degree k is special. k must divide r − 1.
pub(crate) fn has_a_parameter(r: &BigUint, k: u32) -> bool {
    forms::parameters(r).next().is_some()
        || !roots_of_unity::parameters(r, &roots_of_unity::primitive_root(r, k)).is_empty()
}

/// Applies the test with digits up to `digit_bound(|x|)`, and returns the first x that passes.
fn find(r: &BigUint, q: &BigUint, digit_bound: fn(&BigUint) -> BigUint) -> Option<Special> {
    let multiple_bits = (q * MAX_MULTIPLIER).bits();
    if multiple_bits < MIN_MULTIPLE_BITS {
        return None;
    }
    let is_special_in_base = |x: &BigUint| {
        let has_enough_digits = u64::from(MIN_DIGITS - 1) * (x.bits() - 1) <= multiple_bits;
        has_enough_digits && has_a_multiple_with_small_digits(q, x, &digit_bound(x))
    };
    let known = forms::parameters(r)
        .find(|(form, x)| form.allows(x, q) && is_special_in_base(x.magnitude()))
        .map(|(form, x)| Special { form: form.name.clone(), seed: x });
    known.or_else(|| {
        let x = roots_of_unity::parameters(r, q).into_iter().find(is_special_in_base)?;
        Some(Special { form: "root of unity".into(), seed: x.into() })
    })
}

/// Returns whether some m·q has only balanced digits up to `bound` in absolute value, and too many
/// of them for that to be chance.
fn has_a_multiple_with_small_digits(q: &BigUint, base: &BigUint, bound: &BigUint) -> bool {
    let is_significant = |digits: u32| {
        digits >= MIN_DIGITS && base.pow(digits).bits() > SIGNIFICANCE_BITS + 2 * u64::from(digits)
    };
    // The lowest digit rules out most m, so test it first. It is small just when the remainder
    // (m·q + bound) mod base is at most 2·bound, and that is updated with no division.
    let (step, width) = (q % base, bound * 2u8);
    let mut shifted_digit = bound.clone();
    (1..=MAX_MULTIPLIER).any(|m| {
        shifted_digit += &step;
        if shifted_digit >= *base {
            shifted_digit -= base;
        }
        shifted_digit <= width && count_small_digits(q * m, base, bound).is_some_and(is_significant)
    })
}

/// Returns the number of balanced digits of n, or `None` if one exceeds `bound` in absolute value.
/// The bound must be less than half of the base.
fn count_small_digits(mut n: BigUint, base: &BigUint, bound: &BigUint) -> Option<u32> {
    let (mut digits, width) = (0, bound * 2u8);
    while !n.is_zero() {
        // Adding the bound maps the small digits onto the remainders from 0 to `width`.
        let (quotient, shifted_digit) = (n + bound).div_rem(base);
        if shifted_digit > width {
            return None;
        }
        (n, digits) = (quotient, digits + 1);
    }
    Some(digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tests the number with these balanced digits in base x, most significant first.
    fn is_special(x: u64, digits: &[i64]) -> bool {
        let q = digits.iter().fold(BigInt::ZERO, |sum, digit| sum * x + digit);
        has_a_multiple_with_small_digits(q.magnitude(), &x.into(), &x.isqrt().into())
    }

    #[test]
    fn each_bound_of_the_rule_is_exact() {
        let (x, root) = (1 << 24, 1 << 12);
        assert!(is_special(x, &[1, -root, root, 1, -root]));
        assert!(!is_special(x, &[1, -root, root + 1, 1, -root]));
        assert!(!is_special(x, &[1, -root, root, 1, -root - 1]));
        assert!(is_special(x, &[1, 0, 0, 0, 1]) && !is_special(x - 1, &[1, 0, 0, 0, 1]));
        assert!(!is_special(1 << 60, &[1, 2, 3, 5]));
        // In base 257, m·q needs 19 small digits. A q of 18 passes, because m = 257 adds one.
        assert!(is_special(257, &[1; 18]) && !is_special(257, &[1; 17]));
    }

    #[test]
    fn the_shortest_special_q_is_not_skipped() {
        // 1000·q = x⁴ − x³ + c has 96 bits, for the c below 1000 that makes q an integer.
        let x = BigUint::from(1u32 << 24);
        let q = (x.pow(4) - x.pow(3)).div_ceil(&MAX_MULTIPLIER.into());
        assert!(special(&(&x * &x + &x + 1u8), &q).is_some());
    }

    #[test]
    fn a_parameter_is_found_from_r_and_k_alone() {
        // The r of BLS9-607 is Φ_9(x)/3, which is not in the table.
        let x = BigUint::from(75_557_863_725_914_323_428_406u128);
        let r = (x.pow(6) + x.pow(3) + 1u8) / 3u8;
        assert!(has_a_parameter(&r, 9));
        assert!(!has_a_parameter(&r, 1) && !has_a_parameter(&r, 2));
        assert!(!has_a_parameter(&((BigUint::from(1u8) << 255) - 19u8), 12));
    }
}

//! The Hilbert class polynomial H(X) = Π (X − j(τ)), over the reduced forms of discriminant D*.
//!
//! Its coefficients are integers of known size, so it is multiplied out in floating arithmetic
//! and rounded. The precision is checked: every coefficient must fall within 2^-32 of an integer.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigInt;
use num_traits::One;

use super::fixed::{Complex, Precision};
use crate::arith::quadratic::forms::{Form, for_each_form};
use crate::params::Discriminant;

const CHECKED_BITS: u64 = 32;

/// The coefficients, from the constant up to the leading 1.
pub(super) fn class_polynomial(d: Discriminant) -> Vec<BigInt> {
    let mut forms = Vec::new();
    for_each_form(d, |form| forms.push(form));
    // |j(τ)| ≤ |1/q| + 2079 < 11·|1/q|, and no coefficient exceeds Π (1 + |j|).
    let size: f64 = forms
        .iter()
        .map(|form| PI * (d.conductor() as f64).sqrt() / form.a as f64 / LN_2 + 4.0)
        .sum();
    let mut bits = size as u64 + 2 * Precision(size as u64).exp_loss() + 4 * CHECKED_BITS;
    loop {
        match at_precision(d, &forms, Precision(bits)) {
            Some(polynomial) => return polynomial,
            None => bits *= 2,
        }
    }
}

fn at_precision(d: Discriminant, forms: &[Form], precision: Precision) -> Option<Vec<BigInt>> {
    let (pi, one) = (precision.pi(), precision.one().re);
    let pi_root = (&pi * precision.sqrt(d.conductor())) >> precision.0;
    let mut product = vec![one.clone()];
    // The forms (a, ±b, c) give conjugate values, and so one real quadratic factor.
    for &Form { a, b, c } in forms.iter().filter(|form| form.b >= 0) {
        // 1/q = e^(−2πiτ) at τ = (−b + √D*)/2a.
        let j =
            j_invariant(&precision.exp(&Complex { re: &pi_root / a, im: &pi * b / a }), precision);
        let factor = match b == 0 || b == a || a == c {
            true => vec![-j.re, one.clone()],
            false => vec![(&j.re * &j.re + &j.im * &j.im) >> precision.0, -2 * j.re, one.clone()],
        };
        let mut next = vec![BigInt::ZERO; product.len() + factor.len() - 1];
        for (i, x) in product.iter().enumerate() {
            next[i..].iter_mut().zip(&factor).for_each(|(sum, y)| *sum += (x * y) >> precision.0);
        }
        product = next;
    }
    let rounded = |coefficient: BigInt| {
        let nearest: BigInt = (&coefficient + (BigInt::one() << (precision.0 - 1))) >> precision.0;
        ((coefficient - (&nearest << precision.0)).bits() + CHECKED_BITS <= precision.0)
            .then_some(nearest)
    };
    product.into_iter().map(rounded).collect()
}

/// j = (1 + 256·q·P)³/(q·P), where q·P = Δ(2τ)/Δ(τ) and so P = (φ(q²)/φ(q))^24.
fn j_invariant(inverse_q: &Complex, p: Precision) -> Complex {
    let cube = |x: &Complex| p.mul(&p.mul(x, x), x);
    let q = p.div(&p.one(), inverse_q);
    let product = p.squared(cube(&p.div(&euler(&p.mul(&q, &q), p), &euler(&q, p))), 3);
    let sum = p.one() + &p.mul(&q, &product).map(|part| part * 256);
    p.mul(inverse_q, &p.div(&cube(&sum), &product))
}

/// Euler's φ(q) = Π (1 − qⁿ) = 1 + Σ (−1)ⁿ·q^(n(3n−1)/2)·(1 + qⁿ).
fn euler(q: &Complex, p: Precision) -> Complex {
    let (mut sum, mut term, mut power) = (p.one(), q.map(|part| -part), q.clone());
    while !term.is_negligible() {
        let (second, next_power) = (p.mul(&term, &power), p.mul(&power, q));
        sum = sum + &term + &second;
        // The next exponent is larger than the second by 2n + 1.
        term = Complex::real(BigInt::ZERO) - &p.mul(&p.mul(&second, &power), &next_power);
        power = next_power;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::list::joined;

    /// The values are PARI/GP's `polclass`.
    #[test]
    fn small_polynomials_are_the_known_ones() {
        for (d, coefficients) in [
            (3, "0,1"),
            (1, "-1728,1"),
            (163, "262537412640768000,1"),
            (15, "-121287375,191025,1"),
            (23, "12771880859375,-5151296875,3491750,1"),
        ] {
            assert_eq!(joined(class_polynomial(Discriminant::new(d).unwrap())), coefficients);
        }
    }

    #[test]
    fn too_little_precision_is_noticed() {
        let (d, mut forms) = (Discriminant::new(479).unwrap(), Vec::new());
        for_each_form(d, |form| forms.push(form));
        assert!(at_precision(d, &forms, Precision(300)).is_none());
        assert_eq!(at_precision(d, &forms, Precision(3000)), Some(class_polynomial(d)));
    }
}

//! The Hilbert class polynomial H(X) = Π (X − j(τ)), over the reduced forms of discriminant D*.
//!
//! Its coefficients are integers of known size, so it is multiplied out in floating arithmetic
//! and rounded. The precision is checked: every coefficient must fall within 2^-32 of an integer.
//!
//! If 3 ∤ D, suitable cube roots γ of the j are conjugate too (Weber). Their polynomial needs a
//! third of the precision, and gives H exactly.

use std::collections::BTreeMap;
use std::f64::consts::{LN_2, PI};

use num_bigint::BigInt;
use num_traits::One;

use super::fixed::{Complex, Precision};
use super::polynomial::{Integers, add_at, product};
use crate::arith::quadratic::forms::{Form, for_each_form};
use crate::params::Discriminant;

const CHECKED_BITS: u64 = 32;

/// The coefficients, from the constant up to the leading 1.
pub(super) fn class_polynomial(d: Discriminant) -> Vec<BigInt> {
    let (invariant, mut guard) = (Invariant::of(d), 3 * CHECKED_BITS);
    loop {
        match invariant.polynomial(invariant.size() + guard) {
            Some(polynomial) if invariant.is_cube_root => return with_roots_cubed(&polynomial),
            Some(polynomial) => return polynomial,
            None => guard *= 4,
        }
    }
}

/// j, or γ.
struct Invariant {
    conductor: u64,
    is_cube_root: bool,
    /// The forms (a, ±b, c) give conjugate values, so these have b ≥ 0.
    forms: Vec<Form>,
}

/// Coefficients over 2^(precision − size), where 2^size bounds the sum of their absolute values.
struct Factor {
    coefficients: Vec<BigInt>,
    size: u64,
}

impl Invariant {
    fn of(d: Discriminant) -> Self {
        let mut forms = Vec::new();
        for_each_form(d.into(), |form| forms.extend((form.b >= 0).then_some(form)));
        Self { conductor: d.abs_discriminant(), is_cube_root: !d.get().is_multiple_of(3), forms }
    }

    /// log₂ |1/q| at τ = (−b + √D*)/2a.
    fn height(&self, a: i64) -> f64 {
        PI * (self.conductor as f64).sqrt() / a as f64 / LN_2
    }

    /// The size of a form's factor: |j| ≤ |1/q| + 2079 < 11·|1/q|.
    fn size_of(&self, form: Form) -> u64 {
        let of_j = self.height(form.a) + 3.6;
        let of_value = if self.is_cube_root { of_j / 3.0 + 0.2 } else { of_j };
        (if is_real(form) { of_value } else { 2.0 * of_value }).ceil() as u64
    }

    fn size(&self) -> u64 {
        self.forms.iter().map(|&form| self.size_of(form)).sum()
    }

    /// The polynomial of the values, if `bits` significant bits round to it.
    fn polynomial(&self, bits: u64) -> Option<Vec<BigInt>> {
        // q may be as small as 2^-height, and must keep its significant bits.
        let height = self.height(1) as u64 + 1;
        let wide = Precision(bits + height + 2 * Precision(bits + height).exp_loss());
        let top = wide.exp(&((wide.pi() * wide.sqrt(self.conductor)) >> wide.0)) >> (wide.0 - bits);
        let factor = |&form: &Form| {
            let p = Precision(bits + self.height(form.a) as u64);
            let gamma = gamma(&self.cube_root_of_q(form, &top, bits, p), p);
            let value = if self.is_cube_root { gamma } else { p.power(&gamma, 3) };
            let coefficients = match is_real(form) {
                true => vec![-value.re, p.one().re],
                false => vec![
                    (&value.re * &value.re + &value.im * &value.im) >> p.0,
                    -2 * value.re,
                    p.one().re,
                ],
            };
            let size = self.size_of(form);
            Factor {
                coefficients: coefficients.into_iter().map(|c| c >> (p.0 + size - bits)).collect(),
                size,
            }
        };
        let whole = multiplied(self.forms.iter().map(factor).collect(), bits);
        let places = bits.checked_sub(whole.size).filter(|&places| places > CHECKED_BITS)?;
        let rounded = |coefficient: BigInt| {
            let nearest: BigInt = (&coefficient + (BigInt::one() << (places - 1))) >> places;
            ((coefficient - (&nearest << places)).bits() + CHECKED_BITS <= places)
                .then_some(nearest)
        };
        whole.coefficients.into_iter().map(rounded).collect()
    }

    /// The w = q^(1/3) whose γ is a conjugate of the others, by Yui and Zagier's rule. It solves
    /// w^(3a)·top = (−1)^b, where top = e^(π√|D*|) has `bits` places. Newton's method doubles the
    /// significant bits at each step, from those of a double.
    fn cube_root_of_q(
        &self,
        Form { a, b, c }: Form,
        top: &BigInt,
        bits: u64,
        result: Precision,
    ) -> Complex {
        let turns =
            (b * (c - a - a * a * c)).rem_euclid(3) as f64 / 3.0 - b as f64 / (6 * a) as f64;
        let (height, degree) = (self.height(1) as u64 + 16, 3 * a as u64);
        let mut ladder = vec![bits];
        while let Some(&last @ 37..) = ladder.last() {
            ladder.push(last / 2 + 12);
        }
        let mut p = Precision(height + 64);
        let mut w = p.polar(-self.height(a) / 3.0, 2.0 * PI * turns);
        for &significant in ladder.iter().rev() {
            let next = Precision(significant + height);
            w = w.map(|part| (part << next.0) >> p.0);
            p = next;
            let top = (top >> (bits - significant)) * if b % 2 == 0 { 1 } else { -1 };
            let error = p.one() - &p.power(&w, degree).map(|part| (part * &top) >> significant);
            w = p.mul(&w, &error).map(|part| part / degree) + &w;
        }
        w.map(|part| (part << result.0) >> p.0)
    }
}

fn is_real(Form { a, b, c }: Form) -> bool {
    b == 0 || b == a || a == c
}

/// The product of factors with `bits` significant bits, by halves.
fn multiplied(mut factors: Vec<Factor>, bits: u64) -> Factor {
    if factors.len() == 1 {
        return factors.remove(0);
    }
    let second = multiplied(factors.split_off(factors.len() / 2), bits);
    let first = multiplied(factors, bits);
    let coefficients = product(&Integers, &first.coefficients, &second.coefficients);
    Factor {
        coefficients: coefficients.into_iter().map(|c| c >> bits).collect(),
        size: first.size + second.size,
    }
}

/// γ = (A^24 + 256·q·B^24)/(w·A^16·B^8), where q = w³, A = φ(q) and B = φ(q²).
fn gamma(w: &Complex, p: Precision) -> Complex {
    let q = p.power(w, 3);
    let [a, b] = euler(&q, p).map(|phi| p.power(&phi, 8));
    let a_squared = p.square(&a);
    let numerator = p.mul(&q, &p.power(&b, 3)).map(|part| part * 256) + &p.mul(&a_squared, &a);
    p.div(&numerator, &p.mul(w, &p.mul(&a_squared, &b)))
}

/// φ(q) and φ(q²), for Euler's φ(q) = Π (1 − qⁿ) = 1 + Σ (−1)ⁿ·(q^(n(3n−1)/2) + q^(n(3n+1)/2)).
/// Each exponent past 1 is 2a + b for earlier ones (Enge, Hart and Johansson), so a term is one
/// product of a term of each series.
fn euler(q: &Complex, p: Precision) -> [Complex; 2] {
    let mut sums = [p.one(), p.one()];
    let mut terms = BTreeMap::from([(0, sums.clone())]);
    let pentagonal = (1u64..).flat_map(|n| [(n, n * (3 * n - 1) / 2), (n, n * (3 * n + 1) / 2)]);
    for (n, exponent) in pentagonal {
        let from_earlier = |(a, [_, square]): (&u64, &[Complex; 2])| {
            terms.get(&(exponent - 2 * a)).map(|[term, _]| p.mul_small(square, term))
        };
        let term = match exponent {
            1 => q.clone(),
            _ => terms.range(..=exponent / 2).find_map(from_earlier).expect("it is 2a + b"),
        };
        if term.is_negligible() {
            break;
        }
        let both = [term.clone(), p.square_small(&term)];
        for (sum, term) in sums.iter_mut().zip(&both) {
            *sum = if n % 2 == 1 { sum.clone() - term } else { sum.clone() + term };
        }
        terms.insert(exponent, both);
    }
    sums
}

/// With f(X) = A(X³) + X·B(X³) + X²·C(X³), it is A³ + X·(B³ − 3ABC) + X²·C³.
fn with_roots_cubed(f: &[BigInt]) -> Vec<BigInt> {
    let [a, b, c] = [0, 1, 2].map(|first| Vec::from_iter(f.iter().skip(first).step_by(3).cloned()));
    let minus_three_a: Vec<BigInt> = a.iter().map(|coefficient| coefficient * -3).collect();
    let mut cubed = vec![BigInt::ZERO; f.len()];
    for (shift, [x, y, z]) in
        [(0, [&a, &a, &a]), (1, [&b, &b, &b]), (1, [&minus_three_a, &b, &c]), (2, [&c, &c, &c])]
    {
        add_at(&Integers, &mut cubed, shift, &product(&Integers, &product(&Integers, x, y), z));
    }
    cubed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::joined;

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
    fn the_cube_roots_give_the_polynomial_of_j_at_the_first_precision() {
        for d in (1..400).chain([4099, 10_007, 1_000_003]).flat_map(Discriminant::new) {
            let (own, of_j) =
                (Invariant::of(d), Invariant { is_cube_root: false, ..Invariant::of(d) });
            assert!(own.polynomial(own.size() + 3 * CHECKED_BITS).is_some(), "D = {d}");
            assert_eq!(
                of_j.polynomial(of_j.size() + 3 * CHECKED_BITS),
                Some(class_polynomial(d)),
                "D = {d}"
            );
        }
    }

    #[test]
    fn too_little_precision_is_noticed() {
        let mut invariant = Invariant::of(Discriminant::new(479).unwrap());
        assert!(invariant.polynomial(invariant.size()).is_none());
        assert!(invariant.polynomial(invariant.size() + 3 * CHECKED_BITS).is_some());
        invariant.forms.pop();
        assert!(invariant.polynomial(invariant.size() + 3 * CHECKED_BITS).is_none());
    }
}

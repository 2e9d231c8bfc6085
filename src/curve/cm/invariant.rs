//! Weber's class invariants: algebraic integers from which j follows, with 6 to 72 times fewer
//! digits.
//!
//! Each primitive reduced form A·x² + 2B·xy + C·y² with AC − B² = D gives one Galois conjugate of
//! the invariant. With θ = e^(π(−√D + iB)/A) and Euler's function φ(θ) = Π (1 − θⁿ), the values of
//! Weber's three functions at that form are
//!
//! f = θ^(−1/24)·φ(−θ)/φ(θ²), f₁ = θ^(−1/24)·φ(θ)/φ(θ²), f₂ = √2·θ^(1/12)·φ(θ⁴)/φ(θ²).
//!
//! The conjugate is a power of one of them, times a 48th root of unity and a power of √2. The rules
//! that choose these are Weber's and those of Yui and Zagier, as annex A.13 of IEEE 1363 lists
//! them.

use std::collections::BTreeMap;
use std::f64::consts::{LN_2, PI};

use num_integer::Integer;

use super::complex::{Complex, Floating, Precision};
use crate::arith::quadratic::forms::{Form, for_each_form};
use crate::params::Discriminant;

/// An initial approximation in doubles has at least this many correct bits.
const INITIAL_BITS: u64 = 36;
/// A Newton step for an n-th root turns s correct bits into 2s − log₂ n, and n is below 2^24.
const NEWTON_LOSS: u64 = 24;
/// Guard bits for the rounding errors of a Newton step's exponentiation.
const NEWTON_GUARD: u64 = 32;

/// The class invariant of one D: (±f^`power`)^`cubing`/√2^`halvings`, where f is one of Weber's
/// functions.
#[derive(Clone, Copy)]
pub(super) struct Invariant {
    pub d: u64,
    pub power: u64,
    /// 3 if 3 divides D, and otherwise 1.
    pub cubing: u64,
    pub halvings: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Function {
    F,
    F1,
    F2,
}

/// How to evaluate the invariant at one form (A, B, C). The form (A, −B, C) gives the complex
/// conjugate.
#[derive(Clone, Copy)]
pub(super) struct Conjugate {
    a: i64,
    b: i64,
    function: Function,
    /// The value of Weber's function is divided by e^(2πi·turns/48).
    turns: i64,
    is_negated: bool,
    /// If the value is not real, this entry also stands for its complex conjugate.
    pub is_real: bool,
}

impl Invariant {
    pub fn of(d: Discriminant) -> Self {
        let d = d.get();
        let cubing = d.gcd(&3);
        let (power, halvings) = match d % 8 {
            3 => (1, if cubing == 3 { 2 } else { 0 }),
            5 => (4, 2 * cubing),
            7 => (1, cubing),
            _ => (2, cubing),
        };
        Self { d, power, cubing, halvings }
    }

    /// Returns a conjugate for each reduced form with B ≥ 0. With their complex conjugates they
    /// number h, or 3h if D ≡ 3 (mod 8), where h is the class number.
    pub fn conjugates(self, d: Discriminant) -> Vec<Conjugate> {
        let mut forms = Vec::new();
        for_each_form(d.into(), |form| match self.d % 4 {
            3 => forms.extend(neighbours(form)),
            _ => forms.push(form),
        });
        forms.retain(|form| form.b >= 0);
        forms.sort_unstable_by_key(|form| (form.a, form.b));
        forms.dedup();
        forms.into_iter().map(|form| self.conjugate(form)).collect()
    }

    fn conjugate(self, form: Form) -> Conjugate {
        let b = form.b / 2;
        // The rules depend on A and C only modulo 48.
        let (a, c, class) = (form.a % 48, form.c % 48, self.d % 8);
        let function = match (a % 2, c % 2) {
            (1, 1) => Function::F,
            (1, _) => Function::F1,
            _ => Function::F2,
        };
        let turns_per_b = match (function, class) {
            (Function::F, _) | (Function::F1, 5) => a - c + a * a * c,
            (Function::F1, _) => a + 2 * c - a * c * c,
            (Function::F2, 3) => a - c + 5 * a * c * c,
            (Function::F2, _) => a - c - a * c * c,
        };
        let two_is_non_residue = matches!(if function == Function::F2 { c } else { a } % 8, 3 | 5);
        let is_negated = match (class, function) {
            (5, _) | (3, Function::F) | (7, Function::F1 | Function::F2) => false,
            (3, _) => !two_is_non_residue,
            _ => two_is_non_residue,
        };
        let is_real = b == 0 || form.b == form.a || form.a == form.c;
        Conjugate {
            a: form.a,
            b,
            function,
            turns: (-b * turns_per_b).rem_euclid(48),
            is_negated,
            is_real,
        }
    }

    /// Returns log₂ |1/θ|, which is at least 3.9 because the form is reduced.
    fn log_inverse_theta(self, conjugate: Conjugate) -> f64 {
        PI * (self.d as f64).sqrt() / conjugate.a as f64 / LN_2
    }

    /// Returns the exponent of √2 in this conjugate.
    fn sqrt_two_exponent(self, conjugate: Conjugate) -> i64 {
        let own = if conjugate.function == Function::F2 { self.power * self.cubing } else { 0 };
        own as i64 - self.halvings as i64
    }

    /// Returns an upper bound on log₂ of the absolute value of this conjugate.
    pub fn log_abs_bound(self, conjugate: Conjugate) -> f64 {
        let log_inverse_theta = self.log_inverse_theta(conjugate);
        let of_theta = if conjugate.function == Function::F2 {
            -log_inverse_theta / 12.0
        } else {
            log_inverse_theta / 24.0
        };
        // The quotient of two values of φ is a product of factors 1 ± θⁿ with distinct n, so its
        // absolute value is below e^(Σ |θ|ⁿ) = e^(|θ|/(1 − |θ|)).
        let of_quotient = 1.0 / (libm::exp2(log_inverse_theta) - 1.0) / LN_2;
        (of_theta + of_quotient) * (self.power * self.cubing) as f64
            + self.sqrt_two_exponent(conjugate) as f64 / 2.0
    }
}

/// Returns the primitive reduced forms of discriminant −4D among those of the three sublattices of
/// index 2 in the lattice of a form of discriminant −D.
fn neighbours(Form { a, b, c }: Form) -> impl Iterator<Item = Form> {
    let under = [(a, b, c), (c, -b, a), (a, b + 2 * a, a + b + c)];
    let primitive = under.into_iter().filter(|(_, _, c)| c % 2 == 1);
    primitive.map(|(a, b, c)| Form { a: 4 * a, b: 2 * b, c }.reduced())
}

/// Evaluates an invariant's conjugates to nearly the full working precision.
pub(super) struct Evaluator {
    invariant: Invariant,
    precision: Precision,
    /// e^(π√D).
    exp_pi_sqrt_d: Floating,
    sqrt_two: Floating,
}

impl Evaluator {
    pub fn new(invariant: Invariant, precision: Precision) -> Self {
        let sqrt_two = precision.floating(Complex::real(precision.sqrt(2)), 0);
        Self {
            invariant,
            precision,
            exp_pi_sqrt_d: precision.exp_of_pi_sqrt(invariant.d),
            sqrt_two,
        }
    }

    pub fn value(&self, conjugate: Conjugate) -> Floating {
        let (p, invariant) = (self.precision, self.invariant);
        // With z = θ^(1/24), f and f₁ are 1/z times a series in θ, and f₂ is z² times one. So
        // multiplying z by e^(2πi·`turns`/96) divides the function by its 48th root of unity.
        let turns =
            if conjugate.function == Function::F2 { -conjugate.turns } else { 2 * conjugate.turns };
        let z = self.rotated_root_of_theta(conjugate, turns);
        let theta = p.power(&z, 24).fixed().times_i_to_the(-turns);
        let function = match conjugate.function {
            Function::F2 => {
                let [of_square, of_fourth_power] = euler(&p.square_small(&theta), p);
                p.times(&p.power(&z, 2), &p.floating(p.div(&of_fourth_power, &of_square), 0))
            }
            function => {
                let [of_theta, of_square] =
                    euler(&theta.times_i_to_the(if function == Function::F { 2 } else { 0 }), p);
                p.floating(p.div(&of_theta, &p.mul(&of_square, &z.mantissa)), -z.exponent)
            }
        };
        let mut value = p.power(&function, invariant.power * invariant.cubing);
        let (twos, has_a_root_of_two) = invariant.sqrt_two_exponent(conjugate).div_mod_floor(&2);
        if has_a_root_of_two == 1 {
            value = p.times(&value, &self.sqrt_two);
        }
        let mantissa = value.mantissa.times_i_to_the(if conjugate.is_negated { 2 } else { 0 });
        Floating { mantissa, exponent: value.exponent + twos }
    }

    /// Returns z = θ^(1/24)·e^(2πi·turns/96) without a high-precision exponential. z solves
    /// z^(24A)·e^(π√D) = ±1, so Newton's method refines a double, nearly doubling the precision at
    /// each step.
    fn rotated_root_of_theta(&self, conjugate: Conjugate, turns: i64) -> Floating {
        let Conjugate { a, b, .. } = conjugate;
        let degree = 24 * a as u64;
        let halves = std::iter::successors(Some(self.precision.places - NEWTON_GUARD), |&bits| {
            (bits > INITIAL_BITS).then_some((bits + NEWTON_LOSS) / 2)
        });
        let steps =
            Vec::from_iter(halves.map(|bits| self.precision.with_places(bits + NEWTON_GUARD)));
        let mut last = steps[steps.len() - 1];
        let angle = PI * (b as f64 / degree as f64 + turns as f64 / 48.0);
        let mut z = last.polar(-self.invariant.log_inverse_theta(conjugate) / 24.0, angle);
        for &p in steps.iter().rev() {
            z.mantissa = z.mantissa.shifted((p.places - last.places) as i64);
            last = p;
            let exp_pi_sqrt_d = Floating {
                mantissa: self
                    .exp_pi_sqrt_d
                    .mantissa
                    .shifted(p.places as i64 - self.precision.places as i64),
                ..self.exp_pi_sqrt_d
            };
            let nearly_one = p
                .times(&p.power(&z, degree), &exp_pi_sqrt_d)
                .fixed()
                .times_i_to_the(-2 * b - a * turns);
            let correction = p.mul(&z.mantissa, &(p.one() - &nearly_one)).map(|part| part / degree);
            z.mantissa = correction + &z.mantissa;
        }
        z
    }
}

/// Returns φ(q) and φ(q²), by Euler's pentagonal number series
/// 1 + Σ (−1)ⁿ·(q^(n(3n−1)/2) + q^(n(3n+1)/2)).
///
/// Every exponent above 1 is 2a + b for two earlier exponents a and b (Enge, Hart and Johansson).
/// So each new term is (q²)^a·q^b: a single product of one earlier term from each series.
fn euler(q: &Complex, p: Precision) -> [Complex; 2] {
    let mut sums = [p.one(), p.one()];
    // Maps each exponent e so far to q^e and q^(2e).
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

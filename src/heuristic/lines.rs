//! The prediction B, for (k, D) = (3, 3), (4, 1) and (6, 3), which the paper excludes.
//!
//! For these pairs, q = n·s² + n·s·m·r + m²·r² for integers s and m ≠ 0, where n is 1, 2 or 3 (see
//! `params::excluded`). The values for one m form a *line*. On each line, s lies in two residue
//! classes mod r, and the Bateman-Horn conjecture gives the density S(m)/ln q of the primes. So a
//! prime r ≡ 1 (mod k) contributes the *term*
//!
//! 2/(r − 1) · Σ_(m ≠ 0) S(m) · ∫ ds/ln q,
//!
//! with each integral over the s for which q ≤ r^ρ. docs/mathematics.md derives it.
//!
//! A fit sums the terms of the first primes of its range, called *near*, one by one. For the later
//! primes it takes their part of the prediction E, which every census keeps, times B/E under the
//! smooth density of the primes.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{cofactor::primes_in, expectation};
use crate::arith::integer::{self, ln};
use crate::arith::real::quadrature::{integral, panel};
use crate::arith::{kernel::Kernel, quadratic::Character, real::Magnitude};
use crate::heuristic::prediction::FieldInvariants;
use crate::params::{ExcludedPair, Range, Rho};
use crate::runner::{Stoppable, interruption_point};

/// If more lines than this reach a q ≤ r^ρ, a prime's term is within about 0.1% of its term in E,
/// which is used instead.
const MOST_LINES: usize = 400;
/// Truncating the Euler product for S(1) here leaves it right to five digits.
const LAST_PRIME: usize = 10_000;
/// The term rises like a square root at each r where a new line reaches a q ≤ r^ρ. For accuracy, an
/// integral over r is split at those r, for m up to this number.
const SHARP_LINES: u32 = 8;
/// About how many primes are near. An integral over the others then errs by well under 1%.
const NEAR_PRIMES: f64 = 10_000.0;
/// A range has near primes only if it starts below 2^`NEAR_BITS`, where they are quick to find.
const NEAR_BITS: u64 = 61;
/// Near primes are grouped into buckets, and the term is evaluated once a bucket, at its mean r. A
/// bucket's width is at most this fraction of its first prime, and of the span of all the near
/// primes.
const BUCKET: f64 = 1.0 / 128.0;

pub(crate) struct Lines {
    pair: ExcludedPair,
    /// S(1), S(2), ….
    constants: Vec<f64>,
}

impl Lines {
    pub fn of(pair: ExcludedPair) -> Self {
        let (character, n) = (Character::new(pair.d, 0), pair.norm() as usize);
        let primes =
            || primal::Primes::all().map(|p| (p, f64::from(character.at(p as u64)), p as f64));
        // The product Π (1 − χ(p)/(p − 1)) converges only conditionally. Dividing each factor by
        // 1 − χ(p)/p makes it converge absolutely, and dividing the result by L(1, χ) restores its
        // value.
        let factors = primes()
            .take_while(|(p, ..)| *p < LAST_PRIME)
            .map(|(_, chi, p)| (1.0 - chi / (p - 1.0)) / (1.0 - chi / p));
        let first = factors.product::<f64>() / FieldInvariants::of(pair.d).l_value();
        let mut constants =
            vec![if n > 1 { first * n as f64 / (n - 1) as f64 } else { first }; MOST_LINES];
        for (prime, chi, p) in primes().take_while(|(p, ..)| *p <= MOST_LINES) {
            let factor = if prime == n { 0.0 } else { 1.0 / (1.0 - chi / (p - 1.0)) };
            constants
                .iter_mut()
                .skip(prime - 1)
                .step_by(prime)
                .for_each(|constant| *constant *= factor);
        }
        Self { pair, constants }
    }

    /// Returns the term in E of the prime r = exp(y): φ(k)·w/h·li(r^ρ)/r², with φ(k) = 2 and h = 1.
    fn term_of_e(&self, rho: Rho, y: f64) -> Magnitude {
        expectation::weight(rho, y) * self.factor_of_e()
    }

    fn factor_of_e(&self) -> f64 {
        f64::from(2 * self.pair.d.units())
    }

    /// Returns the term in B of the prime r = exp(y).
    fn term(&self, rho: Rho, y: f64) -> Magnitude {
        // Completing the square gives q = n·(s + m·r/2)² + (1 − n/4)·m²·r². So q ≤ r^ρ needs
        // |m| ≤ `reach` = r^(ρ/2−1)/√(1 − n/4).
        let reach = libm::exp(rho.minus(2) / 2.0 * y) / self.pair.least_q_over_r_squared().sqrt();
        let over_r_minus_one = 1.0 / -libm::expm1(-y);
        if reach > MOST_LINES as f64 {
            return self.term_of_e(rho, y) * over_r_minus_one;
        }
        // With μ = m/`reach`, substituting s + m·r/2 = v·√((1 − μ²)·r^ρ/n) gives
        // q = r^ρ·(μ² + (1 − μ²)·v²), and q ≤ r^ρ becomes −1 ≤ v ≤ 1. The signs of v and m do not
        // affect the integral, so only positive ones are used.
        let of_line = |(m, constant): (u32, &f64)| {
            let mu_squared = (f64::from(m) / reach).powi(2);
            let density = |v: f64| {
                1.0 / (rho.to_f64() * y + libm::log(mu_squared + (1.0 - mu_squared) * v * v))
            };
            constant * (1.0 - mu_squared).max(0.0).sqrt() * panel(0.0, 1.0, density)
        };
        let sum: f64 = (1..)
            .zip(&self.constants[..reach as usize])
            .filter(|(_, constant)| **constant > 0.0)
            .map(of_line)
            .sum();
        Magnitude::exp(rho.minus(2) / 2.0 * y)
            * (8.0 * sum * over_r_minus_one / f64::from(self.pair.norm()).sqrt())
    }

    /// Returns B over a ≤ r ≤ b, with the primes r ≡ 1 (mod k) at their smooth density 1/(2·ln r).
    pub fn smooth(&self, rho: Rho, a: &BigUint, b: &BigUint) -> Stoppable<Magnitude> {
        interruption_point()?;
        let b = &self.pair.last_r(rho).into_iter().fold(b.clone(), BigUint::min);
        let ln_r_where_line_begins = |m: u32| {
            libm::log(f64::from(m * m) * self.pair.least_q_over_r_squared()) / rho.minus(2)
        };
        let inside = (1..=SHARP_LINES)
            .map(ln_r_where_line_begins)
            .filter(|&y| y > 0.0 && y < ln(b))
            .map(integer::exp);
        let mut cuts = Vec::from_iter(
            [a.clone(), b.clone()].into_iter().chain(inside).filter(|r| a <= r && r <= b),
        );
        cuts.sort();
        let part =
            |ends: &[BigUint]| integral(&ends[0], &ends[1], |y| self.term(rho, y) * (0.5 / y));
        Ok(cuts.windows(2).map(part).sum())
    }

    /// Returns B up to each of `stages`. A stage is a bound on r, with Σ li(r^ρ)/r² over the actual
    /// primes up to it, which corrects the integral for their irregular distribution.
    pub fn sums(
        &self,
        rho: Rho,
        near: &NearPrimes,
        stages: &[(&BigUint, Magnitude)],
    ) -> Stoppable<Vec<Magnitude>> {
        let last_r = self.pair.last_r(rho);
        let (mut primes, mut far_start) = (&near.primes[..], near.end.clone());
        let [mut near_b, mut near_e, mut smooth_b, mut smooth_e] = [Magnitude::ZERO; 4];
        let sum_up_to = |&(end, sum_of_e): &(&BigUint, Magnitude)| {
            let new;
            (new, primes) = primes.split_at(primes.partition_point(|&r| BigUint::from(r) <= *end));
            for (y, count) in near.buckets(new) {
                near_b = near_b + self.term(rho, y) * count;
                near_e = near_e + self.term_of_e(rho, y) * count;
            }
            if *end > far_start {
                smooth_b = smooth_b + self.smooth(rho, &far_start, end)?;
                smooth_e =
                    smooth_e + integral(&far_start, end, |y| self.term_of_e(rho, y) * (0.5 / y));
                far_start = end.clone();
            }
            // The correction multiplies `smooth_b` by the ratio of the stage's sum to its integral.
            // But a count may stop at the last r that can have a triple, which leaves the sum
            // incomplete. Past that r, `smooth_b` is used uncorrected.
            if smooth_b.is_zero() || last_r.as_ref().is_some_and(|last| end > last) {
                return Ok(near_b + smooth_b);
            }
            let all_e = sum_of_e * self.factor_of_e();
            Ok(near_b + all_e.max(near_e).distance(near_e) * (smooth_b / smooth_e))
        };
        stages.iter().map(sum_up_to).collect()
    }
}

/// The first primes r ≡ 1 (mod k) of a range.
pub(crate) struct NearPrimes {
    primes: Vec<u64>,
    /// `primes` holds all the range's primes r ≡ 1 (mod k) up to this bound.
    end: BigUint,
}

impl NearPrimes {
    pub fn of(pair: ExcludedPair, range: &Range, kernel: Kernel) -> Self {
        let Some(start) = range.start().to_u64().filter(|start| start >> NEAR_BITS == 0) else {
            return Self { primes: Vec::new(), end: range.start().clone() };
        };
        let width = 2.0 * NEAR_PRIMES * libm::log(start as f64 + 20.0 * NEAR_PRIMES);
        let near = range
            .clipped(range.start(), &(start + width as u64).into())
            .expect("the start is in the range");
        Self {
            primes: primes_in(&near, if pair.k.get() == 4 { 4 } else { 6 }, kernel),
            end: near.end().clone(),
        }
    }

    /// Returns the logarithm of the mean, and the number of primes, of each bucket of `primes`.
    fn buckets<'a>(&'a self, mut primes: &'a [u64]) -> impl Iterator<Item = (f64, f64)> + 'a {
        std::iter::from_fn(move || {
            let first = *primes.first()?;
            let width =
                first.min(self.primes[self.primes.len() - 1] - self.primes[0]) as f64 * BUCKET;
            let bucket;
            (bucket, primes) =
                primes.split_at(primes.partition_point(|&r| r - first <= width as u64));
            let count = bucket.len() as f64;
            Some((libm::log(bucket.iter().map(|&r| r as f64).sum::<f64>() / count), count))
        })
    }
}

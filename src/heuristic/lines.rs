//! The prediction B of the number of triples for the three pairs (k, D) that the paper excludes.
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
//! A fit sums the terms of the first primes of its range one by one. For the later primes it takes
//! their part of the prediction E, which every census keeps, times the ratio of B to E under the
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

/// For (k, D) = (3, 3), (4, 1) and (6, 3), q = n·s² + n·s·m·r + m²·r² for integers s and m. If more
/// than this many values of m (*lines*) allow a q ≤ r^ρ, the sum over m that gives a prime's
/// expected number of triples (the prediction B) is within about 0.1% of the general formula (the
/// prediction E), which is used instead.
const MOST_LINES: usize = 400;
/// The Euler product for S(1), the Bateman-Horn constant of q = n·s² + n·s·r + r² as a polynomial
/// in s, is truncated at this prime bound. That leaves S(1) right to five digits.
const LAST_PRIME: usize = 10_000;
/// A prime's expected number of triples, in the prediction B, rises like a square root at each r
/// where a new value of m in q = n·s² + n·s·m·r + m²·r² starts to allow a q ≤ r^ρ. For accuracy, an
/// integral over r is split at those r for m up to this number.
const SHARP_LINES: u32 = 8;
/// The prediction B is the sum of the expected numbers of triples of the primes r. The terms of
/// about this many primes at the start of the range are added one by one. Replacing the sum over
/// the others by an integral then errs by well under 1%.
const NEAR_PRIMES: f64 = 10_000.0;
/// The prediction B adds up the expected numbers of triples of the first primes r one by one only
/// if the range starts below 2 to this power, where primes are quick to find. Otherwise it
/// integrates over the whole range.
const NEAR_BITS: u64 = 61;
/// When the expected numbers of triples of the primes r are added up for the prediction B, close
/// primes are grouped, and the summand is evaluated once for each group, at the group's mean r. A
/// group's width is at most this fraction of its first prime, and at most this fraction of the
/// distance from the first to the last of all the grouped primes.
const BUCKET: f64 = 1.0 / 128.0;

pub(crate) struct Lines {
    pair: ExcludedPair,
    /// The Bateman-Horn constants S(m) for m = 1, 2, …, of q = n·s² + n·s·m·r + m²·r² as a
    /// polynomial in s.
    constants: Vec<f64>,
}

impl Lines {
    pub fn of(pair: ExcludedPair) -> Self {
        let (character, n) = (Character::new(pair.d, 0), pair.norm() as usize);
        let primes =
            || primal::Primes::all().map(|p| (p, f64::from(character.at(p as u64)), p as f64));
        // The Bateman-Horn product Π (1 − χ(p)/(p − 1)) converges only conditionally. Dividing each
        // factor by 1 − χ(p)/p makes it converge absolutely, and dividing the result by L(1, χ)
        // restores its value.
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

    /// Returns the number of triples that the prediction E expects for the prime r = exp(y):
    /// φ(k)·w/h·li(r^ρ)/r², where φ(k) = 2, w is the number of units, and the class number h is 1.
    fn term_of_e(&self, rho: Rho, y: f64) -> Magnitude {
        expectation::weight(rho, y) * self.factor_of_e()
    }

    fn factor_of_e(&self) -> f64 {
        f64::from(2 * self.pair.d.units())
    }

    /// Returns the number of triples that the prediction B expects for the prime r = exp(y).
    fn term(&self, rho: Rho, y: f64) -> Magnitude {
        // For (k, D) = (3, 3), (4, 1) and (6, 3), q = n·s² + n·s·m·r + m²·r², where s and m are
        // integers and the pair fixes n as 1, 2 or 3. Completing the square gives
        // q = n·(s + m·r/2)² + (1 − n/4)·m²·r². So q can be at most r^ρ just if |m| is below
        // `reach` = r^(ρ/2−1)/√(1 − n/4).
        let reach = libm::exp(rho.minus(2) / 2.0 * y) / self.pair.least_q_over_r_squared().sqrt();
        let over_r_minus_one = 1.0 / -libm::expm1(-y);
        if reach > MOST_LINES as f64 {
            return self.term_of_e(rho, y) * over_r_minus_one;
        }
        // For each integer m, the expected number of prime values of
        // q = n·(s + m·r/2)² + (1 − n/4)·m²·r² is a Bateman-Horn constant times ∫ ds/ln q, over the
        // s with q ≤ r^ρ. `reach` is the m at which the second term alone is r^ρ, so with
        // μ = m/`reach` that term is μ²·r^ρ. Substituting s + m·r/2 = v·√((1 − μ²)·r^ρ/n) gives
        // q = r^ρ·(μ² + (1 − μ²)·v²), and q ≤ r^ρ becomes −1 ≤ v ≤ 1. The signs of v and m do not
        // affect the integral, so only positive v and m are used.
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

    /// Returns the prediction B of the number of triples over a ≤ r ≤ b, with the primes
    /// r ≡ 1 (mod k) taken at their smooth density 1/(2·ln r).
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

    /// Returns the prediction B of the number of triples up to each of several bounds on r. Each of
    /// `stages` is such a bound, with the sum Σ li(r^ρ)/r² over the actual primes up to it. That
    /// sum is needed to correct an integral over r for the irregular distribution of the primes.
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
            // `smooth_b` predicts the number of triples from the average density of primes. It is
            // normally corrected by the ratio of Σ li(r^ρ)/r² over the actual primes to the
            // integral that approximates that sum. But a count may stop at the last r that can have
            // a triple, which leaves that sum incomplete. Past that r, `smooth_b` is used
            // uncorrected.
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

    /// Splits `primes` into groups of close neighbours. Returns the logarithm of the mean of each
    /// group, and its number of primes.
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

//! How far a search must go before it can expect some triples. It decides what is refused as
//! hopeless, and never what is found.

use std::f64::consts::PI;

use num_bigint::BigUint;

use super::prediction::{is_excluded, rho_is_predicted};
use crate::arith::integer::{self, ln};
use crate::arith::{real::Magnitude, real::quadrature::integral};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::search::{Cell, Job};

/// A c with q > c·r² in every triple, for the pairs whose classes are not random.
///
/// For k = 1, r divides u ≠ 0. For k = 2, r divides t ≠ 0, and so does 2r unless t may be odd. For an excluded pair, r
/// divides t ± u or t ± 3u, which is not 0 when q is prime.
fn least_q_over_r_squared(k: EmbeddingDegree, d: Discriminant) -> Option<f64> {
    match k.get() {
        1 => Some(d.get() as f64 * if d.allows_odd_trace() { 0.25 } else { 1.0 }),
        2 => Some(if d.allows_odd_trace() { 0.25 } else { 1.0 }),
        _ => is_excluded(k, d).then_some(1.0 / 16.0),
    }
}

/// The density of triples along r, as in I, with L_D taken as 1 so that no class number is needed.
pub(crate) struct Yield {
    /// Σ e·w/h over the pairs (k, D) that share a floor on ln(q/r²).
    weights: Vec<(f64, f64)>,
    rho: Rho,
    has_barreto_naehrig: bool,
}

impl Yield {
    pub fn of(job: &Job) -> Self {
        let mut weights: Vec<(f64, f64)> = Vec::new();
        for (&k, &d) in
            job.degrees.iter().flat_map(|k| job.discriminants.iter().map(move |d| (k, d)))
        {
            let floor = least_q_over_r_squared(k, d).map_or(f64::NEG_INFINITY, libm::log);
            let weight = f64::from(d.e(k)) * 2.0 * PI / (d.conductor() as f64).sqrt();
            match weights.iter_mut().find(|(known, _)| *known == floor) {
                Some((_, sum)) => *sum += weight,
                None => weights.push((floor, weight)),
            }
        }
        let is_of_family =
            |cell: Cell| (cell.k.get(), cell.d.get()) == (12, 3) && rho_is_predicted(cell.rho);
        Self { weights, rho: job.largest_rho(), has_barreto_naehrig: job.cells().any(is_of_family) }
    }

    /// Triples for each integer near e^y.
    pub fn density(&self, y: f64) -> Magnitude {
        let excess = self.rho.minus(2) * y;
        let weight: f64 = self
            .weights
            .iter()
            .filter(|(floor, _)| excess > *floor)
            .map(|(_, weight)| weight)
            .sum();
        // A small positive stand-in for 0 keeps the quadrature's scale finite.
        let weight = if weight > 0.0 { Magnitude::of(weight) } else { Magnitude::exp(-3.0 * y) };
        // The family has about 3.6·r^(−3/4)/ln²r, by Bateman and Horn, and outnumbers the rest for ρ < 5/4.
        let family = if self.has_barreto_naehrig {
            Magnitude::exp(-0.75 * y) * 3.6
        } else {
            Magnitude::ZERO
        };
        (Magnitude::exp(excess) * weight * (0.5 / self.rho.to_f64()) + family) * (1.0 / (y * y))
    }

    pub fn between(&self, a: &BigUint, b: &BigUint) -> Magnitude {
        integral(a, b, |y| self.density(y))
    }

    /// The start of the range that should hold `triples` triples, to within a few percent of
    /// its width, or else the whole range.
    pub fn prefix_holding(&self, range: &Range, triples: Magnitude) -> Range {
        let end = |ln_width: f64| range.start() + integer::exp(ln_width);
        let (mut short, mut enough) = (0.0, ln(&range.width()) + 1.0);
        while enough - short > 0.03 {
            let middle = f64::midpoint(short, enough);
            if self.between(range.start(), &end(middle)) < triples {
                short = middle;
            } else {
                enough = middle;
            }
        }
        range.clipped(range.start(), &end(enough)).expect("the start is in the range")
    }
}

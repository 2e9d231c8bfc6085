//! Rough estimates of the probability that an r has a triple. They set the width of the blocks that
//! a seed shuffles, the length of q for a security level, and when a random search gives up.

use std::f64::consts::{LN_2, PI};

use super::draws;
use crate::arith::{integer::ln, real::Magnitude};
use crate::params::{Discriminant, EmbeddingDegree, Rho};
use crate::search::{Cell, Job};

/// A constant c with q > c·r² in every triple, for the pairs (k, D) whose classes are not evenly
/// distributed.
///
/// For k = 1, r divides u ≠ 0. For k = 2, r divides t ≠ 0, and so does 2r unless t may be odd. For
/// (3, 3), (4, 1) and (6, 3), r divides t ± u or t ± 3u, which is not 0 when q is prime. In each
/// case 4q = t² + D·u² is therefore at least a constant times r².
fn least_q_over_r_squared(k: EmbeddingDegree, d: Discriminant) -> Option<f64> {
    let of_parity = if d.allows_odd_trace() { 0.25 } else { 1.0 };
    match k.get() {
        1 => Some(d.get() as f64 * of_parity),
        2 => Some(of_parity),
        _ => d.is_cyclotomic_field_of(k).then_some(1.0 / 16.0),
    }
}

/// The largest factor by which requiring a pairing-friendly field reduces the number of triples.
pub(crate) fn thinning(friendly_field: bool) -> f64 {
    if friendly_field { 4.0 } else { 1.0 }
}

/// The density of triples in r: the integrand of the paper's prediction, with L(1, χ) taken as 1 so
/// that no class number is needed.
pub(crate) struct Density {
    /// Entries (ln c, weight), one for each distinct c of `least_q_over_r_squared`, with c = 0 for
    /// `None`. The weight is the sum of e(k, D)·w/h over the pairs (k, D) with that c, for w units
    /// and class number h. It adds to the density only where r^ρ > c·r².
    weights: Vec<(f64, f64)>,
    rho: Rho,
    has_barreto_naehrig: bool,
}

impl Density {
    pub fn of(job: &Job) -> Self {
        let mut weights: Vec<(f64, f64)> = Vec::new();
        for (k, d) in job.pairs() {
            let floor = least_q_over_r_squared(k, d).map_or(f64::NEG_INFINITY, libm::log);
            let weight = f64::from(d.e(k)) * 2.0 * PI / (d.abs_discriminant() as f64).sqrt();
            match weights.iter_mut().find(|(known, _)| *known == floor) {
                Some((_, sum)) => *sum += weight,
                None => weights.push((floor, weight)),
            }
        }
        let is_of_family =
            |cell: Cell| (cell.k.get(), cell.d.get()) == (12, 3) && cell.rho > Rho::ratio(1, 1);
        Self { weights, rho: job.largest_rho(), has_barreto_naehrig: job.cells().any(is_of_family) }
    }

    pub fn with_rho(&self, rho: Rho) -> Self {
        Self { rho, weights: self.weights.clone(), ..*self }
    }

    /// The expected number of triples per integer near r = exp(y).
    pub fn at(&self, y: f64) -> Magnitude {
        let excess = self.rho.minus(2) * y;
        let in_reach = self.weights.iter().filter(|(floor, _)| excess > *floor);
        let weight: f64 = in_reach.map(|(_, weight)| weight).sum();
        // If no pair (k, D) can have a triple here, a tiny weight replaces 0, so that numerical
        // integration has a finite scale.
        let weight = if weight > 0.0 { Magnitude::of(weight) } else { Magnitude::exp(-3.0 * y) };
        let sporadic = Magnitude::exp(excess) * weight * (0.5 / self.rho.to_f64());
        // By the Bateman-Horn conjecture, the Barreto-Naehrig family has a density of about
        // 3.6·r^(−3/4)/ln²r. For ρ < 5/4 it outnumbers all other triples.
        let family = if self.has_barreto_naehrig {
            Magnitude::exp(-0.75 * y) * 3.6
        } else {
            Magnitude::ZERO
        };
        (sporadic + family) * (1.0 / (y * y))
    }
}

/// What `generate` requires of a triple, beyond its job.
#[derive(Clone, Copy)]
pub(crate) struct Demands {
    /// The upper bound on ρ.
    pub rho: Rho,
    /// `None` asks for the least q.
    pub q_bits: Option<u64>,
    pub friendly_field: bool,
    /// 2^`r_twos` must divide r − 1. It is at least 1.
    pub r_twos: u32,
    /// 2^`q_twos` must divide q − 1. It is at least 1.
    pub q_twos: u32,
    /// The number of triples wanted.
    pub limit: u64,
}

/// How likely a random r is to meet a request. Each density is an expected number per integer near
/// the top of the range.
pub(crate) struct Odds {
    /// The requested ρ, or less if the required length of q forces that at the top of the range.
    pub rho: Rho,
    /// The density of the r ≡ 1 (mod k) modulo which −D is a square.
    pub moduli: Magnitude,
    /// The density of triples.
    pub triples: Magnitude,
    /// The density of the r that have a triple.
    pub successes: Magnitude,
    /// The number of integers in the range that are 1 modulo the required power of 2.
    pub integers: Magnitude,
    /// The number of lines tried for one r, or `None` if q need only be odd.
    pub lines: Option<Magnitude>,
    limit: u64,
}

impl Odds {
    pub fn of(job: &Job, demands: Demands) -> Self {
        let y = ln(job.range.end());
        let of_bit_length = demands
            .q_bits
            .and_then(|bits| Rho::new((bits as f64 * LN_2 / y * 1e9) as u64, 1_000_000_000).ok());
        let rho = of_bit_length.map_or(demands.rho, |rho| rho.min(demands.rho));
        let k = job.degrees[0];
        let totient = f64::from(k.totient());
        // −D is a square modulo half of the primes r ≡ 1 (mod k) if e(k, D) = 1, and modulo all if
        // e(k, D) = 2. With several D, every prime is assumed to suit one of them.
        let halves: u32 = job.discriminants.iter().take(2).map(|d| d.e(k)).sum();
        let moduli = Magnitude::of(f64::from(halves.min(2)) / (2.0 * totient * y));

        let density = Density::of(&Job { rhos: vec![rho], ..job.clone() });
        let mut triples = density.at(y) * (1.0 / thinning(demands.friendly_field));
        if job.is_composite() {
            triples = triples * totient;
        }
        let mut lines = None;
        if demands.q_twos > 1 {
            let roots = |k: EmbeddingDegree| {
                f64::from(k.totient()).powi(if job.is_composite() { 2 } else { 1 })
            };
            let classes: f64 = job.pairs().map(|(k, d)| roots(k) / (d.get() as f64).sqrt()).sum();
            let all = Magnitude::exp(rho.minus(2) / 2.0 * y) * classes;
            let most = draws::most_lines(demands.q_twos);
            let tried = if all.to_f64() > most { Magnitude::of(most) } else { all };
            triples =
                triples * Magnitude::exp(-LN_2 * f64::from(demands.q_twos - 1)) * (tried / all);
            lines = Some(tried);
        }
        let spare_twos = demands.r_twos.saturating_sub(job.progression().trailing_zeros());
        let integers = Magnitude::of_integer(&job.range.width())
            * Magnitude::exp(-LN_2 * f64::from(spare_twos));
        let successes = moduli * triples / (moduli + triples);
        Self { rho, moduli, triples, successes, integers, lines, limit: demands.limit }
    }

    pub fn triples_of_one_r(&self) -> Magnitude {
        self.triples / self.moduli
    }

    /// Returns the expected number of integers that a search over random r visits.
    pub fn visited(&self) -> Magnitude {
        let needed = Magnitude::of(self.limit as f64) / self.successes;
        if needed < self.integers { needed } else { self.integers }
    }

    /// Whether this length of q is easy enough to reach to be chosen for a security level. If an r
    /// with no triple wastes little time, half a triple per r is enough. Otherwise each r must be
    /// expected to have many more than are wanted.
    pub fn are_good(&self, a_miss_is_cheap: bool) -> bool {
        let wanted = if a_miss_is_cheap { 0.5 } else { 12.0 + 2.0 * self.limit as f64 };
        self.triples_of_one_r() > Magnitude::of(wanted)
    }

    /// The width of blocks visited in random order: small enough that one seldom has two r with a
    /// triple.
    pub fn shuffle_width(&self, job: &Job) -> u64 {
        let m = u64::from(job.progression());
        let terms = (Magnitude::of(0.25 / m as f64) / self.successes).to_f64() as u64;
        let most_terms = if job.range.end().bits() <= 64 { 1 << 20 } else { 1 << 10 };
        m << terms.clamp(1, most_terms).ilog2()
    }

    /// The number of blocks of width `span` after which a search over random prime r gives up.
    pub fn most_blocks(&self, span: u64) -> u64 {
        (100.0 * (self.visited().to_f64() / span as f64) + 1e5) as u64
    }

    /// The number of pairs of primes after which a search for a composite r gives up.
    pub fn most_pairs(&self) -> usize {
        (100.0 * (self.visited() * self.moduli).to_f64() + 1e4) as usize
    }
}

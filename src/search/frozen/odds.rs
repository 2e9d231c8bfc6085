//! Rough estimates of the probability that an r has a triple. They determine the width of the
//! blocks that a seed shuffles, the bit length of q that is chosen for a security level, and when a
//! random search gives up.

use std::f64::consts::{LN_2, PI};

use super::draws;
use crate::arith::{integer::ln, real::Magnitude};
use crate::params::{Discriminant, EmbeddingDegree, Rho};
use crate::search::{Cell, Job};

/// Returns a constant c such that q > c·r² in every triple, for the pairs (k, D) whose residue
/// classes of (t, u) are not evenly distributed. It returns `None` for all other pairs.
///
/// For k = 1, r divides u ≠ 0. For k = 2, r divides t ≠ 0, and so does 2r unless t may be odd. For
/// the pairs (3, 3), (4, 1) and (6, 3), r divides t ± u or t ± 3u, which is not 0 when q is prime.
/// A non-zero multiple of r is at least r in size, so in each case 4q = t² + D·u² is at least a
/// constant times r².
fn least_q_over_r_squared(k: EmbeddingDegree, d: Discriminant) -> Option<f64> {
    let of_parity = if d.allows_odd_trace() { 0.25 } else { 1.0 };
    match k.get() {
        1 => Some(d.get() as f64 * of_parity),
        2 => Some(of_parity),
        _ => d.is_cyclotomic_field_of(k).then_some(1.0 / 16.0),
    }
}

/// Returns the largest factor by which requiring a pairing-friendly field reduces the number of
/// triples, or 1 if that is not required.
pub(crate) fn thinning(friendly_field: bool) -> f64 {
    if friendly_field { 4.0 } else { 1.0 }
}

/// The density of triples as a function of r: the integrand of the paper's predicted number of
/// triples. The constant L(1, χ) is approximated by 1, so that no class number is needed.
pub(crate) struct Density {
    /// Some pairs (k, D) have triples only if ln(q/r²) exceeds a lower bound; for the others that
    /// bound is −∞. Each entry is one such bound, with the total weight of the pairs that have it.
    /// A pair's weight is its constant factor in the predicted number of triples: e(k, D) times the
    /// number of units of Q(√−D) over the class number.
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

    /// Returns the expected number of triples for each integer near r = exp(y).
    pub fn at(&self, y: f64) -> Magnitude {
        let excess = self.rho.minus(2) * y;
        let in_reach = self.weights.iter().filter(|(floor, _)| excess > *floor);
        let weight: f64 = in_reach.map(|(_, weight)| weight).sum();
        // `weight`, the constant factor in the density of triples, is 0 if no pair (k, D) can have
        // a triple at this r. It is then replaced by a tiny positive value, so that numerical
        // integration of the density has a finite scale.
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

/// The conditions that `generate` puts on a triple, in addition to those of its job.
#[derive(Clone, Copy)]
pub(crate) struct Demands {
    /// The upper bound on ρ.
    pub rho: Rho,
    /// The required bit length of q. If it is `None`, the least q is wanted.
    pub q_bits: Option<u64>,
    pub friendly_field: bool,
    /// 2^`r_twos` must divide r − 1. It is at least 1.
    pub r_twos: u32,
    /// 2^`q_twos` must divide q − 1. It is at least 1.
    pub q_twos: u32,
    /// The number of triples that are wanted.
    pub limit: u64,
}

/// Estimates of how likely a random r is to meet one request. Each density is an expected number
/// per integer near the top of the range of r.
pub(crate) struct Odds {
    /// The bound on ln q / ln r at the top of the range of r. It is the requested ρ, or less if the
    /// required bit length of q forces that.
    pub rho: Rho,
    /// The expected number, per integer of the range, of the r for which k divides r − 1 and −D is
    /// a square mod r.
    pub moduli: Magnitude,
    /// The expected number of triples per integer of the range of r.
    pub triples: Magnitude,
    /// The expected number, per integer of the range, of the r that have a triple.
    pub successes: Magnitude,
    /// The number of integers from which r is drawn, counting only those for which the required
    /// power of 2 divides r − 1.
    pub integers: Magnitude,
    /// The number of values of u that are tried for one r, when a power of 2 must divide q − 1. It
    /// is `None` if q need only be odd.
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
        // With one D, −D is a square modulo half of the primes r ≡ 1 (mod k) if e(k, D) = 1, and
        // modulo all if e(k, D) = 2, that is, if √−D lies in the k-th cyclotomic field. With two or
        // more D, every prime is assumed to suit one of them.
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

    /// Whether this bit length of q is easy enough to reach that it may be chosen for a security
    /// level. If an r with no triple wastes little time, an average of half a triple for each r is
    /// enough. Otherwise each r must be expected to have many more triples than are wanted.
    pub fn are_good(&self, a_miss_is_cheap: bool) -> bool {
        let wanted = if a_miss_is_cheap { 0.5 } else { 12.0 + 2.0 * self.limit as f64 };
        self.triples_of_one_r() > Magnitude::of(wanted)
    }

    /// Returns the number of integers in each block of a search that visits its blocks in random
    /// order. It is small enough that a block seldom has two r with a triple.
    pub fn shuffle_width(&self, job: &Job) -> u64 {
        let m = u64::from(job.progression());
        let terms = (Magnitude::of(0.25 / m as f64) / self.successes).to_f64() as u64;
        let most_terms = if job.range.end().bits() <= 64 { 1 << 20 } else { 1 << 10 };
        m << terms.clamp(1, most_terms).ilog2()
    }

    /// Returns the number of blocks, of `span` integers each, after which a search over random
    /// prime r gives up. It is a hundred times the number of blocks that the search is expected to
    /// need, plus a constant.
    pub fn most_blocks(&self, span: u64) -> u64 {
        (100.0 * (self.visited().to_f64() / span as f64) + 1e5) as u64
    }

    /// Returns the number of pairs of primes after which a search for a composite r gives up. It is
    /// a hundred times the number of pairs that the search is expected to need, plus a constant.
    pub fn most_pairs(&self) -> usize {
        (100.0 * (self.visited() * self.moduli).to_f64() + 1e4) as usize
    }
}

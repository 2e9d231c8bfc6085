//! Chooses how to enumerate the pairs (t, u) of some residue classes, and by how many primes to
//! sieve their q. The choice affects only the time.

use std::f64::consts::FRAC_PI_2;

use super::lattice::{MAX_RADIUS, STRIP};
use super::sieve::MAX_BOUND;
use crate::arith::primes::{group::GROUP, trial_bound};
use crate::params::Discriminant;
use crate::search::{Job, cost};

/// The largest number of pairs (t, u) that are listed or sorted at once.
const MAX_LIFTS: f64 = (1 << 17) as f64;
/// To sieve the values of q, each D has a table of √−D modulo every prime up to some bound. This is
/// the limit on the sum of those bounds over all D. At the limit, the tables take about 20 MB.
const ALL_BOUNDS: usize = 1 << 25;
/// A sieve of the values of q uses the primes below some bound, which is at least this. The sieve
/// takes its primes in groups of [`GROUP`], and for nearly every D at least that many usable primes
/// lie below this bound.
const LEAST_BOUND: f64 = 200.0;
/// An upper bound on the fraction of all pairs (t, u) whose q is odd and is divisible by one of the
/// first [`GROUP`] sieving primes.
const STRUCK_BY_ONE_GROUP: f64 = 0.45;
/// The typical fraction of all pairs (t, u) whose q is odd and survives a sieve with a large bound.
const SURVIVING: f64 = 0.08;
/// The sieve needs a table of square roots of −D, and filling it up to a bound B takes about
/// 12·B ns. So B may grow by only 1 for each this many nanoseconds spent on primality tests. A short
/// job then spends at most a twentieth of its time on the tables.
const NANOS_PER_UNIT_OF_BOUND: f64 = 250.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plan {
    /// Enumerate the pairs (t, u) with q ≤ r^ρ in exact arithmetic, one value of t at a time. This
    /// works for an ellipse of any radius.
    Chords,
    /// List the pairs (t, u) = (t₀ + 2r·i, u₀ + 2r·j) by their indices (i, j), as the module
    /// `lattice` does. If there is a [`Depth`], first sieve out those whose q has a small prime
    /// factor.
    Lattice(Option<Depth>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Depth {
    /// The sieve of the values of q uses the primes below this bound.
    pub bound: u32,
    /// Whether the sieve goes so far that the primality test of q should omit most of its trial
    /// division.
    pub replaces_division: bool,
}

/// Chooses a [`Plan`], the method of enumerating the pairs (t, u), for each group of residue
/// classes. Each thread has its own planner.
pub(super) struct Planner {
    rho: f64,
    is_ordered: bool,
    discriminants: usize,
    /// The typical number of residue classes of (t, u) for one r and D. They share the cost of
    /// setting up the sieve of their q.
    classes_of_an_r: f64,
    /// An estimate of the time spent so far on primality tests of q. It limits the time that may be
    /// spent on the sieve's tables.
    nanos_so_far: f64,
}

impl Planner {
    pub fn new(job: &Job, is_ordered: bool) -> Self {
        Self {
            rho: job.reach(job.range.end()).to_f64(),
            is_ordered,
            discriminants: job.discriminants.len(),
            classes_of_an_r: job.degrees.last().map_or(1, |k| k.totient()).into(),
            nanos_so_far: 0.0,
        }
    }

    /// Chooses how to enumerate and sieve the pairs (t, u) in `classes` residue classes of one D.
    /// Their r have at most `r_bits` bits, and r^(ρ/2−1) is at most `radius`.
    ///
    /// A sieving prime p crosses off a fraction 2/p of the surviving pairs (t, u), each of which
    /// would cost a strong probable-prime test of its q. The best bound on the sieving primes is
    /// the p at which that saving equals the cost of sieving by p. Where q is so short that its
    /// test is cheap, sieving by the smallest [`GROUP`] primes may still pay, because a q that is
    /// crossed off is never computed.
    pub fn plan(&mut self, d: Discriminant, r_bits: u64, radius: f64, classes: usize) -> Plan {
        let lines = 2.0 * radius / (d.get() as f64).sqrt();
        let lifts = FRAC_PI_2 * radius * lines;
        let held = if self.is_ordered { lifts * classes as f64 } else { lifts };
        if radius > MAX_RADIUS || held > MAX_LIFTS {
            return Plan::Chords;
        }
        let q_bits = self.rho * r_bits as f64;
        let nanos_of_tests = SURVIVING * lifts * cost::strong_test(q_bits);
        self.nanos_so_far += nanos_of_tests * classes as f64;

        let masks = lines * (1.0 + 2.0 * radius / f64::from(STRIP));
        let nanos_of_a_prime = cost::sieving_lifts(r_bits as f64, masks, self.classes_of_an_r);
        let best = 2.0 * nanos_of_tests / nanos_of_a_prime;
        let deep = f64::from(trial_bound(q_bits as u64) / 2).max(LEAST_BOUND);
        let affordable = self.nanos_so_far / NANOS_PER_UNIT_OF_BOUND / self.discriminants as f64;
        let largest = f64::from(MAX_BOUND).min((ALL_BOUNDS / self.discriminants) as f64);
        let bound = best.min(affordable.max(deep)).min(largest);

        let saved_by_one_group = STRUCK_BY_ONE_GROUP * lifts * cost::forming(q_bits);
        if bound >= deep {
            Plan::Lattice(Some(Depth { bound: bound as u32, replaces_division: true }))
        } else if saved_by_one_group > GROUP as f64 * nanos_of_a_prime {
            Plan::Lattice(Some(Depth { bound: LEAST_BOUND as u32, replaces_division: false }))
        } else if self.is_ordered && q_bits < 64.0 {
            // The output must be sorted. For a q below 2^64, sorting the pairs (t, u) would cost
            // more than generating them in order, one t at a time, as `Chords` does.
            Plan::Chords
        } else {
            Plan::Lattice(None)
        }
    }
}

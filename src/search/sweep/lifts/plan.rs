//! Chooses how to enumerate lifts, and how far to sieve them. The choice affects only the time.

use std::f64::consts::FRAC_PI_2;

use super::lattice::{MAX_RADIUS, STRIP};
use super::sieve::MAX_BOUND;
use crate::arith::primes::{group::GROUP, trial_bound};
use crate::params::Discriminant;
use crate::search::{Job, cost};

/// The most lifts that are listed or sorted at once.
const MAX_LIFTS: f64 = (1 << 17) as f64;
/// Each D has a table of √−D modulo the primes up to some bound. This limits the sum of those
/// bounds, which keeps the tables to about 20 MB.
const ALL_BOUNDS: usize = 1 << 25;
/// The least sieve bound. For nearly every D, a full [`GROUP`] of usable primes lies below it.
const LEAST_BOUND: f64 = 200.0;
/// An upper bound on the fraction of lifts whose q is odd and divisible by one of the first
/// [`GROUP`] sieving primes.
const STRUCK_BY_ONE_GROUP: f64 = 0.45;
/// The typical fraction of lifts whose q is odd and survives a deep sieve.
const SURVIVING: f64 = 0.08;
/// Filling a table up to a bound B takes about 12·B ns. B may grow by 1 each time this many
/// nanoseconds go on primality tests, so a short job spends at most a twentieth of its time on
/// tables.
const NANOS_PER_UNIT_OF_BOUND: f64 = 250.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plan {
    /// In exact arithmetic, one t at a time. This works for any radius.
    Chords,
    /// By the indices (i, j), after a sieve if there is a [`Depth`].
    Lattice(Option<Depth>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Depth {
    /// The sieve uses the primes below this bound.
    pub bound: u32,
    /// Whether the sieve is deep enough for the test of q to omit most of its trial division.
    pub replaces_division: bool,
}

/// Chooses a [`Plan`] for each group of classes. Each thread has its own planner.
pub(super) struct Planner {
    rho: f64,
    is_ordered: bool,
    discriminants: usize,
    /// The typical number of classes for one r and D. They share the cost of setting up the sieve.
    classes_of_an_r: f64,
    /// The estimated time spent on primality tests, which limits the time spent on tables.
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

    /// Plans for `classes` classes of one D, whose r have at most `r_bits` bits and
    /// r^(ρ/2−1) ≤ `radius`.
    ///
    /// A sieving prime p strikes a fraction 2/p of the surviving lifts, each of which would cost a
    /// strong probable-prime test. The best bound is the p at which that saving equals the cost of
    /// sieving by p. Even where the test is cheap, sieving by the smallest [`GROUP`] primes may
    /// pay, because a struck q is never computed.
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
            // For such short q, sorting the lifts costs more than generating them in order.
            Plan::Chords
        } else {
            Plan::Lattice(None)
        }
    }
}

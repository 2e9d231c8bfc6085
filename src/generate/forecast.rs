//! Estimates how long a search will take. That decides only which requests are refused, and never
//! which triples are found.
//!
//! A random search has no checkpoint, so it is not begun if it should take one core over a day.

use super::{goal::Goal, short_loop::Loops};
use crate::arith::{integer::ln, real::Magnitude};
use crate::error::{Result, error, refuse};
use crate::params::Rho;
use crate::search::cost::{self, Cost};
use crate::search::feasibility::{CENTURY, DAY, duration, over_a_century};
use crate::search::frozen::{draws, odds::Odds};
use crate::search::{Job, Moduli};

/// If all the r of a bit length can be tried in this many seconds, the search is run even if no
/// triple is predicted.
const QUICK_SECONDS: f64 = 2.0;
/// Seconds for a block of one candidate r.
const TERM_SECONDS: f64 = 4e-5;
/// Seconds to rule out one u when q − 1 has a required 2-adicity.
const LINE_SECONDS: f64 = 1e-8;

/// Short loops are counted only up to this, which is more than any search can try.
const MANY_LOOPS: u64 = 1 << 32;

pub(super) struct Forecast {
    pub odds: Odds,
    /// Seconds per integer in the range of r, without the primality tests of q.
    rate: Magnitude,
    /// Further seconds per integer for the classes of a composite r.
    of_classes: Magnitude,
}

impl Forecast {
    pub fn of(goal: &Goal) -> Result<Self> {
        let job = goal.job()?;
        let odds = Odds::of(&job, goal.demands);
        let (y, m) = (ln(job.range.end()), job.progression());
        // The search of each r stops at its first triple, whose q is near r². So a ρ above 2 costs
        // no more than ρ = 2.
        let (totient, is_composite) = (f64::from(job.degrees[0].totient()), job.is_composite());
        let rhos = vec![odds.rho.min(Rho::ratio(2, 1))];
        let job = Job { rhos, moduli: Moduli::Primes, ..job };
        let of_primes = Cost::by_discriminants(&job);
        // A composite r costs four searches for a prime of half its length: it needs two primes,
        // and −D is a square modulo only half of those that are found. Each prime then takes its
        // roots for every D, and has φ(k) times the classes of a prime r.
        let (mut rate, of_classes) = match is_composite {
            true => {
                (odds.moduli * cost::prime_search(y / 2.0) * 4.0, of_primes.rate(y / 2.0) * totient)
            }
            false => (of_primes.rate(y), Magnitude::ZERO),
        };
        if let Some(lines) = odds.lines {
            let seconds = LINE_SECONDS * draws::cost_of_a_line(goal.demands.q_twos) as f64;
            rate = rate + odds.moduli * lines * seconds;
        }
        if goal.demands.r_twos > m.trailing_zeros() {
            rate = rate + Magnitude::of(TERM_SECONDS / f64::from(m));
        }
        Ok(Self { odds, rate, of_classes })
    }

    /// Returns the expected number of r of the bit length asked for that have a triple.
    fn all_successes(&self) -> Magnitude {
        self.odds.successes * self.odds.integers
    }

    /// Returns whether the search should soon find a random r that has a triple: within a few
    /// seconds, or among the first few r that it tries.
    pub fn is_prompt(&self) -> bool {
        let of_one_r = self.odds.triples_of_one_r();
        let takes_under = |rate, seconds| rate / self.odds.successes < Magnitude::of(seconds);
        let is_quick = (takes_under(self.rate, 1.0) && takes_under(self.of_classes, 10.0))
            || of_one_r > Magnitude::of(0.2);
        (is_quick && self.all_successes() > Magnitude::of(2.0)) || of_one_r > Magnitude::of(10.0)
    }

    /// Adjusts for a short loop, which tries only r = Φ_k(T), and only T among the φ(k) roots.
    pub fn for_short_loops(mut self, goal: &Goal, loops: &Loops) -> Self {
        let (totient, y) = (f64::from(goal.degrees[0].totient()), ln(goal.subgroup.range().end()));
        // A value of Φ_k is prime about as often as any integer, and is then 1 mod k, which only
        // one prime in φ(k) is. So it is φ(k) times as likely as a random integer to be a usable r.
        let suitable = self.odds.moduli * totient;
        let of_one_r = self.odds.triples_of_one_r() * (1.0 / totient);
        let with_a_triple = of_one_r / (of_one_r + Magnitude::of(1.0));
        self.odds.successes = suitable * with_a_triple;
        (self.odds.moduli, self.odds.triples) = (suitable, suitable * of_one_r);
        self.odds.integers = Magnitude::of(loops.count(MANY_LOOPS) as f64);
        // The search also finds primes q for the other φ(k) − 1 roots, and discards them.
        let other_roots = self.odds.successes * cost::prime_search(goal.ln_q()) * (totient - 1.0);
        self.rate = Magnitude::of(TERM_SECONDS) + cost::prime_search(y) * (1.0 / y) + other_roots;
        self
    }

    /// Returns the number of triples that the search could find: at most one for each random r.
    pub fn triples(&self, goal: &Goal) -> Magnitude {
        if goal.is_drawn() { self.all_successes() } else { self.odds.triples_of_one_r() }
    }

    /// Returns the estimated seconds that the search takes on one core. Fails if it is predicted to
    /// find nothing, or to exceed the time limit.
    pub fn seconds(&self, goal: &Goal) -> Result<Magnitude> {
        let search_for_q = cost::prime_search(goal.ln_q());
        let Some(bits) = goal.subgroup.drawn_bits() else {
            let seconds =
                search_for_q * self.odds.triples_of_one_r().to_f64().min(goal.demands.limit as f64);
            return if seconds > Magnitude::of(CENTURY) {
                Err(over_a_century(seconds))
            } else {
                Ok(seconds)
            };
        };
        let rate = self.rate + self.odds.successes * search_for_q;
        let seconds = (rate + self.of_classes) * self.odds.visited();
        if rate * self.odds.integers <= Magnitude::of(QUICK_SECONDS) {
            return Ok(seconds);
        }
        if self.all_successes() < Magnitude::of(0.5) {
            let predicted = self.all_successes().to_text(2);
            refuse!(NonePredicted: "the search cannot succeed: {predicted} triples are predicted among all r of {bits} bits");
        }
        if seconds > Magnitude::of(DAY) {
            let error = error!(TooSlow: "this search is predicted to take about {} of one core, and the limit is one day", duration(seconds));
            return Err(error.with_limit(DAY as u64));
        }
        Ok(seconds)
    }
}

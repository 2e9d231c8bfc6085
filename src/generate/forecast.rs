//! How long a search should take. It decides what is refused as hopeless, and never what is found.

use super::goal::Goal;
use crate::arith::{integer::ln, real::Magnitude};
use crate::error::{Result, refuse};
use crate::params::Rho;
use crate::search::Job;
use crate::search::cost::{self, Cost};
use crate::search::frozen::{draws, odds::Odds};

/// A random search has no checkpoint, so it is not begun if it should take over a day of one core.
const PATIENCE_SECONDS: f64 = 86_400.0;
/// A size this quick to search to its end is searched whatever the prediction.
const QUICK_SECONDS: f64 = 2.0;
/// What a block of one term takes.
const TERM_SECONDS: f64 = 4e-5;
/// What passing over one line of lifts takes.
const LINE_SECONDS: f64 = 1e-8;

pub(super) struct Forecast {
    pub odds: Odds,
    /// Seconds for each integer, without the search for a prime among the lifts.
    rate: Magnitude,
}

impl Forecast {
    pub fn of(goal: &Goal) -> Result<Self> {
        let job = goal.job()?;
        let odds = Odds::of(&job, goal.demands);
        let (y, m) = (ln(job.range.end()), job.progression());
        let mut rate = if job.is_composite() {
            // Two primes are needed, and half of those found do not suit D.
            odds.moduli * cost::prime_search(y / 2.0) * 4.0
        } else {
            // Lifting stops at the first triple of each r, so a ρ above 2 costs no more.
            Cost::of(&Job { rhos: vec![odds.rho.min(Rho::ratio(2, 1))], ..job }).rate(y)
        };
        if let Some(lines) = odds.lines {
            let seconds = LINE_SECONDS * draws::cost_of_a_line(goal.demands.q_twos) as f64;
            rate = rate + odds.moduli * lines * seconds;
        }
        if goal.demands.r_twos > m.trailing_zeros() {
            rate = rate + Magnitude::of(TERM_SECONDS / f64::from(m));
        }
        Ok(Self { odds, rate })
    }

    /// The r of the size asked for that have a triple.
    fn all_successes(&self) -> Magnitude {
        self.odds.successes * self.odds.integers
    }

    /// Whether a random r with a triple is found in about a second, or about as soon as any r is.
    pub fn is_prompt(&self) -> bool {
        let of_one_r = self.odds.triples_of_one_r();
        let is_quick =
            self.rate / self.odds.successes < Magnitude::of(1.0) || of_one_r > Magnitude::of(0.2);
        (is_quick && self.all_successes() > Magnitude::of(2.0)) || of_one_r > Magnitude::of(10.0)
    }

    /// Refuses a search that cannot succeed, or not in time.
    pub fn check(&self, goal: &Goal) -> Result<()> {
        let search_for_q = cost::prime_search(goal.ln_q());
        let Some(bits) = goal.subgroup.drawn_bits() else {
            let searches = self.odds.triples_of_one_r().to_f64().min(goal.demands.limit as f64);
            return cost::check_feasible(search_for_q * searches);
        };
        let rate = self.rate + self.odds.successes * search_for_q;
        if rate * self.odds.integers <= Magnitude::of(QUICK_SECONDS) {
            return Ok(());
        }
        if self.all_successes() < Magnitude::of(0.5) {
            let predicted = self.all_successes().to_text(2);
            refuse!(
                Infeasible: "the search cannot succeed: {predicted} triples are predicted among all r of {bits} bits; raise `rho` to 2 or more, or raise `bits`"
            );
        }
        let seconds = rate * self.odds.visited();
        if seconds > Magnitude::of(PATIENCE_SECONDS) {
            refuse!(
                Infeasible: "the search cannot succeed: it is predicted to take {} of one core; raise `rho` to 2 or more, or lower `limit`",
                cost::duration(seconds)
            );
        }
        Ok(())
    }
}

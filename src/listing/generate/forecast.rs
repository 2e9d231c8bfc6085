//! How many triples a request should have, and how long it should take to find them. It decides
//! what is refused as hopeless, and never what is found.

use std::f64::consts::LN_2;

use super::{Request, Subgroup};
use crate::arith::{integer::ln, real::Magnitude};
use crate::error::{Result, refuse};
use crate::heuristic::reach::Yield;
use crate::listing::thinning;
use crate::params::{EmbeddingDegree, Rho};
use crate::search::cost::{self, Cost};
use crate::search::{Job, sweep::columns_tried};

/// A random search has no checkpoint, so it is not begun if it should take over a day of one core.
const PATIENCE_SECONDS: f64 = 86_400.0;
/// A size this quick to search to its end is searched whatever the prediction.
const QUICK_SECONDS: f64 = 2.0;
/// What a block of one term takes.
const TERM_SECONDS: f64 = 4e-5;

/// The densities are for each integer near the top of the range.
pub(super) struct Forecast {
    /// Of the r that pass step 1.
    moduli: Magnitude,
    triples: Magnitude,
    /// Of the r that have a triple.
    pub density: Magnitude,
    /// The integers to draw from, counting those that a sparser progression passes over as absent.
    integers: Magnitude,
    /// Seconds for each integer, without the search for a prime among the lifts.
    rate: Magnitude,
}

impl Forecast {
    pub fn of(request: &Request) -> Result<Self> {
        let job = request.job()?;
        let (y, m) = (ln(job.range.end()), job.progression());
        let rho = match request.q_bits {
            Some(bits) => Rho::new((bits as f64 * LN_2 / y * 1e9) as u64, 1_000_000_000)
                .map_or(request.rho, |rho| rho.min(request.rho)),
            None => request.rho,
        };
        let with_rho = |rho| Job { rhos: vec![rho], ..job.clone() };
        let (k, totient) = (job.degrees[0], f64::from(job.degrees[0].totient()));
        let splitting: u32 = job.discriminants.iter().take(2).map(|d| d.e(k)).sum();
        let moduli = Magnitude::of(f64::from(splitting.min(2)) / (2.0 * totient * y));
        let mut triples =
            Yield::of(&with_rho(rho)).density(y) * (1.0 / thinning(request.friendly_field));
        // Lifting stops at the first triple of each r, so a ρ above 2 costs no more.
        let mut rate = Cost::of(&with_rho(rho.min(Rho::ratio(2, 1)))).rate(y);

        // The primes of a given or composite r are known to suit each k and D.
        let pairs = job.degrees.iter().flat_map(|&k| job.discriminants.iter().map(move |d| (k, d)));
        let roots = |k: EmbeddingDegree| {
            f64::from(k.totient()).powi(if request.subgroup.is_composite() { 2 } else { 1 })
        };
        let classes: f64 = pairs.map(|(k, d)| roots(k) / (d.get() as f64).sqrt()).sum();
        if request.subgroup.is_composite() {
            triples = triples * totient;
            rate = moduli * cost::prime_search(y / 2.0) * 4.0;
        }
        if request.q_twos > 1 {
            let all = Magnitude::exp(rho.minus(2) / 2.0 * y) * classes;
            let (most, seconds) = columns_tried(request.q_twos);
            let tried = if all.to_f64() > most { Magnitude::of(most) } else { all };
            triples =
                triples * Magnitude::exp(-LN_2 * f64::from(request.q_twos - 1)) * (tried / all);
            rate = rate + moduli * tried * seconds;
        }
        let spare_twos = request.r_twos.saturating_sub(m.trailing_zeros());
        if spare_twos > 0 {
            rate = rate + Magnitude::of(TERM_SECONDS / f64::from(m));
        }
        let integers = Magnitude::of_integer(&job.range.width())
            * Magnitude::exp(-LN_2 * f64::from(spare_twos));
        Ok(Self { moduli, triples, density: moduli * triples / (moduli + triples), integers, rate })
    }

    pub fn triples_of_one_r(&self) -> Magnitude {
        self.triples / self.moduli
    }

    /// In all.
    pub fn triples(&self, request: &Request) -> Magnitude {
        if request.subgroup.is_drawn() {
            self.triples * self.integers
        } else {
            self.triples_of_one_r()
        }
    }

    /// The integers that the search should visit.
    pub fn visited(&self, request: &Request) -> Magnitude {
        let needed = Magnitude::of(request.limit as f64) / self.density;
        if needed < self.integers { needed } else { self.integers }
    }

    /// The r that it should try.
    pub fn moduli_needed(&self, request: &Request) -> f64 {
        (self.visited(request) * self.moduli).to_f64()
    }

    /// Whether a random r with a triple is found in a few seconds, or about as soon as any r is.
    pub fn is_prompt(&self) -> bool {
        let is_quick = self.rate / self.density < Magnitude::of(1.0)
            || self.triples_of_one_r() > Magnitude::of(0.2);
        (is_quick && self.density * self.integers > Magnitude::of(2.0))
            || self.triples_of_one_r() > Magnitude::of(10.0)
    }

    /// Refuses a search over random r that cannot succeed.
    pub fn check_random(&self, request: &Request) -> Result<()> {
        let (Subgroup::Bits(bits) | Subgroup::CompositeBits(bits)) = request.subgroup else {
            return Ok(());
        };
        let rate = self.rate + self.density * cost::prime_search(request.ln_q());
        if rate * self.integers <= Magnitude::of(QUICK_SECONDS) {
            return Ok(());
        }
        if self.density * self.integers < Magnitude::of(0.5) {
            let predicted = (self.density * self.integers).to_text(2);
            refuse!(
                "the search cannot succeed: {predicted} triples are predicted among all r of {bits} bits; raise --rho to 2 or more, or raise --bits"
            );
        }
        if rate * self.visited(request) > Magnitude::of(PATIENCE_SECONDS) {
            let time = cost::duration(rate * self.visited(request));
            refuse!(
                "the search cannot succeed: it is predicted to take {time} of one core; raise --rho to 2 or more, or lower --limit"
            );
        }
        Ok(())
    }
}

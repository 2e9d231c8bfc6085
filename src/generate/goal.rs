//! A request with its defaults filled in and its limits checked.

use std::f64::consts::LN_2;

use super::{request::Request, short_loop::Loops, subgroup::Subgroup};
use crate::arith::{integer::ln, quadratic::forms::class_number};
use crate::curve::security;
use crate::error::{Result, Setting, refuse};
use crate::limits::{MAX_Q_BITS, MAX_R_BITS};
use crate::params::{Discriminant, EmbeddingDegree, Rho};
use crate::search::frozen::odds::{Demands, Odds};
use crate::search::{Job, Moduli, distinct};

/// The default D are the square-free numbers up to this. Their class numbers are below 60.
const LARGEST_DEFAULT_D: u64 = 1000;
/// Above this length of a composite r, q is so long that building the curve in seconds needs a
/// small class number.
const LONG_COMPOSITE_BITS: u64 = 1024;
/// The largest class number of a default D for such an r.
const SMALL_CLASS_NUMBER: u64 = 8;
/// An r chosen for a security level exceeds its required 2-adicity by at least this many bits, to
/// leave enough primes to draw from.
const FREE_BITS: u64 = 16;

#[derive(Clone)]
pub(super) struct Goal {
    /// Never `ForSecurity`, which has become `Bits`. Given factors are ascending.
    pub subgroup: Subgroup,
    /// Ascending and not empty, as is `discriminants`.
    pub degrees: Vec<EmbeddingDegree>,
    pub discriminants: Vec<Discriminant>,
    pub demands: Demands,
    pub short_loop: bool,
}

impl Goal {
    pub fn of(request: &Request) -> Result<Self> {
        if let Some(bits) = request.subgroup.drawn_bits() {
            Subgroup::of_bits(&bits.into(), request.subgroup.is_composite())?;
        }
        for (setting, value) in [
            (Setting::QBits, request.q_bits),
            (Setting::Security, request.security),
            (Setting::RTwoAdicity, Some(request.r_two_adicity.into())),
            (Setting::QTwoAdicity, Some(request.q_two_adicity.into())),
            (Setting::Limit, Some(request.limit)),
        ] {
            value.map(|value| setting.checked(&value.into())).transpose()?;
        }
        if request.degrees.is_empty() || request.discriminants.as_ref().is_some_and(Vec::is_empty) {
            refuse!(Missing: "a list is empty; give at least one k and one D");
        }
        let degrees = distinct(request.degrees.iter().copied());
        let demands = Demands {
            rho: request.rho,
            q_bits: request.q_bits,
            friendly_field: request.friendly_field,
            r_twos: request.r_two_adicity.max(1),
            q_twos: request.q_two_adicity.max(1),
            limit: request.limit,
        };
        let subgroup = match (request.subgroup.clone(), request.security) {
            (Subgroup::ForSecurity, None) => {
                refuse!(Missing at Bits: "nothing says what r is; give " Security ", " Bits " or " R)
            }
            (Subgroup::ForSecurity, Some(level)) => {
                Subgroup::Bits(r_bits_for(level, degrees[0], demands.r_twos))
            }
            (Subgroup::Factors([p1, p2]), _) if p1 > p2 => Subgroup::Factors([p2, p1]),
            (subgroup, _) => subgroup,
        };
        if request.discriminants.iter().flatten().any(|&d| d == Discriminant::ALL) {
            refuse!(Conflict at D: "only a count or a list runs over every D; give a list such as 1..1000");
        }
        let discriminants = match &request.discriminants {
            Some(given) => distinct(given.iter().copied()),
            None => default_discriminants(&subgroup),
        };
        Ok(Self { subgroup, degrees, discriminants, demands, short_loop: request.short_loop })
    }

    pub fn is_drawn(&self) -> bool {
        self.subgroup.drawn_bits().is_some()
    }

    pub fn loops(&self) -> Option<Loops> {
        self.short_loop
            .then(|| Loops::new(self.degrees[0], self.subgroup.bits(), self.demands.r_twos))
    }

    pub fn with_q_bits(&self, q_bits: Option<u64>) -> Self {
        Self { demands: Demands { q_bits, ..self.demands }, ..self.clone() }
    }

    pub fn with_no_demand_on_q(&self) -> Self {
        let demands = Demands {
            rho: Rho::MAX,
            q_bits: None,
            friendly_field: false,
            q_twos: 1,
            ..self.demands
        };
        Self { demands, ..self.clone() }
    }

    /// The job to search. ρ is lowered to match any required length of q, so that most classes are
    /// discarded early.
    pub fn job(&self) -> Result<Job> {
        let range = self.subgroup.range();
        let Demands { q_bits, rho, .. } = self.demands;
        let of_size = q_bits.and_then(|bits| Rho::new(bits, range.start().bits() - 1).ok());
        let rho = of_size.map_or(rho, |of_size| of_size.min(rho));
        let job =
            Job::of_any_degree(self.degrees.clone(), self.discriminants.clone(), [rho], range)?;
        job.over(if self.subgroup.is_composite() { Moduli::Composites } else { Moduli::Primes })
    }

    pub fn odds(&self) -> Result<Odds> {
        Ok(Odds::of(&self.job()?, self.demands))
    }

    /// Estimates ln q for the triples to be found.
    pub fn ln_q(&self) -> f64 {
        let Demands { q_bits, q_twos, .. } = self.demands;
        let least = 2.0 * ln(self.subgroup.range().end()) + libm::log(4.0) * f64::from(q_twos - 1);
        q_bits.map_or(least, |bits| bits as f64 * LN_2)
    }
}

fn default_discriminants(subgroup: &Subgroup) -> Vec<Discriminant> {
    let mut discriminants = Discriminant::between(1, LARGEST_DEFAULT_D);
    if subgroup.is_composite() && subgroup.bits() > LONG_COMPOSITE_BITS {
        discriminants.retain(|&d| class_number(d) <= SMALL_CLASS_NUMBER);
    }
    discriminants
}

/// Returns a bit length of r that resists Pollard's rho at `level` bits of security, and for which
/// a q that is long enough for the level is still below r^8.
fn r_bits_for(level: u64, k: EmbeddingDegree, r_twos: u32) -> u32 {
    let of_subgroup = 2 * level;
    let of_field = security::least_q_bits(level, k.get(), MAX_Q_BITS).unwrap_or(0).div_ceil(8) + 1;
    let of_two_adicity = u64::from(r_twos) + FREE_BITS;
    of_subgroup.max(of_field).max(of_two_adicity).min(MAX_R_BITS.into()) as u32
}

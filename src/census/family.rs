//! The number of triples of the Barreto-Naehrig family in the cells of (12, 3), step by step. They
//! are found afresh from their seeds, so a census need not have kept them.

use num_bigint::BigUint;

use super::place::Place;
use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::family::barreto_naehrig;
use crate::params::power::Base;
use crate::search::{Job, cost::Cost};

/// Finding them may add this share to the modelled time of the sweep, or else so many seconds.
const AFFORDABLE_SHARE: f64 = 0.1;
const AFFORDABLE_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FamilyCount {
    /// The cell is not of (12, 3) with a prime r.
    NotOfThePair,
    TooSlowToFind,
    Exactly(u64),
}

impl FamilyCount {
    pub fn get(self) -> Option<u64> {
        if let Self::Exactly(count) = self { Some(count) } else { None }
    }
}

pub(super) struct FamilyTriples {
    /// For each of the job's ρ that could be afforded, the r of its triples, ascending. Those are the
    /// first few ρ.
    by_rho: Vec<Vec<BigUint>>,
}

impl FamilyTriples {
    pub fn of(job: &Job, kernel: Kernel) -> Self {
        if job.is_composite() || !job.pairs().any(|(k, d)| barreto_naehrig::is_its_pair(k, d)) {
            return Self { by_rho: Vec::new() };
        }
        let sweep = Cost::of(job).between(job.range.start(), job.range.end());
        let budget = (sweep * AFFORDABLE_SHARE)
            .max(Magnitude::of(AFFORDABLE_SECONDS))
            .to_f64()
            .min(f64::MAX);
        let affordable = job
            .rhos
            .partition_point(|&rho| barreto_naehrig::seconds_to_find(&job.range, rho) <= budget);
        let rhos = &job.rhos[..affordable];
        let mut triples = rhos
            .last()
            .map_or(Vec::new(), |&rho| barreto_naehrig::triples(&job.range, rho, kernel));
        triples.sort_unstable();
        let mut by_rho = vec![Vec::new(); affordable];
        for [r, q] in triples {
            let first = Base::new(r).first_admitting(rhos, &q).unwrap_or(affordable);
            by_rho[first..].iter_mut().for_each(|list| list.push(BigUint::from(r as u128)));
        }
        Self { by_rho }
    }

    /// Those of a cell with r up to `end`.
    pub fn count(&self, place: Place, end: &BigUint) -> FamilyCount {
        if place.is_composite || !barreto_naehrig::is_its_pair(place.cell.k, place.cell.d) {
            return FamilyCount::NotOfThePair;
        }
        let count =
            |list: &Vec<BigUint>| FamilyCount::Exactly(list.partition_point(|r| r <= end) as u64);
        self.by_rho.get(place.rho).map_or(FamilyCount::TooSlowToFind, count)
    }
}

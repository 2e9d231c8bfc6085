//! Counts the triples of the Barreto-Naehrig family (k = 12, D = 3) up to any bound on r. They are
//! found by enumerating its parameter x, so a census need not store them.

use num_bigint::BigUint;

use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::family::barreto_naehrig;
use crate::params::{Rho, power::Base};
use crate::search::{Cell, Job, cost::Cost};

/// The family is enumerated only if that adds at most this fraction to the count's estimated time,
/// or takes at most `AFFORDABLE_SECONDS`.
const AFFORDABLE_SHARE: f64 = 0.1;
const AFFORDABLE_SECONDS: f64 = 1.0;

/// The number of a cell's triples whose t and q are those of a Barreto-Naehrig curve.
///
/// ```
/// assert_eq!(cpinch::FamilyCount::Exactly(8).get(), Some(8));
/// assert_eq!(cpinch::FamilyCount::TooSlowToFind.get(), None);
/// assert!(cpinch::FamilyCount::TooSlowToFind.remark().is_some());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FamilyCount {
    /// The cell does not have k = 12, D = 3 and a prime r, or the number was not asked for.
    NotCounted,
    /// Finding them would add more than a second, and more than a tenth, to the time of the count.
    TooSlowToFind,
    /// The exact number.
    Exactly(u64),
}

impl FamilyCount {
    /// Returns the number, if it is known.
    pub fn get(self) -> Option<u64> {
        if let Self::Exactly(count) = self { Some(count) } else { None }
    }

    /// Returns a note for the user if the number was too slow to find.
    pub fn remark(self) -> Option<&'static str> {
        (self == Self::TooSlowToFind)
            .then_some("family is empty, since its triples would take too long to find")
    }
}

pub(super) struct FamilyTriples {
    /// Each affordable ρ, with the ascending r of its triples. It is `None` if r is composite, the
    /// cofactor is bounded or the job lacks (12, 3).
    by_rho: Option<Vec<(Rho, Vec<BigUint>)>>,
}

impl FamilyTriples {
    pub fn of(job: &Job, kernel: Kernel) -> Self {
        if job.is_composite()
            || job.max_cofactor.is_some()
            || !job.pairs().any(|(k, d)| barreto_naehrig::is_its_pair(k, d))
        {
            return Self { by_rho: None };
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
        Self { by_rho: Some(rhos.iter().copied().zip(by_rho).collect()) }
    }

    /// Counts the family's triples in `cell` with r ≤ `end`.
    pub fn count(&self, cell: Cell, end: &BigUint) -> FamilyCount {
        let Some(by_rho) =
            self.by_rho.as_ref().filter(|_| barreto_naehrig::is_its_pair(cell.k, cell.d))
        else {
            return FamilyCount::NotCounted;
        };
        match by_rho.binary_search_by_key(&cell.rho, |(rho, _)| *rho) {
            Ok(i) => FamilyCount::Exactly(by_rho[i].1.partition_point(|r| r <= end) as u64),
            Err(_) => FamilyCount::TooSlowToFind,
        }
    }
}

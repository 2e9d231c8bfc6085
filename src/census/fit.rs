//! The counts of a finished census beside the predictions I, E and C.

use super::family::{FamilyCount, FamilyTriples};
use super::place::{Place, paper_integrals};
use super::{Counts, Stage};
use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::heuristic::cofactor;
use crate::heuristic::prediction::{self, FieldInvariants};
use crate::search::Job;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Predictor {
    I,
    E,
    C,
}

impl Predictor {
    pub const ALL: [Self; 3] = [Self::I, Self::E, Self::C];
}

/// The parts of a fit that take time, and are worked out only if they are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Extras {
    pub c: bool,
    pub family: bool,
}

/// Every cell of a job, up to the end of one step.
pub(crate) struct StageFit {
    pub cells: Vec<CellFit>,
}

pub(crate) struct CellFit {
    pub place: Place,
    pub counts: Counts,
    pub family: FamilyCount,
    predictions: [Option<Magnitude>; 3],
}

impl CellFit {
    /// It is `None` where it does not apply, or was not wanted.
    pub fn prediction(&self, predictor: Predictor) -> Option<Magnitude> {
        self.predictions[predictor as usize]
    }
}

impl StageFit {
    /// One for each stage.
    pub fn all(
        job: &Job,
        stages: &[Stage],
        fields: &[FieldInvariants],
        wanted: Extras,
        kernel: Kernel,
    ) -> Vec<Self> {
        let sums_of_e: Vec<_> =
            stages.iter().map(|stage| (stage.range.end(), &stage.prime_sums[..])).collect();
        let family = wanted.family.then(|| FamilyTriples::of(job, kernel));
        let sums_of_c = (wanted.c && !job.is_composite())
            .then(|| cofactor::sums(job, fields, &sums_of_e, kernel));
        // A prime r has φ(k) classes, and a product of two primes has 2·φ(k)².
        let classes =
            |totient: f64| if job.is_composite() { 2.0 * totient * totient } else { totient };
        let classes: Vec<f64> = job.degrees.iter().map(|k| classes(k.totient().into())).collect();
        let fit = |(step, stage): (usize, &Stage)| {
            let integrals = paper_integrals(job, &stage.range);
            let cell = |place: Place| {
                let factor = classes[place.degree] * fields[place.discriminant].weight();
                let scaled = |sums: &[Magnitude]| {
                    prediction::applies(place.cell).then(|| sums[place.index] * factor)
                };
                let i = place.predicted(&integrals, fields);
                let e = scaled(&stage.prime_sums);
                let c = sums_of_c.as_ref().and_then(|sums| scaled(&sums[step]));
                let family = family.as_ref().map_or(FamilyCount::NotOfThePair, |family| {
                    family.count(place, stage.range.end())
                });
                CellFit { place, family, counts: stage.counts[place.index], predictions: [i, e, c] }
            };
            Self { cells: Place::all(job).map(cell).collect() }
        };
        stages.iter().enumerate().map(fit).collect()
    }
}

//! A cell of a job, with its places in the job's lists.

use crate::arith::real::Magnitude;
use crate::heuristic::prediction::{self, FieldInvariants};
use crate::params::Range;
use crate::search::{Cell, Job};

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub cell: Cell,
    /// Among all the cells.
    pub index: usize,
    pub degree: usize,
    pub discriminant: usize,
    pub rho: usize,
    pub is_composite: bool,
}

impl Place {
    pub fn all(job: &Job) -> impl Iterator<Item = Self> {
        let (discriminants, rhos) = (job.discriminants.len(), job.rhos.len());
        job.cells().enumerate().map(move |(index, cell)| Self {
            cell,
            index,
            degree: index / rhos / discriminants,
            discriminant: index / rhos % discriminants,
            rho: index % rhos,
            is_composite: job.is_composite(),
        })
    }

    /// A smooth prediction for this cell, from its integral for each ρ, if such predictions apply.
    pub fn predicted(
        self,
        integrals: &[Magnitude],
        fields: &[FieldInvariants],
    ) -> Option<Magnitude> {
        (prediction::applies(self.cell) && !self.is_composite)
            .then(|| integrals[self.rho] * fields[self.discriminant].factor(self.cell.k))
    }
}

/// The paper's integral for each ρ.
pub(crate) fn paper_integrals(job: &Job, range: &Range) -> Vec<Magnitude> {
    job.rhos.iter().map(|&rho| prediction::paper_integral(rho, range)).collect()
}

//! The state of a search among the lifts of one r, shared by `ascending` and `drawn`.

use std::ops::ControlFlow;

use num_bigint::BigInt;

use super::queue::{Queue, Residues, Visitor};
use super::two_adic::TraceSolver;
use crate::arith::integer::Int;
use crate::params::power::Base;
use crate::search::Job;
use crate::search::sweep::Wanted;
use crate::search::sweep::classes::{Class, Origin};

/// Lifts sort by q, and then by k, D and t.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lift {
    pub q: BigInt,
    pub origin: Origin,
    pub t: BigInt,
}

/// Returns (t² + D·u²)/4, rounded down.
pub(super) fn q_of(t: &BigInt, d_u_squared: &BigInt) -> BigInt {
    d_u_squared.plus_square(1, t) >> 2u8
}

pub(super) struct OneR<'a, 'b, 'c> {
    pub job: &'a Job,
    pub wanted: Wanted,
    /// For each k, the wanted residues of q.
    pub residues: &'a [Residues],
    /// r, with its logarithm.
    pub base: &'a Base<BigInt>,
    pub classes: Vec<&'a Class<BigInt>>,
    pub solver: TraceSolver<'a>,
    pub queue: &'a mut Queue<'b, BigInt>,
    pub visit: &'a mut Visitor<'c, BigInt>,
}

impl OneR<'_, '_, '_> {
    pub fn d(&self, class: &Class<BigInt>) -> u64 {
        self.job.discriminants[class.origin.discriminant()].get()
    }

    pub fn d_u_squared(&self, class: &Class<BigInt>, u: &BigInt) -> BigInt {
        u * u * self.d(class)
    }

    /// Whether q ≤ r^ρ.
    pub fn admits(&self, q: &BigInt) -> bool {
        self.base.first_admitting(&self.job.rhos, q).is_some()
    }

    /// Queues a lift if its q has a wanted residue mod 12, and returns whether it did.
    pub fn offer(&mut self, Lift { q, origin, t }: Lift) -> ControlFlow<(), bool> {
        let is_wanted = self.residues[origin.degree()].admit(&q);
        self.queue.push(origin, &t, q, is_wanted, self.visit).map_continue(|()| is_wanted)
    }
}

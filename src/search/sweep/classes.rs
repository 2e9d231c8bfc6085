//! Step 3: the classes of (t, u) mod 2r that may hold a triple, where x = t/2 ≡ (g + 1)/2 and
//! y = u/2 ≡ (g − 1)/(2√−D) modulo r, and t and u have one parity.

use std::ops;

use super::composite::{DegreeOne, Products};
use super::filter::Parity;
use super::{Sweep, of_primes};
use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Lane};
use crate::params::{EmbeddingDegree, Range};
use crate::search::Moduli;

/// The lane of r in its run, and the positions of k and D in the job. They sort in that order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub lane: u16,
    pub degree: u16,
    pub discriminant: u32,
}

impl Origin {
    pub fn lane(self) -> Lane {
        self.lane.into()
    }
}

/// The least lift of a class: |t| ≤ r, and 0 < u < r unless k = 1.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class<T> {
    pub origin: Origin,
    pub t: T,
    pub u: T,
}

impl<T: Int> Class<T> {
    /// From some t ≡ g + 1 with |t| ≤ r, and some y with |y| < r.
    #[inline(always)]
    pub fn new(origin: Origin, parity: Parity, r: &T, t: T, y: T) -> Self {
        let (is_odd, t, y) = (parity == Parity::Odd, parity.least_lift(t, r), y.abs());
        let even = y.clone().min(r.clone() - y) * T::from(2);
        Self { origin, t, u: if is_odd { r.clone() - even } else { even } }
    }
}

/// Steps 2 and 3, whatever the word of their residues.
pub(super) trait Finder<T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates);

    /// For the roots last found. It takes positions in the job's list of D until it has `enough`
    /// classes, or more. They are in no order.
    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>];
}

pub(super) fn finder<'a, T: Int>(sweep: &'a Sweep, block: &Range) -> Box<dyn Finder<T> + 'a> {
    match (&sweep.job.degrees[..], sweep.job.moduli) {
        ([EmbeddingDegree::ONE], _) => Box::new(DegreeOne(sweep, Vec::new())),
        (_, Moduli::Products) => Box::new(Products::new(sweep, block)),
        (_, Moduli::Primes) => of_primes::finder(sweep, block, sweep.job.largest_rho()),
    }
}

//! The classes for k = 1. There g = 1, so t ≡ 2 and u ≡ 0, with no square root and no need of the
//! factors of r.

use std::ops;

use super::class::{Class, Finder, Origin};
use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::search::{Job, sweep::filter::Parity};

pub(super) struct DegreeOneFinder<'a, T> {
    job: &'a Job,
    classes: Vec<Class<T>>,
}

impl<'a, T> DegreeOneFinder<'a, T> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, classes: Vec::new() }
    }
}

impl<T: Int> Finder<T> for DegreeOneFinder<'_, T> {
    fn find_roots_of_unity(&mut self, _: &Candidates) {}

    fn find_classes(
        &mut self,
        moduli: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        self.classes.clear();
        while self.classes.len() < enough
            && let Some(discriminant) = discriminants.next()
        {
            for slot in (0..moduli.len() as Slot).filter(|&slot| moduli.is_prime(slot)) {
                let r: T = moduli.narrow(slot);
                let origin =
                    Origin { slot: slot as u16, degree: 0, discriminant: discriminant as u32 };
                for parity in Parity::allowed(self.job.discriminants[discriminant]) {
                    let (t, u) =
                        (parity.least_lift(T::of(2), &r), parity.least_lift(T::zero(), &r));
                    self.classes.push(Class { origin, t, u });
                }
            }
        }
        &mut self.classes
    }
}

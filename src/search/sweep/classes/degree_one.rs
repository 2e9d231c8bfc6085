//! Steps 2 and 3 for k = 1. The only root of unity is g = 1, so t ≡ 2 and u ≡ 0 (mod r). Neither a
//! square root nor the factors of r are needed.

use std::ops;

use super::class::{Class, Origin};
use super::class::{Finder, RootsOfUnity};
use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::search::{Job, sweep::parity::Parity};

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
    fn find_roots_of_unity<'r>(
        &'r mut self,
        moduli: &'r Candidates,
    ) -> Box<dyn RootsOfUnity<T> + 'r> {
        Box::new(DegreeOneRun { job: self.job, moduli, classes: &mut self.classes })
    }
}

struct DegreeOneRun<'r, T> {
    job: &'r Job,
    moduli: &'r Candidates,
    classes: &'r mut Vec<Class<T>>,
}

impl<T: Int> RootsOfUnity<T> for DegreeOneRun<'_, T> {
    fn find_classes(
        &mut self,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        let Self { job, moduli, classes } = self;
        classes.clear();
        while classes.len() < enough
            && let Some(discriminant) = discriminants.next()
        {
            for slot in (0..moduli.len() as Slot).filter(|&slot| moduli.is_prime(slot)) {
                let r: T = moduli.narrow(slot);
                let origin = Origin::new(slot, 0, discriminant);
                for parity in Parity::allowed(job.discriminants[discriminant]) {
                    let (t, u) =
                        (parity.least_lift(T::of(2), &r), parity.least_lift(T::zero(), &r));
                    classes.push(Class { origin, t, u });
                }
            }
        }
        classes
    }
}

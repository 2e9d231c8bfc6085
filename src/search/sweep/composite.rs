//! Steps 2 and 3 for r = p1·p2, and for k = 1.
//!
//! The classes modulo each prime come from the lanes, unfiltered, and the Chinese remainder theorem
//! joins them: φ(k)² roots g, each with two square roots of −D up to sign.

use std::ops;

use super::classes::{Class, Finder, Origin};
use super::filter::Parity;
use super::{Sweep, of_primes};
use crate::arith::integer::{Int, power::Base};
use crate::arith::primes::candidates::{Candidates, Lane};
use crate::params::{Range, Rho};

/// The most primes that go to the lanes at once.
const RUN_LENGTH: usize = 4096;

pub(super) struct Products<'a, T> {
    sweep: &'a Sweep<'a>,
    of_primes: Box<dyn Finder<T> + 'a>,
    /// The distinct factors of the run, ascending, each with its part of `local`.
    primes: Vec<(T, ops::Range<usize>)>,
    /// The even classes of each, sorted.
    local: Vec<Class<T>>,
    classes: Vec<Class<T>>,
}

impl<'a, T: Int> Products<'a, T> {
    pub fn new(sweep: &'a Sweep, block: &Range) -> Self {
        let of_primes = of_primes::finder(sweep, block, Rho::MAX);
        Self { sweep, of_primes, primes: Vec::new(), local: Vec::new(), classes: Vec::new() }
    }
}

fn factors<T: Int>(products: &Candidates, lane: Lane) -> [T; 2] {
    let least = T::from_big(&products.factors[lane as usize]);
    [least.clone(), products.narrow::<T>(lane) / least]
}

impl<T: Int> Finder<T> for Products<'_, T> {
    fn find_roots_of_unity(&mut self, products: &Candidates) {
        let mut all: Vec<T> =
            (0..products.len() as Lane).flat_map(|lane| factors(products, lane)).collect();
        all.sort_unstable();
        all.dedup();
        self.primes.clear();
        self.local.clear();
        let mut rest = &all[..];
        while let Some(first) = rest.first() {
            let offset = |p: &T| (p.clone() - first.clone()).to_i32().map(|offset| offset as u32);
            let near = Candidates::new(
                first.to_big(),
                rest.iter().take(RUN_LENGTH).map_while(offset).collect(),
                true,
            );
            self.of_primes.find_roots_of_unity(&near);
            let classes = self.of_primes.find_classes(
                &near,
                &mut (0..self.sweep.job.discriminants.len()),
                usize::MAX,
            );
            let mut start = self.local.len();
            self.local.extend(classes.iter().filter(|class| class.t.is_even()).cloned());
            self.local[start..].sort_unstable_by_key(|class| class.origin);
            for (lane, p) in (0..).zip(&rest[..near.len()]) {
                let count = self.local[start..]
                    .iter()
                    .take_while(|class| class.origin.lane == lane)
                    .count();
                self.primes.push((p.clone(), start..start + count));
                start += count;
            }
            rest = &rest[near.len()..];
        }
    }

    fn find_classes(
        &mut self,
        products: &Candidates,
        discriminants: &mut ops::Range<usize>,
        _: usize,
    ) -> &mut [Class<T>] {
        // Each product has the classes of every D at hand.
        discriminants.start = discriminants.end;
        let (job, rho) = (self.sweep.job, self.sweep.job.largest_rho());
        let pair = |class: &Class<T>| (class.origin.degree, class.origin.discriminant);
        let local = |p: &T| {
            &self.local[self.primes[self.primes.partition_point(|(other, _)| other < p)].1.clone()]
        };
        self.classes.clear();
        for lane in 0..products.len() as Lane {
            let ([p1, p2], r) = (factors::<T>(products, lane), products.narrow::<T>(lane));
            let (firsts, seconds) = (local(&p1), local(&p2));
            if firsts.is_empty() || seconds.is_empty() {
                continue;
            }
            // (t, u) times the number that is 1 modulo one prime and 0 modulo the other.
            let to_second = p1.extended_gcd(&p2).x.mod_floor(&p2) * p1;
            let to_first = r.clone() + T::one() - to_second.clone();
            let parts = |classes: &[Class<T>], unit: &T| -> Vec<[T; 2]> {
                classes
                    .iter()
                    .map(|class| {
                        [&class.t, &class.u].map(|n| n.mod_floor(&r).times_modulo(unit, &r))
                    })
                    .collect()
            };
            let bound = (rho <= Rho::ratio(2, 1))
                .then(|| (Base::new(r.clone()).ceiling(rho) * T::from(4)).sqrt());
            let fits = |n: &T| bound.as_ref().is_none_or(|bound| n.abs() <= *bound);
            for firsts in firsts.chunk_by(|a, b| pair(a) == pair(b)) {
                let (origin, key) =
                    (Origin { lane: lane as u16, ..firsts[0].origin }, pair(&firsts[0]));
                let seconds = &seconds[seconds.partition_point(|class| pair(class) < key)
                    ..seconds.partition_point(|class| pair(class) <= key)];
                let seconds = parts(seconds, &to_second);
                let parities = Parity::allowed(job.discriminants[key.1 as usize]);
                for ([t1, u1], [t2, u2]) in parts(firsts, &to_first)
                    .iter()
                    .flat_map(|a| seconds.iter().map(move |b| (a, b)))
                {
                    for &parity in parities {
                        let t = parity.least_lift(t1.clone() + t2.clone() - r.clone(), &r);
                        if fits(&t) {
                            let signs =
                                [u1.clone() + u2.clone() - r.clone(), u1.clone() - u2.clone()];
                            let us = signs
                                .map(|u| parity.least_lift(u, &r).abs())
                                .into_iter()
                                .filter(fits);
                            self.classes.extend(us.map(|u| Class { origin, t: t.clone(), u }));
                        }
                    }
                }
            }
        }
        &mut self.classes
    }
}

/// For k = 1, g = 1. So t ≡ 2 and u ≡ 0, with no square root and no need of the factors of r.
pub(super) struct DegreeOne<'a, T>(pub &'a Sweep<'a>, pub Vec<Class<T>>);

impl<T: Int> Finder<T> for DegreeOne<'_, T> {
    fn find_roots_of_unity(&mut self, _: &Candidates) {}

    fn find_classes(
        &mut self,
        moduli: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        self.1.clear();
        while self.1.len() < enough
            && let Some(discriminant) = discriminants.next()
        {
            for lane in (0..moduli.len() as Lane).filter(|&lane| moduli.is_prime(lane)) {
                let r: T = moduli.narrow(lane);
                let origin =
                    Origin { lane: lane as u16, degree: 0, discriminant: discriminant as u32 };
                let parities = Parity::allowed(self.0.job.discriminants[discriminant]);
                let class = |parity: &Parity| Class {
                    origin,
                    t: parity.least_lift(T::from(2), &r),
                    u: parity.least_lift(T::zero(), &r),
                };
                self.1.extend(parities.iter().map(class));
            }
        }
        &mut self.1
    }
}

//! Steps 2 and 3 for r = p1·p2.
//!
//! The classes modulo each prime come from the lanes, unfiltered, and the Chinese remainder theorem
//! joins them: there are φ(k)² roots g, each with two square roots of −D up to sign.

use std::ops;

use super::class::{Class, Finder, Origin};
use super::prime_r;
use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::params::{Range, Rho, power::Base};
use crate::search::Job;
use crate::search::sweep::{context::Sweep, filter::Parity};

/// So many primes go to the lanes at once. Unfiltered, their classes then fit the cache.
const RUN_LENGTH: usize = 4096;

pub(super) struct CompositeFinder<'a, T> {
    job: &'a Job,
    prime_finder: Box<dyn Finder<T> + 'a>,
    local: LocalClasses<T>,
    classes: Vec<Class<T>>,
}

/// The even classes modulo each prime that divides some r of a run.
struct LocalClasses<T> {
    /// The primes, ascending, each with its part of `classes`.
    primes: Vec<(T, ops::Range<usize>)>,
    /// Within each part they are sorted by k and D.
    classes: Vec<Class<T>>,
}

impl<T: Int> LocalClasses<T> {
    fn of(&self, p: &T) -> &[Class<T>] {
        let (_, part) = &self.primes[self.primes.partition_point(|(other, _)| other < p)];
        &self.classes[part.clone()]
    }

    /// Appends a run of larger primes, with all their classes.
    fn append(&mut self, primes: &[T], classes: &[Class<T>]) {
        let mut start = self.classes.len();
        self.classes.extend(classes.iter().filter(|class| class.t.is_even()).cloned());
        self.classes[start..].sort_unstable_by_key(|class| class.origin);
        for (slot, p) in (0..).zip(primes) {
            let count =
                self.classes[start..].iter().take_while(|class| class.origin.slot == slot).count();
            self.primes.push((p.clone(), start..start + count));
            start += count;
        }
    }
}

impl<'a, T: Int> CompositeFinder<'a, T> {
    pub fn new(sweep: &'a Sweep, block: &Range) -> Self {
        let local = LocalClasses { primes: Vec::new(), classes: Vec::new() };
        Self {
            job: sweep.job,
            prime_finder: prime_r::finder(sweep, block, Rho::MAX),
            local,
            classes: Vec::new(),
        }
    }
}

fn factors<T: Int>(run: &Candidates, slot: Slot) -> [T; 2] {
    let least = T::from_big(&run.factors[slot as usize]);
    [least.clone(), run.narrow::<T>(slot) / least]
}

/// The positions in the job of a class's k and D.
fn pair<T>(class: &Class<T>) -> (u16, u32) {
    (class.origin.degree, class.origin.discriminant)
}

impl<T: Int> Finder<T> for CompositeFinder<'_, T> {
    fn find_roots_of_unity(&mut self, run: &Candidates) {
        let mut all: Vec<T> = (0..run.len() as Slot).flat_map(|slot| factors(run, slot)).collect();
        all.sort_unstable();
        all.dedup();
        self.local.primes.clear();
        self.local.classes.clear();
        let mut rest = &all[..];
        while let Some(first) = rest.first() {
            // A run of primes spans less than 2^31.
            let offset = |p: &T| (p.clone() - first.clone()).to_i32().map(|offset| offset as u32);
            let offsets = rest.iter().take(RUN_LENGTH).map_while(offset).collect();
            let near = Candidates::new(first.to_big(), offsets, true);
            self.prime_finder.find_roots_of_unity(&near);
            let classes = self.prime_finder.find_classes(
                &near,
                &mut (0..self.job.discriminants.len()),
                usize::MAX,
            );
            self.local.append(&rest[..near.len()], classes);
            rest = &rest[near.len()..];
        }
    }

    fn find_classes(
        &mut self,
        run: &Candidates,
        discriminants: &mut ops::Range<usize>,
        _: usize,
    ) -> &mut [Class<T>] {
        // The local classes of every D are at hand, so all are taken at once.
        discriminants.start = discriminants.end;
        self.classes.clear();
        for slot in 0..run.len() as Slot {
            let [p1, p2] = factors::<T>(run, slot);
            let (firsts, seconds) = (self.local.of(&p1), self.local.of(&p2));
            if firsts.is_empty() || seconds.is_empty() {
                continue;
            }
            let joiner = Joiner::new(p1, p2, self.job.largest_rho());
            for firsts in firsts.chunk_by(|a, b| pair(a) == pair(b)) {
                let origin = Origin { slot: slot as u16, ..firsts[0].origin };
                let start = seconds.partition_point(|class| pair(class) < pair(&firsts[0]));
                let end = seconds.partition_point(|class| pair(class) <= pair(&firsts[0]));
                let parities =
                    Parity::allowed(self.job.discriminants[origin.discriminant as usize]);
                joiner.join(origin, parities, firsts, &seconds[start..end], &mut self.classes);
            }
        }
        &mut self.classes
    }
}

/// The Chinese remainder theorem for one r.
struct Joiner<T> {
    r: T,
    /// The numbers that are 1 modulo that prime, and 0 modulo the other.
    first_unit: T,
    second_unit: T,
    /// For ρ ≤ 2, the bound 2√(r^ρ) on |t| and u. It rules out most classes.
    bound: Option<T>,
}

impl<T: Int> Joiner<T> {
    fn new(p1: T, p2: T, rho: Rho) -> Self {
        let r = p1.clone() * p2.clone();
        let second_unit = p1.extended_gcd(&p2).x.mod_floor(&p2) * p1;
        let first_unit = r.clone() + T::one() - second_unit.clone();
        let bound = (rho <= Rho::ratio(2, 1))
            .then(|| (Base::new(r.clone()).ceiling(rho) * T::of(4)).sqrt());
        Self { r, first_unit, second_unit, bound }
    }

    /// Appends the classes mod 2r that each class modulo p1 makes with each modulo p2.
    fn join(
        &self,
        origin: Origin,
        parities: &[Parity],
        firsts: &[Class<T>],
        seconds: &[Class<T>],
        classes: &mut Vec<Class<T>>,
    ) {
        let r = &self.r;
        let part = |class: &Class<T>, unit: &T| {
            [&class.t, &class.u].map(|n| n.mod_floor(r).times_modulo(unit, r))
        };
        let fits = |n: &T| self.bound.as_ref().is_none_or(|bound| n.abs() <= *bound);
        let seconds = Vec::from_iter(seconds.iter().map(|class| part(class, &self.second_unit)));
        for [t1, u1] in firsts.iter().map(|class| part(class, &self.first_unit)) {
            for [t2, u2] in &seconds {
                for &parity in parities {
                    let t = parity.least_lift(t1.clone() + t2.clone() - r.clone(), r);
                    if !fits(&t) {
                        continue;
                    }
                    // The square root of −D may have either sign modulo the second prime.
                    for u in [u1.clone() + u2.clone() - r.clone(), u1.clone() - u2.clone()] {
                        let u = parity.least_lift(u, r).abs();
                        if fits(&u) {
                            classes.push(Class { origin, t: t.clone(), u });
                        }
                    }
                }
            }
        }
    }
}

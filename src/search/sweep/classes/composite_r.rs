//! Steps 2 and 3 for r = p1·p2.
//!
//! The module `prime_r` gives every class modulo each prime factor, since a t or u that is large
//! modulo a factor may still be small modulo r. The Chinese remainder theorem combines them. Modulo
//! r there are φ(k)² roots g, and two square roots of −D up to sign.

use std::ops;

use super::class::{Class, Origin};
use super::class::{Finder, RootsOfUnity};
use super::prime_r;
use crate::arith::integer::Int;
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::params::{Range, Rho, power::Base};
use crate::search::Job;
use crate::search::sweep::{Sweep, parity::Parity};

/// The number of prime factors handled at once. Every class is kept, and those of this many primes
/// still fit in the cache.
const RUN_LENGTH: usize = 4096;

pub(super) struct CompositeFinder<'a, T> {
    job: &'a Job,
    prime_finder: Box<dyn Finder<T> + 'a>,
    local: LocalClasses<T>,
    classes: Vec<Class<T>>,
}

/// The classes modulo each prime factor of a run. Only t and u modulo the prime matter, so only the
/// even classes are kept.
struct LocalClasses<T> {
    /// The primes in ascending order, each with its range in `classes`.
    primes: Vec<(T, ops::Range<usize>)>,
    /// Those of one prime are sorted by k and then by D.
    classes: Vec<Class<T>>,
}

impl<T: Int> LocalClasses<T> {
    /// `p` must have been appended.
    fn of(&self, p: &T) -> &[Class<T>] {
        let (prime, part) = &self.primes[self.primes.partition_point(|(other, _)| other < p)];
        debug_assert!(prime == p);
        &self.classes[part.clone()]
    }

    /// The primes must be larger than any appended so far.
    fn append(&mut self, primes: &[T], classes: &[Class<T>]) {
        debug_assert!(self.primes.last().is_none_or(|(last, _)| *last < primes[0]));
        let mut start = self.classes.len();
        self.classes.extend(classes.iter().filter(|class| class.t.is_even()).cloned());
        self.classes[start..].sort_unstable_by_key(|class| class.origin);
        for (slot, p) in (0..).zip(primes) {
            let count = self.classes[start..]
                .iter()
                .take_while(|class| class.origin.slot() == slot)
                .count();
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

/// The prime factors p1 < p2 of a candidate.
fn factors<T: Int>(run: &Candidates, slot: Slot) -> [T; 2] {
    let least = T::from_big(&run.factors[slot as usize]);
    [least.clone(), run.narrow::<T>(slot) / least]
}

/// Returns the indices of a class's k and D in the job.
fn pair<T>(class: &Class<T>) -> (usize, usize) {
    (class.origin.degree(), class.origin.discriminant())
}

impl<T: Int> Finder<T> for CompositeFinder<'_, T> {
    fn find_roots_of_unity<'r>(&'r mut self, run: &'r Candidates) -> Box<dyn RootsOfUnity<T> + 'r> {
        let mut all: Vec<T> = (0..run.len() as Slot).flat_map(|slot| factors(run, slot)).collect();
        all.sort_unstable();
        all.dedup();
        self.local.primes.clear();
        self.local.classes.clear();
        let mut rest = &all[..];
        while let Some(first) = rest.first() {
            // A run stores offsets from its first prime, so it ends before an offset reaches 2^31.
            let offset = |p: &T| (p.clone() - first.clone()).to_i32().map(|offset| offset as u32);
            let offsets = rest.iter().take(RUN_LENGTH).map_while(offset).collect();
            let near = Candidates::new(first.to_big(), offsets, true);
            let mut roots = self.prime_finder.find_roots_of_unity(&near);
            let classes = roots.find_classes(&mut (0..self.job.discriminants.len()), usize::MAX);
            self.local.append(&rest[..near.len()], classes);
            rest = &rest[near.len()..];
        }
        Box::new(CompositeRun {
            job: self.job,
            run,
            local: &self.local,
            classes: &mut self.classes,
        })
    }
}

/// A run of composite r, with the classes modulo their prime factors.
struct CompositeRun<'r, T> {
    job: &'r Job,
    run: &'r Candidates,
    local: &'r LocalClasses<T>,
    classes: &'r mut Vec<Class<T>>,
}

impl<T: Int> RootsOfUnity<T> for CompositeRun<'_, T> {
    fn find_classes(&mut self, discriminants: &mut ops::Range<usize>, _: usize) -> &mut [Class<T>] {
        // The local classes are already known for every D, so all D are taken at once.
        debug_assert_eq!(*discriminants, 0..self.job.discriminants.len());
        discriminants.start = discriminants.end;
        self.classes.clear();
        let rho = self.job.reach(&self.run.base);
        for slot in 0..self.run.len() as Slot {
            let [p1, p2] = factors::<T>(self.run, slot);
            let (firsts, seconds) = (self.local.of(&p1), self.local.of(&p2));
            if firsts.is_empty() || seconds.is_empty() {
                continue;
            }
            let crt = Crt::new(p1, p2, rho);
            for firsts in firsts.chunk_by(|a, b| pair(a) == pair(b)) {
                let (degree, discriminant) = pair(&firsts[0]);
                let origin = Origin::new(slot, degree, discriminant);
                let start = seconds.partition_point(|class| pair(class) < pair(&firsts[0]));
                let end = seconds.partition_point(|class| pair(class) <= pair(&firsts[0]));
                let parities = Parity::allowed(self.job.discriminants[discriminant]);
                crt.join(origin, parities, firsts, &seconds[start..end], self.classes);
            }
        }
        self.classes
    }
}

/// Combines classes modulo p1 and p2 by the Chinese remainder theorem.
struct Crt<T> {
    r: T,
    /// 1 modulo p1 and 0 modulo p2. The second is the reverse.
    first_idempotent: T,
    second_idempotent: T,
    /// The bound 2√(r^ρ) on |t| and u, which rules out most classes. `None` for ρ > 2, where it
    /// would rule out none.
    bound: Option<T>,
}

impl<T: Int> Crt<T> {
    fn new(p1: T, p2: T, rho: Rho) -> Self {
        let r = p1.clone() * p2.clone();
        let second_idempotent = p1.extended_gcd(&p2).x.mod_floor(&p2) * p1;
        let first_idempotent = r.clone() + T::one() - second_idempotent.clone();
        let bound = (rho <= Rho::ratio(2, 1))
            .then(|| (Base::new(r.clone()).ceiling(rho) * T::of(4)).sqrt());
        Self { r, first_idempotent, second_idempotent, bound }
    }

    /// Appends the classes mod 2r for each pair of a class modulo p1 and a class modulo p2.
    fn join(
        &self,
        origin: Origin,
        parities: &[Parity],
        firsts: &[Class<T>],
        seconds: &[Class<T>],
        classes: &mut Vec<Class<T>>,
    ) {
        let r = &self.r;
        let part = |class: &Class<T>, idempotent: &T| {
            [&class.t, &class.u].map(|n| n.mod_floor(r).times_modulo(idempotent, r))
        };
        let fits = |n: &T| self.bound.as_ref().is_none_or(|bound| n.abs() <= *bound);
        let seconds =
            Vec::from_iter(seconds.iter().map(|class| part(class, &self.second_idempotent)));
        for [t1, u1] in firsts.iter().map(|class| part(class, &self.first_idempotent)) {
            for [t2, u2] in &seconds {
                for &parity in parities {
                    let t = parity.least_lift(t1.clone() + t2.clone() - r.clone(), r);
                    if !fits(&t) {
                        continue;
                    }
                    // √−D may have either sign modulo p2, so u is u1 ± u2.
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

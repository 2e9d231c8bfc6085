//! Compares each `Finder` with `definition`, on seeded random jobs and every kernel of this CPU.
//!
//! A finder tests the ellipse only approximately, so it is checked from both sides. It must return,
//! once each, every class that can contain a triple. Every class that it returns must be one that
//! `definition` gives, and must not lie far outside the ellipse.

mod definition;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::{Class, Origin, class::Finder, gauss_sum, grid, prime_r};
use crate::arith::integer::{Int, random::Random};
use crate::arith::kernel::Kernel;
use crate::arith::primes::{candidates::Candidates, is_prime};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::search::sweep::{Options, Sweep, parity::Parity, roots::Walk};
use crate::search::{Job, Moduli};
use crate::search::{Shard, blocks::Plan};

/// The finder to test.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    PrimeR,
    Grid,
    /// Whichever a real search would use.
    Chosen,
}

/// A job, and the prime factors of some ascending values of r in its range.
struct Case {
    job: Job,
    moduli: Vec<Vec<BigInt>>,
}

/// The classes that a finder must and may return for one run.
#[derive(Default)]
struct Expected {
    required: BTreeSet<Class<BigInt>>,
    allowed: BTreeSet<Class<BigInt>>,
}

impl Case {
    fn new(ks: &[u32], ds: &[u64], rho: Rho, mut moduli: Vec<Vec<BigInt>>) -> Self {
        moduli.sort_by_key(|factors| product(factors));
        let end = |index: usize| product(&moduli[index]).to_big();
        let range = Range::new(end(0), end(moduli.len() - 1)).unwrap();
        let ks = ks.iter().map(|&k| EmbeddingDegree::new(k).unwrap_or(EmbeddingDegree::ONE));
        let ds = ds.iter().map(|&d| Discriminant::new(d).unwrap());
        let kind = if moduli[0].len() == 1 { Moduli::Primes } else { Moduli::Composites };
        let job = Job::of_any_degree(ks, ds, [rho], range).unwrap().over(kind).unwrap();
        Self { job, moduli }
    }

    /// A case with the first `count` primes above `start` that the sieve of this job could produce.
    fn of_primes(ks: &[u32], ds: &[u64], rho: Rho, start: &BigInt, count: usize) -> Self {
        let m = ks.iter().fold(0, |m, k| k.lcm(&2).gcd(&m));
        Self::new(ks, ds, rho, primes(m, start).take(count).map(|r| vec![r]).collect())
    }

    /// Checks a finder on every kernel, and returns the number of classes that it had to find. The
    /// r are cut into a long run and a short one, so that stale data in a buffer would show.
    fn check(&self, subject: Subject, random: &mut Random) -> usize {
        let (long, short) = self.moduli.split_at(self.moduli.len() * 3 / 4);
        let runs = [long, short].map(|moduli| (run_of(moduli), self.expected(moduli, subject)));
        let plan = Plan::new(&self.job, &self.job.range, Shard::WHOLE).unwrap();
        for kernel in Kernel::available() {
            let sweep = Sweep::new(&self.job, &plan, Options::default(), None, kernel);
            let mut finder = match subject {
                Subject::PrimeR => prime_r::finder(&sweep, &self.job.range, self.job.largest_rho()),
                Subject::Grid if kernel == Kernel::SCALAR => continue,
                Subject::Grid => grid::finder(&sweep, &self.job.range).expect("the job suits it"),
                Subject::Chosen => super::finder(&sweep, &self.job.range),
            };
            for (run, expected) in &runs {
                let context = format!("on {} for {:?}", kernel.name(), self.job);
                let enough = [1, 100, usize::MAX][random.index(3)];
                let mut found = BTreeSet::new();
                for class in self.all_classes(&mut *finder, run, enough) {
                    assert!(expected.allowed.contains(&class), "unexpected {class:?} {context}");
                    assert!(found.insert(class.clone()), "repeated {class:?} {context}");
                }
                assert_eq!(expected.required.difference(&found).next(), None, "missed {context}");
            }
        }
        runs.iter().map(|(_, expected)| expected.required.len()).sum()
    }

    fn all_classes(
        &self,
        finder: &mut dyn Finder<BigInt>,
        run: &Candidates,
        enough: usize,
    ) -> Vec<Class<BigInt>> {
        let mut roots = finder.find_roots_of_unity(run);
        let (mut discriminants, mut classes) = (0..self.job.discriminants.len(), Vec::new());
        while !discriminants.is_empty() {
            let some = roots.find_classes(&mut discriminants, enough);
            assert!(some.len() >= enough || discriminants.is_empty());
            classes.extend_from_slice(some);
        }
        // For k = 2, both t = −r and t = r are least, and a finder may return either.
        for class in &mut classes {
            if -&class.t == run.narrow(class.origin.slot()) {
                class.t = class.t.abs();
            }
        }
        classes
    }

    fn expected(&self, moduli: &[Vec<BigInt>], subject: Subject) -> Expected {
        // The ellipse is √(t² + D·u²)/(2r) ≤ r^(ρ/2 − 1). A finder uses the largest such radius of
        // the run, and may enlarge it by an eighth, plus a few times 1/r, for rounding errors. It
        // must return nothing beyond `widest`.
        let radius = |r: f64| r.powf(self.job.largest_rho().minus(2) / 2.0);
        let [first, last] = [0, moduli.len() - 1].map(|i| product(&moduli[i]).to_f64().unwrap());
        let widest = 1.13 * (radius(first).max(radius(last)) + 2.0 / first) + 1e-7;

        let mut expected = Expected::default();
        for (slot, factors) in (0..).zip(moduli) {
            let r = product(factors).to_f64().unwrap();
            for (pair, (k, d)) in self.job.pairs().enumerate() {
                let (degree, discriminant) = pair.div_rem(&self.job.discriminants.len());
                for (t, u) in definition::least_lifts(factors, k.get(), d.get()) {
                    let q = (&t * &t + &u * &u * d.get()) / 4u8;
                    let distance = q.to_f64().unwrap().sqrt() / r;
                    let (mut is_required, mut is_allowed) =
                        (distance <= radius(r), distance <= widest);
                    if subject == Subject::Grid {
                        let factor = (2..20).find(|&p| q.modulo(p) == 0);
                        is_required &= factor.is_none_or(|p| p > 2 && q == p.into());
                        is_allowed &= factor.is_none_or(|p| p > 2 && t.abs() <= 8.into());
                    } else if self.job.is_composite() {
                        // This finder bounds |t| and u separately, so it may return anything in a
                        // square around the ellipse.
                        is_allowed = t.abs().max(u.clone()).to_f64().unwrap() <= 2.0 * r * widest;
                    }
                    let class = Class { origin: Origin::new(slot, degree, discriminant), t, u };
                    if is_required {
                        expected.required.insert(class.clone());
                    }
                    // For k = 1 the finder returns every class.
                    if is_allowed || k.get() == 1 {
                        expected.allowed.insert(class);
                    }
                }
            }
        }
        expected
    }
}

fn product(factors: &[BigInt]) -> BigInt {
    factors.iter().product()
}

fn run_of(moduli: &[Vec<BigInt>]) -> Candidates {
    let base = product(&moduli[0]);
    let offsets = moduli.iter().map(|factors| (product(factors) - &base).to_u32().unwrap());
    let mut run = Candidates::new(base.to_big(), offsets.collect(), true);
    run.factors.extend(moduli.iter().filter(|factors| factors.len() > 1).map(|p| p[0].to_big()));
    run
}

/// The primes ≡ 1 (mod m) above `start`, for an even m.
fn primes(m: u32, start: &BigInt) -> impl Iterator<Item = BigInt> + use<> {
    let first = (start / m + 1) * m + 1;
    std::iter::successors(Some(first), move |r: &BigInt| Some(r + m)).filter(is_prime)
}

/// A random number of exactly this bit length, low enough that a run that starts there keeps that
/// length.
fn random_start(bits: u32, random: &mut Random) -> BigInt {
    let least = BigInt::from(1) << (bits - 1);
    BigInt::from(random.below(&(&least / 2u8).to_big())) + least
}

/// The ρ at which r^(ρ/2 − 1) is about `radius`. Tests choose it so that many classes meet the
/// ellipse, and many do not.
fn rho_for_radius(radius: f64, r: &BigInt) -> Rho {
    Rho::new((2000.0 * (1.0 + radius.ln() / r.ln())) as u64, 1000).unwrap()
}

fn random_subset<T: Copy>(values: &[T], count: usize, random: &mut Random) -> Vec<T> {
    let mut values = values.to_vec();
    (0..count).map(|_| values.swap_remove(random.index(values.len()))).collect()
}

const KS: [u32; 14] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 15, 16, 18];
const DS: [u64; 14] = [1, 2, 3, 5, 6, 7, 10, 11, 13, 14, 15, 19, 35, 43];

#[test]
fn the_finder_for_primes_agrees_with_the_definition_in_every_residue_type() {
    let random = &mut Random::new(1, 0);
    for (bits, count) in [(12, 300), (30, 200), (50, 100), (51, 60), (64, 60), (65, 40), (130, 16)]
    {
        let mut classes = 0;
        for (k_count, d_count, radius) in [(1, 1, 0.45), (3, 3, 0.25), (2, 2, 3.0)] {
            let (ks, ds) =
                (random_subset(&KS, k_count, random), random_subset(&DS, d_count, random));
            let start = random_start(bits, random);
            let case = Case::of_primes(&ks, &ds, rho_for_radius(radius, &start), &start, count);
            classes += case.check(Subject::PrimeR, random);
        }
        assert!(classes >= count / 2, "only {classes} classes at {bits} bits");
    }
}

/// Some of the smallest primes divide a D. The last D is too large for a table of its character.
#[test]
fn the_finder_for_primes_handles_tiny_primes_and_a_huge_d() {
    let (ds, random) = ([3, 5, 7, 11, 9_999_999_999_973], &mut Random::new(2, 0));
    for rho in [Rho::ratio(3, 2), Rho::ratio(2, 1), Rho::MAX] {
        let case = Case::of_primes(&[2, 3, 4, 10], &ds, rho, &0.into(), 60);
        assert!(case.check(Subject::PrimeR, random) > 20);
    }
}

/// In the last job only one D has a Gauss sum, and the other uses Tonelli-Shanks.
#[test]
fn gauss_sums_give_the_same_classes() {
    let random = &mut Random::new(3, 0);
    for (k, ds) in [(6, &[3][..]), (8, &[1, 2]), (14, &[7]), (24, &[6]), (12, &[3, 5])] {
        let walks = Walk::all(&[EmbeddingDegree::new(k).unwrap()]);
        assert!(gauss_sum::exponent(&walks, Discriminant::new(ds[0]).unwrap()).is_some());
        for bits in [20, 60, 70] {
            let start = random_start(bits, random);
            let case = Case::of_primes(&[k], ds, rho_for_radius(0.7, &start), &start, 20);
            assert!(case.check(Subject::PrimeR, random) > 0);
        }
    }
}

/// Nine or more D need a second group of eight. The margin for rounding errors grows with r·√D, and
/// at 50 bits is nearly the largest permitted, so only small D can be used.
#[test]
fn the_grid_finder_keeps_every_class_that_may_have_a_prime_q() {
    let random = &mut Random::new(4, 0);
    for (bits, ds, count) in
        [(14, &DS[..], 400), (33, &DS[..9], 100), (46, &DS[..8], 100), (50, &DS[..3], 200)]
    {
        let (ks, start) = (random_subset(&KS[1..], 4, random), random_start(bits, random));
        let radius = if bits == 50 { 0.442 } else { 0.4 };
        let case = Case::of_primes(&ks, ds, rho_for_radius(radius, &start), &start, count);
        assert!(case.check(Subject::Grid, random) > 20, "too few classes at {bits} bits");
    }
}

#[test]
fn the_grid_finder_keeps_a_q_that_is_itself_a_small_prime() {
    let case = Case::of_primes(&KS, &DS, Rho::ratio(11, 10), &10.into(), 40);
    let required = case.expected(&case.moduli, Subject::Grid).required;
    let d = |class: &Class<BigInt>| DS[class.origin.discriminant()];
    assert!(required.iter().any(|c| &c.t * &c.t + &c.u * &c.u * d(c) < 80.into()));
    case.check(Subject::Grid, &mut Random::new(5, 0));
}

#[test]
fn the_finder_for_composites_agrees_with_the_definition() {
    let random = &mut Random::new(6, 0);
    for (ks, m, bits, radius) in
        [(&[2, 3, 4][..], 2, 4, 0.3), (&[5, 10], 10, 9, 0.2), (&[12], 12, 16, 2.0)]
    {
        let primes = Vec::from_iter(primes(m, &random_start(bits, random)).take(10));
        let with_larger = |(i, p1): (usize, &BigInt)| {
            Vec::from_iter(primes[i + 1..].iter().map(|p2| vec![p1.clone(), p2.clone()]))
        };
        let moduli = Vec::from_iter(primes.iter().enumerate().flat_map(with_larger));
        let rho = rho_for_radius(radius, &product(&moduli[0]));
        assert!(Case::new(ks, &[1, 3, 5, 11], rho, moduli).check(Subject::Chosen, random) > 10);
    }
}

#[test]
fn the_finder_for_degree_one_agrees_with_the_definition() {
    let case = Case::of_primes(&[1], &[1, 2, 3, 7], Rho::ratio(3, 1), &0.into(), 20);
    assert!(case.check(Subject::Chosen, &mut Random::new(7, 0)) > 80);
}

#[test]
fn a_class_is_the_least_lift_of_any_representatives() {
    let r = 11i64;
    for (parity, low_bit) in [(Parity::Even, 0), (Parity::Odd, 1)] {
        for (t, y) in (-r..=r).flat_map(|t| (1..r).flat_map(move |y| [(t, y), (t, -y)])) {
            let class = Class::new(Origin::new(0, 0, 0), parity, &r, t, y);
            assert!(class.t.abs() <= r && (class.t - t) % r == 0 && class.t & 1 == low_bit);
            let is_lift = |u: &i64| u & 1 == low_bit && (u * u - 4 * y * y) % r == 0;
            assert_eq!(Some(class.u), (0..).find(is_lift));
        }
    }
}

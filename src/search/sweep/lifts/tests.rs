//! Compares `Lattice` and `LiftSieve` with plain loops over t and u, in big integers.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::ModularSymbols;
use num_traits::{Signed, ToPrimitive};

use super::lattice::{self, Indices, Lattice, STRIP, Scale};
use super::sieve::LiftSieve;
use crate::arith::integer::{Int, random::Random};
use crate::arith::kernel::Kernel;
use crate::arith::primes::group::GROUP;
use crate::params::{Rho, power::Base};
use crate::search::sweep::classes::{Class, Origin};

const DS: [u64; 10] = [1, 2, 3, 5, 7, 11, 15, 163, 30_030, 9_999_999_999_973];

/// Returns arbitrary t and u of the size and parity that a `Class` requires. They need not come
/// from a root of unity.
fn random_class(r: &BigInt, d: u64, random: &mut Random) -> Class<BigInt> {
    let parity = if d % 8 == 3 { random.index(2) } else { 0 };
    let mut draw = || BigInt::from(random.below((r / 2u8).magnitude())) * 2u8 + 2u8 - parity;
    let (t, u) = (draw(), draw());
    Class { origin: Origin::new(0, 0, 0), t: if random.index(2) == 0 { t } else { -t }, u }
}

fn random_odd(bits: u64, random: &mut Random) -> BigInt {
    let top = BigUint::from(1u8) << (bits - 1);
    BigInt::from((random.below(&top) + &top) | BigUint::from(1u8))
}

fn q_of(r: &BigInt, d: u64, class: &Class<BigInt>, [i, j]: Indices) -> BigInt {
    let (t, u) = (&class.t + r * 2 * i, &class.u + r * 2 * j);
    (&t * &t + &u * &u * d) / 4
}

fn lattice_of(r: &BigInt, d: u64, class: &Class<BigInt>, radius: f64) -> Lattice {
    Lattice::new(class, d, Scale::new(r, radius, 1.0 / (d as f64).sqrt()))
}

/// The lifts that survive a sieve, or all of them if `bound` is 0.
fn survivors(
    sieve: &mut LiftSieve,
    (r, d, class): (&BigInt, u64, &Class<BigInt>),
    radius: f64,
    bound: u32,
) -> Vec<Indices> {
    let [r_words, t, u] = [r, &class.t, &class.u].map(|n| n.magnitude().to_u64_digits());
    let (lattice, mut lifts) = (lattice_of(r, d, class, radius), Vec::new());
    let mut sieve = sieve.prepare(&r_words, d, bound);
    let t = (&t[..], class.t.is_negative());
    lattice.list(sieve.strike(t, &u, lattice.columns(), lattice.lines.clone()), &mut lifts);
    lifts
}

#[test]
fn the_lattice_has_the_lifts_in_the_ellipse_whose_q_is_odd() {
    let mut random = Random::new(1, 0);
    let jobs =
        [(3, "5"), (9, "3"), (20, "2"), (40, "1.98"), (63, "2.1"), (64, "2.05"), (500, "2.02")];
    for ((bits, rho), d) in jobs.into_iter().flat_map(|job| DS.map(|d| (job, d))) {
        let (r, rho) = (random_odd(bits, &mut random), rho.parse::<Rho>().unwrap());
        let (class, radius) = (random_class(&r, d, &mut random), lattice::radius(&r, rho));
        let mut listed = Vec::new();
        lattice_of(&r, d, &class, radius).list(&[], &mut listed);

        let (base, reach) = (Base::new(r.clone()), radius as i32 + 2);
        let is_plain = |&indices: &Indices| {
            let q = q_of(&r, d, &class, indices);
            q.is_odd() && base.first_admitting(&[rho], &q).is_some()
        };
        let square = (-reach..=reach).flat_map(|j| (-reach..=reach).map(move |i| [i, j]));
        assert_eq!(listed, Vec::from_iter(square.filter(is_plain)), "r = {r}, D = {d}");
    }
}

/// The radius is √q/r for one lift, which therefore lies exactly on the edge.
#[test]
fn a_lift_on_the_edge_of_the_ellipse_is_listed() {
    let mut random = Random::new(2, 0);
    for (bits, d) in [12, 62, 200].into_iter().flat_map(|bits| DS.map(|d| (bits, d))) {
        let r = random_odd(bits, &mut random);
        let class = random_class(&r, d, &mut random);
        for indices in [[0, 0], [1, 0], [-1, 0], [0, -1], [40, 0], [-33, 1], [0, 7]] {
            let q = q_of(&r, d, &class, indices);
            let radius = (q.to_f64().unwrap() / (&r * &r).to_f64().unwrap()).sqrt();
            if q.is_odd() && radius < 200.0 {
                let mut listed = Vec::new();
                lattice_of(&r, d, &class, lattice::widened(radius)).list(&[], &mut listed);
                assert!(listed.contains(&indices), "r = {r}, D = {d}, {indices:?}");
            }
        }
    }
}

/// Most of these r are composite, so the test covers sieving primes that divide r, modulo which 2r
/// has no inverse.
#[test]
fn the_sieve_strikes_exactly_the_multiples_of_its_primes() {
    let mut random = Random::new(3, 0);
    let mut sieves = Vec::from_iter(Kernel::available().into_iter().map(LiftSieve::new));
    let wide = f64::from(STRIP) + 5.0;
    let jobs =
        [(8, 9.0, 999), (13, wide, 999), (64, 0.7, 300), (70, 3.0, 70_000), (449, 9.0, 2500)];
    for ((bits, radius, bound), d) in jobs.into_iter().flat_map(|job| DS.map(|d| (job, d))) {
        let r = random_odd(bits, &mut random);
        let class = random_class(&r, d, &mut random);
        let limit = (&r / 4u8).min(bound.into()).to_u64().unwrap();
        let odd_primes = primal::Primes::all().skip(1).map(|p| p as u64).take_while(|&p| p < limit);
        let mut primes = Vec::from_iter(odd_primes.filter(|p| (p - d % p).legendre(p) != -1));
        primes.truncate(primes.len() / GROUP * GROUP);
        primes.retain(|&p| r.modulo(p) != 0);

        let mut plain = survivors(&mut sieves[0], (&r, d, &class), radius, 0);
        plain.retain(|&indices| {
            let q = q_of(&r, d, &class, indices);
            primes.iter().all(|&p| q.modulo(p) != 0)
        });
        for sieve in &mut sieves {
            assert_eq!(survivors(sieve, (&r, d, &class), radius, bound), plain, "r = {r}, D = {d}");
        }
    }
}

/// For these small r, some q are primes below the sieve bound. They would be struck as multiples of
/// themselves if the sieve used every prime up to that bound.
#[test]
fn a_prime_q_is_never_struck() {
    const BOUND: u32 = 1 << 16;
    let (mut sieve, mut small_primes) = (LiftSieve::new(Kernel::available()[0]), BTreeSet::new());
    for (r, d) in [5i64, 7, 13, 97, 1009].into_iter().flat_map(|r| [1, 3, 7].map(|d| (r, d))) {
        let parities = if d == 3 { 0..2 } else { 0..1 };
        let lifts = (1 - r..=r).flat_map(|t| (1..r).map(move |u| (t, u)));
        let is_class = |&(t, u): &(i64, i64)| {
            (t - u) % 2 == 0 && parities.contains(&(u % 2)) && ((t - 2).pow(2) + d * u * u) % r == 0
        };
        for (t, u) in lifts.filter(is_class) {
            let class = Class { origin: Origin::new(0, 0, 0), t: t.into(), u: u.into() };
            let (r, d) = (BigInt::from(r), d as u64);
            let [all, kept] = [0, BOUND].map(|bound| {
                let lifts = survivors(&mut sieve, (&r, d, &class), 2.0, bound).into_iter();
                let q = lifts.map(|indices| q_of(&r, d, &class, indices).to_u64().unwrap());
                Vec::from_iter(q.filter(|&q| primal::is_prime(q)))
            });
            assert_eq!(kept, all, "r = {r}, D = {d}, t = {t}, u = {u}");
            small_primes.extend(all.into_iter().filter(|&q| q < BOUND.into()));
        }
    }
    assert!(small_primes.len() > 100 && small_primes.contains(&3));
}

//! The Barreto-Naehrig family, the one known complete family with ρ = 1. It has k = 12, D = 3 and
//! t = 6x² + 1.
//!
//! A triple is *of the family* if its t and q are those of a seed x. Then r divides the family's
//! order q + 1 − t, perhaps with a cofactor. Such triples are found by running over x, with no sweep.

use num_bigint::{BigInt, BigUint};

use super::table::barreto_naehrig;
use crate::arith::integer::{Int, ln};
use crate::arith::kernel::Kernel;
use crate::arith::primes::{Tester, factor::wide_factors, is_prime};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};

/// The q of so many seeds are tested together.
const SEEDS_AT_ONCE: usize = 4096;
/// A seed of a given size is sought up to this size, where that takes about a tenth of a second.
pub(crate) const LONGEST_SOUGHT_BITS: u32 = 384;

pub(crate) fn is_its_pair(k: EmbeddingDegree, d: Discriminant) -> bool {
    (k.get(), d.get()) == (12, 3)
}

/// The order and the q of a seed.
fn order_and_q<T: Int>(x: &T) -> [T; 2] {
    let family = barreto_naehrig();
    [&family.r, &family.q].map(|polynomial| polynomial.at(x).expect("it has no divisor"))
}

/// Whether a triple is of the family, with r as its whole order.
pub(crate) fn has_prime_order<T: Int>(
    k: EmbeddingDegree,
    d: Discriminant,
    r: &T,
    t: &T,
    q: &T,
) -> bool {
    if !is_its_pair(k, d) || !t.is_positive() || q.clone() + T::one() - t.clone() != *r {
        return false;
    }
    let x = ((t.clone() - T::one()) / T::of(6)).sqrt();
    [-x.clone(), x].iter().any(|x| order_and_q(x) == [r.clone(), q.clone()])
}

/// A seed whose order and q are primes of so many bits, if one is quick to find.
pub(crate) fn seed_of_size(bits: u32) -> Option<BigInt> {
    let least = ((BigInt::from(1) << (bits - 1)) / 36u8).nth_root(4);
    let seeds = (0u32..)
        .map(|step| &least + step)
        .take_while(|x| order_and_q(x)[1].bits() <= u64::from(bits));
    let is_a_curve =
        |x: &BigInt| order_and_q(x).iter().all(|n| n.bits() == u64::from(bits) && is_prime(n));
    (bits <= LONGEST_SOUGHT_BITS).then(|| seeds.flat_map(|x| [-&x, x]).find(is_a_curve))?
}

/// A bound on |x| for the triples of a range under ρ. q is above 36·(|x| − 1)⁴.
fn largest_seed(range: &Range, rho: Rho) -> f64 {
    libm::exp((rho.to_f64() * ln(range.end()) - libm::log(36.0)) / 4.0) * (1.0 + 1e-9) + 2.0
}

/// About how long [`triples`] takes, in seconds. It is infinite where q would not fit its integers.
pub(crate) fn seconds_to_find(range: &Range, rho: Rho) -> f64 {
    let x = largest_seed(range, rho);
    // Each seed takes a test of q. About one in ten then has its order factored, which takes some
    // steps of Pollard's rho in proportion to the fourth root of that order, and so to x.
    let nanos_of_a_seed = 1000.0 + 0.15 * x;
    if x < (1u64 << 30) as f64 { 2.0 * x * nanos_of_a_seed * 1e-9 } else { f64::INFINITY }
}

/// r and q of the triples of the family with r in a range. They include all with q ≤ r^ρ, and some
/// others. The time to find them must be finite.
pub(crate) fn triples(range: &Range, rho: Rho, kernel: Kernel) -> Vec<[i128; 2]> {
    let bound = largest_seed(range, rho) as i128;
    let (mut tester, mut triples) = (Tester::new(kernel), Vec::new());
    let is_in_range = |r: &i128| range.to_inclusive().contains(&BigUint::from(*r as u128));
    for first in (-bound..=bound).step_by(SEEDS_AT_ONCE) {
        let seeds = (first..=bound).take(SEEDS_AT_ONCE);
        let (orders, fields): (Vec<i128>, Vec<i128>) =
            seeds.map(|x| order_and_q(&x).into()).unzip();
        for &position in tester.primes(&fields) {
            let mut primes = wide_factors(orders[position]);
            primes.dedup();
            triples.extend(primes.into_iter().filter(is_in_range).map(|r| [r, fields[position]]));
        }
    }
    triples
}

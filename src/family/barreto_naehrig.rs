//! The Barreto-Naehrig family, the one known complete family with ρ = 1. It has k = 12, D = 3 and
//! t = 6x² + 1.
//!
//! A triple is *of the family* if its t and q are the family's values at some parameter x. Then r
//! divides the curve order q + 1 − t, perhaps with a cofactor. These triples are found by
//! enumerating x instead of r.

use num_bigint::{BigInt, BigUint};

use super::table::barreto_naehrig;
use crate::arith::integer::{Int, ln};
use crate::arith::kernel::Kernel;
use crate::arith::primes::{Tester, factor::wide_factors, is_prime};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};

/// How many q are tested for primality at once.
const BATCH_SIZE: usize = 4096;
/// The largest curve, in bits, that [`seed_of_size`] searches for. That takes about a tenth of a
/// second.
pub(crate) const LONGEST_SOUGHT_BITS: u32 = 384;

/// Returns whether k and D are the family's.
pub(crate) fn is_its_pair(k: EmbeddingDegree, d: Discriminant) -> bool {
    (k.get(), d.get()) == (12, 3)
}

fn order_and_q<T: Int>(x: &T) -> [T; 2] {
    let family = barreto_naehrig();
    [&family.r, &family.q]
        .map(|polynomial| polynomial.at(x).expect("the coefficients are integers"))
}

/// Returns whether a triple is of the family, with r equal to the curve order.
pub(crate) fn has_prime_order<T: Int>(
    k: EmbeddingDegree,
    d: Discriminant,
    r: &T,
    t: &T,
    q: &T,
) -> bool {
    let may_be = is_its_pair(k, d) || (k.get(), d) == (12, Discriminant::ALL);
    if !may_be || !t.is_positive() || q.clone() + T::one() - t.clone() != *r {
        return false;
    }
    let x = ((t.clone() - T::one()) / T::of(6)).sqrt();
    [-x.clone(), x].iter().any(|x| order_and_q(x) == [r.clone(), q.clone()])
}

/// Returns an x for which the curve order and q are both primes of `bits` bits, or `None` if there
/// is none or `bits` exceeds [`LONGEST_SOUGHT_BITS`].
pub(crate) fn seed_of_size(bits: u32) -> Option<BigInt> {
    let least = ((BigInt::from(1) << (bits - 1)) / 36u8).nth_root(4);
    let parameters = (0u32..)
        .map(|step| &least + step)
        .take_while(|x| order_and_q(x)[1].bits() <= u64::from(bits));
    let is_a_curve =
        |x: &BigInt| order_and_q(x).iter().all(|n| n.bits() == u64::from(bits) && is_prime(n));
    (bits <= LONGEST_SOUGHT_BITS).then(|| parameters.flat_map(|x| [-&x, x]).find(is_a_curve))?
}

/// Bounds |x| for the triples with r in the range and q ≤ r^ρ, using q > 36·(|x| − 1)⁴.
fn largest_parameter(range: &Range, rho: Rho) -> f64 {
    libm::exp((rho.to_f64() * ln(range.end()) - libm::log(36.0)) / 4.0) * (1.0 + 1e-9) + 2.0
}

/// Estimates the time of [`triples`]. It is infinite if q could overflow an `i128`.
pub(crate) fn seconds_to_find(range: &Range, rho: Rho) -> f64 {
    let x = largest_parameter(range, rho);
    // Each x costs a primality test of q. About one in ten then has its order factored by Pollard's
    // rho, whose cost grows as the fourth root of the order, and so as x.
    let nanos_per_parameter = 1000.0 + 0.15 * x;
    if x < (1u64 << 30) as f64 { 2.0 * x * nanos_per_parameter * 1e-9 } else { f64::INFINITY }
}

/// Returns r and q for the family's triples with r in the range: all with q ≤ r^ρ, and perhaps
/// others. [`seconds_to_find`] must be finite.
pub(crate) fn triples(range: &Range, rho: Rho, kernel: Kernel) -> Vec<[i128; 2]> {
    let bound = largest_parameter(range, rho) as i128;
    let (mut tester, mut triples) = (Tester::new(kernel), Vec::new());
    let is_in_range = |r: &i128| range.to_inclusive().contains(&BigUint::from(*r as u128));
    for first in (-bound..=bound).step_by(BATCH_SIZE) {
        let parameters = (first..=bound).take(BATCH_SIZE);
        let (orders, fields): (Vec<i128>, Vec<i128>) =
            parameters.map(|x| order_and_q(&x).into()).unzip();
        for &position in tester.primes(&fields) {
            let mut primes = wide_factors(orders[position]);
            primes.dedup();
            triples.extend(primes.into_iter().filter(is_in_range).map(|r| [r, fields[position]]));
        }
    }
    triples
}

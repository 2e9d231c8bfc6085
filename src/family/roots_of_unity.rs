//! Finds the parameters x for which a root of unity modulo r is ±c·x^i, with c small and x² < 4r.
//!
//! In most families some power of q is congruent to such a monomial in the family's parameter: for
//! example, q ≡ x (mod r) in the BLS families. So this finds the parameter without a table of
//! families.

use std::collections::BTreeSet;
use std::iter::successors;

use num_bigint::BigUint;
use num_traits::One;

use super::{MIN_PARAMETER_BITS, perfect_power::PowerFilter};
use crate::arith::{integer::residue, modular, primes::factor::distinct_factors};
use crate::params::EmbeddingDegree;

/// The largest c.
const MAX_COEFFICIENT: u32 = 100;

/// Returns the distinct parameters x > 0 with g^j ≡ ±c·x^i (mod r), for some i and some j ≤ 10,000
/// below the order of g. They are ordered by j and then by c.
pub(super) fn parameters(r: &BigUint, g: &BigUint) -> Vec<BigUint> {
    let mut found = Parameters::new(r);
    let g = g % r;
    // The least absolute residues of g, g², …, up to the first that is ±1. The later ones repeat
    // them.
    let absolute_values = successors(Some(g.clone()), |power| Some(power * &g % r))
        .map(|power| (r - &power).min(power))
        .take_while(|value| *value > BigUint::one());
    for value in absolute_values.take(EmbeddingDegree::MAX as usize) {
        let divisors = (1..=MAX_COEFFICIENT).filter(|&c| residue(&value, c.into()) == 0);
        found.add_bases(&value, &Vec::from_iter(divisors));
    }
    found.list
}

/// Returns a primitive k-th root of unity modulo a prime r. k must divide r − 1.
pub(super) fn primitive_root(r: &BigUint, k: u32) -> BigUint {
    let (exponent, primes) = ((r - 1u8) / k, distinct_factors(k.into()));
    let is_primitive = |g: &BigUint| {
        primes.iter().all(|p| !modular::power(g, &(u64::from(k) / p).into(), r).is_one())
    };
    (2u64..)
        .map(|a| modular::power(&a.into(), &exponent, r))
        .find(is_primitive)
        .expect("the group of units modulo a prime is cyclic")
}

/// The parameters found so far for one r.
struct Parameters {
    filter: PowerFilter,
    /// The largest x with x² < 4r.
    largest: BigUint,
    list: Vec<BigUint>,
    /// The elements of `list`, for fast lookup.
    seen: BTreeSet<BigUint>,
}

impl Parameters {
    fn new(r: &BigUint) -> Self {
        Self {
            filter: PowerFilter::new(r.bits() / MIN_PARAMETER_BITS, MAX_COEFFICIENT),
            largest: (r * 4u8 - 1u8).sqrt(),
            list: Vec::new(),
            seen: BTreeSet::new(),
        }
    }

    /// Adds every x with n = c·x^i, for each c in `divisors`.
    fn add_bases(&mut self, n: &BigUint, divisors: &[u32]) {
        let candidates = self.filter.candidates(n, divisors, n.bits() / MIN_PARAMETER_BITS);
        for &c in divisors {
            let quotient = n / c;
            self.add(&quotient);
            for &(_, p) in candidates.iter().filter(|(divisor, _)| *divisor == c) {
                // Only roots of prime degree are taken. The recursion reaches a composite i.
                let root = quotient.nth_root(p);
                if !self.seen.contains(&root) && root.pow(p) == quotient {
                    self.add_bases(&root, &[1]);
                }
            }
        }
    }

    /// Records x if it is new, x > 2^8 and x² < 4r.
    fn add(&mut self, x: &BigUint) {
        let has_the_size = *x <= self.largest && *x > BigUint::from(1u32 << MIN_PARAMETER_BITS);
        if has_the_size && self.seen.insert(x.clone()) {
            self.list.push(x.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tries every j, c and i in g^j ≡ ±c·x^i (mod r).
    fn by_definition(r: &BigUint, g: &BigUint, k: u32) -> BTreeSet<BigUint> {
        let mut found = BTreeSet::new();
        for power in (1..k).map(|j| g.modpow(&j.into(), r)) {
            let value = (r - &power).min(power);
            for c in (1..=100u32).filter(|c| &value % c == BigUint::ZERO) {
                let bases = (1..=value.bits() as u32 / 8).map(|i| ((&value / c).nth_root(i), i));
                found.extend(bases.filter(|(x, i)| x.pow(*i) * c == value).map(|(x, _)| x));
            }
        }
        found.retain(|x| *x > 256u32.into() && x * x < r * 4u8);
        found
    }

    #[test]
    fn the_parameters_are_those_of_the_definition() {
        let bases = [2u32, 17, 257, 360];
        for (x, c) in bases.into_iter().flat_map(|x| [1u32, 3, 100, 101].map(|c| (x, c))) {
            for (i, k) in [(1, 7), (2, 4), (13, 2), (18, 2)] {
                let g = BigUint::from(x).pow(i) * c;
                let r = g.pow(k) - 1u8;
                let mut found = parameters(&r, &g);
                found.sort();
                assert_eq!(found, Vec::from_iter(by_definition(&r, &g, k)), "{c}*{x}^{i}");
            }
        }
    }
}

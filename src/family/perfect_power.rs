//! A fast test that rules out most numbers that are not perfect powers.
//!
//! If n is a p-th power, it is a p-th power modulo every prime ℓ. For ℓ ≡ 1 (mod p), only about one
//! residue in p is a p-th power, so a few such ℓ reject nearly every other n without extracting a
//! root.

use num_bigint::BigUint;
use num_modular::ModularPow;

use crate::arith::integer::residue;

/// For each exponent p, enough primes ℓ are used that at most about one random number in this many
/// is a p-th power modulo all of them.
const SELECTIVITY: u32 = 4096;

/// Prime exponents p in ascending order, each with the primes ℓ ≡ 1 (mod p) that test for it.
pub(super) struct PowerFilter(Vec<(u32, Vec<u32>)>);

impl PowerFilter {
    /// Prepares the tests for the prime exponents up to `max_exponent`. Every ℓ exceeds
    /// `max_divisor`, so the divisors passed to [`Self::candidates`] are invertible modulo ℓ.
    pub fn new(max_exponent: u64, max_divisor: u32) -> Self {
        let is_prime = |n: &u32| primal::is_prime((*n).into());
        let moduli = |p: u32| {
            let count = (SELECTIVITY - 1).ilog(p) + 1;
            let odd_terms = (max_divisor.div_ceil(2 * p)..).map(|i| 2 * p * i + 1);
            Vec::from_iter(odd_terms.filter(is_prime).take(count as usize))
        };
        Self((2..=max_exponent as u32).filter(is_prime).map(|p| (p, moduli(p))).collect())
    }

    /// Returns the pairs (c, p) for which n/c may be a p-th power, where c is one of the given
    /// divisors of n and p ≤ `max_exponent` is prime. No true pair is omitted.
    pub fn candidates(&self, n: &BigUint, divisors: &[u32], max_exponent: u64) -> Vec<(u32, u32)> {
        let (mut pairs, mut survivors) = (Vec::new(), Vec::new());
        for (p, moduli) in self.0.iter().take_while(|(p, _)| u64::from(*p) <= max_exponent) {
            survivors.extend_from_slice(divisors);
            for modulus in moduli {
                // By Euler's criterion, n/c is a p-th power modulo ℓ just if ℓ divides n or
                // n^((ℓ−1)/p) ≡ c^((ℓ−1)/p) (mod ℓ).
                let symbol = |a: u32| a.powm((modulus - 1) / p, modulus);
                let symbol_of_n = symbol(residue(n, (*modulus).into()) as u32);
                survivors.retain(|&c| symbol_of_n == 0 || symbol(c) == symbol_of_n);
                if survivors.is_empty() {
                    break;
                }
            }
            pairs.extend(survivors.drain(..).map(|c| (c, *p)));
        }
        pairs
    }
}

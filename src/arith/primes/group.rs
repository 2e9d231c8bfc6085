//! Arithmetic modulo [`GROUP`] small primes at once, for the sieves.
//!
//! Residues are integers in doubles, and every product is below 2^53 and so is exact. The loops run
//! over the primes of a group and have no branches, so that the compiler vectorises them.

use crate::arith::kernel::ROUNDER;
use crate::arith::modular::words;

pub(crate) const GROUP: usize = 16;

/// One value for each prime of a group.
pub(crate) type Each<T> = [T; GROUP];

/// Builds an `Each`. `std::array::from_fn` would not always be inlined into the kernel.
macro_rules! each {
    (|$i:ident| $value:expr) => {{
        let mut values = [Default::default(); $crate::arith::primes::group::GROUP];
        for ($i, value) in values.iter_mut().enumerate() {
            *value = $value;
        }
        values
    }};
}
pub(crate) use each;

/// A long integer, cut into limbs of `BITS` bits for reduction by Horner's rule. It can be reduced
/// modulo primes up to 2^(52 − `BITS`).
#[derive(Default)]
pub(crate) struct Limbs<const BITS: u32> {
    most_significant_first: Vec<f64>,
}

impl<const BITS: u32> Limbs<BITS> {
    /// Sets the integer to `factor`·n, where `factor` is ±1 or ±2.
    pub fn set(&mut self, n: &[u64], factor: f64) {
        let limb = |i| factor * words::field(n, i * BITS, BITS) as i64 as f64;
        self.most_significant_first.clear();
        self.most_significant_first.extend((0..words::bits(n).div_ceil(BITS)).rev().map(limb));
    }
}

/// A group of odd primes p. A residue has an absolute value of at most p/2 + 1.
pub(crate) struct PrimeGroup<'a> {
    primes: &'a Each<u32>,
    p: Each<f64>,
    reciprocal: Each<f64>,
}

impl<'a> PrimeGroup<'a> {
    #[inline(always)]
    pub fn new(primes: &'a Each<u32>) -> Self {
        let p: Each<f64> = each!(|i| f64::from(primes[i] as i32));
        Self { primes, p, reciprocal: each!(|i| 1.0 / p[i]) }
    }

    /// Reduces an integer with |x| < 2^52 modulo the prime at index i.
    #[inline(always)]
    pub fn reduce(&self, i: usize, x: f64) -> f64 {
        x - (x * self.reciprocal[i] + ROUNDER - ROUNDER) * self.p[i]
    }

    /// Like [`PrimeGroup::reduce`], but returns the least non-negative residue.
    #[inline(always)]
    pub fn least_residue(&self, i: usize, x: f64) -> u32 {
        least_of_signed((self.reduce(i, x) + ROUNDER).to_bits() as u32, self.primes[i])
    }

    /// Returns n modulo each prime.
    #[inline(always)]
    pub fn residues<const BITS: u32>(&self, n: &Limbs<BITS>) -> Each<f64> {
        debug_assert!(self.primes.iter().all(|&p| p <= 1 << (52 - BITS)));
        let mut x = [0.0; GROUP];
        for limb in &n.most_significant_first {
            x = each!(|i| self.reduce(i, x[i] * f64::from(1 << BITS) + limb));
        }
        x
    }

    /// Returns x^(p−2), which is 1/x or 0. The primes must be ascending and below 2^26.
    #[inline(always)]
    pub fn inverses(&self, x: &Each<f64>) -> Each<f64> {
        let mut power = [1.0; GROUP];
        for bit in (0..=self.primes[GROUP - 1].ilog2()).rev() {
            let factor: Each<f64> =
                each!(|i| if (self.primes[i] - 2) >> bit & 1 == 1 { x[i] } else { 1.0 });
            power = each!(|i| self.reduce(i, power[i] * self.reduce(i, power[i] * factor[i])));
        }
        power
    }
}

/// n mod p, for −p < n < p in two's complement.
#[inline(always)]
pub(crate) fn least_of_signed(n: u32, p: u32) -> u32 {
    n.min(n.wrapping_add(p))
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::arith::integer::residue;

    fn check_residues<const BITS: u32>() {
        let primes_among = |numbers: &mut dyn Iterator<Item = u32>| -> Each<u32> {
            let mut primes = numbers.filter(|&n| primal::is_prime(n.into()));
            each!(|_i| primes.next().unwrap())
        };
        let (least, greatest) = (&mut (3..), &mut (0..1 << (52 - BITS)).rev());
        for primes in [primes_among(least), primes_among(greatest)] {
            let group = PrimeGroup::new(&primes);
            for exponent in 0..300 {
                let all_ones = (BigUint::from(1u8) << exponent) - 1u8;
                for n in [BigUint::from(7u8).pow(exponent), all_ones] {
                    let mut limbs = Limbs::<BITS>::default();
                    limbs.set(&n.to_u64_digits(), 2.0);
                    let x = group.residues(&limbs);
                    let found: Each<u64> = each!(|i| group.least_residue(i, x[i]).into());
                    assert_eq!(found, primes.map(|p| residue(&(&n * 2u8), p.into())), "n = {n}");
                }
            }
        }
    }

    #[test]
    fn residues_agree_with_long_division_for_the_least_and_the_greatest_primes() {
        check_residues::<25>();
        check_residues::<30>();
    }
}

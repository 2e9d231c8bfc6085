//! Small odd primes, with what tests divisibility by them without dividing.

use super::long_division::LongDivisors;
use crate::arith::{integer::word_inverse, kernel::Kernel};

/// So many groups, which are the primes to 313, strike four in five odd numbers. A long number meets
/// them one by one, since it is likely to need only the first few.
const FIRST_GROUPS: usize = 16;

/// The odd primes up to some bound.
pub(crate) struct TrialDivisors {
    pub(super) groups: Vec<Divisors>,
    /// Those after the first groups again, for vectors.
    later: LongDivisors,
}

impl TrialDivisors {
    /// For the first odd primes, up to 2^18 at most.
    pub fn new(primes: &[u64]) -> Self {
        let later = LongDivisors::new(primes.get(4 * FIRST_GROUPS..).unwrap_or_default());
        Self { groups: Divisors::table(primes), later }
    }

    /// Whether one of them is found to divide a long number. Vectors may leave out the largest.
    pub(super) fn divide(&self, n: &[u64], kernel: Kernel) -> bool {
        let (first, later) = self.groups.split_at(FIRST_GROUPS.min(self.groups.len()));
        let one_by_one = |groups: &[Divisors]| groups.iter().any(|group| group.divide(n));
        one_by_one(first) || self.later.divide(n, kernel).unwrap_or_else(|| one_by_one(later))
    }
}

/// Up to four primes whose product fits a word, so that one pass over a long number serves them
/// all. A short group repeats its first.
pub(super) struct Divisors {
    product: u64,
    /// 1/product mod 2^64.
    inverse: u64,
    pub(super) primes: [Divisor; 4],
}

#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub value: f64,
    pub reciprocal: f64,
    /// 1/p mod 2^64. It maps the multiples of p to their quotients, and so to 0..=`last_quotient`.
    inverse: u64,
    last_quotient: u64,
}

impl Divisors {
    /// For ascending primes below 2^21.
    fn table(primes: &[u64]) -> Vec<Self> {
        let (short, long) = primes.split_at(primes.partition_point(|&p| p < 1 << 16));
        let divisor = |p: u64| {
            let (value, inverse) = (p as f64, word_inverse(p));
            Divisor { value, reciprocal: 1.0 / value, inverse, last_quotient: u64::MAX / p }
        };
        let group = |group: &[u64]| {
            let (product, primes) =
                (group.iter().product(), [0, 1, 2, 3].map(|i| divisor(group[i % group.len()])));
            Self { product, inverse: word_inverse(product), primes }
        };
        short.chunks(4).chain(long.chunks(3)).map(group).collect()
    }

    #[inline(always)]
    pub(super) fn divide_word(&self, n: u64) -> bool {
        self.primes
            .iter()
            .fold(false, |found, p| found | (n.wrapping_mul(p.inverse) <= p.last_quotient))
    }

    /// Modulo the product, the fold gives −n/2^(64·words), which has the same factors as n.
    #[inline(always)]
    fn divide(&self, n: &[u64]) -> bool {
        self.divide_word(n.iter().fold(0, |carry, word| {
            let (low, borrow) = word.overflowing_sub(carry);
            let multiple = u128::from(low.wrapping_mul(self.inverse)) * u128::from(self.product);
            (multiple >> 64) as u64 + u64::from(borrow)
        }))
    }
}

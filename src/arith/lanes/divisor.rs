//! Trial division by small odd primes, without division instructions.

use super::long_division::LongDivisors;
use crate::arith::{integer::word_inverse, kernel::Kernel};

/// The number of groups that scalar code tries first on a multi-word number. Their primes, up to
/// 313, divide four in five odd numbers, so the test usually ends early.
const FIRST_GROUPS: usize = 16;

/// The odd primes up to some bound.
pub(crate) struct TrialDivisors {
    pub(super) groups: Vec<Divisors>,
    /// The primes after `FIRST_GROUPS` again, laid out for SIMD.
    later: LongDivisors,
}

impl TrialDivisors {
    /// `primes` must be the first odd primes in ascending order, none above 2^18.
    pub fn new(primes: &[u64]) -> Self {
        let later = LongDivisors::new(primes.get(4 * FIRST_GROUPS..).unwrap_or_default());
        Self { groups: Divisors::table(primes), later }
    }

    /// Whether one of the primes divides n. The SIMD path may skip the largest, so `false` is no
    /// proof.
    pub(super) fn divide(&self, n: &[u64], kernel: Kernel) -> bool {
        let (first, later) = self.groups.split_at(FIRST_GROUPS.min(self.groups.len()));
        let by_scalar_code = |groups: &[Divisors]| groups.iter().any(|group| group.divide(n));
        by_scalar_code(first)
            || self.later.divide(n, kernel).unwrap_or_else(|| by_scalar_code(later))
    }
}

/// Up to four primes whose product fits in a word, so that one pass over a multi-word number tests
/// them all. A smaller group is padded with repeats.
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
    /// 1/p mod 2^64. Multiplying by it permutes the words, and maps the multiples of p onto
    /// 0..=`last_quotient`. So p divides n exactly when n·`inverse` mod 2^64 is in that range.
    inverse: u64,
    last_quotient: u64,
}

impl Divisors {
    /// Splits ascending primes below 2^21 into groups.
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

    /// Whether one of the primes divides n.
    #[inline(always)]
    pub(super) fn divide_word(&self, n: u64) -> bool {
        self.primes
            .iter()
            .fold(false, |found, p| found | (n.wrapping_mul(p.inverse) <= p.last_quotient))
    }

    /// Whether one of the primes divides n. The fold is a Montgomery reduction to one word
    /// congruent to −n/2^(64·`n.len()`) modulo `product`, which a prime divides exactly when it
    /// divides n.
    #[inline(always)]
    fn divide(&self, n: &[u64]) -> bool {
        self.divide_word(n.iter().fold(0, |carry, word| {
            let (low, borrow) = word.overflowing_sub(carry);
            let multiple = u128::from(low.wrapping_mul(self.inverse)) * u128::from(self.product);
            (multiple >> 64) as u64 + u64::from(borrow)
        }))
    }
}

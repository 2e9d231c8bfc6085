//! A small odd prime, with what tests divisibility by it without dividing.

use crate::arith::integer::word_inverse;

#[derive(Clone, Copy)]
pub(crate) struct Divisor {
    pub(super) value: f64,
    pub(super) reciprocal: f64,
    /// 1/p mod 2^64. It maps the multiples of p to their quotients, and so to 0..=`last_quotient`.
    inverse: u64,
    last_quotient: u64,
    /// Consecutive primes form groups whose product fits a word, so that one pass over a long
    /// number serves them all. The first of each has the product and its inverse.
    group: Option<[u64; 2]>,
}

impl Divisor {
    pub fn table(primes: &[u64]) -> Vec<Self> {
        let mut table: Vec<Self> = primes.iter().map(|&p| Self::new(p)).collect();
        let mut first = 0;
        while first < primes.len() {
            let (mut product, mut end) = (1u64, first);
            while let Some(larger) = primes.get(end).and_then(|&p| product.checked_mul(p)) {
                (product, end) = (larger, end + 1);
            }
            table[first].group = Some([product, word_inverse(product)]);
            first = end;
        }
        table
    }

    fn new(p: u64) -> Self {
        let (value, inverse) = (p as f64, word_inverse(p));
        Self { value, reciprocal: 1.0 / value, inverse, last_quotient: u64::MAX / p, group: None }
    }

    #[inline(always)]
    pub(super) fn divides(&self, n: u64) -> bool {
        n.wrapping_mul(self.inverse) <= self.last_quotient
    }

    /// Whether a prime of the start of a table divides a long n. Modulo a group's product, `rest`
    /// is −n/2^(64·words), and so has the same factors.
    #[inline]
    pub(super) fn any_divides(table: &[Self], n: &[u64]) -> bool {
        let mut rest = 0;
        table.iter().any(|p| {
            if let Some([product, inverse]) = p.group {
                rest = n.iter().fold(0, |carry, word| {
                    let (low, borrow) = word.overflowing_sub(carry);
                    let multiple = u128::from(low.wrapping_mul(inverse)) * u128::from(product);
                    (multiple >> 64) as u64 + u64::from(borrow)
                });
            }
            p.divides(rest)
        })
    }
}

//! The prime factors of a word, by trial division and then Pollard's rho as Brent improved it,
//! and those of a longer number that are easy to find.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::is_prime;
use crate::arith::integer::{is_square, residue};
use crate::arith::kernel::PlainInts;
use crate::arith::lanes::{Single, Word};

/// Below this a division finds a factor sooner than Pollard's rho.
const TRIAL_BOUND: u64 = 256;
/// So many differences are multiplied together for one gcd, which costs about as much as they do.
const STRIDE: u64 = 128;

/// Numbers longer than a word are divided by the primes below this.
pub(crate) const ROUGH: u64 = 1 << 20;

/// n = rest · Π p^e.
pub(crate) struct Factorization {
    /// Ascending.
    pub powers: Vec<(BigUint, u32)>,
    /// 1, or a composite with no factor below [`ROUGH`].
    pub rest: BigUint,
}

impl Factorization {
    /// For n > 0.
    pub fn of(n: &BigUint) -> Self {
        Self::until(n, |_| false)
    }

    /// The primes, and any rest.
    pub fn into_factors(self) -> Vec<BigUint> {
        self.powers
            .into_iter()
            .map(|(p, _)| p)
            .chain(Some(self.rest).filter(|rest| !rest.is_one()))
            .collect()
    }

    /// The square-free part of n > 0, if what cannot be factored is a square.
    pub fn square_free_part(n: &BigUint) -> Option<BigUint> {
        let Self { powers, rest } = Self::until(n, is_square);
        is_square(&rest)
            .then(|| powers.into_iter().filter(|(_, e)| e % 2 == 1).map(|(p, _)| p).product())
    }

    /// Leaves a long rest as it is as soon as that is enough.
    fn until(n: &BigUint, is_enough: impl Fn(&BigUint) -> bool) -> Self {
        static PRIMES: LazyLock<primal::Sieve> =
            LazyLock::new(|| primal::Sieve::new(ROUGH as usize));
        let (mut powers, mut rest, mut next) = (Vec::new(), n.clone(), 2);
        while rest.bits() > 64 && !is_enough(&rest) {
            let Some(p) = PRIMES.primes_from(next).find(|&p| residue(&rest, p as u64) == 0) else {
                if is_prime(&BigInt::from(rest.clone())) {
                    powers.push((std::mem::replace(&mut rest, BigUint::one()), 1));
                }
                break;
            };
            let mut e = 0;
            while residue(&rest, p as u64) == 0 {
                (rest, e) = (rest / p, e + 1);
            }
            powers.push((p.into(), e));
            next = p;
        }
        if let Some(word) = rest.to_u64() {
            let primes = factors(word);
            powers.extend(
                primes.chunk_by(|a, b| a == b).map(|same| (same[0].into(), same.len() as u32)),
            );
            rest = BigUint::one();
        }
        Self { powers, rest }
    }
}

/// The primes of n > 0, ascending and with repeats.
pub(crate) fn factors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut divisors = [2].into_iter().chain((3..TRIAL_BOUND).step_by(2));
    while let Some(p) = divisors.next().filter(|p| p * p <= n) {
        while n.is_multiple_of(p) {
            n /= p;
            primes.push(p);
        }
    }
    let mut rest = Vec::from_iter((n > 1).then_some(n));
    while let Some(n) = rest.pop() {
        if n < TRIAL_BOUND.pow(2) || primal::is_prime(n) {
            primes.push(n);
        } else {
            let factor = proper_factor(n);
            rest.extend([factor, n / factor]);
        }
    }
    primes.sort_unstable();
    primes
}

/// The same without repeats.
pub(crate) fn distinct_factors(n: u64) -> Vec<u64> {
    let mut primes = factors(n);
    primes.dedup();
    primes
}

/// n > 0 without its largest square factor.
pub(crate) fn square_free_part(n: u64) -> u64 {
    factors(n)
        .chunk_by(|a, b| a == b)
        .filter(|same| same.len() % 2 == 1)
        .map(|same| same[0])
        .product()
}

/// A proper factor of an odd composite. x ↦ x² + c cycles sooner modulo a factor than modulo n.
pub(crate) fn proper_factor(n: u64) -> u64 {
    if n.isqrt().pow(2) == n {
        return n.isqrt();
    }
    let m = &PlainInts([n]).modulus();
    let with = |c: u64, stride: u64| {
        let (c, mut y) = (PlainInts([c % n]), Single::one(m));
        for length in (0..).map(|doublings| 1u64 << doublings) {
            let x = y;
            for _ in 0..length.div_ceil(stride) {
                let mut product = Single::one(m);
                for _ in 0..stride.min(length) {
                    y = Word::add(&y.square(m), &c, m);
                    product = product.mul(&Word::sub(&x, &y, m), m);
                }
                match product.0[0].gcd(&n) {
                    1 => {}
                    factor => return (factor < n).then_some(factor),
                }
            }
        }
        None
    };
    // If all the factors show within one stride, single steps may part them.
    (1..).find_map(|c| with(c, STRIDE).or_else(|| with(c, 1))).expect("some c parts n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factors_are_primes_and_give_the_number() {
        let hard = [4_294_967_291 * 4_294_967_279, 65_521u64.pow(4), 257u64.pow(3), 257 * 263];
        for n in (1..3000).chain(u64::MAX - 300..=u64::MAX).chain(hard) {
            let primes = factors(n);
            assert!(primes.is_sorted() && primes.iter().all(|&p| primal::is_prime(p)), "{n}");
            assert_eq!(primes.iter().product::<u64>(), n);
        }
    }
}

//! The prime factors of a word, by trial division and then Pollard's rho as Brent improved it,
//! and those of a longer number that are easy to find.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::is_prime;
use crate::arith::integer::{is_square, residue};
use crate::arith::kernel::Pack;
use crate::arith::lanes::{ResidueVector, Single, Small};
use crate::arith::modular::{SHORT, Wide};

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

/// The primes of an odd n > 0 of up to two words, ascending and with repeats. The time grows as the
/// square root of the second largest.
pub(crate) fn wide_factors(n: i128) -> Vec<i128> {
    if let Ok(word) = u64::try_from(n) {
        return factors(word).into_iter().map(i128::from).collect();
    }
    if is_prime(&n) {
        return vec![n];
    }
    let small = (3..i128::from(TRIAL_BOUND)).step_by(2).find(|p| n % p == 0);
    let factor = small.unwrap_or_else(|| pollard_rho::<Wide<SHORT>>(n));
    let mut primes = [wide_factors(factor), wide_factors(n / factor)].concat();
    primes.sort_unstable();
    primes
}

/// A proper factor of an odd composite.
pub(crate) fn proper_factor(n: u64) -> u64 {
    pollard_rho::<Single>(n.into()) as u64
}

/// A proper factor of an odd composite that one lane of `W` holds. x ↦ x² + c cycles sooner modulo a
/// factor than modulo n.
fn pollard_rho<W: ResidueVector>(n: i128) -> i128 {
    if n.isqrt().pow(2) == n {
        return n.isqrt();
    }
    let m = &W::splat(W::item(&n)).modulus();
    // A residue is its plain value times a power of 2, and so has the same factors in common with n.
    let common_factor = |residue: W| {
        let mut item = [W::BLANK];
        residue.store(&mut item);
        let value: i128 = W::integer(&item[0]);
        n.to_u64().map_or_else(|| value.gcd(&n), |n| (value as u64).gcd(&n).into())
    };
    let attempt = |c: u64, stride: u64| {
        let c = W::residue(Small::<W>::splat(c), m);
        let mut y = W::one(m);
        for length in (0..).map(|doublings| 1u64 << doublings) {
            let x = y;
            for _ in 0..length.div_ceil(stride) {
                let mut product = W::one(m);
                for _ in 0..stride.min(length) {
                    y = y.square(m).add(&c, m);
                    product = product.mul(&x.sub(&y, m), m);
                }
                match common_factor(product) {
                    1 => {}
                    factor => return (factor < n).then_some(factor),
                }
            }
        }
        None
    };
    // If all the factors show within one stride, single steps may part them.
    (1..).find_map(|c| attempt(c, STRIDE).or_else(|| attempt(c, 1))).expect("some c parts n")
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
        for n in (1i128 << 70..).skip(1).step_by(2).take(200).chain([1_000_003i128.pow(4)]) {
            let primes = wide_factors(n);
            assert!(primes.iter().all(is_prime) && primes.iter().product::<i128>() == n, "{n}");
        }
    }
}

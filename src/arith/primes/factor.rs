//! Integer factorisation. A 64-bit number is factored completely, by trial division and Brent's
//! variant of Pollard's rho. For a big integer, only the factors that are easy to find are found.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::is_prime;
use crate::arith::integer::{is_square, residue, word_inverse};
use crate::arith::kernel::Pack;
use crate::arith::lanes::{ResidueVector, Single, Small};
use crate::arith::modular::{SHORT, Wide};

/// Factors below this bound are found faster by trial division than by Pollard's rho.
const TRIAL_BOUND: u64 = 256;
/// Rho multiplies this many differences before it takes a gcd, which costs about as many steps.
const STRIDE: u64 = 128;

/// The bound for trial division of numbers above 2^64.
pub(crate) const ROUGH: u64 = 1 << 20;

/// A possibly partial factorisation n = `rest` · Π p^e.
pub(crate) struct Factorization {
    /// The pairs (p, e), in ascending order of p.
    pub powers: Vec<(BigUint, u32)>,
    /// The unfactored part: 1, or a composite with no prime factor below [`ROUGH`].
    pub rest: BigUint,
}

impl Factorization {
    /// Factors n > 0 as far as trial division and the factoring of a 64-bit remainder allow.
    pub fn of(n: &BigUint) -> Self {
        Self::until(n, |_| false)
    }

    /// Returns the distinct primes, followed by the unfactored part if it is not 1.
    pub fn into_factors(self) -> Vec<BigUint> {
        self.powers
            .into_iter()
            .map(|(p, _)| p)
            .chain(Some(self.rest).filter(|rest| !rest.is_one()))
            .collect()
    }

    /// Returns the square-free part of n > 0, or `None` if the unfactored part of n is not a
    /// square.
    pub fn square_free_part(n: &BigUint) -> Option<BigUint> {
        let Self { powers, rest } = Self::until(n, is_square);
        is_square(&rest)
            .then(|| powers.into_iter().filter(|(_, e)| e % 2 == 1).map(|(p, _)| p).product())
    }

    /// Factors n, but stops early if the unfactored part is above 2^64 and satisfies `can_stop`.
    fn until(n: &BigUint, can_stop: impl Fn(&BigUint) -> bool) -> Self {
        static PRIMES: LazyLock<primal::Sieve> =
            LazyLock::new(|| primal::Sieve::new(ROUGH as usize));
        let (mut powers, mut rest, mut next) = (Vec::new(), n.clone(), 2);
        while rest.bits() > 64 && !can_stop(&rest) {
            let Some(p) = PRIMES.primes_from(next).find(|&p| residue(&rest, p as u64) == 0) else {
                // The primality test accepts at most `LONG` words, so a longer `rest` counts as
                // unfactored.
                if rest.bits() <= 64 * crate::arith::modular::LONG as u64
                    && is_prime(&BigInt::from(rest.clone()))
                {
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

/// Returns the prime factors of n > 0 with multiplicity, in ascending order.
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

/// Returns the distinct prime factors of n > 0, in ascending order.
pub(crate) fn distinct_factors(n: u64) -> Vec<u64> {
    let mut primes = factors(n);
    primes.dedup();
    primes
}

/// Returns n > 0 divided by its largest square factor.
///
/// Once p³ exceeds the unfactored part, that part is 1, a prime, or a product of two primes,
/// perhaps equal. An odd p divides n exactly when n·p⁻¹ mod 2^64 is at most ⌊2^64/p⌋, a test that
/// needs no division.
pub(crate) fn square_free_part(n: u64) -> u64 {
    const GROUP: usize = 8;
    /// Odd primes as (p, 1/p mod 2^64, ⌊2^64/p⌋). Past these, rho is faster.
    static DIVISORS: LazyLock<Vec<[u64; 3]>> = LazyLock::new(|| {
        let primes = primal::Primes::all().skip(1).take(256 * GROUP).map(|p| p as u64);
        primes.map(|p| [p, word_inverse(p), u64::MAX / p]).collect()
    });
    let (mut rest, mut core) = (n >> n.trailing_zeros(), 1 << (n.trailing_zeros() % 2));
    for group in DIVISORS.as_chunks::<GROUP>().0 {
        if group[0][0].pow(3) > rest {
            return if rest.isqrt().pow(2) == rest { core } else { core * rest };
        }
        if group.iter().all(|&[_, inverse, most]| rest.wrapping_mul(inverse) > most) {
            continue;
        }
        for &[p, inverse, most] in group {
            let mut is_odd = false;
            while rest.wrapping_mul(inverse) <= most {
                (rest, is_odd) = (rest.wrapping_mul(inverse), !is_odd);
            }
            core *= if is_odd { p } else { 1 };
        }
    }
    let primes = factors(rest);
    primes
        .chunk_by(|a, b| a == b)
        .filter(|same| same.len() % 2 == 1)
        .fold(core, |core, same| core * same[0])
}

/// Returns the prime factors of an odd n > 0 of up to two words, with multiplicity and in ascending
/// order. The time grows as the square root of the second largest prime factor.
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

/// Returns a proper factor of an odd composite n, which must fit in a lane of `W`. The iteration
/// x ↦ x² + c cycles sooner modulo a factor than modulo n, and a gcd then reveals the factor.
fn pollard_rho<W: ResidueVector>(n: i128) -> i128 {
    if n.isqrt().pow(2) == n {
        return n.isqrt();
    }
    let m = &W::splat(W::item(&n)).modulus();
    // The Montgomery factor is a power of 2, so it does not change the gcd with n.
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
    // If one batch of differences contains every factor of n, the gcd is n. Repeating with a gcd
    // after each step may then separate the factors.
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

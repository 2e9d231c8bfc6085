//! Primality at any size.
//!
//! Below 2^64 `machine-prime` is a proof. Above, the test is Baillie-PSW, which no known
//! composite passes. Past 2^128 nearly all the time goes to composites, and so to trial division
//! and the test to base 2. `crypto-primes` gives the Lucas test that the few survivors take.

use std::sync::LazyLock;

use crypto_bigint::{BoxedUint, Limb, Odd, Uint};
use crypto_primes::Flavor;
use crypto_primes::hazmat::{AStarBase, LucasCheck, lucas_test};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::integer::word_inverse;
use super::{fermat::is_strong_base_two, lanes::Kernel};

const TRIAL_BOUND: usize = 1 << 18;

/// An odd number, with what tests divisibility by it without dividing.
#[derive(Clone, Copy)]
struct Divisor {
    value: u64,
    /// 1/value mod 2^64.
    inverse: u64,
}

impl Divisor {
    fn new(value: u64) -> Self {
        Self { value, inverse: word_inverse(value) }
    }

    /// −n/2^(64·words) modulo the value, which has the same factors in common with it as n.
    fn remainder(self, words: impl IntoIterator<Item = u64>) -> u64 {
        words.into_iter().fold(0, |carry, word| {
            let (low, borrow) = word.overflowing_sub(carry);
            let multiple = u128::from(low.wrapping_mul(self.inverse)) * u128::from(self.value);
            (multiple >> 64) as u64 + u64::from(borrow)
        })
    }
}

/// The small odd primes, in groups whose product fits a word: one pass over n serves a group.
static GROUPS: LazyLock<Vec<(Divisor, Vec<Divisor>)>> = LazyLock::new(|| {
    let mut groups: Vec<(Divisor, Vec<Divisor>)> = Vec::new();
    for p in primal::Sieve::new(TRIAL_BOUND).primes_from(3).map(|p| Divisor::new(p as u64)) {
        match groups.last_mut() {
            Some((product, primes)) if product.value.checked_mul(p.value).is_some() => {
                *product = Divisor::new(product.value * p.value);
                primes.push(p);
            }
            _ => groups.push((p, vec![p])),
        }
    }
    groups
});

pub(crate) fn is_prime(n: &BigUint) -> bool {
    if let Some(small) = n.to_u128() {
        return machine_prime::is_prime_128(small);
    }
    if has_small_factor(n) {
        return false;
    }
    macro_rules! by_width {
        ($($words:literal)*) => {$(
            if n.bits() <= 64 * $words {
                return fixed_width::<$words, { $words * 8 / Limb::BYTES }>(n);
            }
        )*};
    }
    by_width!(3 4 5 6 7 8 9 10 13 17 21 25 33 49 65);
    crypto_primes::is_prime(Flavor::Any, &BoxedUint::from_le_slice_vartime(&n.to_bytes_le()))
}

/// A power costs bits³ and a division bits, so the bound worth dividing to grows as bits².
fn has_small_factor(n: &BigUint) -> bool {
    let (bound, words) = (n.bits().pow(2) / 16, n.to_u64_digits());
    let divides = |(product, primes): &(Divisor, Vec<Divisor>)| {
        let rest = product.remainder(words.iter().copied());
        primes.iter().any(|p| p.remainder([rest]) == 0)
    };
    !n.bit(0) || GROUPS.iter().take_while(|(_, primes)| primes[0].value < bound).any(divides)
}

fn fixed_width<const WORDS: usize, const LIMBS: usize>(n: &BigUint) -> bool {
    let lucas = || {
        let mut bytes = n.to_bytes_le();
        bytes.resize(Uint::<LIMBS>::BYTES, 0);
        let odd = Odd::new(Uint::<LIMBS>::from_le_slice(&bytes)).expect("2 is a small factor");
        lucas_test(odd, AStarBase, LucasCheck::Bpsw21).is_probably_prime()
    };
    let inverse = word_inverse(n.iter_u64_digits().next().expect("n is not 0"));
    let passes = Kernel::best().run(
        #[inline(always)]
        || is_strong_base_two::<WORDS>(n, inverse),
    );
    passes && lucas()
}

#[cfg(test)]
mod tests {
    use num_traits::One;

    use super::*;

    /// Miller-Rabin to twenty bases, on `num-bigint` alone.
    fn plain(n: &BigUint) -> bool {
        let below = n - 1u8;
        let twos = below.trailing_zeros().unwrap();
        (2u8..22).all(|base| {
            let x = BigUint::from(base).modpow(&(&below >> twos), n);
            let squares = std::iter::successors(Some(x.clone()), |x| Some(x * x % n));
            x.is_one() || squares.take(twos as usize).any(|x| x == below)
        })
    }

    #[test]
    fn agrees_with_miller_rabin_around_every_width() {
        let mut primes = 0;
        for bits in [47u32, 64, 127, 128, 192, 256, 320, 384, 448, 512, 576, 640, 832, 1088] {
            for offset in 0..600u32 {
                let n = (BigUint::one() << bits) - 300u32 + offset;
                assert_eq!(is_prime(&n), n.bit(0) && plain(&n), "2^{bits} - 300 + {offset}");
                primes += u32::from(is_prime(&n));
            }
        }
        assert!(primes > 50);
    }

    #[test]
    fn the_composites_that_pass_to_base_two_are_the_strong_pseudoprimes() {
        let passes = |n: u64| is_strong_base_two::<2>(&n.into(), word_inverse(n));
        let differing = (3..10_000).step_by(2).filter(|&n| passes(n) != primal::is_prime(n));
        assert_eq!(differing.collect::<Vec<_>>(), [2047, 3277, 4033, 4681, 8321]);
    }

    #[test]
    fn trial_division_finds_each_small_prime() {
        let large = (BigUint::one() << 521u32) - 1u8;
        assert!(!has_small_factor(&large));
        assert!(
            primal::Primes::all()
                .take_while(|&p| p < 16_000)
                .all(|p| has_small_factor(&(&large * p)))
        );
    }

    #[test]
    fn base_two_pseudoprimes_are_composite() {
        for n in
            [2047u128, 3_215_031_751, 3_825_123_056_546_413_051, 318_665_857_834_031_151_167_461]
        {
            assert!(!is_prime(&n.into()), "{n}");
        }
        // A composite 2^p − 1 is a strong pseudoprime to base 2; these have no small factor.
        for (p, prime) in
            [(101, false), (137, false), (257, false), (521, true), (1277, false), (1279, true)]
        {
            assert_eq!(is_prime(&((BigUint::one() << p as u32) - 1u8)), prime, "2^{p} - 1");
        }
    }
}

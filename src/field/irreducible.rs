//! Whether a polynomial is irreducible.

use num_bigint::BigUint;
use num_traits::One;

use super::traits::{Field, Ring};
use super::{extension::Extension, polynomial, powers::residue_symbol, prime::PrimeField};
use crate::arith::{integer::residue, primes::factor::distinct_factors};

/// Whether some Xⁿ − β is irreducible over F_q: every prime of n divides q − 1, and so does 4 if it
/// divides n.
pub(crate) fn has_a_binomial(n: usize, q: &BigUint) -> bool {
    let mut divisors =
        distinct_factors(n as u64).into_iter().chain(n.is_multiple_of(4).then_some(4));
    divisors.all(|divisor| residue(q, divisor) == 1)
}

/// Whether Xⁿ − c is irreducible over a field, for an n that has a binomial over F_q. It is so unless
/// c is a p-th power for a prime p of n.
pub(crate) fn binomial_is_irreducible<F: Field>(field: &F, n: usize, c: &F::Element) -> bool {
    debug_assert!(has_a_binomial(n, field.characteristic()));
    !field.is_zero(c)
        && distinct_factors(n as u64).into_iter().all(|p| !residue_symbol(field, c, p).is_one())
}

/// For a monic f over F_q, by Ben-Or's test. X^(q^i) − X is the product of the irreducible polynomials
/// whose degrees divide i, and a reducible f has a factor of at most half its degree.
pub(crate) fn is_irreducible<const N: usize>(
    field: &PrimeField<N>,
    f: &[<PrimeField<N> as Ring>::Element],
) -> bool {
    let ring = Extension::new(field, f);
    let x = ring.generator();
    let mut power = x.clone();
    (0..ring.degree() / 2).all(|_| {
        power = ring.frobenius(&power);
        polynomial::gcd(field, f.to_vec(), ring.sub(&power, &x)).len() == 1
    })
}

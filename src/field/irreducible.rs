//! Irreducibility tests for polynomials over finite fields.

use num_bigint::BigUint;
use num_traits::One;

use super::traits::{Field, Ring};
use super::{extension::Extension, polynomial, powers::residue_symbol, prime::PrimeField};
use crate::arith::{integer::residue, primes::factor::distinct_factors};
use crate::runner::{Stoppable, StoppableSearch};

/// Returns whether some binomial Xⁿ − β is irreducible over F_q. That holds exactly when every
/// prime factor of n divides q − 1, and 4 divides q − 1 if it divides n.
pub(crate) fn has_a_binomial(n: usize, q: &BigUint) -> bool {
    let mut divisors =
        distinct_factors(n as u64).into_iter().chain(n.is_multiple_of(4).then_some(4));
    divisors.all(|divisor| residue(q, divisor) == 1)
}

/// Returns whether Xⁿ − c is irreducible over `field`. n must satisfy [`has_a_binomial`]. Then the
/// binomial is irreducible unless c is a p-th power for some prime p that divides n.
pub(crate) fn binomial_is_irreducible<F: Field>(field: &F, n: usize, c: &F::Element) -> bool {
    debug_assert!(has_a_binomial(n, field.characteristic()));
    !field.is_zero(c)
        && distinct_factors(n as u64).into_iter().all(|p| !residue_symbol(field, c, p).is_one())
}

/// Returns whether a monic f is irreducible over F_q, by Ben-Or's test. X^(q^i) − X is the product
/// of the monic irreducible polynomials whose degrees divide i, and a reducible f has a factor of
/// at most half its degree. So f is irreducible if it is coprime to X^(q^i) − X for every i up to
/// half its degree.
pub(crate) fn is_irreducible<const N: usize>(
    field: &PrimeField<N>,
    f: &[<PrimeField<N> as Ring>::Element],
) -> Stoppable<bool> {
    let ring = Extension::new(field, f)?;
    let x = ring.generator();
    let mut power = x.clone();
    (0..ring.degree() / 2).all_pass(|_| {
        power = ring.frobenius(&power);
        Ok(polynomial::gcd(field, f.to_vec(), ring.sub(&power, &x))?.len() == 1)
    })
}

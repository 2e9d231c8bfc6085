//! Chooses the tower `F_(q^e) = F_q[v]/(f)`, `F_(q^k) = F_(q^e)[w]/(w^d − ξ)`, for a twist of
//! degree d and e = k/d. A given f or ξ is validated. The defaults follow these rules:
//!
//! 1. If some X^k − β is irreducible over F_q, f = v^e − β for the first such β of −1, −2, 2, −3,
//!    3, ….
//! 2. Otherwise f is the first irreducible v^e − β, if e > 1 and there is one. Failing that it is
//!    v^e plus the first small polynomial that makes it irreducible.
//! 3. ξ is the first of v, v + 1, v + 2, … for which w^d − ξ is irreducible. For d = 1 it is 1.
//!
//! These give the published towers of BN254, BLS12-381, BLS12-377 and SM9.

use num_bigint::{BigInt, BigUint};

use super::claim::{element_of, reduced};
use crate::arith::modular::Wide;
use crate::error::{Result, refuse};
use crate::field::irreducible::{binomial_is_irreducible, has_a_binomial, is_irreducible};
use crate::field::{Extension, Field, PrimeField, Ring};
use crate::runner::StoppableSearch;

/// Returns the coefficients of Xⁿ − c, from the constant term up.
pub(super) fn binomial<F: Field>(field: &F, n: usize, c: &F::Element) -> Vec<F::Element> {
    let mut f = vec![field.zero(); n];
    f[0] = field.negated(c);
    f.push(field.one());
    f
}

/// Validates the `given` f, or chooses it by rules 1 and 2.
pub(super) fn modulus<const N: usize>(
    field: &PrimeField<N>,
    k: usize,
    e: usize,
    given: Option<&[BigInt]>,
) -> Result<Vec<Wide<N>>> {
    let q = field.characteristic();
    let of_integers = |coefficients: &[BigInt]| {
        Vec::from_iter(reduced(coefficients, q).iter().map(|c| field.of(c)))
    };
    if let Some(given) = given {
        let f = of_integers(given);
        if f.len() != e + 1 || f[e] != field.one() {
            refuse!(
                WrongTower at Modulus: "the modulus is not monic of degree {e}; give its {} coefficients from the constant up to 1",
                e + 1
            );
        }
        if !is_irreducible(field, &f)? {
            refuse!(WrongTower at Modulus: "the modulus of F_(q^{e}) is reducible, so the tower is no field");
        }
        return Ok(f);
    }
    if let Some(n) = [k, e].into_iter().find(|&n| n > 1 && has_a_binomial(n, q)) {
        let candidates = [-1].into_iter().chain((2..).flat_map(|abs: i64| [-abs, abs]));
        let mut candidates = candidates.map(|beta| of_integers(&[beta.into()])[0]);
        let beta = candidates
            .find(|beta| binomial_is_irreducible(field, n, beta))
            .expect("a primitive root would do");
        return Ok(binomial(field, e, &beta));
    }
    // The lower coefficients of f run through the digits of 1, 2, 3, …. About one polynomial in e
    // is irreducible, and this base gives far more than e of them.
    let base = u64::try_from(q.min(&BigUint::from(4 + e))).expect("it is at most 68");
    let with_digits = |number: u64| {
        let digits = std::iter::successors(Some(number), |rest| Some(rest / base))
            .map(|rest| BigInt::from(rest % base));
        of_integers(&Vec::from_iter(digits.take(e).chain([1.into()])))
    };
    Ok((1..)
        .map(with_digits)
        .first_that(|f| is_irreducible(field, f))?
        .expect("the numbers do not end"))
}

/// Returns v, v + 1, v + 2, …, in the order of [`Field::numbered`].
pub(super) fn from_v_on<'a, F: Field>(
    field: &'a Extension<F>,
) -> impl Iterator<Item = Vec<F::Element>> + 'a {
    (0..).map(|i| field.add(&field.generator(), &field.numbered(i)))
}

/// Validates the `given` ξ, or chooses it by rule 3.
pub(super) fn xi<F: Field>(
    field: &Extension<F>,
    d: usize,
    given: Option<&[BigInt]>,
) -> Result<Vec<F::Element>> {
    let is_suitable = |xi: &Vec<F::Element>| binomial_is_irreducible(field, d, xi);
    match given {
        Some(given) => match element_of(field, "xi", given)? {
            xi if d == 1 && xi != field.one() => {
                refuse!(WrongTower at Xi: "xi is not 1, as it must be with no twist")
            }
            xi if is_suitable(&xi) => Ok(xi),
            _ => refuse!(WrongTower at Xi: "w^{d} - xi is reducible, so the tower is no field"),
        },
        None if d == 1 => Ok(field.one()),
        None => Ok(from_v_on(field).find(is_suitable).expect("a primitive root would do")),
    }
}

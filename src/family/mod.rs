//! Polynomial families of pairing-friendly curves: the test for a special q, and the triples that
//! the Barreto-Naehrig family adds to the counts.
//!
//! A family gives r and q as polynomials in an integer x, which is called its *parameter*.

pub(crate) mod barreto_naehrig;
mod forms;
pub(crate) mod members;
mod perfect_power;
mod roots_of_unity;
pub(crate) mod special;
mod table;

/// A parameter has |x| > 2^`MIN_PARAMETER_BITS`.
const MIN_PARAMETER_BITS: u64 = 8;

/// Returns Φ_n(x), for x ≥ 1.
pub(crate) fn cyclotomic_at(n: usize, x: &num_bigint::BigUint) -> num_bigint::BigUint {
    let value = table::cyclotomic(n).at(&num_bigint::BigInt::from(x.clone()));
    value.expect("the coefficients are integers").into_parts().1
}

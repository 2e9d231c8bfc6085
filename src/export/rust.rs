//! What the module and the crate for arkworks share: Rust literals, and facts about prime fields.

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::primes::factor::Factorization;
use crate::error::{Message, Result, message, refuse};

/// Below 2 to this power, an FFT is too short for the circuits in common use.
const USUAL_TWO_ADICITY: u64 = 20;

pub(super) fn remark_on_fft(r: &BigUint) -> Option<Message> {
    let twos = two_adicity(r);
    (twos < USUAL_TWO_ADICITY).then(|| {
        message!("r - 1 has 2-adicity {twos}, so an FFT over Fr has at most 2^{twos} points, too few for most circuits of Groth16 or PLONK; use a proof system without FFTs, or generate a random r with " RTwoAdicity " 32")
    })
}

/// Returns the literal of a cofactor's inverse modulo r, which arkworks needs.
pub(super) fn cofactor_inverse(cofactor: &BigUint, r: &BigUint) -> Result<String> {
    let Some(inverse) = (cofactor % r).modinv(r) else {
        refuse!(NotExportable at Format: "r divides a cofactor, which arkworks must invert modulo r; take another curve")
    };
    Ok(constant(&inverse))
}

/// Returns the exponent of 2 in the order of a finite field's multiplicative group.
pub(super) fn two_adicity(field_size: &BigUint) -> u64 {
    (field_size - 1u8).trailing_zeros().expect("a field has more than one element")
}

/// Returns the least integer that is not an ℓ-th power modulo p for any known prime factor ℓ of
/// p − 1. It is a primitive root if p − 1 can be factored completely.
pub(super) fn generator(p: &BigUint) -> BigUint {
    let order = p - 1u8;
    let factors = Factorization::of(&order).into_factors();
    let is_no_power = |g: &BigUint| factors.iter().all(|l| !g.modpow(&(&order / l), p).is_one());
    (2u64..).map(BigUint::from).find(is_no_power).expect("every prime has a primitive root")
}

pub(super) fn constant(n: &BigUint) -> String {
    format!("MontFp!(\"{n}\")")
}

pub(super) fn element(coefficients: &[BigUint]) -> String {
    format!("Fq{}::new({})", coefficients.len(), lines(coefficients.iter().map(constant), 1))
}

/// Formats an integer as a slice of 64-bit words, least significant first.
pub(super) fn words(n: &BigUint) -> String {
    slice(n.iter_u64_digits().map(|word| format!("{word:#018x}")), 4)
}

pub(super) fn slice(items: impl Iterator<Item = String>, per_line: usize) -> String {
    format!("&[{}]", lines(items, per_line))
}

/// Formats comma-separated items on indented lines, to go between the brackets of a constant.
pub(super) fn lines(items: impl Iterator<Item = String>, per_line: usize) -> String {
    let items = Vec::from_iter(items);
    String::from_iter(items.chunks(per_line).map(|line| format!("\n        {},", line.join(", "))))
        + "\n    "
}

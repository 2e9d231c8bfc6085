//! Whether a triple gives away the primes of its composite r.
//!
//! A published triple reveals g = t − 1, of order k modulo each prime of r, and the square root
//! (t − 2)/u of −D. If the discriminant D* of Q(√−D) divides k, then a Gauss sum in g is a second
//! square root of −D. Modulo each prime the two roots are equal or opposite. If they are equal
//! modulo one prime and opposite modulo the other, their difference has a proper factor in common
//! with r.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::arith::quadratic::Character;
use crate::params::Discriminant;

/// Whether the triple's two square roots of −D factor r.
pub(crate) fn reveals_a_factor(
    k: u64,
    d: Discriminant,
    r: &BigUint,
    t: &BigInt,
    u: &BigUint,
) -> bool {
    let period = d.abs_discriminant();
    if !k.is_multiple_of(period) {
        return false;
    }
    let r = BigInt::from(r.clone());
    let g: BigInt = (t - 1u8).mod_floor(&r);
    let zeta = g.modpow(&(k / period).into(), &r);
    let character = Character::new(d, 0);
    let mut gauss_sum = BigInt::zero();
    for a in (0..period).rev() {
        gauss_sum = (gauss_sum * &zeta + character.at(a)) % &r;
    }
    // The Gauss sum is a square root of −D or −4D. In the second case, (t − 2)/u is doubled to
    // match.
    let scale = if period == d.get() { 1 } else { 2 };
    let difference: BigInt = gauss_sum * BigInt::from(u.clone()) - (t - 2u8) * scale;
    let common = difference.gcd(&r);
    !common.is_one() && common != r
}

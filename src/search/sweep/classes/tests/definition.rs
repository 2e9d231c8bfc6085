//! The classes of an r, computed from their definition in big integers. This file shares no
//! arithmetic with the sweep.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// The least lift (t, |u|) of every class, with −r < t ≤ r, where r is the product of the distinct
/// odd primes in `factors`.
pub fn least_lifts(factors: &[BigInt], k: u32, d: u64) -> BTreeSet<(BigInt, BigInt)> {
    let r: BigInt = factors.iter().product();
    // The Chinese remainder theorem combines every choice of one (t, u) modulo each prime.
    let mut residues = vec![(BigInt::ZERO, BigInt::ZERO)];
    for p in factors {
        let idempotent = (&r / p).modinv(p).unwrap() * (&r / p);
        let mut combined = Vec::new();
        for (t_mod_p, u_mod_p) in residues_modulo_prime(p, k, d) {
            let add = |(t, u): &(_, _)| (t + &t_mod_p * &idempotent, u + &u_mod_p * &idempotent);
            combined.extend(residues.iter().map(add));
        }
        residues = combined;
    }
    let lift = |n: &BigInt, is_odd: bool| {
        let n = n.mod_floor(&r);
        let either = [&n - &r, &n + &r, n].into_iter();
        either.filter(|n| n.is_odd() == is_odd && -&r < *n && *n <= r).min().unwrap()
    };
    // For odd t and u, (t² + D·u²)/4 is an odd integer exactly when D ≡ 3 (mod 8).
    let parities: &[bool] = if d % 8 == 3 { &[false, true] } else { &[false] };
    let mut lifts = BTreeSet::new();
    for (t, u) in &residues {
        lifts.extend(parities.iter().map(|&is_odd| (lift(t, is_odd), lift(u, is_odd).abs())));
    }
    lifts
}

/// Returns every (t, u) = (g + 1, (g − 1)/√−D) modulo p, over the roots of unity g of order k and
/// both square roots of −D.
fn residues_modulo_prime(p: &BigInt, k: u32, d: u64) -> Vec<(BigInt, BigInt)> {
    if k == 1 {
        return vec![(2.into(), 0.into())];
    }
    if !(p % k).is_one() {
        return Vec::new();
    }
    let Some(root) = square_root(&(-BigInt::from(d)).mod_floor(p), p) else { return Vec::new() };
    let inverse = root.modinv(p).unwrap();
    let both_signs = |g: BigInt| [1, -1].map(|sign| (&g + 1, (&g - 1) * &inverse * sign));
    primitive_roots_of_unity(p, k).into_iter().flat_map(both_signs).collect()
}

fn primitive_roots_of_unity(p: &BigInt, k: u32) -> Vec<BigInt> {
    let powers_of = |c: u32| {
        let z = BigInt::from(c).modpow(&(p / k), p);
        let powers = std::iter::successors(Some(BigInt::one()), |power| Some(power * &z % p));
        Vec::from_iter(powers.take(k as usize))
    };
    let powers = (2..).map(powers_of).find(|powers| !powers[1..].iter().any(One::is_one)).unwrap();
    (0..).zip(powers).filter(|(e, _)| k.gcd(e) == 1).map(|(_, g)| g).collect()
}

/// Returns a square root of a non-zero square, by Cipolla's algorithm.
fn square_root(a: &BigInt, p: &BigInt) -> Option<BigInt> {
    let euler = |n: &BigInt| n.modpow(&(p / 2), p);
    if !euler(a).is_one() {
        return None;
    }
    // If n = c² − a is a non-residue, then (c + √n)^((p + 1)/2) is a square root of a.
    let with_n = |c: u32| (BigInt::from(c), (c * c - a).mod_floor(p));
    let (c, n) = (0..).map(with_n).find(|(_, n)| euler(n) == p - 1).unwrap();
    let (exponent, mut x, mut y) = ((p + 1u8) / 2u8, BigInt::one(), BigInt::ZERO);
    for bit in (0..exponent.bits()).rev() {
        (x, y) = ((&x * &x + &y * &y * &n) % p, 2 * x * y % p);
        if exponent.bit(bit) {
            (x, y) = ((&x * &c + &y * &n) % p, (x + y * &c) % p);
        }
    }
    assert_eq!(&x * &x % p, *a);
    Some(x)
}

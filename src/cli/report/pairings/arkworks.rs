//! A Rust module for arkworks 0.6, on the models MNT4 and MNT6 of ark-ec.
//!
//! They want F_(q^k) = F_q\[w\]/(w^k − β) with v = w², and compute the ate pairing. Its loop runs over any
//! number that is t − 1 modulo r, and its last power is Φ_k(q)/r, which has two digits in base q.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{row::NamedPairing, template::filled};
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::error::{Result, refuse};
use crate::field::irreducible::has_a_binomial;
use crate::{Pairing, TwistType};

pub(super) fn module(row: &NamedPairing) -> Result<String> {
    let Pairing { k, r, t, curve, point, cofactor, tower, verdict } = &row.pairing;
    let (q, e) = (&curve.q, k / 2);
    check_that_it_fits(&row.pairing)?;
    let inverse = |cofactor: &BigUint| match (cofactor % r).modinv(r) {
        Some(inverse) => Ok(constant(&inverse)),
        None => {
            refuse!("r divides a cofactor, which arkworks must invert modulo r; take another curve")
        }
    };
    let mut loop_count = (t - 1u8).mod_floor(&r.clone().into());
    if loop_count.magnitude() * 2u8 > *r {
        loop_count -= BigInt::from(r.clone());
    }
    let cyclotomic_value = if *k == 4 { q * q + 1u8 } else { q * q - q + 1u8 };
    let (high_digit, low_digit) = (cyclotomic_value / r).div_rem(q);
    let values = [
        ("comments", row.comments("//")),
        ("k", k.to_string()),
        ("e", e.to_string()),
        ("D", verdict.d.as_ref().map_or("unknown".into(), BigUint::to_string)),
        ("r", r.to_string()),
        ("t", t.to_string()),
        ("q", q.to_string()),
        ("r_bits", r.bits().to_string()),
        ("q_bits", q.bits().to_string()),
        ("r_two_adicity", two_adicity(r).to_string()),
        ("r_words", r.bits().div_ceil(64).to_string()),
        ("q_words", q.bits().div_ceil(64).to_string()),
        ("r_generator", generator(r).to_string()),
        ("q_generator", generator(q).to_string()),
        ("tower", tower_of_fields(&row.pairing)),
        ("v", element(&tower.xi)),
        ("a", constant(&curve.a)),
        ("b", constant(&curve.b)),
        ("x", constant(&point.x)),
        ("y", constant(&point.y)),
        ("cofactor", words(cofactor)),
        ("cofactor_inverse", inverse(cofactor)?),
        ("a2", element(&tower.a2)),
        ("b2", element(&tower.b2)),
        ("x2", element(&tower.x2)),
        ("y2", element(&tower.y2)),
        ("cofactor2", words(&tower.cofactor2)),
        ("cofactor2_inverse", inverse(&tower.cofactor2)?),
        ("loop_count", slice(loop_count.magnitude().to_radix_be(2).iter().map(u8::to_string), 30)),
        ("loop_count_is_negative", loop_count.is_negative().to_string()),
        ("high_digit", high_digit.to_string()),
        ("low_digit", low_digit.to_string()),
    ];
    Ok(filled(include_str!("templates/arkworks.rs.txt"), &values))
}

fn check_that_it_fits(Pairing { k, r, curve, tower, .. }: &Pairing) -> Result<()> {
    if ![4, 6].contains(k) {
        refuse!(
            "arkworks has models for k = 4 and 6, and k is {k}; generate with --k 4 or --k 6, or choose --format sage or gp"
        );
    }
    if !is_prime(&BigInt::from(r.clone())) {
        refuse!(
            "arkworks needs a prime r; generate without --composite, or choose --format pbc, sage or gp"
        );
    }
    if !has_a_binomial(*k as usize, &curve.q) {
        refuse!(
            "arkworks needs an irreducible X^{k} - c, and this q has none; generate with --pairing-friendly-field"
        );
    }
    let is_a_binomial = tower.modulus[1..tower.modulus.len() - 1].iter().all(Zero::is_zero);
    let xi_is_v = tower.xi.iter().enumerate().all(|(i, c)| *c == BigUint::from(i == 1));
    if !is_a_binomial || !xi_is_v || tower.twist_type != TwistType::M {
        refuse!(
            "arkworks needs a modulus v^{} - c, xi = v and type M; leave out the row's tower and G2",
            k / 2
        );
    }
    Ok(())
}

/// Frobenius multiplies w by γ = β^((q − 1)/k), so all of its coefficients are powers of γ.
fn tower_of_fields(Pairing { k, curve, tower, .. }: &Pairing) -> String {
    let q = &curve.q;
    let beta = q - &tower.modulus[0];
    let gamma = beta.modpow(&((q - 1u8) / k), q);
    let powers = |step: u32, count: u32| {
        slice((0..count).map(|i| constant(&gamma.modpow(&(step * i).into(), q))), 1)
    };
    let mut values = vec![
        ("beta", constant(&beta)),
        ("v", element(&tower.xi)),
        ("frobenius_of_w", powers(1, *k)),
        ("frobenius_of_v", powers(2, k / 2)),
    ];
    if *k == 4 {
        return filled(include_str!("templates/arkworks_4.rs.txt"), &values);
    }
    // For square roots in F_(q³), where q³ − 1 = 2^s·odd. A non-square of F_q is one there too.
    let size = q.pow(3);
    let odd = (&size - 1u8) >> two_adicity(&size);
    values.extend([
        ("frobenius_of_v_squared", powers(4, 3)),
        ("two_adicity", two_adicity(&size).to_string()),
        ("half_of_odd_part", words(&(&odd >> 1))),
        ("root_of_unity", element(&[beta.modpow(&odd, q), BigUint::ZERO, BigUint::ZERO])),
    ]);
    filled(include_str!("templates/arkworks_6.rs.txt"), &values)
}

fn two_adicity(odd: &BigUint) -> u64 {
    (odd - 1u8).trailing_zeros().expect("it is above 1")
}

/// The least number that is no ℓ-th power modulo p, for each factor ℓ of p − 1 that can be found.
fn generator(p: &BigUint) -> BigUint {
    let order = p - 1u8;
    let factors = Factorization::of(&order).into_factors();
    let is_no_power = |g: &BigUint| factors.iter().all(|l| !g.modpow(&(&order / l), p).is_one());
    (2u64..).map(BigUint::from).find(is_no_power).expect("a primitive root would do")
}

fn constant(n: &BigUint) -> String {
    format!("MontFp!(\"{n}\")")
}

fn element(coefficients: &[BigUint]) -> String {
    format!("Fq{}::new({})", coefficients.len(), lines(coefficients.iter().map(constant), 1))
}

fn words(n: &BigUint) -> String {
    slice(n.iter_u64_digits().map(|word| format!("{word:#018x}")), 4)
}

fn slice(items: impl Iterator<Item = String>, in_a_line: usize) -> String {
    format!("&[{}]", lines(items, in_a_line))
}

/// Items between the brackets of an associated constant.
fn lines(items: impl Iterator<Item = String>, in_a_line: usize) -> String {
    let items = Vec::from_iter(items);
    String::from_iter(items.chunks(in_a_line).map(|line| format!("\n        {},", line.join(", "))))
        + "\n    "
}

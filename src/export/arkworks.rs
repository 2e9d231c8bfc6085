//! Exports a pairing as a Rust module for arkworks 0.6, using the MNT4 and MNT6 models of ark-ec.
//!
//! These models require F_(q^k) = F_q\[w\]/(w^k − β) with v = w², and compute the ate pairing. The
//! Miller loop count may be any integer congruent to t − 1 modulo r. The hard part of the final
//! exponentiation raises to the power Φ_k(q)/r, which the models take as two digits in base q.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::rust::{
    cofactor_inverse, constant, element, generator, remark_on_fft, slice, two_adicity, words,
};
use super::{Export, comments::comments, template::filled};
use crate::arith::primes::is_prime;
use crate::error::{Result, message, refuse};
use crate::field::irreducible::has_a_binomial;
use crate::pairing::TwistType;
use crate::pairing::centered;
use crate::verify::Pairing;

/// Returns the Rust module for arkworks and a remark on its speed. Fails if arkworks' MNT4 and MNT6
/// models cannot represent the pairing.
pub(super) fn module(pairing: &Pairing, name: Option<&str>) -> Result<Export> {
    let Pairing { k, r, t, curve, point, cofactor, tower, verdict } = pairing;
    let (q, e) = (&curve.q, k / 2);
    check_supported(pairing)?;
    let inverse = |cofactor| cofactor_inverse(cofactor, r);
    let loop_count = centered(&(t - 1u8), r);
    let cyclotomic_value = if *k == 4 { q * q + 1u8 } else { q * q - q + 1u8 };
    let (high_digit, low_digit) = (cyclotomic_value / r).div_rem(q);
    let values = [
        ("comments", comments(pairing, name, "//")),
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
        ("tower", tower_of_fields(pairing)),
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
        (
            "loop_count",
            slice(signed_digits(loop_count.magnitude()).map(|digit| digit.to_string()), 30),
        ),
        ("loop_count_is_negative", loop_count.is_negative().to_string()),
        ("high_digit", high_digit.to_string()),
        ("low_digit", low_digit.to_string()),
    ];
    let text = filled(include_str!("templates/arkworks.rs.txt"), &values);
    let on_speed = message!("the module uses arkworks' generic MNT model, whose pairing took 4.4 times as long as ark-bw6-761's on the same field; for k = 4 with D = 1 and k = 6 with D = 3, " Crate " writes a tuned crate");
    Ok(Export { text, remarks: [on_speed].into_iter().chain(remark_on_fft(r)).collect() })
}

/// Checks that k, r and the tower of fields are of the kind that the MNT4 and MNT6 models require.
fn check_supported(Pairing { k, r, curve, tower, .. }: &Pairing) -> Result<()> {
    if ![4, 6].contains(k) {
        refuse!(NotExportable at Format: "cpinch can export only k = 4 and 6 as a module for arkworks, and k is {k}; generate with " K " 4 or " K " 6, use " Crate " for k = 8 or 12, or choose " Format " sage or gp"
        );
    }
    if !is_prime(&BigInt::from(r.clone())) {
        refuse!(NotExportable at Format: "arkworks needs a prime r; generate without " Composite ", or choose " Format " pbc, sage or gp"
        );
    }
    if !has_a_binomial(*k as usize, &curve.q) {
        let (modulus, d) = if *k == 4 { (4, 1) } else { (3, 3) };
        refuse!(NotExportable at Format: "for k = {k} arkworks needs q = 1 mod {modulus}, so that some X^{k} - c is irreducible; take another q, or generate with " D " {d} or " FriendlyField
        );
    }
    let is_a_binomial = tower.modulus[1..tower.modulus.len() - 1].iter().all(Zero::is_zero);
    let xi_is_v = tower.xi.iter().enumerate().all(|(i, c)| *c == BigUint::from(i == 1));
    if !is_a_binomial || !xi_is_v || tower.twist_type != TwistType::M {
        refuse!(NotExportable at Format: "arkworks needs a modulus v^{} - c, xi = v and type M; leave out the row's tower and G2",
            k / 2
        );
    }
    Ok(())
}

/// Returns the code that defines F_(q^(k/2)) and F_(q^k). With w^k = β, the Frobenius map
/// multiplies w by γ = β^((q − 1)/k), so every Frobenius coefficient is a power of γ.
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
    // For square roots in F_(q³) by Tonelli-Shanks, arkworks needs q³ − 1 written as 2^s·`odd`, and
    // a non-square raised to the power `odd`. The element β = w^k that defines the tower will do:
    // it is a non-square in F_q, and remains one in an extension of odd degree.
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

/// Returns the non-adjacent form of n > 0, most significant digit first. Its digits are the
/// differences of the bits of 3n and n. Each non-zero digit costs the Miller loop an addition, and
/// this form has the fewest of them.
fn signed_digits(n: &BigUint) -> impl Iterator<Item = i8> {
    let thrice = n * 3u8;
    (1..thrice.bits()).rev().map(move |bit| i8::from(thrice.bit(bit)) - i8::from(n.bit(bit)))
}

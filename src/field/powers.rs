//! Powers, norms and square roots in any finite field.

use num_bigint::BigUint;
use num_traits::One;

use super::traits::{Field, digits};
use crate::arith::modular;

/// An exponent is taken so many bits at a time, from a table of 2^4 powers.
const WINDOW: u64 = 4;

/// aⁿ, by squaring and multiplying.
pub(crate) fn plain_power<F: Field>(field: &F, a: &F::Element, n: &BigUint) -> F::Element {
    (0..n.bits()).rev().fold(field.one(), |power, bit| {
        let square = field.square(&power);
        if n.bit(bit) { field.mul(&square, a) } else { square }
    })
}

/// aⁿ, for a long n. With n = Σ n_i·q^i it is Π (a^(q^i))^(n_i). Frobenius gives those bases for
/// little, and all the digits n_i share one chain of squarings.
pub(crate) fn power<F: Field>(field: &F, a: &F::Element, n: &BigUint) -> F::Element {
    let digits = digits(n, field.characteristic());
    let first_table: Vec<_> =
        std::iter::successors(Some(a.clone()), |power| Some(field.mul(power, a)))
            .take((1 << WINDOW) - 1)
            .collect();
    let mut tables = vec![first_table];
    while tables.len() < digits.len() {
        tables.push(tables[tables.len() - 1].iter().map(|power| field.frobenius(power)).collect());
    }
    let mut power = field.one();
    for place in (0..field.characteristic().bits().div_ceil(WINDOW)).rev() {
        for _ in 0..WINDOW {
            power = field.square(&power);
        }
        for (digit, table) in digits.iter().zip(&tables) {
            let window: usize =
                (0..WINDOW).map(|i| usize::from(digit.bit(WINDOW * place + i)) << i).sum();
            if window > 0 {
                power = field.mul(&power, &table[window - 1]);
            }
        }
    }
    power
}

/// a^q·a^(q²)⋯a^(q^(n−1)), in a field of degree n.
pub(super) fn product_of_other_conjugates<F: Field>(field: &F, a: &F::Element) -> F::Element {
    (1..field.degree()).fold(field.one(), |product, _| field.frobenius(&field.mul(&product, a)))
}

/// a^((q^n − 1)/m), for an m that divides q − 1. That is a power of the norm of a, and so lies in F_q.
/// It is 1 just when a is an m-th power other than 0.
pub(crate) fn residue_symbol<F: Field>(field: &F, a: &F::Element, m: u64) -> BigUint {
    let q = field.characteristic();
    let norm = field.mul(a, &product_of_other_conjugates(field, a));
    modular::power(&field.coefficients(&norm)[0], &((q - 1u8) / m), q)
}

/// A square root of a, if a is a square other than 0, by Tonelli and Shanks. `non_square` is any
/// element that is no square.
pub(crate) fn sqrt<F: Field>(
    field: &F,
    a: &F::Element,
    non_square: &F::Element,
) -> Option<F::Element> {
    if !residue_symbol(field, a, 2).is_one() {
        return None;
    }
    let group_order = field.size() - 1u8;
    let twos = group_order.trailing_zeros().expect("it is not 0");
    let odd_part = group_order >> twos;
    // Throughout, root² = a·error, and the order of the error is a power of 2.
    let half_power = power(field, a, &(&odd_part >> 1u8));
    let mut root = field.mul(a, &half_power);
    let mut error = field.mul(&root, &half_power);
    if error == field.one() {
        return Some(root);
    }
    let mut mender = power(field, non_square, &odd_part);
    for level in (2..=twos).rev() {
        // The mender has the order 2^level, and that of the error divides 2^(level − 1).
        let sign = (2..level).fold(error.clone(), |power, _| field.square(&power));
        let square = field.square(&mender);
        if sign != field.one() {
            root = field.mul(&root, &mender);
            error = field.mul(&error, &square);
        }
        mender = square;
    }
    Some(root)
}

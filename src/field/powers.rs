//! Powers, norms and square roots in any finite field.

use num_bigint::BigUint;
use num_traits::One;

use super::traits::{Field, digits};
use crate::arith::modular;
use crate::runner::{Stoppable, interruption_point};

/// The window width of exponentiation, in bits. Each table holds the 2^4 − 1 non-trivial powers.
const WINDOW: u64 = 4;

/// aⁿ, by squaring and multiplying.
pub(crate) fn plain_power<F: Field>(
    field: &F,
    a: &F::Element,
    n: &BigUint,
) -> Stoppable<F::Element> {
    (0..n.bits()).rev().try_fold(field.one(), |power, bit| {
        interruption_point()?;
        let square = field.square(&power);
        Ok(if n.bit(bit) { field.mul(&square, a) } else { square })
    })
}

/// aⁿ, for an n that may be much larger than q. With n = Σ n_i·q^i, aⁿ = Π (a^(q^i))^(n_i). The
/// Frobenius map gives the bases cheaply, and all the digits share one chain of squarings.
pub(crate) fn power<F: Field>(field: &F, a: &F::Element, n: &BigUint) -> Stoppable<F::Element> {
    let digits = digits(n, field.characteristic());
    let first_table: Vec<_> =
        std::iter::successors(Some(a.clone()), |power| Some(field.mul(power, a)))
            .take((1 << WINDOW) - 1)
            .collect();
    let mut tables = vec![first_table];
    while tables.len() < digits.len() {
        interruption_point()?;
        tables.push(tables[tables.len() - 1].iter().map(|power| field.frobenius(power)).collect());
    }
    let mut power = field.one();
    for window_index in (0..field.characteristic().bits().div_ceil(WINDOW)).rev() {
        interruption_point()?;
        for _ in 0..WINDOW {
            power = field.square(&power);
        }
        for (digit, table) in digits.iter().zip(&tables) {
            let window: usize =
                (0..WINDOW).map(|i| usize::from(digit.bit(WINDOW * window_index + i)) << i).sum();
            if window > 0 {
                power = field.mul(&power, &table[window - 1]);
            }
        }
    }
    Ok(power)
}

/// a^q·a^(q²)⋯a^(q^(n−1)), in a field of degree n.
pub(super) fn product_of_other_conjugates<F: Field>(field: &F, a: &F::Element) -> F::Element {
    (1..field.degree()).fold(field.one(), |product, _| field.frobenius(&field.mul(&product, a)))
}

/// Returns the m-th power residue symbol a^((q^n − 1)/m), for an m that divides q − 1. It is a
/// power of the norm of a, and so lies in F_q. It is 1 exactly when a is a non-zero m-th power.
pub(crate) fn residue_symbol<F: Field>(field: &F, a: &F::Element, m: u64) -> BigUint {
    let q = field.characteristic();
    let norm = field.mul(a, &product_of_other_conjugates(field, a));
    modular::power(&field.coefficients(&norm)[0], &((q - 1u8) / m), q)
}

/// Returns a square root of a by the Tonelli-Shanks algorithm, or `None` if a is zero or not a
/// square. `non_square` may be any non-square of the field.
pub(crate) fn sqrt<F: Field>(
    field: &F,
    a: &F::Element,
    non_square: &F::Element,
) -> Stoppable<Option<F::Element>> {
    if !residue_symbol(field, a, 2).is_one() {
        return Ok(None);
    }
    let group_order = field.size() - 1u8;
    let twos = group_order.trailing_zeros().expect("it is not 0");
    let odd_part = group_order >> twos;
    // The invariant is root² = a·error, where the order of `error` is a power of 2. With
    // m = `odd_part`, start from root = a^((m+1)/2) and error = a^m.
    let half_power = power(field, a, &(&odd_part >> 1u8))?;
    let mut root = field.mul(a, &half_power);
    let mut error = field.mul(&root, &half_power);
    if error == field.one() {
        return Ok(Some(root));
    }
    let mut correction = power(field, non_square, &odd_part)?;
    for level in (2..=twos).rev() {
        // `correction` has order 2^level, and the order of `error` divides 2^(level − 1), so `sign`
        // is ±1. If it is −1, multiplying by correction² lowers the order of `error`.
        interruption_point()?;
        let sign = (2..level).fold(error.clone(), |power, _| field.square(&power));
        let square = field.square(&correction);
        if sign != field.one() {
            root = field.mul(&root, &correction);
            error = field.mul(&error, &square);
        }
        correction = square;
    }
    Ok(Some(root))
}

//! Computes (X + δ)^((q−1)/2) modulo a polynomial f of degree n over F_q, with three polynomial
//! multiplications for each bit of the exponent.
//!
//! Reduction modulo f needs no long division. Write rev(g) for g with its coefficients reversed.
//! The reversed quotient is the reversed high half of the dividend times the precomputed power
//! series 1/rev(f), truncated. One more multiplication, of the quotient by f, gives the remainder.

use super::product::{low_product, product, subtract_at};
use super::transformed::Transforms;
use crate::arith::modular::Wide;
use crate::field::prime::PrimeField;
use crate::field::traits::{Field, Ring};
use crate::runner::{Stoppable, interruption_point};

/// The n coefficients of (X + δ)^((q−1)/2) mod f, for a monic f with n ≥ 2. `report` receives the
/// fraction of the work that is done.
pub(super) fn half_power<const N: usize>(
    field: &PrimeField<N>,
    delta: u64,
    f: &[Wide<N>],
    transforms: Option<&Transforms<N>>,
    report: impl Fn(f64) -> Stoppable,
) -> Stoppable<Vec<Wide<N>>> {
    let (q, reciprocal) = (field.characteristic(), reciprocal(field, f)?);
    let mut bits = (1..q.bits())
        .rev()
        .map(|bit| report(1.0 - bit as f64 / q.bits() as f64).map(|()| q.bit(bit)));
    if let Some(steps) = transforms.and_then(|transforms| transforms.steps(f, &reciprocal, delta)) {
        let power = bits.try_fold(steps.one(), |power, is_set| Ok(steps.next(power, is_set?)));
        return power.map(|power| steps.coefficients(power));
    }
    let mut power = vec![field.zero(); f.len() - 1];
    power[0] = field.one();
    for is_set in bits {
        power = square(field, &power, f, &reciprocal);
        if is_set? {
            multiply_by_linear(field, &mut power, delta, f);
        }
    }
    Ok(power)
}

/// The first n terms of 1/rev(f).
fn reciprocal<const N: usize>(field: &PrimeField<N>, f: &[Wide<N>]) -> Stoppable<Vec<Wide<N>>> {
    let (degree, mut reciprocal) = (f.len() - 1, vec![field.one()]);
    for n in 1..degree {
        interruption_point()?;
        // The next coefficient cancels the X^n term of rev(f)·reciprocal.
        let terms = f[degree - n..degree].iter().zip(&reciprocal);
        reciprocal.push(field.negated(&field.modulus.sum_of_products(terms)));
    }
    Ok(reciprocal)
}

/// a² mod f, without transforms.
fn square<const N: usize>(
    field: &PrimeField<N>,
    a: &[Wide<N>],
    f: &[Wide<N>],
    reciprocal: &[Wide<N>],
) -> Vec<Wide<N>> {
    let (degree, mut square) = (a.len(), product(field, a, a));
    let top = reversed(square.split_off(degree));
    let quotient = reversed(low_product(field, &top, reciprocal, degree - 1));
    subtract_at(field, &mut square, 0, &low_product(field, &quotient, f, degree));
    square
}

fn reversed<T>(mut items: Vec<T>) -> Vec<T> {
    items.reverse();
    items
}

/// a ← (X + δ)·a mod f.
fn multiply_by_linear<const N: usize>(
    field: &PrimeField<N>,
    a: &mut [Wide<N>],
    delta: u64,
    f: &[Wide<N>],
) {
    let top = a[a.len() - 1];
    for i in (0..a.len()).rev() {
        let mut sum = field.scaled(&a[i], delta);
        if i > 0 {
            field.add_to(&mut sum, &a[i - 1]);
        }
        field.subtract_from(&mut sum, &field.mul(&top, &f[i]));
        a[i] = sum;
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::arith::integer::random::Random;
    use crate::arith::{kernel::Kernel, modular::MEDIUM};
    use crate::field::{Extension, powers::plain_power};

    /// δ = 4095 is the largest that the transforms support, and 4096 tests the fallback.
    #[test]
    fn powers_by_transforms_equal_the_plain_ones_on_every_kernel() {
        let (mut random, kernels) = (Random::new(1, 0), Kernel::available());
        let mut kernels = kernels.into_iter().cycle();
        for (bits, less) in [(3u32, 1u32), (64, 59), (127, 1), (255, 19), (521, 1)] {
            let q = (BigUint::from(1u8) << bits) - less;
            let field = PrimeField::<MEDIUM>::new(&q);
            for (degree, delta) in
                [(2, 1), (7, 0), (8, 3), (15, 0), (16, 2), (70, 4095), (17, 4096)]
            {
                let mut f = Vec::from_iter((0..degree).map(|_| field.of(&random.below(&q))));
                f.push(field.one());
                let ring = Extension::new(&field, &f).unwrap();
                let linear = ring.element(&[delta % &q, 1u8.into()]);
                let transforms = Transforms::new(&field, degree, kernels.next().unwrap());
                assert!(
                    half_power(&field, delta, &f, transforms.as_ref(), |_| Ok(()))
                        == plain_power(&ring, &linear, &(&q >> 1u8)),
                    "{bits} bits, degree {degree}"
                );
            }
        }
    }
}

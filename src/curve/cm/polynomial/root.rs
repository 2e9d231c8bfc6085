//! A root in F_q of a polynomial that splits into distinct linear factors, by Cantor and
//! Zassenhaus: (X + δ)^((q−1)/2) − 1 vanishes at about half of the roots.

use num_bigint::BigUint;

use super::{Ring, add_at, low_product, product};
use crate::arith::modular::{Modulus, Wide, with_capacity, words};

/// A root of the monic f, which is reduced and not constant. δ counts up from 0, and the factor
/// kept is always the gcd: which root that leads to decides the curve that a seed gives.
pub(crate) fn root(f: &[BigUint], q: &BigUint) -> BigUint {
    with_capacity!(q.bits(), N => {
        let field = &Modulus::<N>::of(q);
        let (mut f, mut delta): (Vec<_>, _) = (f.iter().map(|c| field.residue_of(c)).collect(), 0);
        while f.len() > 2 {
            let mut splitter = half_power(field, delta, &f);
            Ring::sub(field, &mut splitter[0], &field.one);
            let factor = gcd(field, f.clone(), splitter);
            if factor.len() > 1 {
                f = factor;
            }
            delta += 1;
        }
        field.integer(&field.sub(&Wide::ZERO, &f[0]))
    })
}

/// (X + δ)^((q−1)/2) mod f, with as many coefficients as the degree of f.
fn half_power<const N: usize>(field: &Modulus<N>, delta: u64, f: &[Wide<N>]) -> Vec<Wide<N>> {
    let degree = f.len() - 1;
    // The quotient of a division by f, reversed, is the dividend reversed times this series.
    let mut reciprocal = vec![field.one];
    for n in 1..degree {
        let terms = f[degree - n..degree].iter().zip(&reciprocal);
        reciprocal.push(terms.fold(Wide::ZERO, |rest, (a, b)| field.sub(&rest, &field.mul(a, b))));
    }
    let mut power = vec![field.one];
    for bit in (1..words::bits(field.words())).rev() {
        power = product(field, &power, &power);
        if words::field(field.words(), bit, 1) == 1 {
            let scaled: Vec<_> = power.iter().map(|c| field.scaled(c, delta)).collect();
            power.insert(0, Wide::ZERO);
            add_at(field, &mut power, 0, &scaled);
        }
        if power.len() > degree {
            let top: Vec<_> = power.drain(degree..).rev().collect();
            let mut quotient = low_product(field, &top, &reciprocal, top.len());
            quotient.reverse();
            let multiple = low_product(field, &quotient, f, degree);
            power.iter_mut().zip(&multiple).for_each(|(c, part)| Ring::sub(field, c, part));
        }
    }
    power.resize(degree, Wide::ZERO);
    power
}

/// The monic gcd of f and g, where f ≠ 0 has the larger degree. Each remainder is taken of a
/// multiple, so that only the last step needs an inverse.
fn gcd<const N: usize>(
    field: &Modulus<N>,
    mut f: Vec<Wide<N>>,
    mut g: Vec<Wide<N>>,
) -> Vec<Wide<N>> {
    loop {
        g.truncate(g.iter().rposition(|c| *c != Wide::ZERO).map_or(0, |top| top + 1));
        let Some((leading, rest)) = g.split_last() else {
            let inverse = field.inverse(&f[f.len() - 1]);
            return f.iter().map(|c| field.mul(c, &inverse)).collect();
        };
        while f.len() >= g.len() {
            let top = f.pop().expect("g is not empty");
            f.iter_mut().for_each(|c| *c = field.mul(c, leading));
            for (c, other) in f.iter_mut().rev().zip(rest.iter().rev()) {
                Ring::sub(field, c, &field.mul(&top, other));
            }
        }
        std::mem::swap(&mut f, &mut g);
    }
}

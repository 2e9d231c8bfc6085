//! A root in F_q of a polynomial that splits into distinct linear factors, by Cantor and
//! Zassenhaus: (X + δ)^((q−1)/2) − 1 vanishes at about half of the roots.

use num_bigint::BigUint;
use num_traits::{One, Zero};

/// Coefficients from the constant up, with no leading zero.
type Polynomial = Vec<BigUint>;

/// A root of the monic f, which is not constant. δ counts up from 0, so it is always the same root.
pub(super) fn root(mut f: Polynomial, q: &BigUint) -> BigUint {
    let mut delta = 0u64;
    while f.len() > 2 {
        let mut splitter = half_power(delta, &f, q);
        splitter.resize(splitter.len().max(1), BigUint::ZERO);
        splitter[0] += q - 1u8;
        let factor = gcd(f.clone(), splitter, q);
        if factor.len() > 1 {
            f = factor;
        }
        delta += 1;
    }
    (q - &f[0]) % q
}

/// (X + δ)^((q−1)/2) mod f.
fn half_power(delta: u64, f: &Polynomial, q: &BigUint) -> Polynomial {
    let mut power = vec![BigUint::one()];
    for bit in (1..q.bits()).rev() {
        let mut next = vec![BigUint::ZERO; 2 * power.len()];
        for (i, a) in power.iter().enumerate() {
            next[2 * i] += a * a;
            let twice = a << 1u8;
            next[2 * i + 1..]
                .iter_mut()
                .zip(&power[i + 1..])
                .for_each(|(sum, b)| *sum += &twice * b);
        }
        if q.bit(bit) {
            let mut below = BigUint::ZERO;
            for coefficient in &mut next {
                let shifted = &*coefficient * delta + below;
                below = std::mem::replace(coefficient, shifted);
            }
        }
        power = remainder(next, f, q);
    }
    power
}

/// a mod the monic f, with its coefficients reduced. Those of a need not be.
fn remainder(mut a: Vec<BigUint>, f: &Polynomial, q: &BigUint) -> Polynomial {
    while a.len() >= f.len() {
        let negated = q - a.pop().expect("f is not empty") % q;
        let start = a.len() + 1 - f.len();
        a[start..].iter_mut().zip(f).for_each(|(sum, c)| *sum += &negated * c);
    }
    a.iter_mut().for_each(|coefficient| *coefficient %= q);
    while a.last().is_some_and(Zero::is_zero) {
        a.pop();
    }
    a
}

/// The monic gcd of the monic f and g.
fn gcd(mut f: Polynomial, mut g: Vec<BigUint>, q: &BigUint) -> Polynomial {
    loop {
        let rest = remainder(g, &f, q);
        let Some(leading) = rest.last() else {
            return f;
        };
        let inverse = leading.modinv(q).expect("q is prime");
        g = std::mem::replace(&mut f, rest.iter().map(|c| c * &inverse % q).collect());
    }
}

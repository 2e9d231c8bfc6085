//! The known families, each given by the polynomials for r and q in the parameter x.

use std::sync::LazyLock;

use crate::arith::integer::Int;

/// A polynomial with rational coefficients, stored as integers with the common denominator
/// `divisor`.
#[derive(Clone)]
pub(super) struct Polynomial {
    /// The numerators of the coefficients, starting with the constant term.
    pub coefficients: Vec<i64>,
    pub divisor: i64,
}

impl Polynomial {
    pub fn new(coefficients: &[i64], divisor: i64) -> Self {
        Self { coefficients: coefficients.to_vec(), divisor }
    }

    pub fn degree(&self) -> u32 {
        self.coefficients.len() as u32 - 1
    }

    /// Returns the value at x, if it is an integer. `T` must be wide enough for the value times
    /// `divisor`.
    pub fn at<T: Int>(&self, x: &T) -> Option<T> {
        let dividend =
            self.coefficients.iter().rev().fold(T::zero(), |sum, &c| sum * x.clone() + T::of(c));
        let (value, rest) = dividend.div_rem(&T::of(self.divisor));
        rest.is_zero().then_some(value)
    }
}

pub(super) struct Family {
    pub name: &'static str,
    pub r: Polynomial,
    pub q: Polynomial,
}

/// The families of Barreto and Naehrig, of Barreto, Lynn and Scott, and of Kachisa, Schaefer and
/// Scott.
pub(super) static FAMILIES: LazyLock<[Family; 7]> = LazyLock::new(|| {
    [
        Family {
            name: "BN",
            r: Polynomial::new(&[1, 6, 18, 36, 36], 1),
            q: Polynomial::new(&[1, 6, 24, 36, 36], 1),
        },
        bls("BLS6", 6),
        bls("BLS12", 12),
        bls("BLS24", 24),
        bls("BLS48", 48),
        Family {
            name: "KSS16",
            r: Polynomial::new(&[625, 0, 0, 0, 48, 0, 0, 0, 1], 61_250),
            q: Polynomial::new(&[3125, 2398, 625, 0, 240, 152, 48, 0, 5, 2, 1], 980),
        },
        Family {
            name: "KSS18",
            r: Polynomial::new(&[343, 0, 0, 37, 0, 0, 1], 343),
            q: Polynomial::new(&[2401, 1763, 343, 259, 188, 37, 7, 5, 1], 21),
        },
    ]
});

pub(super) fn barreto_naehrig() -> &'static Family {
    &FAMILIES[0]
}

/// Returns the BLS family with r = Φ_k(x) and q = (x − 1)²·r/3 + x.
fn bls(name: &'static str, k: usize) -> Family {
    let r = cyclotomic(k);
    let mut q = vec![0; r.coefficients.len() + 2];
    for (i, c) in r.coefficients.iter().enumerate() {
        for (shift, factor) in [1, -2, 1].into_iter().enumerate() {
            q[i + shift] += c * factor;
        }
    }
    q[1] += 3;
    Family { name, r, q: Polynomial::new(&q, 3) }
}

/// Returns Φ_n, computed by dividing xⁿ − 1 by Φ_m for every proper divisor m of n.
pub(super) fn cyclotomic(n: usize) -> Polynomial {
    let mut rest = vec![0; n + 1];
    (rest[0], rest[n]) = (-1, 1);
    for divisor in (1..n).filter(|&m| n.is_multiple_of(m)).map(cyclotomic) {
        // Divide in place. The quotient ends up in the coefficients from index `degree` on.
        let degree = divisor.degree() as usize;
        for top in (degree..rest.len()).rev() {
            for (i, c) in divisor.coefficients[..degree].iter().enumerate() {
                rest[top - degree + i] -= rest[top] * c;
            }
        }
        rest.drain(..degree);
    }
    Polynomial { coefficients: rest, divisor: 1 }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;

    #[test]
    fn in_each_family_r_divides_the_cyclotomic_value_of_q() {
        for (family, k) in FAMILIES.iter().zip([12, 6, 12, 24, 48, 16, 18]) {
            let whole =
                |x: i64| Some((family.r.at(&BigInt::from(x))?, family.q.at(&BigInt::from(x))?));
            // Skip the x at which 3 divides r. For BLS6 such an r cancels the denominator 3 of q,
            // so that q is an integer, but r is not prime.
            let values = Vec::from_iter(
                (1000..1200).filter_map(whole).filter(|(r, _)| !r.is_multiple_of(&3.into())),
            );
            assert!(!values.is_empty(), "{}", family.name);
            for (r, q) in values {
                assert!(cyclotomic(k).at(&q).unwrap().is_multiple_of(&r), "{}", family.name);
            }
        }
    }
}

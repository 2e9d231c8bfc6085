//! The rings Z\[ζ\], for a primitive n-th root of unity ζ with n = 3, 4, 6, 8 or 12.
//!
//! They are Euclidean: rounding each coefficient of a quotient leaves a remainder of smaller norm.
//! So the lattice of the c with Σ cᵢ·λⁱ ≡ 0 (mod r), which is the ideal (r, ζ − λ), has a
//! generator of norm r, and that is a short vector of it.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Ring;
use crate::runner::{Stoppable, interruption_point};

/// The φ(n) coefficients of an element, the constant first.
pub(crate) type Element = Vec<BigInt>;

#[derive(Clone, Copy)]
pub(crate) struct Cyclotomic {
    n: usize,
    /// The coefficients of Φ_n below its leading 1.
    pub lower: &'static [i8],
}

impl Cyclotomic {
    pub fn new(n: usize) -> Self {
        let lower: &[i8] = match n {
            3 => &[1, 1],
            4 => &[1, 0],
            6 => &[1, -1],
            8 => &[1, 0, 0, 0],
            12 => &[1, 0, -1, 0],
            _ => unreachable!("the callers have no other root of unity"),
        };
        Self { n, lower }
    }

    /// Returns a + b·ζ.
    pub fn linear(&self, a: impl Into<BigInt>, b: impl Into<BigInt>) -> Element {
        self.reduced(vec![a.into(), b.into()])
    }

    fn reduced(&self, mut polynomial: Vec<BigInt>) -> Element {
        while polynomial.len() > self.lower.len() {
            let top = polynomial.pop().expect("it is not empty");
            let shift = polynomial.len() - self.lower.len();
            polynomial[shift..].iter_mut().zip(self.lower).for_each(|(c, a)| *c -= &top * a);
        }
        polynomial.resize(self.lower.len(), BigInt::ZERO);
        polynomial
    }

    /// Returns ζⁱ.
    pub fn root(&self, i: usize) -> Element {
        self.reduced(Vec::from_iter((0..=i).map(|j| BigInt::from(j == i))))
    }

    /// Returns the conjugates of a other than itself.
    pub fn conjugates(&self, a: &Element) -> Vec<Element> {
        let conjugate = |j: usize| {
            let mut conjugate = vec![BigInt::ZERO; self.n];
            a.iter().enumerate().for_each(|(i, c)| conjugate[i * j % self.n] += c);
            self.reduced(conjugate)
        };
        (2..self.n).filter(|j| j.gcd(&self.n) == 1).map(conjugate).collect()
    }

    /// N(a)/a.
    fn adjugate(&self, a: &Element) -> Element {
        self.conjugates(a).iter().fold(self.linear(1, 0), |product, b| self.mul(&product, b))
    }

    pub fn norm(&self, a: &Element) -> BigInt {
        self.mul(a, &self.adjugate(a)).swap_remove(0)
    }

    /// Returns a/b with each coefficient rounded to the nearest integer.
    pub fn quotient(&self, a: &Element, b: &Element) -> Element {
        let norm = self.norm(b);
        let rounded = |c: BigInt| (c * 2u8 + &norm).div_floor(&(&norm * 2u8));
        self.mul(a, &self.adjugate(b)).into_iter().map(rounded).collect()
    }

    /// Returns the non-zero elements whose coefficients are at most `radius` in size.
    pub fn small(&self, radius: i32) -> impl Iterator<Item = Element> + use<> {
        let (base, degree) = (2 * radius + 1, self.lower.len() as u32);
        let element = move |number: i32| -> Element {
            (0..degree).map(|i| (number / base.pow(i) % base - radius).into()).collect()
        };
        (0..base.pow(degree)).map(element).filter(|a| !a.iter().all(Zero::is_zero))
    }

    /// Returns a short generator of the ideal (r, ζ − λ), for a root λ of Φ_n modulo r.
    pub fn generator(&self, r: &BigUint, lambda: &BigUint) -> Stoppable<Element> {
        let (mut a, mut b) = (self.linear(r.clone(), 0), self.linear(lambda % r, -1));
        while !self.is_zero(&b) {
            interruption_point()?;
            let remainder = self.sub(&a, &self.mul(&b, &self.quotient(&a, &b)));
            (a, b) = (b, remainder);
        }
        // In degree 4 there are units of infinite order, so a may be a short generator times a
        // large unit.
        let units = Vec::from_iter(self.small(1).filter(|unit| self.norm(unit).is_one()));
        let length = |a: &Element| a.iter().map(|c| c * c).sum::<BigInt>();
        loop {
            interruption_point()?;
            match units.iter().map(|unit| self.mul(&a, unit)).min_by_key(length) {
                Some(shorter) if length(&shorter) < length(&a) => a = shorter,
                _ => return Ok(a),
            }
        }
    }
}

/// Returns Σ aᵢ·xⁱ.
pub(crate) fn value_at(a: &[BigInt], x: &BigInt) -> BigInt {
    a.iter().rfold(BigInt::ZERO, |sum, c| sum * x + c)
}

impl Ring for Cyclotomic {
    type Element = Element;

    fn zero(&self) -> Element {
        self.linear(0, 0)
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        a.iter().zip(b).map(|(a, b)| a + b).collect()
    }

    fn sub(&self, a: &Element, b: &Element) -> Element {
        a.iter().zip(b).map(|(a, b)| a - b).collect()
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        let mut product = vec![BigInt::ZERO; a.len() + b.len()];
        for (i, a) in a.iter().enumerate() {
            product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
        }
        self.reduced(product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;

    #[test]
    fn a_generator_is_short_and_has_the_norm_of_its_ideal() {
        let mut random = Random::new(1, 0);
        for (n, bits) in [3, 4, 6, 8, 12].into_iter().flat_map(|n| (2..70).map(move |i| (n, i))) {
            let ring = Cyclotomic::new(n);
            // Any λ is a root of Φ_n modulo Φ_n(λ), and so is its power prime to n.
            let root = random.below(&(BigUint::one() << bits)) + 2u8;
            let r = ring.norm(&ring.linear(root.clone(), -1));
            let lambda = root.modpow(&(n - 1).into(), r.magnitude());
            let Ok(c) = ring.generator(r.magnitude(), &lambda) else { unreachable!() };
            assert_eq!(ring.norm(&c), r);
            assert!(value_at(&c, &lambda.into()).is_multiple_of(&r));
            assert!(c.iter().all(|c| c.bits() <= r.bits() / ring.lower.len() as u64 + 2));
        }
    }
}

//! The extension F[X]/(f) of any finite field F, so that extensions stack into towers.

use num_bigint::BigUint;

use super::traits::{Field, Ring};
use super::{polynomial, powers};
use crate::runner::{Stoppable, interruption_point};

/// The quotient ring of polynomials modulo f, which is a field if f is irreducible. Otherwise every
/// operation except `inverse` is still valid.
pub(crate) struct Extension<'a, F: Field> {
    pub base: &'a F,
    /// The degree of f.
    len: usize,
    /// The non-zero terms of X^len − f, as pairs of exponent and coefficient. Most moduli have only
    /// one or two.
    reduction: Vec<(usize, Factor<F::Element>)>,
    /// (X^q)^i, for i below `len`.
    images: Vec<Vec<F::Element>>,
}

/// A constant multiplier. A small integer is kept as such, because a few additions are cheaper than
/// a multiplication.
enum Factor<E> {
    Small { abs: u32, is_negative: bool },
    Any(E),
}

impl<E: Clone + PartialEq> Factor<E> {
    const LARGEST_SMALL: u32 = 7;

    fn of<F: Field<Element = E>>(field: &F, c: E) -> Self {
        let small = |abs| [false, true].map(|is_negative| Self::Small { abs, is_negative });
        let is_c = |factor: &Self| {
            let mut value = field.zero();
            factor.add_product(field, &mut value, &field.one());
            value == c
        };
        (1..=Self::LARGEST_SMALL).flat_map(small).find(is_c).unwrap_or(Self::Any(c))
    }

    /// Sets sum ← sum + self·a.
    fn add_product<F: Field<Element = E>>(&self, field: &F, sum: &mut E, a: &E) {
        match self {
            Self::Any(c) => field.add_to(sum, &field.mul(a, c)),
            Self::Small { abs, is_negative } => {
                let add = if *is_negative { F::subtract_from } else { F::add_to };
                (0..*abs).for_each(|_| add(field, sum, a));
            }
        }
    }
}

impl<'a, F: Field> Extension<'a, F> {
    /// f must be monic and not constant. Its constant term comes first.
    pub fn new(base: &'a F, f: &[F::Element]) -> Stoppable<Self> {
        let (leading, lower) = f.split_last().expect("f is not empty");
        debug_assert!(*leading == base.one() && !lower.is_empty(), "f is monic, and not constant");
        let terms = lower.iter().map(|c| base.negated(c)).enumerate();
        let mut ring = Self {
            base,
            len: lower.len(),
            reduction: terms
                .filter(|(_, c)| !base.is_zero(c))
                .map(|(exponent, c)| (exponent, Factor::of(base, c)))
                .collect(),
            images: Vec::new(),
        };
        let mut images = vec![ring.one()];
        if ring.len > 1 {
            let image = powers::plain_power(&ring, &ring.generator(), ring.characteristic())?;
            for i in 1..ring.len {
                interruption_point()?;
                images.push(ring.mul(&images[i - 1], &image));
            }
        }
        ring.images = images;
        Ok(ring)
    }

    /// The class of X, which is a root of f.
    pub fn generator(&self) -> Vec<F::Element> {
        self.reduced(vec![self.base.zero(), self.base.one()])
    }

    pub fn embedded(&self, a: F::Element) -> Vec<F::Element> {
        self.reduced(vec![a])
    }

    /// Returns c·a, for c in the base field.
    pub fn scaled(&self, a: &[F::Element], c: &F::Element) -> Vec<F::Element> {
        a.iter()
            .map(|a| if self.base.is_zero(a) { a.clone() } else { self.base.mul(a, c) })
            .collect()
    }

    /// Reduces modulo f, and pads to deg f coefficients.
    fn reduced(&self, mut polynomial: Vec<F::Element>) -> Vec<F::Element> {
        while polynomial.len() > self.len {
            let top = polynomial.pop().expect("it is not empty");
            let shift = polynomial.len() - self.len;
            for (exponent, c) in &self.reduction {
                c.add_product(self.base, &mut polynomial[shift + exponent], &top);
            }
        }
        polynomial.resize(self.len, self.base.zero());
        polynomial
    }
}

impl<F: Field> Ring for Extension<'_, F> {
    type Element = Vec<F::Element>;

    fn zero(&self) -> Self::Element {
        vec![self.base.zero(); self.len]
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        a.iter().zip(b).map(|(a, b)| self.base.add(a, b)).collect()
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        a.iter().zip(b).map(|(a, b)| self.base.sub(a, b)).collect()
    }

    fn add_to(&self, sum: &mut Self::Element, a: &Self::Element) {
        sum.iter_mut().zip(a).for_each(|(sum, a)| self.base.add_to(sum, a));
    }

    fn subtract_from(&self, difference: &mut Self::Element, a: &Self::Element) {
        difference
            .iter_mut()
            .zip(a)
            .for_each(|(difference, a)| self.base.subtract_from(difference, a));
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        // Skip zero high coefficients. Many operands have low degree, such as ξ and the line values
        // in Miller's algorithm.
        let len = |a: &[F::Element]| {
            a.iter().rposition(|c| !self.base.is_zero(c)).map_or(0, |last| last + 1)
        };
        self.reduced(polynomial::product(self.base, &a[..len(a)], &b[..len(b)]))
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        a.iter().all(|c| self.base.is_zero(c))
    }
}

impl<F: Field> Field for Extension<'_, F> {
    fn characteristic(&self) -> &BigUint {
        self.base.characteristic()
    }

    fn degree(&self) -> usize {
        self.len * self.base.degree()
    }

    fn one(&self) -> Self::Element {
        self.embedded(self.base.one())
    }

    /// (Σ c_i·X^i)^q = Σ c_i^q·(X^q)^i.
    fn frobenius(&self, a: &Self::Element) -> Self::Element {
        let mut sum = self.zero();
        for (c, image) in a.iter().zip(&self.images) {
            self.add_to(&mut sum, &self.scaled(image, &self.base.frobenius(c)));
        }
        sum
    }

    /// Returns 1/a as the product of the other Galois conjugates of a, divided by the norm of a.
    fn inverse(&self, a: &Self::Element) -> Self::Element {
        let others = powers::product_of_other_conjugates(self, a);
        let norm = self.mul(a, &others).swap_remove(0);
        self.scaled(&others, &self.base.inverse(&norm))
    }

    /// The coefficients of X⁰ come first, then those of X¹, and so on.
    fn element(&self, coefficients: &[BigUint]) -> Self::Element {
        self.reduced(
            coefficients.chunks(self.base.degree()).map(|part| self.base.element(part)).collect(),
        )
    }

    fn coefficients(&self, a: &Self::Element) -> Vec<BigUint> {
        a.iter().flat_map(|c| self.base.coefficients(c)).collect()
    }
}

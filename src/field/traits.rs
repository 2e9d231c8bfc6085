//! What the algorithms may ask of a ring or of a finite field. The value of the type holds what all
//! the elements share, such as a modulus, and does the arithmetic on them.

use num_bigint::BigUint;

/// A commutative ring.
pub(crate) trait Ring {
    /// Equal elements have equal representations.
    type Element: Clone + PartialEq;

    fn zero(&self) -> Self::Element;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn square(&self, a: &Self::Element) -> Self::Element {
        self.mul(a, a)
    }

    fn double(&self, a: &Self::Element) -> Self::Element {
        self.add(a, a)
    }

    fn negated(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        *a == self.zero()
    }
}

/// F_(q^n), for an odd prime q. Nothing in it runs in constant time.
pub(crate) trait Field: Ring {
    fn one(&self) -> Self::Element;

    /// 1/a, for an a that is not 0.
    fn inverse(&self, a: &Self::Element) -> Self::Element;

    /// The element with these coefficients over F_q, each below q. Any that are missing are 0.
    fn element(&self, coefficients: &[BigUint]) -> Self::Element;

    /// The n coefficients of an element over F_q, the constant first.
    fn coefficients(&self, a: &Self::Element) -> Vec<BigUint>;
}

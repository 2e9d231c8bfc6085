//! What the algorithms may ask of a ring or of a finite field. The value of the type holds what all
//! the elements share, such as a modulus, and does the arithmetic on them.

use num_bigint::BigUint;

/// A commutative ring.
pub(crate) trait Ring {
    /// Equal elements have equal representations.
    type Element: Clone + PartialEq;

    /// Polynomials of up to so many coefficients are multiplied faster term by term than by halves.
    const SHORT_POLYNOMIAL: usize = 1;

    fn zero(&self) -> Self::Element;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// sum ← sum + a.
    fn add_to(&self, sum: &mut Self::Element, a: &Self::Element) {
        *sum = self.add(sum, a);
    }

    /// difference ← difference − a.
    fn subtract_from(&self, difference: &mut Self::Element, a: &Self::Element) {
        *difference = self.sub(difference, a);
    }

    /// Σ a_i·b_(n−1−i), for two lists of one length n.
    fn convolution(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        let products = a.iter().zip(b.iter().rev()).map(|(a, b)| self.mul(a, b));
        products.reduce(|sum, product| self.add(&sum, &product)).unwrap_or_else(|| self.zero())
    }

    /// The product of two polynomials, if the ring has a faster way for them than Karatsuba's.
    fn long_product(
        &self,
        _a: &[Self::Element],
        _b: &[Self::Element],
    ) -> Option<Vec<Self::Element>> {
        None
    }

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
    /// q.
    fn characteristic(&self) -> &BigUint;

    /// n.
    fn degree(&self) -> usize;

    fn one(&self) -> Self::Element;

    /// a^q.
    fn frobenius(&self, a: &Self::Element) -> Self::Element;

    /// 1/a, for an a that is not 0.
    fn inverse(&self, a: &Self::Element) -> Self::Element;

    /// The element with these coefficients over F_q, each below q. Any that are missing are 0.
    fn element(&self, coefficients: &[BigUint]) -> Self::Element;

    /// The n coefficients of an element over F_q, the constant first.
    fn coefficients(&self, a: &Self::Element) -> Vec<BigUint>;

    /// q^n.
    fn size(&self) -> BigUint {
        self.characteristic().pow(self.degree() as u32)
    }

    /// The element of F_q that an integer below q stands for.
    fn constant(&self, n: &BigUint) -> Self::Element {
        self.element(std::slice::from_ref(n))
    }

    /// The elements in a fixed order: the coefficients of number i are its digits in base q.
    fn numbered(&self, i: u64) -> Self::Element {
        self.element(&digits(&i.into(), self.characteristic()))
    }
}

/// The digits of n in a base, the least significant first. 0 has none.
pub(super) fn digits(n: &BigUint, base: &BigUint) -> Vec<BigUint> {
    let quotients = std::iter::successors(Some(n.clone()), |n| Some(n / base));
    quotients.take_while(|n| *n != BigUint::ZERO).map(|n| n % base).collect()
}

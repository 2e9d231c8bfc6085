//! The group law of y² = x³ + ax + b over any finite field, in Jacobian coordinates, which avoid
//! field inversions. The formulas do not involve b. The *origin* is the identity of the group, the
//! point at infinity.

use num_bigint::BigUint;

use crate::field::Field;
use crate::runner::{Stoppable, interruption_point};

/// A point in affine coordinates. It cannot be the point at infinity.
#[derive(Clone, PartialEq)]
pub(crate) struct Affine<E> {
    pub x: E,
    pub y: E,
}

/// The point (x/z², y/z³), or the point at infinity if z = 0.
#[derive(Clone)]
pub(crate) struct Jacobian<E> {
    x: E,
    y: E,
    z: E,
}

pub(crate) struct Group<'a, F: Field> {
    field: &'a F,
    /// The coefficient a, or `None` if a = 0, which saves three multiplications in each doubling.
    a: Option<F::Element>,
}

impl<'a, F: Field> Group<'a, F> {
    pub fn new(field: &'a F, a: F::Element) -> Self {
        Self { field, a: Some(a).filter(|a| !field.is_zero(a)) }
    }

    pub fn origin(&self) -> Jacobian<F::Element> {
        Jacobian { x: self.field.zero(), y: self.field.zero(), z: self.field.zero() }
    }

    pub fn is_origin(&self, point: &Jacobian<F::Element>) -> bool {
        self.field.is_zero(&point.z)
    }

    /// Returns `None` for the origin.
    pub fn affine(&self, point: &Jacobian<F::Element>) -> Option<Affine<F::Element>> {
        (!self.is_origin(point)).then(|| self.scaled(point, &self.field.inverse(&point.z)))
    }

    /// Converts many points with a single inversion, by Montgomery's trick.
    pub fn all_affine(&self, points: &[Jacobian<F::Element>]) -> Vec<Option<Affine<F::Element>>> {
        let f = self.field;
        let finite = || points.iter().enumerate().filter(|(_, point)| !self.is_origin(point));
        let mut product = f.one();
        let mut earlier_products = Vec::new();
        for (_, point) in finite() {
            earlier_products.push(product.clone());
            product = f.mul(&product, &point.z);
        }
        let mut inverse = f.inverse(&product);
        let mut affine = vec![None; points.len()];
        for ((i, point), earlier) in finite().rev().zip(earlier_products.iter().rev()) {
            affine[i] = Some(self.scaled(point, &f.mul(&inverse, earlier)));
            inverse = f.mul(&inverse, &point.z);
        }
        affine
    }

    pub fn opposite(&self, point: &Affine<F::Element>) -> Affine<F::Element> {
        Affine { x: point.x.clone(), y: self.field.negated(&point.y) }
    }

    /// (x/z², y/z³), given 1/z.
    fn scaled(&self, point: &Jacobian<F::Element>, inverse: &F::Element) -> Affine<F::Element> {
        let f = self.field;
        let square = f.square(inverse);
        let cube = f.mul(&square, inverse);
        Affine { x: f.mul(&point.x, &square), y: f.mul(&point.y, &cube) }
    }

    /// Returns n·P, using the non-adjacent form (NAF) of n, in which only a third of the digits are
    /// non-zero on average. Digit i of the NAF is bit i + 1 of 3n minus bit i + 1 of n.
    pub fn multiple(
        &self,
        n: &BigUint,
        point: &Affine<F::Element>,
    ) -> Stoppable<Jacobian<F::Element>> {
        let opposite = self.opposite(point);
        let thrice = n * 3u8;
        let mut sum = self.origin();
        for bit in (1..thrice.bits()).rev() {
            interruption_point()?;
            self.double(&mut sum);
            if thrice.bit(bit) != n.bit(bit) {
                self.add(&mut sum, if n.bit(bit) { &opposite } else { point });
            }
        }
        Ok(sum)
    }

    /// P ← 2P. The tangent has the slope (3x² + a·z⁴)/(2yz), whose denominator becomes the new z.
    pub fn double(&self, Jacobian { x, y, z }: &mut Jacobian<F::Element>) {
        let f = self.field;
        let xx = f.square(x);
        let mut slope_numerator = f.add(&f.double(&xx), &xx);
        if let Some(a) = &self.a {
            let z_to_the_fourth = f.square(&f.square(z));
            slope_numerator = f.add(&slope_numerator, &f.mul(a, &z_to_the_fourth));
        }
        // Rescaled to the new z, P has x and y coordinates 4xy² and 8y⁴.
        let two_yy = f.double(&f.square(y));
        let old_x = f.double(&f.mul(x, &two_yy));
        let old_y = f.double(&f.square(&two_yy));
        *z = f.double(&f.mul(y, z));
        *x = f.sub(&f.square(&slope_numerator), &f.double(&old_x));
        *y = f.sub(&f.mul(&slope_numerator, &f.sub(&old_x, x)), &old_y);
    }

    /// P ← P + Q. The chord has the slope `slope_numerator`/(dx·z), whose denominator becomes the
    /// new z.
    pub fn add(&self, p: &mut Jacobian<F::Element>, q: &Affine<F::Element>) {
        let f = self.field;
        if self.is_origin(p) {
            *p = Jacobian { x: q.x.clone(), y: q.y.clone(), z: f.one() };
            return;
        }
        let zz = f.square(&p.z);
        let zzz = f.mul(&zz, &p.z);
        let dx = f.sub(&f.mul(&q.x, &zz), &p.x);
        let slope_numerator = f.sub(&f.mul(&q.y, &zzz), &p.y);
        if f.is_zero(&dx) && f.is_zero(&slope_numerator) {
            return self.double(p);
        }
        let dx_squared = f.square(&dx);
        let dx_cubed = f.mul(&dx_squared, &dx);
        // P's x and y, rescaled to the new z. Q's x is then `old_x + dx_cubed`.
        let old_x = f.mul(&p.x, &dx_squared);
        let old_y = f.mul(&p.y, &dx_cubed);
        let sum_of_x = f.add(&f.double(&old_x), &dx_cubed);
        p.x = f.sub(&f.square(&slope_numerator), &sum_of_x);
        p.y = f.sub(&f.mul(&slope_numerator, &f.sub(&old_x, &p.x)), &old_y);
        p.z = f.mul(&p.z, &dx);
    }
}

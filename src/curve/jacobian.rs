//! Multiples of a point of y² = x³ + ax + b, in Jacobian coordinates on fixed words.

use num_bigint::BigUint;

use super::weierstrass::{Curve, Point};
use crate::arith::modular::{Modulus, Wide};

/// The point (x/z², y/z³), or the origin if z = 0.
#[derive(Clone, Copy)]
pub(super) struct Jacobian<const N: usize> {
    x: Wide<N>,
    y: Wide<N>,
    z: Wide<N>,
}

impl<const N: usize> Jacobian<N> {
    pub fn is_origin(&self) -> bool {
        self.z == Wide::ZERO
    }
}

pub(super) struct Group<const N: usize> {
    field: Modulus<N>,
    /// `None` for 0.
    a: Option<Wide<N>>,
}

impl<const N: usize> Group<N> {
    pub fn new(Curve { a, q, .. }: &Curve) -> Self {
        let field = Modulus::of(q);
        Self { a: (*a != BigUint::ZERO).then(|| field.residue_of(a)), field }
    }

    /// n·P. The digits of n are those of 3n − n over 2, which are ±1 a third of the time.
    pub fn multiple(&self, n: &BigUint, point: &Point) -> Jacobian<N> {
        let (f, thrice) = (&self.field, n * 3u8);
        let (x, y) = (f.residue_of(&point.x), f.residue_of(&point.y));
        let (minus_y, mut sum) = (f.sub(&Wide::ZERO, &y), Jacobian { x, y, z: Wide::ZERO });
        for bit in (1..thrice.bits()).rev() {
            self.double(&mut sum);
            if thrice.bit(bit) != n.bit(bit) {
                self.add(&mut sum, &x, if n.bit(bit) { &minus_y } else { &y });
            }
        }
        sum
    }

    pub fn sum(&self, p: Option<&Point>, q: &Point) -> Jacobian<N> {
        let mut sum = Jacobian { x: Wide::ZERO, y: Wide::ZERO, z: Wide::ZERO };
        for Point { x, y } in p.into_iter().chain([q]) {
            self.add(&mut sum, &self.field.residue_of(x), &self.field.residue_of(y));
        }
        sum
    }

    pub fn affine(&self, point: &Jacobian<N>) -> Option<Point> {
        let f = &self.field;
        let inverse = (!point.is_origin()).then(|| f.inverse(&point.z))?;
        let square = f.square(&inverse);
        let (x, y) = (f.mul(&point.x, &square), f.mul(&point.y, &f.mul(&square, &inverse)));
        Some(Point { x: f.integer(&x), y: f.integer(&y) })
    }

    fn double(&self, Jacobian { x, y, z }: &mut Jacobian<N>) {
        let f = &self.field;
        let twice = |n: &Wide<N>| f.add(n, n);
        let (xx, two_yy) = (f.square(x), twice(&f.square(y)));
        let (s, mut slope) = (twice(&f.mul(x, &two_yy)), f.add(&twice(&xx), &xx));
        if let Some(a) = &self.a {
            slope = f.add(&slope, &f.mul(a, &f.square(&f.square(z))));
        }
        *z = twice(&f.mul(y, z));
        *x = f.sub(&f.square(&slope), &twice(&s));
        *y = f.sub(&f.mul(&slope, &f.sub(&s, x)), &twice(&f.square(&two_yy)));
    }

    /// Adds the affine point (x, y).
    fn add(&self, p: &mut Jacobian<N>, x: &Wide<N>, y: &Wide<N>) {
        let f = &self.field;
        if p.is_origin() {
            *p = Jacobian { x: *x, y: *y, z: f.one };
            return;
        }
        let zz = f.square(&p.z);
        let (run, rise) = (f.sub(&f.mul(x, &zz), &p.x), f.sub(&f.mul(y, &f.mul(&zz, &p.z)), &p.y));
        if run == Wide::ZERO && rise == Wide::ZERO {
            return self.double(p);
        }
        let run_squared = f.square(&run);
        let (run_cubed, v) = (f.mul(&run_squared, &run), f.mul(&p.x, &run_squared));
        p.x = f.sub(&f.square(&rise), &f.add(&run_cubed, &f.add(&v, &v)));
        p.y = f.sub(&f.mul(&rise, &f.sub(&v, &p.x)), &f.mul(&p.y, &run_cubed));
        p.z = f.mul(&p.z, &run);
    }
}

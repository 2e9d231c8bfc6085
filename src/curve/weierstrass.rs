//! The curve y² = x³ + ax + b over a prime field. Nothing here runs in constant time: every
//! number is public.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::polynomial;

/// Below this q, points are counted one by one.
const COUNTING_BOUND: usize = 1 << 12;

/// An affine point.
#[derive(Clone)]
pub(crate) struct Point {
    pub x: BigUint,
    pub y: BigUint,
}

/// The point (x/z², y/z³), or the origin if z = 0.
struct Jacobian {
    x: BigUint,
    y: BigUint,
    z: BigUint,
}

/// a and b are reduced mod the odd prime q.
#[derive(Clone)]
pub(crate) struct Curve {
    pub a: BigUint,
    pub b: BigUint,
    pub q: BigUint,
}

impl Curve {
    pub fn is_singular(&self) -> bool {
        ((self.a.pow(3) * 4u8 + self.b.pow(2) * 27u8) % &self.q).is_zero()
    }

    pub fn contains(&self, point: &Point) -> bool {
        self.mul(&point.y, &point.y) == self.cubic(&point.x)
    }

    /// The number of points, if q is small.
    pub fn counted_order(&self) -> Option<BigUint> {
        let q = self.q.to_usize().filter(|&q| q < COUNTING_BOUND)?;
        let (a, b) = (self.a.to_usize()?, self.b.to_usize()?);
        let mut square_roots = vec![0; q];
        (0..q).for_each(|y| square_roots[y * y % q] += 1);
        Some(
            (1 + (0..q).map(|x| square_roots[((x * x + a) % q * x + b) % q]).sum::<usize>()).into(),
        )
    }

    /// The x of each pair of points with y ≠ 0, ascending.
    pub fn abscissas(&self) -> impl Iterator<Item = BigUint> {
        let is_square = |x: &BigUint| self.cubic(x).modpow(&(&self.q >> 1u8), &self.q).is_one();
        (0u64..).map(BigUint::from).take_while(|x| *x < self.q).filter(is_square)
    }

    /// The point above one of the abscissas that has the smaller y.
    pub fn point_above(&self, x: BigUint) -> Point {
        let y = polynomial::root(
            vec![&self.q - self.cubic(&x), BigUint::ZERO, BigUint::one()],
            &self.q,
        );
        Point { x, y: (&self.q - &y).min(y) }
    }

    /// Whether n kills the points above one of the abscissas. With c = y², they map to
    /// (c·x, ±c²) on the isomorphic curve with a·c² and b·c³, so no square root is needed.
    pub fn kills(&self, n: &BigUint, x: &BigUint) -> bool {
        let c = self.cubic(x);
        let image = Point { x: self.mul(&c, x), y: self.mul(&c, &c) };
        self.twisted(&c).multiple(n, &image).is_none()
    }

    /// The curve with a·c² and b·c³: isomorphic if c is a square, else the quadratic twist.
    pub fn twisted(&self, c: &BigUint) -> Self {
        Self { a: self.mul(&self.a, &c.pow(2)), b: self.mul(&self.b, &c.pow(3)), q: self.q.clone() }
    }

    /// n·P, or `None` for the origin.
    pub fn multiple(&self, n: &BigUint, point: &Point) -> Option<Point> {
        let mut sum = Jacobian { x: BigUint::one(), y: BigUint::one(), z: BigUint::ZERO };
        for bit in (0..n.bits()).rev() {
            sum = self.double(&sum);
            if n.bit(bit) {
                sum = self.add(sum, point);
            }
        }
        let inverse = sum.z.modinv(&self.q)?;
        Some(Point { x: self.mul(&sum.x, &inverse.pow(2)), y: self.mul(&sum.y, &inverse.pow(3)) })
    }

    fn double(&self, Jacobian { x, y, z }: &Jacobian) -> Jacobian {
        let (yy, zz) = (self.mul(y, y), self.mul(z, z));
        let s = self.mul(&(x << 2u8), &yy);
        let slope = (x * x * 3u8 + &self.a * self.mul(&zz, &zz)) % &self.q;
        let x = self.sub(&slope * &slope, &(&s << 1u8));
        Jacobian {
            y: self.sub(slope * self.sub(s, &x), &(&yy * &yy * 8u8)),
            z: self.mul(&(y << 1u8), z),
            x,
        }
    }

    fn add(&self, p: Jacobian, other: &Point) -> Jacobian {
        if p.z.is_zero() {
            return Jacobian { x: other.x.clone(), y: other.y.clone(), z: BigUint::one() };
        }
        let zz = self.mul(&p.z, &p.z);
        let run = self.sub(&other.x * &zz, &p.x);
        let rise = self.sub(&other.y * self.mul(&zz, &p.z), &p.y);
        if run.is_zero() && rise.is_zero() {
            return self.double(&p);
        }
        let run_squared = self.mul(&run, &run);
        let (run_cubed, v) = (self.mul(&run_squared, &run), self.mul(&p.x, &run_squared));
        let x = self.sub(&rise * &rise, &(&run_cubed + (&v << 1u8)));
        Jacobian {
            y: self.sub(rise * self.sub(v, &x), &(p.y * run_cubed)),
            z: self.mul(&p.z, &run),
            x,
        }
    }

    fn cubic(&self, x: &BigUint) -> BigUint {
        ((x * x + &self.a) * x + &self.b) % &self.q
    }

    fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        a * b % &self.q
    }

    fn sub(&self, a: BigUint, b: &BigUint) -> BigUint {
        (a + (&self.q - b % &self.q)) % &self.q
    }
}

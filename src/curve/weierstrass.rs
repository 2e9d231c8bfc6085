//! The curve y² = x³ + ax + b over a prime field. Nothing here runs in constant time.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::jacobian::Group;
use crate::arith::integer::random::Random;
use crate::arith::modular::{self, with_capacity};
use crate::params::Discriminant;

/// Below this q, points are counted one by one.
const COUNTING_BOUND: usize = 1 << 12;

/// An affine point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub x: BigUint,
    pub y: BigUint,
}

/// a and b are reduced mod the odd prime q.
#[derive(Clone)]
pub(crate) struct Curve {
    pub a: BigUint,
    pub b: BigUint,
    pub q: BigUint,
}

/// A point of a curve or of its quadratic twist, found with no square root. With c = x³ + ax + b,
/// it is (c·x, c²) on the curve with a·c² and b·c³.
pub(super) struct Sample {
    pub x: BigUint,
    /// Whether c is no square.
    pub is_on_twist: bool,
    pub model: Curve,
    pub point: Point,
}

impl Sample {
    pub fn is_killed_by(&self, n: &BigUint) -> bool {
        self.model.kills(n, &self.point)
    }

    /// n times the point, unless that is the origin.
    pub fn multiple(&self, n: &BigUint) -> Option<Self> {
        let point = self.model.multiple(n, &self.point)?;
        Some(Self {
            x: self.x.clone(),
            is_on_twist: self.is_on_twist,
            model: self.model.clone(),
            point,
        })
    }
}

impl Curve {
    pub fn is_singular(&self) -> bool {
        (self.discriminant() % &self.q).is_zero()
    }

    /// For a curve that is not singular.
    pub(super) fn j_invariant(&self) -> BigUint {
        let inverse = modular::power(&self.discriminant(), &(&self.q - 2u8), &self.q);
        self.a.pow(3) * 6912u32 * inverse % &self.q
    }

    pub fn contains(&self, point: &Point) -> bool {
        point.y.pow(2) % &self.q == self.cubic(&point.x)
    }

    /// The number of points, if q is small.
    pub fn counted_order(&self) -> Option<BigUint> {
        let q = self.q.to_u32().filter(|&q| (q as usize) < COUNTING_BOUND)?;
        let (a, b, mut square_roots) = (self.a.to_u32()?, self.b.to_u32()?, [0u8; COUNTING_BOUND]);
        (0..q).for_each(|y| square_roots[(y * y % q) as usize] += 1);
        let above = |x: u32| u32::from(square_roots[(((x * x + a) % q * x + b) % q) as usize]);
        Some((1 + (0..q).map(above).sum::<u32>()).into())
    }

    /// The sample above an x, unless y = 0 there.
    fn sample(&self, x: BigUint) -> Option<Sample> {
        let c = Some(self.cubic(&x)).filter(|c| !c.is_zero())?;
        let is_on_twist = !modular::power(&c, &(&self.q >> 1u8), &self.q).is_one();
        let point = Point { x: &c * &x % &self.q, y: &c * &c % &self.q };
        Some(Sample { x, is_on_twist, model: self.twisted(&c), point })
    }

    /// The samples by ascending x.
    pub(super) fn samples(&self) -> impl Iterator<Item = Sample> {
        (0u64..).map(BigUint::from).take_while(|x| *x < self.q).filter_map(|x| self.sample(x))
    }

    /// Samples of the curve and of its twist in turn, without end, for a q too large for counting.
    /// The least x would not do: by reciprocity some q put them all on one side, or in one subgroup.
    /// So they are drawn at random, from a stream that the curve and its claimed order fix.
    pub(super) fn random_samples(
        &self,
        claimed_order: &BigUint,
    ) -> impl Iterator<Item = Sample> + use<'_> {
        let mut random = Random::from_numbers(&[&self.q, &self.a, &self.b, claimed_order]);
        [false, true].into_iter().cycle().filter_map(move |on_twist| {
            let mut samples =
                std::iter::repeat_with(|| self.sample(random.below(&self.q))).flatten();
            samples.find(|sample| sample.is_on_twist == on_twist)
        })
    }

    /// The D of a curve with j = 0 or 1728, whose field has more units than ±1.
    pub fn field_with_extra_units(&self) -> Option<Discriminant> {
        match (self.a.is_zero(), self.b.is_zero()) {
            (true, false) => Discriminant::new(3).ok(),
            (false, true) => Discriminant::new(1).ok(),
            _ => None,
        }
    }

    /// P + Q, where `None` is the origin.
    pub(super) fn sum(&self, p: Option<&Point>, q: &Point) -> Option<Point> {
        with_capacity!(self.q.bits(), N => {
            let group = Group::<N>::new(self);
            group.affine(&group.sum(p, q))
        })
    }

    /// The point with the smaller y, above an x that has two.
    pub(super) fn point_above(&self, x: BigUint) -> Point {
        let y = modular::sqrt(&self.cubic(&x), &self.q).expect("x has a point");
        Point { x, y: (&self.q - &y).min(y) }
    }

    /// The curve with a·c² and b·c³: isomorphic if c is a square, else the quadratic twist.
    pub(super) fn twisted(&self, c: &BigUint) -> Self {
        Self { a: &self.a * c.pow(2) % &self.q, b: &self.b * c.pow(3) % &self.q, q: self.q.clone() }
    }

    pub fn kills(&self, n: &BigUint, point: &Point) -> bool {
        with_capacity!(self.q.bits(), N => Group::<N>::new(self).multiple(n, point).is_origin())
    }

    /// Whether the point has order r, as far as some factors of r can tell.
    pub fn has_order(&self, point: &Point, r: &BigUint, factors: &[BigUint]) -> bool {
        self.kills(r, point) && factors.iter().all(|p| !self.kills(&(r / p), point))
    }

    /// Whether nothing refutes these orders of the curve and of its twist, among so many points.
    pub fn may_have_orders(&self, orders: &[BigUint; 2], points: usize) -> bool {
        let is_killed =
            |sample: Sample| sample.is_killed_by(&orders[usize::from(sample.is_on_twist)]);
        self.counted_order().map_or_else(
            || self.random_samples(&orders[0]).take(points).all(is_killed),
            |counted| counted == orders[0],
        )
    }

    /// n·P, or `None` for the origin.
    pub fn multiple(&self, n: &BigUint, point: &Point) -> Option<Point> {
        with_capacity!(self.q.bits(), N => {
            let group = Group::<N>::new(self);
            group.affine(&group.multiple(n, point))
        })
    }

    fn discriminant(&self) -> BigUint {
        self.a.pow(3) * 4u8 + self.b.pow(2) * 27u8
    }

    fn cubic(&self, x: &BigUint) -> BigUint {
        ((x * x + &self.a) * x + &self.b) % &self.q
    }
}

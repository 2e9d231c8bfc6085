//! The curve y² = x³ + ax + b over a prime field. Nothing here runs in constant time.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::group::{Affine, Group};
use crate::arith::integer::random::Random;
use crate::arith::modular::{self, with_capacity};
use crate::field::{Field, PrimeField};
use crate::params::Discriminant;

/// Below this q, counting the points one by one is as quick as proving their number.
const COUNTING_BOUND: usize = 1 << 12;

/// A point (x, y) of a [`Curve`], with both coordinates below q.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Point {
    /// The first coordinate.
    pub x: BigUint,
    /// The second coordinate.
    pub y: BigUint,
}

/// The curve y² = x³ + ax + b over F_q.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Curve {
    /// It is below q.
    pub a: BigUint,
    /// It is below q.
    pub b: BigUint,
    /// The size of the field, an odd prime.
    pub q: BigUint,
}

impl Point {
    /// The same point over a field of characteristic q.
    pub(crate) fn over<F: Field>(&self, field: &F) -> Affine<F::Element> {
        let [x, y] = [&self.x, &self.y].map(|n| field.constant(n));
        Affine { x, y }
    }

    fn of<F: Field>(field: &F, Affine { x, y }: Affine<F::Element>) -> Self {
        Self { x: field.coefficients(&x).remove(0), y: field.coefficients(&y).remove(0) }
    }
}

/// Evaluates `$work` with the field and the group of a curve, on words that are just long enough.
macro_rules! with_group {
    ($curve:expr, |$field:ident, $group:ident| $work:expr) => {
        with_capacity!($curve.q.bits(), N => {
            let $field = &PrimeField::<N>::new(&$curve.q);
            let $group = Group::new($field, $field.of(&$curve.a));
            $work
        })
    };
}

/// A point of a curve or of its quadratic twist, found with no square root. With c = x³ + ax + b,
/// it is (c·x, c²) on the curve with a·c² and b·c³.
pub(crate) struct Sample {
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
    pub(crate) fn is_singular(&self) -> bool {
        (self.discriminant() % &self.q).is_zero()
    }

    /// For a curve that is not singular.
    pub(crate) fn j_invariant(&self) -> BigUint {
        let inverse = modular::power(&self.discriminant(), &(&self.q - 2u8), &self.q);
        self.a.pow(3) * 6912u32 * inverse % &self.q
    }

    pub(crate) fn contains(&self, point: &Point) -> bool {
        point.y.pow(2) % &self.q == self.cubic(&point.x)
    }

    /// The number of points, if q is small.
    pub(crate) fn counted_order(&self) -> Option<BigUint> {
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
    pub(crate) fn samples(&self) -> impl Iterator<Item = Sample> {
        (0u64..).map(BigUint::from).take_while(|x| *x < self.q).filter_map(|x| self.sample(x))
    }

    /// Samples of the curve and of its twist in turn, without end, for a q too large for counting.
    /// The least x would not do: by reciprocity some q put them all on one side, or in one subgroup.
    /// So they are drawn at random, from a stream that the curve and its claimed order fix.
    pub(crate) fn random_samples(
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
    pub(crate) fn field_with_extra_units(&self) -> Option<Discriminant> {
        match (self.a.is_zero(), self.b.is_zero()) {
            (true, false) => Discriminant::new(3).ok(),
            (false, true) => Discriminant::new(1).ok(),
            _ => None,
        }
    }

    /// The largest d that divides both k and the number of the curve's automorphisms.
    pub(crate) fn largest_twist_degree(&self, k: usize) -> usize {
        num_integer::gcd(k, self.field_with_extra_units().map_or(2, |d| d.units() as usize))
    }

    /// P + Q, where `None` is the origin.
    pub(crate) fn sum(&self, p: Option<&Point>, q: &Point) -> Option<Point> {
        with_group!(self, |field, group| {
            let mut sum = group.origin();
            p.into_iter().chain([q]).for_each(|point| group.add(&mut sum, &point.over(field)));
            group.affine(&sum).map(|sum| Point::of(field, sum))
        })
    }

    /// The point with the smaller y, above an x that has two.
    pub(crate) fn point_above(&self, x: BigUint) -> Point {
        let y = modular::sqrt(&self.cubic(&x), &self.q).expect("x has a point");
        Point { x, y: (&self.q - &y).min(y) }
    }

    /// The curve with a·c² and b·c³: isomorphic if c is a square, else the quadratic twist.
    pub(crate) fn twisted(&self, c: &BigUint) -> Self {
        Self { a: &self.a * c.pow(2) % &self.q, b: &self.b * c.pow(3) % &self.q, q: self.q.clone() }
    }

    pub(crate) fn kills(&self, n: &BigUint, point: &Point) -> bool {
        with_group!(self, |field, group| group.is_origin(&group.multiple(n, &point.over(field))))
    }

    /// Whether the point has order r, as far as some factors of r can tell.
    pub(crate) fn has_order(&self, point: &Point, r: &BigUint, factors: &[BigUint]) -> bool {
        self.kills(r, point) && factors.iter().all(|p| !self.kills(&(r / p), point))
    }

    /// Whether nothing refutes these orders of the curve and of its twist, among so many points.
    pub(crate) fn may_have_orders(&self, orders: &[BigUint; 2], points: usize) -> bool {
        let is_killed =
            |sample: Sample| sample.is_killed_by(&orders[usize::from(sample.is_on_twist)]);
        self.counted_order().map_or_else(
            || self.random_samples(&orders[0]).take(points).all(is_killed),
            |counted| counted == orders[0],
        )
    }

    /// n·P, or `None` for the origin.
    pub(crate) fn multiple(&self, n: &BigUint, point: &Point) -> Option<Point> {
        with_group!(self, |field, group| {
            let multiple = group.multiple(n, &point.over(field));
            group.affine(&multiple).map(|multiple| Point::of(field, multiple))
        })
    }

    fn discriminant(&self) -> BigUint {
        self.a.pow(3) * 4u8 + self.b.pow(2) * 27u8
    }

    fn cubic(&self, x: &BigUint) -> BigUint {
        ((x * x + &self.a) * x + &self.b) % &self.q
    }
}

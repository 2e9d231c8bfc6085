//! The curve y² = x³ + ax + b over a prime field. Nothing here runs in constant time.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::group::{Affine, Group};
use crate::arith::integer::random::Random;
use crate::arith::modular::{self, with_capacity};
use crate::field::{Field, PrimeField};
use crate::params::Discriminant;
use crate::runner::{Stoppable, StoppableSearch};

/// Below this q, counting the points is as fast as proving the order from the orders of points.
const COUNTING_BOUND: usize = 1 << 12;

/// A point (x, y) of a [`Curve`], with both coordinates below q.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Point {
    /// The x coordinate.
    pub x: BigUint,
    /// The y coordinate.
    pub y: BigUint,
}

/// The curve y² = x³ + ax + b over F_q.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Curve {
    /// The coefficient a, in 0..q.
    pub a: BigUint,
    /// The coefficient b, in 0..q.
    pub b: BigUint,
    /// The order of the field, an odd prime.
    pub q: BigUint,
}

impl Point {
    /// Converts the point to coordinates in `field`, which is F_q or an extension of it.
    pub(crate) fn over<F: Field>(&self, field: &F) -> Affine<F::Element> {
        let [x, y] = [&self.x, &self.y].map(|n| field.constant(n));
        Affine { x, y }
    }

    fn of<F: Field>(field: &F, Affine { x, y }: Affine<F::Element>) -> Self {
        Self { x: field.coefficients(&x).remove(0), y: field.coefficients(&y).remove(0) }
    }
}

/// Evaluates `$work` with `$field` bound to F_q and `$group` to the curve's group law, using the
/// smallest word capacity that holds q.
macro_rules! with_group {
    ($curve:expr, |$field:ident, $group:ident| $work:expr) => {
        with_capacity!($curve.q.bits(), N => {
            let $field = &PrimeField::<N>::new(&$curve.q);
            let $group = Group::new($field, $field.of(&$curve.a));
            $work
        })
    };
}

/// A point on a curve or on its quadratic twist, found without computing a square root. For any x
/// with c = x³ + ax + b ≠ 0, the point (c·x, c²) lies on the curve with coefficients a·c² and b·c³.
/// That curve is isomorphic to the original if c is a square, and is its quadratic twist otherwise.
pub(crate) struct Sample {
    pub x: BigUint,
    /// Whether c is a non-square.
    pub is_on_twist: bool,
    /// The curve with coefficients a·c² and b·c³, on which `point` lies.
    pub model: Curve,
    pub point: Point,
}

impl Sample {
    pub fn is_killed_by(&self, n: &BigUint) -> Stoppable<bool> {
        self.model.kills(n, &self.point)
    }

    /// Returns n times the sample, or `None` for the point at infinity.
    pub fn multiple(&self, n: &BigUint) -> Stoppable<Option<Self>> {
        Ok(self.model.multiple(n, &self.point)?.map(|point| Self {
            x: self.x.clone(),
            is_on_twist: self.is_on_twist,
            model: self.model.clone(),
            point,
        }))
    }
}

impl Curve {
    pub(crate) fn is_singular(&self) -> bool {
        (self.discriminant() % &self.q).is_zero()
    }

    /// The curve must be non-singular.
    pub(crate) fn j_invariant(&self) -> BigUint {
        let inverse = modular::power(&self.discriminant(), &(&self.q - 2u8), &self.q);
        self.a.pow(3) * 6912u32 * inverse % &self.q
    }

    pub(crate) fn contains(&self, point: &Point) -> bool {
        point.y.pow(2) % &self.q == self.cubic(&point.x)
    }

    /// Counts the points, if q is below `COUNTING_BOUND`.
    pub(crate) fn counted_order(&self) -> Option<BigUint> {
        let q = self.q.to_u32().filter(|&q| (q as usize) < COUNTING_BOUND)?;
        let (a, b, mut square_roots) = (self.a.to_u32()?, self.b.to_u32()?, [0u8; COUNTING_BOUND]);
        (0..q).for_each(|y| square_roots[(y * y % q) as usize] += 1);
        let above = |x: u32| u32::from(square_roots[(((x * x + a) % q * x + b) % q) as usize]);
        Some((1 + (0..q).map(above).sum::<u32>()).into())
    }

    /// Returns `None` if x³ + ax + b = 0.
    fn sample(&self, x: BigUint) -> Option<Sample> {
        let c = Some(self.cubic(&x)).filter(|c| !c.is_zero())?;
        let is_on_twist = !modular::power(&c, &(&self.q >> 1u8), &self.q).is_one();
        let point = Point { x: &c * &x % &self.q, y: &c * &c % &self.q };
        Some(Sample { x, is_on_twist, model: self.twisted(&c), point })
    }

    /// Returns the samples at x = 0, 1, 2, ….
    pub(crate) fn samples(&self) -> impl Iterator<Item = Sample> {
        (0u64..).map(BigUint::from).take_while(|x| *x < self.q).filter_map(|x| self.sample(x))
    }

    /// Returns endless samples that alternate between the curve and its twist. q must be too large
    /// for direct counting.
    ///
    /// Small values of x are unsuitable: by quadratic reciprocity, for some q they all give points
    /// on the same one of the two curves, or in one subgroup. So x is pseudorandom, from a
    /// generator keyed by the curve and its claimed order.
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

    /// Returns D = 3 if j = 0 and D = 1 if j = 1728, the two CM fields with units other than ±1.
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

    /// Returns P + Q, with `None` for the point at infinity.
    pub(crate) fn sum(&self, p: Option<&Point>, q: &Point) -> Option<Point> {
        with_group!(self, |field, group| {
            let mut sum = group.origin();
            p.into_iter().chain([q]).for_each(|point| group.add(&mut sum, &point.over(field)));
            group.affine(&sum).map(|sum| Point::of(field, sum))
        })
    }

    /// Returns the point with this x coordinate and the smaller of the two y. x³ + ax + b must be a
    /// square.
    pub(crate) fn point_above(&self, x: BigUint) -> Point {
        let y = modular::sqrt(&self.cubic(&x), &self.q).expect("x has a point");
        Point { x, y: (&self.q - &y).min(y) }
    }

    /// Returns the curve with coefficients a·c² and b·c³. It is isomorphic to this curve if c is a
    /// square, and is the quadratic twist otherwise.
    pub(crate) fn twisted(&self, c: &BigUint) -> Self {
        Self { a: &self.a * c.pow(2) % &self.q, b: &self.b * c.pow(3) % &self.q, q: self.q.clone() }
    }

    /// Returns whether n·P is the point at infinity.
    pub(crate) fn kills(&self, n: &BigUint, point: &Point) -> Stoppable<bool> {
        with_group!(self, |field, group| Ok(
            group.is_origin(&group.multiple(n, &point.over(field))?)
        ))
    }

    /// Returns whether r kills P and r/p does not, for every p in `factors`. If those are all the
    /// prime factors of r, then P has order r.
    pub(crate) fn has_order(
        &self,
        point: &Point,
        r: &BigUint,
        factors: &[BigUint],
    ) -> Stoppable<bool> {
        Ok(self.kills(r, point)?
            && factors.iter().all_pass(|&p| Ok(!self.kills(&(r / p), point)?))?)
    }

    /// Returns whether `orders` may be those of the curve and its twist. For a small q it counts
    /// the points. Otherwise the orders must kill `points` random samples.
    pub(crate) fn may_have_orders(&self, orders: &[BigUint; 2], points: usize) -> Stoppable<bool> {
        let is_killed =
            |sample: &Sample| sample.is_killed_by(&orders[usize::from(sample.is_on_twist)]);
        self.counted_order().map_or_else(
            || self.random_samples(&orders[0]).take(points).all_pass(is_killed),
            |counted| Ok(counted == orders[0]),
        )
    }

    /// Returns n·P, or `None` if that is the point at infinity.
    pub(crate) fn multiple(&self, n: &BigUint, point: &Point) -> Stoppable<Option<Point>> {
        with_group!(self, |field, group| {
            let multiple = group.multiple(n, &point.over(field))?;
            Ok(group.affine(&multiple).map(|multiple| Point::of(field, multiple)))
        })
    }

    fn discriminant(&self) -> BigUint {
        self.a.pow(3) * 4u8 + self.b.pow(2) * 27u8
    }

    fn cubic(&self, x: &BigUint) -> BigUint {
        ((x * x + &self.a) * x + &self.b) % &self.q
    }
}

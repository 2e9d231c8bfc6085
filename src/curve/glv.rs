//! The automorphism φ of a curve with j = 0 or 1728, and the lattice with which Gallant, Lambert
//! and Vanstone (GLV) split a scalar into two of half its length.
//!
//! For j = 0, φ(x, y) = (β·x, y) with β of order 3. For j = 1728, φ(x, y) = (−x, β·y) with β of
//! order 4. The endomorphisms are the ring Z\[φ\], and the degree of one is its norm.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

use super::weierstrass::{Curve, Point};
use crate::arith::modular;
use crate::field::Ring;
use crate::field::cyclotomic::{Cyclotomic, Element, value_at};
use crate::runner::{Stoppable, StoppableSearch};

pub(crate) struct Glv {
    ring: Cyclotomic,
    /// The smaller of the two choices of β in F_q.
    pub beta: BigUint,
    /// φ multiplies the group of order r by λ.
    pub lambda: BigUint,
    /// A reduced basis of the (a, b) with a + b·λ ≡ 0 (mod r), of determinant r. The first vector
    /// has a > 0 ≥ b, and the second is φ times the first.
    pub basis: [[BigInt; 2]; 2],
}

impl Glv {
    /// Takes a point of prime order r. Returns `None` unless φ exists over F_q and maps the point
    /// to a multiple of itself.
    pub fn new(curve: &Curve, r: &BigUint, point: &Point) -> Stoppable<Option<Self>> {
        let Some(d) = curve.field_with_extra_units() else { return Ok(None) };
        let (order, q) = (if d.get() == 3 { 3 } else { 4 }, &curve.q);
        let (Some([beta, _]), Some(lambdas)) = (roots_of_unity(order, q), roots_of_unity(order, r))
        else {
            return Ok(None);
        };
        let Point { x, y } = point;
        let image = Some(match order {
            3 => Point { x: x * &beta % q, y: y.clone() },
            _ => Point { x: (q - x) % q, y: y * &beta % q },
        });
        let is_eigenvalue = |lambda: &BigUint| Ok(curve.multiple(lambda, point)? == image);
        let Some(lambda) = lambdas.into_iter().first_that(is_eigenvalue)? else { return Ok(None) };

        let ring = Cyclotomic::new(order.into());
        let turned = |a: &Element| ring.mul(a, &ring.linear(0, 1));
        let first = std::iter::successors(Some(ring.generator(r, &lambda)?), |a| Some(turned(a)))
            .flat_map(|a| [ring.negated(&a), a])
            .find(|a| a[0].is_positive() && !a[1].is_positive())
            .expect("the units turn a vector into every quadrant");
        let second = turned(&first);
        let basis = [first, second].map(|a| a.try_into().expect("the ring has the degree 2"));
        Ok(Some(Self { ring, beta, lambda, basis }))
    }

    /// Returns an endomorphism a + b·φ whose kernel is the group of order r. The first basis vector
    /// is one if it kills the group and has degree r. Should that check fail, the result is r,
    /// which kills no other point over F_q if r does not divide the cofactor.
    pub fn group_test(&self, r: &BigUint) -> Element {
        let (short, r) = (self.basis[0].to_vec(), BigInt::from(r.clone()));
        let kills_the_group = value_at(&short, &self.lambda.clone().into()).is_multiple_of(&r);
        if kills_the_group && self.ring.norm(&short) == r { short } else { self.ring.linear(r, 0) }
    }

    /// Returns an endomorphism of degree `cofactor` that maps the r·`cofactor` points of the curve,
    /// or of a twist, over a field of `size` elements into the group on which φ is λ. It is π − 1
    /// divided by the first basis vector, for the Frobenius π. `size` must not be 1 modulo r.
    pub fn cofactor_map(&self, size: &BigUint, r: &BigUint, cofactor: &BigUint) -> Element {
        let [size, r, cofactor] = [size, r, cofactor].map(|n| BigInt::from(n.clone()));
        let trace = &size + 1u8 - &r * cofactor;
        // With φ² + s·φ + 1 = 0, x + y·φ has the trace 2x − s·y and the discriminant (s² − 4)·y².
        // Of the two roots of X² − trace·X + size, π is 1 on the group, and the other is `size`.
        let s = self.ring.lower[1];
        let y = ((size * 4u8 - &trace * &trace) / (4 - s * s)).sqrt();
        let pi_minus_one = [-&y, y]
            .map(|y| self.ring.linear((&trace + &y * s) / 2u8 - 1u8, y))
            .into_iter()
            .find(|a| value_at(a, &self.lambda.clone().into()).is_multiple_of(&r))
            .expect("Frobenius fixes the group");
        self.ring.quotient(&pi_minus_one, &self.basis[0].to_vec())
    }
}

/// Returns the two elements of order 3 or 4 modulo a prime p in ascending order, if there are any.
fn roots_of_unity(order: u8, p: &BigUint) -> Option<[BigUint; 2]> {
    if p % order != 1u8.into() {
        return None;
    }
    let exponent = p / order;
    let root = (2u32..)
        .map(|base| modular::power(&base.into(), &exponent, p))
        .find(|root| root * root % p != 1u8.into())?;
    let mut roots = [modular::power(&root, &(order - 1).into(), p), root];
    roots.sort();
    Some(roots)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every curve with j = 0 or 1728 over a few small fields, with its largest prime r.
    #[test]
    fn the_group_test_and_the_cofactor_map_are_exact_on_every_point() -> Stoppable {
        let mut tested = 0;
        for (q, c) in
            [61u32, 73, 97, 109, 157].into_iter().flat_map(|q| (1..8).map(move |c| (q, c)))
        {
            for [a, b] in [[0u32, c], [c, 0]] {
                let curve = Curve { a: a.into(), b: b.into(), q: q.into() };
                let pairs = (0..q * q).map(|i| Point { x: (i / q).into(), y: (i % q).into() });
                let points = Vec::from_iter(pairs.filter(|point| curve.contains(point)));
                let n = points.len() as u32 + 1;
                let r =
                    (2..=n).rfind(|&p| n.is_multiple_of(p) && primal::is_prime(p.into())).unwrap();
                if r < 5 || n.is_multiple_of(r * r) || q % r <= 1 {
                    continue;
                }
                let (r, cofactor) = (BigUint::from(r), BigUint::from(n / r));
                let generator = points.iter().first_that(|p| curve.kills(&r, p))?.unwrap();
                let glv = Glv::new(&curve, &r, generator)?.unwrap();
                let [[a0, b0], [a1, b1]] = &glv.basis;
                assert_eq!(a0 * b1 - a1 * b0, r.clone().into());
                let apply = |map: &Element, p: &Point| -> Stoppable<Option<Point>> {
                    let image = match a {
                        0 => Point { x: &p.x * &glv.beta % q, y: p.y.clone() },
                        _ => Point { x: (q - &p.x) % q, y: &p.y * &glv.beta % q },
                    };
                    let [s, t] = [0, 1].map(|i| map[i].mod_floor(&n.into()).into_parts().1);
                    let (first, second) = (curve.multiple(&s, p)?, curve.multiple(&t, &image)?);
                    Ok(second.map_or(first.clone(), |second| curve.sum(first.as_ref(), &second)))
                };
                let (test, map) = (glv.group_test(&r), glv.cofactor_map(&curve.q, &r, &cofactor));
                assert_eq!(test, glv.basis[0]);
                assert_eq!(glv.ring.norm(&map), cofactor.into());
                for point in &points {
                    assert_eq!(apply(&test, point)?.is_none(), curve.kills(&r, point)?);
                    assert!(apply(&map, point)?.iter().all_pass(|p| curve.kills(&r, p))?);
                }
                tested += 1;
            }
        }
        assert!(tested > 30);
        Ok(())
    }
}

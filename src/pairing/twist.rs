//! The twist that holds G2.
//!
//! Frobenius π has the eigenvalues 1 and q on the r-torsion, and G2 is the eigenspace of q. With a
//! twist of degree d and e = k/d, π^e multiplies G2 by q^e, which is a primitive d-th root of unity
//! mod r. One automorphism of the curve does the same. The points on which π^e and that
//! automorphism agree are those of a twist over F_(q^e).

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use super::claim::TwistType;
use super::{subject::Subject, tower::from_v_on};
use crate::curve::group::{Affine, Group};
use crate::curve::weierstrass::Point;
use crate::curve::{
    cm::unit_multiples,
    order::{order, trace_over},
};
use crate::error::{Result, refuse};
use crate::field::powers::{residue_symbol, sqrt};
use crate::field::{Extension, Field, Ring};
use crate::params::Discriminant;
use crate::runner::{Stoppable, StoppableSearch};

type Element<F> = Vec<<F as Ring>::Element>;

pub(super) struct Twist<'a, F: Field> {
    /// F_(q^e).
    field: &'a Extension<'a, F>,
    subject: &'a Subject,
    degree: usize,
    pub kind: TwistType,
    pub a: Element<F>,
    pub b: Element<F>,
    /// The twist's number of points over F_(q^e).
    pub order: BigUint,
    group: Group<'a, Extension<'a, F>>,
}

impl<'a, F: Field> Twist<'a, F> {
    pub fn new(
        field: &'a Extension<'a, F>,
        xi: &Element<F>,
        degree: usize,
        subject: &'a Subject,
        claimed: Option<TwistType>,
    ) -> Result<Self> {
        let kind = match (degree, claimed) {
            (..=2, claimed) => claimed.unwrap_or(TwistType::M),
            (_, claimed) => {
                let kind = type_that_holds_g2(field, xi, degree, subject)?;
                if let Some(claimed) = claimed.filter(|claimed| *claimed != kind) {
                    refuse!(
                        WrongTower at Xi: "for this xi, G2 lies on the twist of type {kind:?} and not {claimed:?}"
                    );
                }
                kind
            }
        };
        // The twist has the coefficients a·w⁴ and b·w⁶, with w^d = ξ for type M and 1/ξ for type D.
        // Only powers of w^d occur, since a = 0 unless d | 4, and b = 0 unless d | 6.
        let w_to_the_d = if kind == TwistType::M { xi.clone() } else { field.inverse(xi) };
        let twisted = |c: &BigUint, exponent: usize| {
            (0..exponent / degree).fold(field.constant(c), |c, _| field.mul(&c, &w_to_the_d))
        };
        let (a, b) = (twisted(&subject.curve.a, 4), twisted(&subject.curve.b, 6));

        let Subject { curve, t, r, .. } = subject;
        let order =
            order_of_twist(&curve.q, t, r, field.degree(), degree, curve.field_with_extra_units());
        Ok(Self { field, subject, degree, kind, group: Group::new(field, a.clone()), a, b, order })
    }

    /// The cofactor that takes a result of `in_the_eigenspace` into G2.
    fn multiplier(&self) -> BigUint {
        let of_g1 = if self.degree == 1 { self.subject.order() } else { BigUint::one() };
        &self.order / of_g1 / &self.subject.r
    }

    /// Fails if r shares a factor with `multiplier`. Every point of G2 is then that factor times a
    /// point over F_(q^k), so the Tate pairing is degenerate.
    pub fn check_that_it_can_pair(&self) -> Result<()> {
        let common = self.multiplier().gcd(&self.subject.r);
        let which = if common == self.subject.r { "r" } else { "a factor of r" };
        let order = if self.degree == 1 { "cofactor2 over the curve's order" } else { "cofactor2" };
        if !common.is_one() {
            refuse!(DegeneratePairing: "{which} divides {order}, so G2 can only pair to 1 there; take another curve");
        }
        Ok(())
    }

    fn cubic(&self, x: &Element<F>) -> Element<F> {
        let f = self.field;
        f.add(&f.mul(&f.add(&f.square(x), &self.a), x), &self.b)
    }

    /// `None` is the point at infinity.
    pub fn multiple(
        &self,
        n: &BigUint,
        point: &Affine<Element<F>>,
    ) -> Stoppable<Option<Affine<Element<F>>>> {
        Ok(self.group.affine(&self.group.multiple(n, point)?))
    }

    fn kills(&self, n: &BigUint, point: &Affine<Element<F>>) -> Stoppable<bool> {
        Ok(self.group.is_origin(&self.group.multiple(n, point)?))
    }

    /// Returns whether a point P with r·P = 0 has order exactly r.
    fn has_whole_order(&self, point: &Affine<Element<F>>) -> Stoppable<bool> {
        self.subject.primes.iter().all_pass(|&p| Ok(!self.kills(&(&self.subject.r / p), point)?))
    }

    fn frobenius(&self, point: &Affine<Element<F>>) -> Affine<Element<F>> {
        Affine { x: self.field.frobenius(&point.x), y: self.field.frobenius(&point.y) }
    }

    /// Maps a point to one whose component of order r lies in G2. For d > 1 every point's does. For
    /// d = 1, π − 1 removes the component in G1.
    fn in_the_eigenspace(&self, point: Affine<Element<F>>) -> Option<Affine<Element<F>>> {
        if self.degree > 1 {
            return Some(point);
        }
        let mut difference = self.group.origin();
        self.group.add(&mut difference, &self.frobenius(&point));
        self.group.add(&mut difference, &self.group.opposite(&point));
        self.group.affine(&difference)
    }

    /// The default generator: projects points with x = v, v + 1, … to G2 until one has order r.
    pub fn generator(&self) -> Stoppable<Affine<Element<F>>> {
        let field = self.field;
        let is_no_square = |a: &Element<F>| residue_symbol(field, a, 2) > BigUint::one();
        let non_square = from_v_on(field).find(is_no_square).expect("half of the elements are");
        let multiplier = self.multiplier();
        let generator = from_v_on(field).first_some(|x| {
            let y = sqrt(field, &self.cubic(&x), &non_square)?;
            let Some(point) = y.and_then(|y| self.in_the_eigenspace(Affine { x, y })) else {
                return Ok(None);
            };
            self.multiple(&multiplier, &point)?
                .into_iter()
                .first_that(|point| self.has_whole_order(point))
        })?;
        Ok(generator.expect("r divides the order"))
    }

    /// Fails unless (x, y) generates G2.
    pub fn checked_generator(&self, x: Element<F>, y: Element<F>) -> Result<Affine<Element<F>>> {
        if self.field.square(&y) != self.cubic(&x) {
            refuse!(
                WrongPoint at TwistPoint: "the point (x2, y2) is not on the twist; if it is of another tower, give its modulus and xi too"
            );
        }
        let (point, Subject { r, curve, .. }) = (Affine { x, y }, self.subject);
        if !self.kills(r, &point)? || !self.has_whole_order(&point)? {
            refuse!(WrongPoint at TwistPoint: "the point (x2, y2) does not have order r");
        }
        if self.degree == 1
            && self.multiple(&(&curve.q % r), &point)? != Some(self.frobenius(&point))
        {
            refuse!(WrongPoint at TwistPoint: "the point (x2, y2) is not in G2, since Frobenius does not multiply it by q");
        }
        Ok(point)
    }

    /// Maps a point of the twist to the curve over F_(q^k).
    pub fn untwisted(
        &self,
        whole: &Extension<Extension<'a, F>>,
        point: &Affine<Element<F>>,
    ) -> Affine<Vec<Element<F>>> {
        let w = whole.generator();
        let scale = if self.kind == TwistType::M { whole.inverse(&w) } else { w };
        let square = whole.square(&scale);
        let cube = whole.mul(&square, &scale);
        Affine { x: whole.scaled(&square, &point.x), y: whole.scaled(&cube, &point.y) }
    }
}

/// Decides which of the two twists of degree d > 2 contains G2.
///
/// π^e multiplies w by the d-th root of unity z = ξ^((q^e − 1)/d) of F_q, so on the image of the
/// twist of type M it acts as the automorphism (x, y) ↦ (x/z², y/z³). That twist contains G2
/// exactly when the automorphism multiplies G2 by q^e. Its determinant on the r-torsion is 1, so
/// equivalently its inverse multiplies G1 by q^e, which can be tested over F_q.
fn type_that_holds_g2<F: Field>(
    field: &F,
    xi: &F::Element,
    degree: usize,
    subject: &Subject,
) -> Result<TwistType> {
    let Subject { r, curve, point, .. } = subject;
    let q = &curve.q;
    let z = residue_symbol(field, xi, degree as u64);
    let multiple = curve.multiple(&(field.size() % r), point)?.expect("q is prime to r");
    let turned = |Point { x, y }: &Point| Point { x: x * z.pow(2) % q, y: y * z.pow(3) % q };
    if turned(point) == multiple {
        Ok(TwistType::M)
    } else if turned(&multiple) == *point {
        Ok(TwistType::D)
    } else {
        refuse!(
            DegeneratePairing at R: "the primes of r have their G2 on different twists, which lets anyone factor r; take a row of generate"
        )
    }
}

/// The number of points over F_(q^e) of the twist that holds G2. A degree above 2 needs the
/// discriminant `d`, which is then 1 or 3.
pub(crate) fn order_of_twist(
    q: &BigUint,
    t: &BigInt,
    r: &BigUint,
    e: usize,
    degree: usize,
    d: Option<Discriminant>,
) -> BigUint {
    let (size, trace) = (q.pow(e as u32), trace_over(q, t, e));
    let traces = match (degree, d) {
        (1, _) => vec![trace],
        (3.., Some(d)) => {
            unit_multiples(&size, &trace, d).into_iter().filter(|other| *other != trace).collect()
        }
        _ => vec![-trace],
    };
    traces
        .iter()
        .map(|trace| order(&size, trace))
        .find(|n| n.is_multiple_of(r))
        .expect("the twist holds G2")
}

//! The reduced Tate pairing f(Q)^((q^k − 1)/r), where f has the divisor r·(P) − r·(O).
//!
//! Miller's algorithm builds f along a double-and-add chain of multiples of P. Each addition
//! T + U = V multiplies f by the line through T and U, and divides it by the vertical through V.
//! Factors in F_q may be ignored, because the final exponentiation maps them to 1.

use num_bigint::BigUint;
use num_integer::Integer;

use super::subject::Subject;
use crate::curve::group::{Affine, Group};
use crate::curve::weierstrass::Point;
use crate::field::{Extension, Field, Ring, powers::power};
use crate::runner::{Stoppable, interruption_point};

/// F_(q^k), over F_(q^e), over F_q.
pub(super) type FullField<'a, F> = Extension<'a, Extension<'a, F>>;
pub(super) type Element<F> = Vec<Vec<<F as Ring>::Element>>;

/// Pairs P, of order r over F_q, with Q in G2.
pub(super) fn pairing<F: Field>(
    prime: &F,
    field: &FullField<F>,
    subject: &Subject,
    p: &Point,
    q: &Affine<Element<F>>,
) -> Stoppable<Element<F>> {
    final_power(field, subject, miller(prime, field, subject, &p.over(prime), q)?)
}

/// Raises the value of a Miller loop to the power (q^k − 1)/r.
pub(super) fn final_power<F: Field>(
    field: &FullField<F>,
    subject: &Subject,
    mut value: Element<F>,
) -> Stoppable<Element<F>> {
    // For an even k and n = q^(k/2), the exponent is (n − 1)·((n + 1)/r). The power n − 1 costs
    // only k/2 Frobenius maps and an inversion.
    let mut exponent = (field.size() - 1u8) / &subject.r;
    let half_field_order = subject.curve.q.pow(subject.k as u32 / 2);
    if subject.k.is_multiple_of(2) && exponent.is_multiple_of(&(&half_field_order - 1u8)) {
        let conjugate = (0..subject.k / 2).fold(value.clone(), |value, _| field.frobenius(&value));
        (value, exponent) =
            (field.mul(&conjugate, &field.inverse(&value)), exponent / (half_field_order - 1u8));
    }
    power(field, &value, &exponent)
}

/// The multiples of a point, where `None` is the point at infinity.
type Multiples<F> = Vec<Option<Affine<<F as Ring>::Element>>>;

/// Returns the double-and-add chain from P to n·P: whether each step is a doubling, and the
/// multiples of P before the first step and after each.
pub(super) fn chain<F: Field>(
    group: &Group<F>,
    p: &Affine<F::Element>,
    n: &BigUint,
) -> Stoppable<(Vec<bool>, Multiples<F>)> {
    let bits = (0..n.bits() - 1).rev().map(|bit| n.bit(bit));
    let is_doubling =
        Vec::from_iter(bits.flat_map(|is_set| [true].into_iter().chain(is_set.then_some(false))));
    let mut t = group.origin();
    group.add(&mut t, p);
    let mut chain = vec![t.clone()];
    for &is_doubling in &is_doubling {
        interruption_point()?;
        if is_doubling {
            group.double(&mut t)
        } else {
            group.add(&mut t, p)
        }
        chain.push(t.clone());
    }
    Ok((is_doubling, group.all_affine(&chain)))
}

/// Returns f(Q), up to a factor in F_q.
fn miller<F: Field>(
    prime: &F,
    field: &FullField<F>,
    subject: &Subject,
    p: &Affine<F::Element>,
    q: &Affine<Element<F>>,
) -> Stoppable<Element<F>> {
    let a = prime.constant(&subject.curve.a);
    let group = Group::new(prime, a.clone());
    let (is_doubling, chain) = chain(&group, p, &subject.r)?;
    let lines = Lines { prime, field, a, q };
    let (mut numerator, mut denominator) = (field.one(), field.one());
    for (&is_doubling, step) in is_doubling.iter().zip(chain.windows(2)) {
        interruption_point()?;
        if is_doubling {
            numerator = field.square(&numerator);
            denominator = field.square(&denominator);
        }
        // A step starts at infinity only if the order of P is a proper divisor of r, and then it
        // has no line.
        if let Some(t) = &step[0] {
            numerator = field.mul(&numerator, &lines.through(t, if is_doubling { t } else { p }));
            if let Some(sum) = &step[1] {
                denominator = field.mul(&denominator, &lines.vertical(sum));
            }
        }
    }
    Ok(field.mul(&numerator, &field.inverse(&denominator)))
}

/// Evaluates at Q the lines through points of E(F_q). No value is 0, because such a line meets the
/// curve only in points over F_q, and Q is not one of them.
struct Lines<'a, 'tower, F: Field> {
    prime: &'a F,
    field: &'a FullField<'tower, F>,
    a: F::Element,
    q: &'a Affine<Element<F>>,
}

impl<F: Field> Lines<'_, '_, F> {
    /// Returns `coordinate` − c, for c in F_q.
    fn minus(&self, coordinate: &Element<F>, c: &F::Element) -> Element<F> {
        let mut difference = coordinate.clone();
        self.prime.subtract_from(&mut difference[0][0], c);
        difference
    }

    fn vertical(&self, t: &Affine<F::Element>) -> Element<F> {
        self.minus(&self.q.x, &t.x)
    }

    /// The chord through T and U, or the tangent if they are equal: run·(y − y_T) − rise·(x − x_T).
    fn through(&self, t: &Affine<F::Element>, u: &Affine<F::Element>) -> Element<F> {
        let f = self.prime;
        let (rise, run) = if t == u {
            let xx = f.square(&t.x);
            (f.add(&f.add(&f.double(&xx), &xx), &self.a), f.double(&t.y))
        } else {
            (f.sub(&u.y, &t.y), f.sub(&u.x, &t.x))
        };
        let scaled = |value: Element<F>, c| {
            Vec::from_iter(value.iter().map(|part| self.field.base.scaled(part, c)))
        };
        self.field.sub(&scaled(self.minus(&self.q.y, &t.y), &run), &scaled(self.vertical(t), &rise))
    }
}

//! The ate pairing f(P)^((q^k − 1)/r), where f has the divisor T·(Q) − (T·Q) − (T − 1)·(O) and the
//! leading coefficient 1 at O. The Miller loop length T is a primitive k-th root of unity modulo r.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

use super::subject::Subject;
use super::tate::{Element, FullField, chain, final_power};
use super::twist::Twist;
use crate::curve::group::{Affine, Group};
use crate::field::{Extension, Field, Ring};
use crate::runner::{Stoppable, interruption_point};

/// The least embedding degree that has an ate pairing.
pub(crate) const MIN_ATE_DEGREE: u64 = 3;

/// Returns n mod r, between −r/2 and r/2.
pub(crate) fn centered(n: &BigInt, r: &BigUint) -> BigInt {
    let (r, half) = (BigInt::from(r.clone()), BigInt::from(r >> 1));
    (n + &half).mod_floor(&r) - half
}

/// Returns T, for a q of order k modulo r. Normally it is the centred residue of q ≡ t − 1. But if
/// the primitive k-th root of unity of least absolute value is less than half as large, T is that
/// root (the positive one in a tie).
pub(crate) fn ate_loop(q: &BigUint, r: &BigUint, k: u64) -> BigInt {
    let first = q % r;
    let powers =
        (1..k).zip(std::iter::successors(Some(first.clone()), |power| Some(power * &first % r)));
    let roots = powers.filter(|(j, _)| j.gcd(&k) == 1).map(|(_, root)| centered(&root.into(), r));
    let least = roots.min_by_key(|root| (root.abs(), root.is_negative()));
    let first = centered(&first.clone().into(), r);
    least.filter(|least| least.abs() * 2 < first.abs()).unwrap_or(first)
}

/// Pairs the subject's generator of G1 with a point `q` of G2 on the twist.
pub(super) fn pairing<'a, F: Field>(
    field: &FullField<'a, F>,
    twist: &Twist<'a, F>,
    subject: &Subject,
    q: &Affine<Vec<F::Element>>,
    ate_loop: &BigInt,
) -> Stoppable<Element<F>> {
    let subfield: &Extension<F> = field.base;
    let [x, y, a] =
        [&subject.point.x, &subject.point.y, &subject.curve.a].map(|c| field.constant(c));
    // The multiples of Q are computed on the twist, whose field is smaller. None is at infinity,
    // since |T| < r.
    let (is_doubling, multiples) =
        chain(&Group::new(subfield, twist.a.clone()), q, ate_loop.magnitude())?;
    let multiples = multiples
        .iter()
        .flatten()
        .map(|point| interruption_point().map(|()| twist.untwisted(field, point)))
        .collect::<Stoppable<Vec<_>>>()?;
    let (mut numerator, mut denominator) = (field.one(), field.one());
    for (&is_doubling, step) in is_doubling.iter().zip(multiples.windows(2)) {
        interruption_point()?;
        let (point, sum) = (&step[0], &step[1]);
        let (rise, run) = if is_doubling {
            (numerator, denominator) = (field.square(&numerator), field.square(&denominator));
            let xx = field.square(&point.x);
            (field.add(&field.add(&field.double(&xx), &xx), &a), field.double(&point.y))
        } else {
            (field.sub(&point.y, &multiples[0].y), field.sub(&point.x, &multiples[0].x))
        };
        // Multiply by the line through `point` and divide by the vertical through `sum`, both at P.
        let line = field.sub(
            &field.mul(&run, &field.sub(&y, &point.y)),
            &field.mul(&rise, &field.sub(&x, &point.x)),
        );
        numerator = field.mul(&numerator, &line);
        denominator = field.mul(&denominator, &field.mul(&run, &field.sub(&x, &sum.x)));
    }
    // The loop gave f for |T|. For −|T| it is 1/(f·v), where v is the vertical through T·Q.
    if ate_loop.is_negative() {
        let vertical = field.sub(&x, &multiples[multiples.len() - 1].x);
        (numerator, denominator) = (denominator, field.mul(&numerator, &vertical));
    }
    final_power(field, subject, field.mul(&numerator, &field.inverse(&denominator)))
}

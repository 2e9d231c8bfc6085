//! The pairing's arithmetic for a quartic twist, where the target field is a quadratic extension
//! by w of a quadratic extension by v = w² of the twist's field.

use ark_ff::{AdditiveGroup, Field, QuadExtConfig, QuadExtField};

use super::TwistField;
use crate::constants::{TWIST_IS_M, XI};

/// Multiplies f by a line, given as in [`crate::curves::miller::Line`] and evaluated at a point.
pub(super) fn mul_by_line<P, H>(f: &mut QuadExtField<P>, [y, x, constant]: [TwistField; 3])
where
    P: QuadExtConfig<BaseField = QuadExtField<H>>,
    H: QuadExtConfig<BaseField = TwistField>,
{
    let scaled = |a: QuadExtField<H>| QuadExtField::<H>::new(a.c0 * y, a.c1 * y);
    let times_v = |a: QuadExtField<H>| QuadExtField::<H>::new(XI.times(a.c1), a.c0);
    // Karatsuba's method, on (constant + x·v) + y·v·w or on y + (x + constant·v)·w.
    let (low, high, sum) = if TWIST_IS_M {
        let low = f.c0 * QuadExtField::new(constant, x);
        (low, times_v(scaled(f.c1)), QuadExtField::new(constant, x + y))
    } else {
        let high = f.c1 * QuadExtField::new(x, constant);
        (scaled(f.c0), high, QuadExtField::new(x + y, constant))
    };
    f.c1 = (f.c0 + f.c1) * sum - low - high;
    f.c0 = low + times_v(high);
}

/// Squares f = a + b·w of norm a² − v·b² = 1, with two squarings.
pub(super) fn cyclotomic_square<P: QuadExtConfig>(f: &mut QuadExtField<P>) {
    let bb = f.c1.square();
    let mut vbb = bb;
    P::mul_base_field_by_nonresidue_in_place(&mut vbb);
    f.c1 = (f.c0 + f.c1).square() - bb - vbb - P::BaseField::ONE;
    f.c0 = vbb.double() + P::BaseField::ONE;
}

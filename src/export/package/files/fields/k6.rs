//! The tower for k = 6: Fq3 = Fq\[v\]/(v³ − ξ) and Fq6 = Fq3\[w\]/(w² − v).

pub(crate) mod factor;
pub mod fq;
pub mod fr;

use ark_ff::fp6_2over3::{Fp6, Fp6Config};
use ark_ff::{AdditiveGroup, Field, Fp3, Fp3Config};

pub use self::{fq::*, fr::*};
use crate::constants::{self, TWIST_IS_M, XI};

/// The field of the coordinates of G2.
pub type TwistField = Fq;
/// The field of the pairing's values.
pub type TargetField = Fq6;

pub type Fq3 = Fp3<Fq3Config>;

pub struct Fq3Config;

impl Fp3Config for Fq3Config {
    type Fp = Fq;

    const NONRESIDUE: Fq = XI.value;
    const FROBENIUS_COEFF_FP3_C1: &[Fq] = constants::FROBENIUS_OF_W2;
    const FROBENIUS_COEFF_FP3_C2: &[Fq] = constants::FROBENIUS_OF_W4;
    // q³ − 1 is q − 1 times an odd number, so Fq has all the roots of unity that a square root needs.
    const TWO_ADICITY: u32 = <Fq as ark_ff::FftField>::TWO_ADICITY;
    const TRACE_MINUS_ONE_DIV_TWO: &[u64] = constants::HALF_OF_ODD_PART;
    const QUADRATIC_NONRESIDUE_TO_T: Fq3 =
        Fq3::new(<Fq as ark_ff::FftField>::TWO_ADIC_ROOT_OF_UNITY, Fq::ZERO, Fq::ZERO);

    #[inline(always)]
    fn mul_fp_by_nonresidue_in_place(x: &mut Fq) -> &mut Fq {
        *x = XI.times(*x);
        x
    }
}

pub type Fq6 = Fp6<Fq6Config>;

pub struct Fq6Config;

impl Fp6Config for Fq6Config {
    type Fp3Config = Fq3Config;

    const NONRESIDUE: Fq3 = Fq3::new(Fq::ZERO, Fq::ONE, Fq::ZERO);
    const FROBENIUS_COEFF_FP6_C1: &[Fq] = constants::FROBENIUS_OF_W;
}

/// Returns the coefficients of 1, w, …, w⁵.
fn coefficients(f: &Fq6) -> [Fq; 6] {
    [f.c0.c0, f.c1.c0, f.c0.c1, f.c1.c1, f.c0.c2, f.c1.c2]
}

fn from_coefficients([g0, g1, g2, g3, g4, g5]: [Fq; 6]) -> Fq6 {
    Fq6::new(Fq3::new(g0, g2, g4), Fq3::new(g1, g3, g5))
}

/// Multiplies f by a line, given as in [`crate::curves::miller::Line`] and evaluated at a point.
/// Each coefficient is a sum of three products with a single reduction.
pub(crate) fn mul_by_line(f: &mut Fq6, [y, x, constant]: [Fq; 3]) {
    // The line is low + x·w^shift + high·w³.
    let (low, shift, high) = if TWIST_IS_M { (constant, 2, y) } else { (y, 1, constant) };
    let (g, wrapped_x, wrapped_high) = (coefficients(f), XI.times(x), XI.times(high));
    *f = from_coefficients(core::array::from_fn(|i| {
        let x = if i < shift { wrapped_x } else { x };
        let high = if i < 3 { wrapped_high } else { high };
        Fq::sum_of_products(&[low, x, high], &[g[i], g[(i + 6 - shift) % 6], g[(i + 3) % 6]])
    }));
}

/// Squares an f of order dividing q² − q + 1, by Granger and Scott's formula. Over Fq\[s\] with
/// s = w³, the square of A + B·w + C·w² is (3A² − 2Ā) + (3sC² + 2B̄)·w + (3B² − 2C̄)·w².
pub(crate) fn cyclotomic_square(f: &mut Fq6) {
    let g = coefficients(f);
    let square = |a: Fq, b: Fq| {
        let ab = a * b;
        [(a + b) * (a + XI.times(b)) - ab - XI.times(ab), ab.double()]
    };
    let [aa, bb, cc] = core::array::from_fn(|i| square(g[i], g[i + 3]));
    let minus = |t: Fq, g: Fq| (t - g).double() + t;
    let plus = |t: Fq, g: Fq| (t + g).double() + t;
    *f = from_coefficients([
        minus(aa[0], g[0]),
        plus(XI.times(cc[1]), g[1]),
        minus(bb[0], g[2]),
        plus(aa[1], g[3]),
        minus(cc[0], g[4]),
        plus(bb[1], g[5]),
    ]);
}

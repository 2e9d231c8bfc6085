//! A root in F_q of a polynomial that splits into linear factors, by Cantor and Zassenhaus:
//! (X + δ)^((q−1)/2) − 1 vanishes at about half of the roots.

use super::euclid::gcd;
use super::power::half_power;
use super::transformed::Transforms;
use crate::activity::Activity;
use crate::arith::{kernel::Kernel, modular::Wide};
use crate::field::prime::PrimeField;
use crate::field::traits::{Field, Ring};

/// A root of the monic f, which is not constant. δ counts up from 0, and the factor that is kept is
/// always the gcd. Which root that leads to decides the curve that a seed gives, and so must not change.
pub(crate) fn root<const N: usize>(
    field: &PrimeField<N>,
    mut f: Vec<Wide<N>>,
    kernel: Kernel,
) -> Wide<N> {
    let first_degree = f.len() - 1;
    let transforms = Transforms::new(field, first_degree, kernel);
    let activity = transforms.as_ref().map(|_| Activity::begin("a root of the polynomial"));
    let mut delta = 0;
    while f.len() > 2 {
        // The degree halves in each round, so this round is half of what is left.
        let left = (f.len() - 1) as f64 / first_degree as f64;
        let report = |done: f64| {
            activity.iter().for_each(|activity| activity.reach(1.0 - left * (1.0 - done / 2.0)))
        };
        let mut splitter = half_power(field, delta, &f, transforms.as_ref(), report);
        field.subtract_from(&mut splitter[0], &field.one());
        let factor = gcd(field, f.clone(), splitter);
        if factor.len() > 1 {
            f = factor;
        }
        delta += 1;
    }
    field.negated(&f[0])
}

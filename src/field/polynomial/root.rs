//! Finds a root in F_q of a polynomial f that splits into linear factors, by the Cantor-Zassenhaus
//! algorithm: (X + δ)^((q−1)/2) − 1 vanishes at about half of the roots, so its gcd with f has
//! about half the degree.

use super::power::half_power;
use super::transformed::Transforms;
use crate::arith::kernel::Kernel;
use crate::arith::modular::Wide;
use crate::field::prime::PrimeField;
use crate::field::traits::{Field, Ring};
use crate::runner::{Activity, Stoppable, interruption_point};

/// Returns a root of a monic, non-constant f. It tries δ = 0, 1, 2, … and always continues with the
/// gcd, never with the cofactor. These choices determine the root, and hence the curve that a given
/// seed produces, so they must not change.
pub(crate) fn root<const N: usize>(
    field: &PrimeField<N>,
    mut f: Vec<Wide<N>>,
    kernel: Kernel,
) -> Stoppable<Wide<N>> {
    let first_degree = f.len() - 1;
    let transforms = Transforms::new(field, first_degree, kernel);
    let activity = transforms.as_ref().map(|_| Activity::begin("a root of the polynomial"));
    let mut delta = 0;
    while f.len() > 2 {
        // Each gcd roughly halves the degree, so this pass is about half of the remaining work.
        let left = (f.len() - 1) as f64 / first_degree as f64;
        let report = |done: f64| match &activity {
            Some(activity) => activity.reach(1.0 - left * (1.0 - done / 2.0)),
            None => interruption_point(),
        };
        let mut splitter = half_power(field, delta, &f, transforms.as_ref(), report)?;
        field.subtract_from(&mut splitter[0], &field.one());
        let factor = gcd(field, f.clone(), splitter)?;
        if factor.len() > 1 {
            f = factor;
        }
        delta += 1;
    }
    Ok(field.negated(&f[0]))
}

/// Returns the monic gcd of f and g, where f ≠ 0 and deg f ≥ deg g. Euclid's algorithm runs on
/// pseudo-remainders, which scale f instead of dividing by g's leading coefficient. So only the
/// final normalisation needs an inversion.
pub(crate) fn gcd<F: Field>(
    field: &F,
    mut f: Vec<F::Element>,
    mut g: Vec<F::Element>,
) -> Stoppable<Vec<F::Element>> {
    loop {
        interruption_point()?;
        g.truncate(g.iter().rposition(|c| !field.is_zero(c)).map_or(0, |top| top + 1));
        let Some((leading, lower)) = g.split_last() else {
            let inverse = field.inverse(&f[f.len() - 1]);
            return Ok(f.iter().map(|c| field.mul(c, &inverse)).collect());
        };
        while f.len() >= g.len() {
            // f ← leading·f − top·X^shift·g, where top is f's leading coefficient. This cancels the
            // leading term.
            let factors = [field.negated(&f.pop().expect("g is not empty")), leading.clone()];
            let shift = f.len() - lower.len();
            f[..shift].iter_mut().for_each(|c| *c = field.mul(c, leading));
            for (c, of_g) in f[shift..].iter_mut().zip(lower) {
                *c = field.convolution(&[c.clone(), of_g.clone()], &factors);
            }
        }
        std::mem::swap(&mut f, &mut g);
    }
}

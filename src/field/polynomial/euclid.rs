//! The greatest common divisor of two polynomials over a field.

use crate::field::traits::Field;
use crate::runner::{Stoppable, interruption_point};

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

//! Finds the parameters x at which a known polynomial takes the value r.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::MIN_PARAMETER_BITS;
use super::table::{FAMILIES, Polynomial, cyclotomic};

const MAX_CYCLOTOMIC_INDEX: usize = 60;
/// If a known polynomial with leading term c·xⁿ takes the value r at x, then |x| differs from
/// ⌊(r/c)^(1/n)⌋ by at most this.
const MAX_ROOT_DISTANCE: i32 = 2;

/// A polynomial of which r may be a value.
pub(super) struct Form {
    pub name: String,
    r: Polynomial,
    /// The polynomial for q, if the form names a family and so applies only to that family's q.
    q: Option<Polynomial>,
}

impl Form {
    /// Returns whether the form's name, such as "BN", is true of a curve with this x and q.
    pub fn allows(&self, x: &BigInt, q: &BigUint) -> bool {
        self.q.as_ref().is_none_or(|polynomial| polynomial.at(x) == Some(q.clone().into()))
    }
}

/// The most specific names come first.
static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let families = FAMILIES.iter().map(|family| Form {
        name: family.name.into(),
        r: family.r.clone(),
        q: Some(family.q.clone()),
    });
    let outer_curves = FAMILIES.iter().map(|family| Form {
        name: format!("over {}", family.name),
        r: family.q.clone(),
        q: None,
    });
    // The r of a BLS family is reported as "cyclotomic n" instead.
    let same_r = FAMILIES.iter().filter(|family| !family.name.starts_with("BLS"));
    let same_r = same_r.map(|family| Form {
        name: format!("the r of {}", family.name),
        r: family.r.clone(),
        q: None,
    });
    let cyclotomic = |n| Form { name: format!("cyclotomic {n}"), r: cyclotomic(n), q: None };
    families
        .chain(outer_curves)
        .chain(same_r)
        .chain((3..=MAX_CYCLOTOMIC_INDEX).rev().map(cyclotomic))
        .collect()
});

/// Returns each form that takes the value r at an x with |x| > 2^8, with that x.
pub(super) fn parameters(r: &BigUint) -> impl Iterator<Item = (&'static Form, BigInt)> {
    let r = BigInt::from(r.clone());
    // Many forms share a leading term c·xⁿ, so cache the n-th roots of r/c.
    let mut roots = BTreeMap::new();
    FORMS.iter().flat_map(move |form| {
        let Polynomial { coefficients, divisor } = &form.r;
        let (degree, leading) = (form.r.degree(), coefficients[coefficients.len() - 1]);
        let root: &BigInt = roots.entry((degree, leading, *divisor)).or_insert_with(|| {
            let power = &r * divisor / leading;
            if power.bits() < u64::from(degree) * MIN_PARAMETER_BITS {
                BigInt::ZERO
            } else {
                power.nth_root(degree)
            }
        });
        let candidates = (-MAX_ROOT_DISTANCE..=MAX_ROOT_DISTANCE)
            .filter(|_| !root.is_zero())
            .flat_map(|offset| [root + offset, -root - offset]);
        let is_parameter = |x: &BigInt| {
            agrees_in_low_word(&form.r, x, &r)
                && x.abs() > (1u64 << MIN_PARAMETER_BITS).into()
                && form.r.at(x).as_ref() == Some(&r)
        };
        Vec::from_iter(candidates.filter(is_parameter).map(|x| (form, x)))
    })
}

/// Returns whether the polynomial takes the value at x modulo 2^64. This rejects nearly every x
/// cheaply.
fn agrees_in_low_word(polynomial: &Polynomial, x: &BigInt, value: &BigInt) -> bool {
    let low_word = |n: &BigInt| {
        let word = n.iter_u64_digits().next().unwrap_or(0) as i64;
        if n.is_negative() { word.wrapping_neg() } else { word }
    };
    let x = low_word(x);
    let dividend = polynomial
        .coefficients
        .iter()
        .rev()
        .fold(0i64, |sum, &c| sum.wrapping_mul(x).wrapping_add(c));
    dividend == low_word(value).wrapping_mul(polynomial.divisor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_inverted_at_the_least_parameters() {
        for form in FORMS.iter() {
            let values = (257..400).flat_map(|x| [x, -x]).map(BigInt::from);
            for (r, x) in values.filter_map(|x| Some((form.r.at(&x)?, x))).take(2) {
                let mut found = parameters(r.magnitude());
                assert!(found.any(|(f, y)| f.name == form.name && y == x), "{}: {x}", form.name);
            }
        }
    }
}

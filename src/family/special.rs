//! Whether q is *special*: open to the special number field sieve, by being the value of a polynomial
//! with small coefficients.
//!
//! A *seed* of r is an integer x at which a known form takes the value r. q is special if, for a seed
//! past 2^24, some small multiple of q has five or more balanced digits in base x, all of them small.
//! A q that fails this test may still be special in a way that it does not look for.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::table::{FAMILIES, Polynomial, cyclotomic};

/// In a smaller base, the digits of many numbers are small by chance.
const LEAST_SEED_BITS: u64 = 24;
/// A polynomial of lower degree gives the sieve no advantage.
const FEWEST_DIGITS: u64 = 5;
/// This covers the divisors of the known families, of which KSS16's 980 is the largest.
const LARGEST_MULTIPLE: u32 = 1000;
/// A digit is small up to this, or up to the cube root of the base if that is more.
const SMALL_DIGIT: u32 = 4096;
const LARGEST_CYCLOTOMIC_INDEX: usize = 60;
/// The second coefficient of every form moves its seed by less than this from a plain root.
const SEED_SLACK: i32 = 2;

pub(crate) struct Special {
    /// The family, or else what r is a value of.
    pub form: String,
    pub seed: BigInt,
}

/// A polynomial of which r may be a value.
struct Form {
    name: String,
    r: Polynomial,
    /// If the name is that of a family, q must be the value of this.
    q: Option<Polynomial>,
}

/// The forms, from the most telling name to the least.
static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let own = FAMILIES.iter().map(|family| Form {
        name: family.name.into(),
        r: family.r.clone(),
        q: Some(family.q.clone()),
    });
    let outer = FAMILIES.iter().map(|family| Form {
        name: format!("over {}", family.name),
        r: family.q.clone(),
        q: None,
    });
    let on_r = FAMILIES.iter().filter(|family| !family.name.starts_with("BLS"));
    let on_r = on_r.map(|family| Form {
        name: format!("the r of {}", family.name),
        r: family.r.clone(),
        q: None,
    });
    let cyclotomic = |n| Form { name: format!("cyclotomic {n}"), r: cyclotomic(n), q: None };
    own.chain(outer)
        .chain(on_r)
        .chain((3..=LARGEST_CYCLOTOMIC_INDEX).rev().map(cyclotomic))
        .collect()
});

/// The form and the seed of a special q.
pub(crate) fn special(r: &BigUint, q: &BigUint) -> Option<Special> {
    let multiple_bits = q.bits() + u64::from(LARGEST_MULTIPLE.ilog2()) + 1;
    if multiple_bits < (FEWEST_DIGITS - 1) * LEAST_SEED_BITS {
        return None;
    }
    let q = BigInt::from(q.clone());
    let is_special = |(form, x): &(&Form, BigInt)| {
        form.q.as_ref().is_none_or(|family| family.at(x).as_ref() == Some(&q))
            && has_a_multiple_with_small_digits(&q, &x.abs())
    };
    seeds(r).find(is_special).map(|(form, seed)| Special { form: form.name.clone(), seed })
}

/// Whether any q could be special beside this r.
pub(crate) fn has_a_seed(r: &BigUint) -> bool {
    seeds(r).next().is_some()
}

/// The seeds past 2^24, each with its form. They lie next to ±(r/c)^(1/n), where c·xⁿ is its top term.
fn seeds(r: &BigUint) -> impl Iterator<Item = (&'static Form, BigInt)> {
    let r = BigInt::from(r.clone());
    // Most forms share their top term with others.
    let mut roots = BTreeMap::new();
    FORMS.iter().flat_map(move |form| {
        let Polynomial { coefficients, divisor } = &form.r;
        let (degree, leading) = (form.r.degree(), coefficients[coefficients.len() - 1]);
        let root: &BigInt = roots.entry((degree, leading, *divisor)).or_insert_with(|| {
            let power = &r * divisor / leading;
            if power.bits() < u64::from(degree) * LEAST_SEED_BITS {
                BigInt::ZERO
            } else {
                power.nth_root(degree)
            }
        });
        let near = (-SEED_SLACK..=SEED_SLACK)
            .filter(|_| !root.is_zero())
            .flat_map(|offset| [root + offset, -root - offset]);
        let is_seed = |x: &BigInt| {
            x.abs() > (1u64 << LEAST_SEED_BITS).into()
                && agrees_in_a_word(&form.r, x, &r)
                && form.r.at(x).as_ref() == Some(&r)
        };
        Vec::from_iter(near.filter(is_seed).map(|x| (form, x)))
    })
}

/// Whether the polynomial takes the value modulo 2^64, which rules out nearly every x at little cost.
fn agrees_in_a_word(polynomial: &Polynomial, x: &BigInt, value: &BigInt) -> bool {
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

fn has_a_multiple_with_small_digits(q: &BigInt, base: &BigInt) -> bool {
    let bound = base.cbrt().max(SMALL_DIGIT.into());
    (1..=LARGEST_MULTIPLE).any(|multiple| {
        let (mut rest, mut digits) = (q * multiple, 0);
        while !rest.is_zero() {
            // With the bound added, a small digit of either sign is a remainder of at most twice the bound.
            let shifted_digit;
            (rest, shifted_digit) = (rest + &bound).div_mod_floor(base);
            if shifted_digit > &bound * 2 {
                return false;
            }
            digits += 1;
        }
        digits >= FEWEST_DIGITS
    })
}

//! The CM discriminant D, and the invariants of Q(√−D) that follow from simple rules.

use std::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::EmbeddingDegree;
use crate::arith::{primes::factor::square_free_part, quadratic::QuadraticField};
use crate::error::{Error, Result, Setting, error, excerpt};
use crate::notation;

/// The square-free D of 4q = t² + D·u². One that is given is at most 10^13, but a list over
/// [every D](Self::ALL) finds larger ones.
///
/// Text may also give the discriminant of the field Q(√−D):
///
/// ```
/// use cpinch::Discriminant;
/// assert_eq!("-4".parse::<Discriminant>()?, Discriminant::new(1)?);
/// assert_eq!("-3".parse::<Discriminant>()?.get(), 3);
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Discriminant(u64);

impl Discriminant {
    pub(crate) const MAX: u64 = 10_000_000_000_000;

    /// Stands for every D at once, as the only discriminant of a job. It is written `all`, and its
    /// number is 0.
    pub const ALL: Self = Self(0);

    pub(crate) fn of_square_free(d: u64) -> Self {
        Self(d)
    }

    /// Returns D as a discriminant, or an error unless it is square-free and from 1 to 10^13.
    pub fn new(d: u64) -> Result<Self, Error> {
        if !(1..=Self::MAX).contains(&d) {
            return Err(out_of_range(&d.into()));
        }
        let core = square_free_part(d);
        if core != d {
            let error = error!(NotSquareFree at D: "D = {d} is not square-free; use {core}, which gives the same field");
            return Err(error.mended_by(Setting::D, core));
        }
        Ok(Self(d))
    }

    /// The number D.
    pub fn get(self) -> u64 {
        self.0
    }

    /// The square-free numbers in `least..=most`, which lie within the limits.
    pub(crate) fn between(least: u64, most: u64) -> Vec<Self> {
        let mut square_free = vec![true; (most - least + 1) as usize];
        for square in primal::Primes::all().map(|p| (p as u64).pow(2)).take_while(|&s| s <= most) {
            for multiple in (least.next_multiple_of(square)..=most).step_by(square as usize) {
                square_free[(multiple - least) as usize] = false;
            }
        }
        (least..=most).zip(square_free).filter(|&(_, keep)| keep).map(|(d, _)| Self(d)).collect()
    }

    /// |D*|, where D* < 0 is the discriminant of Q(√−D), or 0 for `ALL`.
    pub(crate) fn abs_discriminant(self) -> u64 {
        if self == Self::ALL { 0 } else { QuadraticField::from(self).abs_discriminant() }
    }

    /// Returns whether Q(√−D) is the k-th cyclotomic field. The paper excludes these pairs, since
    /// for them u mod r is a fixed rational multiple of t.
    pub(crate) fn is_cyclotomic_field_of(self, k: EmbeddingDegree) -> bool {
        matches!((k.get(), self.0), (3, 3) | (4, 1) | (6, 3))
    }

    /// w, the number of units of Q(√−D).
    pub(crate) fn units(self) -> u32 {
        match self.0 {
            1 => 4,
            3 => 6,
            _ => 2,
        }
    }

    /// Returns the paper's factor e(k, D): 2 if Q(√−D) lies in Q(ζ_k), so that every prime r ≡ 1
    /// (mod k) splits in it, and otherwise 1.
    pub(crate) fn e(self, k: EmbeddingDegree) -> u32 {
        1 + u32::from(u64::from(k.get()).is_multiple_of(self.abs_discriminant()))
    }

    /// Returns whether q = (t² + D·u²)/4 can be odd with t and u odd, which needs D ≡ 3 (mod 8).
    /// For every other D, an odd q has t and u even.
    pub(crate) fn allows_odd_trace(self) -> bool {
        self.0 % 8 == 3
    }
}

impl From<Discriminant> for QuadraticField {
    fn from(d: Discriminant) -> Self {
        Self::of_square_free(d.0)
    }
}

fn out_of_range(d: &BigInt) -> Error {
    error!(OutOfRange at D: "D = {} is out of range; give a square-free D from 1 to 10^13", excerpt(d))
        .with_limit(if d.bits() == 0 { 1 } else { Discriminant::MAX })
}

/// A negative number is taken as the discriminant of Q(√−D), so that −4 gives D = 1.
impl TryFrom<&BigInt> for Discriminant {
    type Error = Error;

    fn try_from(value: &BigInt) -> Result<Self> {
        let magnitude = value.abs().to_u64().ok_or_else(|| out_of_range(value))?;
        let is_four_d = value.is_negative() && matches!(magnitude % 16, 4 | 8);
        Self::new(if is_four_d { magnitude / 4 } else { magnitude })
    }
}

impl FromStr for Discriminant {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self::ALL);
        }
        Self::try_from(&notation::integer(text)?)
    }
}

impl fmt::Display for Discriminant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL { f.pad("all") } else { self.0.fmt(f) }
    }
}

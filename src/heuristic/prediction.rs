//! The paper's prediction I, and the cells to which each prediction applies.

use std::{f64::consts::PI, fmt};

use crate::arith::{quadratic::forms::class_number, real::Magnitude, real::quadrature::integral};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::{params::Stat, search::Cell, search::Job};

/// Why a cell (k, D, ρ) has no prediction, or why its predictions should be read with care.
/// `Display` gives the reason as a note for the user.
///
/// ```
/// let cell = cpinch::Cell { k: "2".parse()?, d: "7".parse()?, rho: "2".parse()? };
/// assert_eq!(cell.caveat(), Some(cpinch::Caveat::DegreeTwo));
/// assert_eq!(cpinch::Caveat::DegreeTwo.to_string(), "no prediction: it needs k >= 3");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caveat {
    /// There is no prediction for k = 2.
    DegreeTwo,
    /// The paper excludes (k, D) = (3, 3), (4, 1) and (6, 3).
    Excluded,
    /// There is no prediction for ρ ≤ 1.
    RhoAtMostOne,
    /// The predictions apply, but the Barreto-Naehrig family adds triples that they do not count.
    BarretoNaehrig,
    /// For a composite r the only prediction is E, a sum over the actual r.
    Composite,
    /// Over every D the only prediction is A.
    EveryD,
    /// Nothing predicts the count up to a bound on D.
    BoundedD,
    /// With a bound on the cofactor and a list of D, the only prediction is C, for a prime r.
    BoundedCofactor,
    /// A has no score for k = 3, 4 and 6, whose roots are not random, nor for ρ ≥ 2.
    Unscored,
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DegreeTwo => "no prediction: it needs k >= 3",
            Self::Excluded => "no prediction: this pair of k and D is excluded",
            Self::RhoAtMostOne => "no prediction: it needs rho > 1",
            Self::BarretoNaehrig => {
                "the Barreto-Naehrig family adds triples that are not predicted"
            }
            Self::Composite => "a composite r has no I and no C: its prediction is the E of fit",
            Self::EveryD => "over every D the prediction is the A of fit and estimate",
            Self::BoundedD => "no prediction: A does not apply to a bound on D",
            Self::BoundedCofactor => {
                "a bound on the cofactor leaves only the C of fit, for a prime r"
            }
            Self::Unscored => "A has no score for k = 3, 4 or 6, nor for rho >= 2",
        })
    }
}

impl Cell {
    /// Returns this cell's caveat for a prime r, if it has one. The example of [`Caveat`] calls it.
    pub fn caveat(self) -> Option<Caveat> {
        match (self.k.get(), self.d.get()) {
            (..=2, _) => Some(Caveat::DegreeTwo),
            _ if self.d == Discriminant::ALL => Some(Caveat::EveryD),
            _ if self.d.is_cyclotomic_field_of(self.k) => Some(Caveat::Excluded),
            _ if !rho_is_predicted(self.rho) => Some(Caveat::RhoAtMostOne),
            (12, 3) if self.rho <= Rho::ratio(5, 4) => Some(Caveat::BarretoNaehrig),
            _ => None,
        }
    }

    /// Returns whether the predictions I, E and C apply to this cell.
    ///
    /// ```
    /// assert!(!cpinch::Cell { k: "6".parse()?, d: "3".parse()?, rho: "2".parse()? }.is_predicted());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn is_predicted(self) -> bool {
        matches!(self.caveat(), None | Some(Caveat::BarretoNaehrig))
    }

    /// Returns whether (k, D) is (3, 3), (4, 1) or (6, 3). The paper excludes these pairs, and the
    /// prediction B applies to them alone.
    ///
    /// ```
    /// assert!(cpinch::Cell { k: "6".parse()?, d: "3".parse()?, rho: "2".parse()? }.is_excluded());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn is_excluded(self) -> bool {
        self.d.is_cyclotomic_field_of(self.k)
    }

    /// Returns the paper's e(k, D). It is 2 if Q(√−D) lies in the k-th cyclotomic field, so that −D
    /// is a square modulo every prime r ≡ 1 (mod k), and 1 otherwise.
    ///
    /// ```
    /// assert_eq!(cpinch::Cell { k: "12".parse()?, d: "3".parse()?, rho: "2".parse()? }.e(), 2);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn e(self) -> u32 {
        self.d.e(self.k)
    }

    /// Returns the predicted fraction of all triples that `stat` counts: 1 for N1, and the fraction
    /// with q ≡ 1 modulo 4 or 12 for N2 or N3.
    ///
    /// ```
    /// let cell = cpinch::Cell { k: "12".parse()?, d: "2".parse()?, rho: "2".parse()? };
    /// assert_eq!(cpinch::Stat::ALL.map(|stat| cell.share(stat)), [1.0, 0.5, 0.25]);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn share(self, stat: Stat) -> f64 {
        let of_n2 = if self.d.get() % 4 == 1 { 1.0 } else { 0.5 };
        match stat {
            Stat::N1 => 1.0,
            Stat::N3 if !self.d.get().is_multiple_of(3) => of_n2 / 2.0,
            Stat::N2 | Stat::N3 => of_n2,
        }
    }
}

pub(crate) fn rho_is_predicted(rho: Rho) -> bool {
    rho > Rho::ratio(1, 1)
}

/// Returns the least r with r^ρ ≥ 4·|D*|, where D* is the discriminant of Q(√−D). I, E and C ignore
/// that no triple has q < |D*|/4, so they agree with the counts only from about this r on. A bound
/// N on the cofactor puts N·r in the place of r^ρ. The factor 1 − 10^-14 keeps a rounding error
/// from passing over an exact root.
pub(crate) fn least_modelled_r(job: &Job, d: Discriminant, rho: Rho) -> u64 {
    let least_q = 4 * d.abs_discriminant();
    let root = libm::pow(least_q as f64, rho.to_f64().recip());
    let by_cofactor = job.max_cofactor.map_or(0, |most| least_q.div_ceil(most));
    by_cofactor.max((root * (1.0 - 1e-14)).ceil() as u64)
}

/// Returns the share of the paper's integral over `range` that lies below `r`.
pub(crate) fn share_below(r: u64, rho: Rho, range: &Range) -> f64 {
    match range.clipped(range.start(), &r.into()) {
        Some(_) if *range.end() < r.into() => 1.0,
        Some(part) if part.start() < part.end() => {
            (paper_integral(rho, &part) / paper_integral(rho, range)).to_f64()
        }
        _ => 0.0,
    }
}

/// Q(√−D), with its class number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FieldInvariants {
    pub d: Discriminant,
    pub h: u64,
}

impl FieldInvariants {
    pub fn of(d: Discriminant) -> Self {
        Self { d, h: if d == Discriminant::ALL { 0 } else { class_number(d) } }
    }

    /// Returns w/h, the number of units over the class number. A prime that splits is the norm of
    /// an element with probability 1/h, and each of its prime ideals then has w generators.
    pub fn weight(self) -> f64 {
        f64::from(self.d.units()) / self.h as f64
    }

    /// Returns e·w/h, the factor of I that depends on k and D.
    pub fn factor(self, k: EmbeddingDegree) -> f64 {
        f64::from(self.d.e(k)) * self.weight()
    }

    /// Returns L(1, χ), by Dirichlet's class number formula.
    pub fn l_value(self) -> f64 {
        2.0 * PI / (self.weight() * (self.d.abs_discriminant() as f64).sqrt())
    }
}

/// Returns I without the factor e·w/h: (1/2ρ)·∫ z^(ρ−2)/ln²z dz over the range.
pub(crate) fn paper_integral(rho: Rho, range: &Range) -> Magnitude {
    let slope = rho.minus(2);
    integral(range.start(), range.end(), |y| Magnitude::exp(slope * y) * (1.0 / (y * y)))
        * (0.5 / rho.to_f64())
}

//! The paper's integral I, its refinement I_li, and where they apply.

use std::f64::consts::PI;

use super::li::li_of_exp;
use crate::arith::{integer::ln, real::Magnitude, real::quadrature::integral};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::search::Cell;

/// The pairs with Q(ζ_k) = Q(√−D). There u is tied to t, and the classes are not random.
pub(crate) fn is_excluded(k: EmbeddingDegree, d: Discriminant) -> bool {
    matches!((k.get(), d.get()), (3, 3) | (4, 1) | (6, 3))
}

/// Why the predictions fail for a cell, or should be read with care.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Caveat {
    DegreeTwo,
    Excluded,
    RhoAtMostOne,
    /// The predictions stand, but a family adds triples that they do not count.
    BarretoNaehrig,
}

impl Caveat {
    pub fn of(Cell { k, d, rho }: Cell) -> Option<Self> {
        match (k.get(), d.get()) {
            (2, _) => Some(Self::DegreeTwo),
            _ if is_excluded(k, d) => Some(Self::Excluded),
            _ if !rho_is_predicted(rho) => Some(Self::RhoAtMostOne),
            (12, 3) if rho <= Rho::ratio(5, 4) => Some(Self::BarretoNaehrig),
            _ => None,
        }
    }

    pub fn note(self) -> &'static str {
        match self {
            Self::DegreeTwo => "no prediction: it needs k >= 3",
            Self::Excluded => "no prediction: this pair of k and D is excluded",
            Self::RhoAtMostOne => "no prediction: it needs rho > 1",
            Self::BarretoNaehrig => {
                "the Barreto-Naehrig family adds triples that are not predicted"
            }
        }
    }
}

pub(crate) fn rho_is_predicted(rho: Rho) -> bool {
    rho > Rho::ratio(1, 1)
}

pub(crate) fn applies(cell: Cell) -> bool {
    matches!(Caveat::of(cell), None | Some(Caveat::BarretoNaehrig))
}

/// Q(√−D), with its class number.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub d: Discriminant,
    pub h: u64,
}

impl Field {
    /// w/h. A prime that splits is a norm with probability 1/h, and then of w elements.
    pub fn weight(self) -> f64 {
        f64::from(self.d.units()) / self.h as f64
    }

    /// e·w/h, the factor of the smooth predictions that k and D give.
    pub fn factor(self, k: EmbeddingDegree) -> f64 {
        f64::from(self.d.e(k)) * self.weight()
    }

    /// L_D = L(1, χ), by Dirichlet's class number formula.
    pub fn l_value(self) -> f64 {
        2.0 * PI / (self.weight() * (self.d.conductor() as f64).sqrt())
    }
}

/// The predicted shares of N1 that N1, N2 and N3 hold.
pub(crate) fn shares(d: Discriminant) -> [f64; 3] {
    let n2 = if d.get() % 4 == 1 { 1.0 } else { 0.5 };
    [1.0, n2, if d.get().is_multiple_of(3) { n2 } else { n2 / 2.0 }]
}

/// I without its factor e·w/h: (1/2ρ)·∫ z^(ρ−2)/ln²z dz.
pub(crate) fn paper_integral(rho: Rho, range: &Range) -> Magnitude {
    let slope = rho.minus(2);
    integral(range.start(), range.end(), |y| Magnitude::exp(slope * y) * (1.0 / (y * y)))
        * (0.5 / rho.to_f64())
}

/// I_li without its factor e·w/h: ½·∫ li(z^ρ)/(z² ln z) dz.
pub(crate) fn li_integral(rho: Rho, range: &Range) -> Magnitude {
    let rho = rho.to_f64();
    integral(range.start(), range.end(), |y| {
        li_of_exp(rho * y) / Magnitude::exp(2.0 * y) * (0.5 / y)
    })
}

/// The paper's closed form without its factor e·w/h: x^(ρ−1)/(2ρ(ρ−1)·ln²x) at x = r_max ≥ 5.
pub(crate) fn asymptotic(rho: Rho, range: &Range) -> Option<Magnitude> {
    let (y, excess) = (ln(range.end()), rho.minus(1));
    (*range.end() >= 5u8.into())
        .then(|| Magnitude::exp(excess * y) * (0.5 / (rho.to_f64() * excess * y * y)))
}

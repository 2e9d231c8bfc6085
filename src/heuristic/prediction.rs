//! The paper's integral I, and where the predictions apply.

use std::f64::consts::PI;

use crate::arith::{quadratic::forms::class_number, real::Magnitude, real::quadrature::integral};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::search::Cell;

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
            (..=2, _) => Some(Self::DegreeTwo),
            _ if d.is_cyclotomic_field_of(k) => Some(Self::Excluded),
            _ if !rho_is_predicted(rho) => Some(Self::RhoAtMostOne),
            (12, 3) if rho <= Rho::ratio(5, 4) => Some(Self::BarretoNaehrig),
            _ => None,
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
pub(crate) struct FieldInvariants {
    pub d: Discriminant,
    pub h: u64,
}

impl FieldInvariants {
    pub fn of(d: Discriminant) -> Self {
        Self { d, h: class_number(d) }
    }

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
        2.0 * PI / (self.weight() * (self.d.abs_discriminant() as f64).sqrt())
    }
}

/// I without its factor e·w/h: (1/2ρ)·∫ z^(ρ−2)/ln²z dz.
pub(crate) fn paper_integral(rho: Rho, range: &Range) -> Magnitude {
    let slope = rho.minus(2);
    integral(range.start(), range.end(), |y| Magnitude::exp(slope * y) * (1.0 / (y * y)))
        * (0.5 / rho.to_f64())
}

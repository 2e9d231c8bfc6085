//! Step 4: the lifts (t, u) of a class mod r that lie in an ellipse t² + D·u² ≤ 4·q_max.
//!
//! u and −u give one triple, so u runs over the positive numbers ≡ ±u₀. A row of one t then has
//! two progressions of step 2r, those with the parity of t.

use std::ops::ControlFlow;

use super::classes::Class;
use crate::arith::integer::Int;
use crate::params::Discriminant;

/// Rows from which the test for a barren row pays.
const MANY_STRIPS: i64 = 256;

/// The residues mod 12 that a wanted prime q > 3 may have, as a bit set.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Residues(u16);

impl Residues {
    pub const ANY: Self = Self(1 << 1 | 1 << 5 | 1 << 7 | 1 << 11);
    pub const NONE: Self = Self(0);

    /// q ≡ 1 modulo a divisor of 12.
    pub fn one_modulo(m: u32) -> Self {
        Self((1..12).step_by(m as usize).fold(0, |set, rest| set | 1 << rest) & Self::ANY.0)
    }

    fn admit<T: Int>(self, q: &T) -> bool {
        self.0 >> q.mod_12() & 1 == 1 || (self == Self::ANY && *q == T::from(3))
    }
}

/// A lift, with q = (t² + D·u²)/4.
pub(crate) struct Lift<T> {
    pub t: T,
    pub u: T,
    pub q: T,
}

/// The region q_min < q ≤ q_max, over the lattice of one r. `T` must hold 20·q_max and 4r.
pub(super) struct Ellipse<T> {
    r: T,
    inner: T,
    outer: T,
    t_max: T,
    /// ⌊t_max / r⌋.
    strips: T,
}

impl<T: Int> Ellipse<T> {
    pub fn new(r: T, q_min: T, q_max: T) -> Self {
        let (inner, outer) = (q_min * T::from(4), q_max * T::from(4));
        let t_max = outer.sqrt();
        Self { strips: t_max.clone() / r.clone(), r, inner, outer, t_max }
    }

    /// Whether every class has many rows.
    pub fn is_large(&self) -> bool {
        self.strips >= T::from(MANY_STRIPS)
    }

    /// Every lift of the classes whose q has a wanted residue, ordered by t and then u. The
    /// classes ascend in t.
    pub fn for_each_lift(
        &self,
        classes: &[Class<T>],
        d: &Weight<T>,
        residues: Residues,
        mut visit: impl FnMut(Lift<T>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let r = || self.r.clone();
        // Beyond this D·u² is too large, and might not fit in T.
        let u_max = self.t_max.clone() >> d.root_bits;
        let mut shift = -(self.strips.clone() + T::one()) * r();
        while shift <= self.t_max {
            for class in classes {
                let t = class.t.clone() + shift.clone();
                if t.abs() > self.t_max || (t.is_odd() && !d.odd_trace) {
                    continue;
                }
                let u = if class.u.is_odd() == t.is_odd() {
                    class.u.clone()
                } else {
                    r() - class.u.clone()
                };
                self.row(t, u, d, &u_max, residues, &mut visit)?;
            }
            shift = shift + r();
        }
        ControlFlow::Continue(())
    }

    /// The lifts with this t and u ≡ ±`least` (mod 2r), where 0 < `least` < r.
    fn row(
        &self,
        t: T,
        least: T,
        d: &Weight<T>,
        u_max: &T,
        residues: Residues,
        visit: &mut impl FnMut(Lift<T>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if least > *u_max || (self.is_large() && self.is_barren(&t, &least, d, residues)) {
            return ControlFlow::Continue(());
        }
        let (t_squared, period) = (t.clone() * t.clone(), self.r.clone() + self.r.clone());
        let mut gap = period.clone() - least.clone() - least.clone();
        let mut u = least;
        if t_squared < self.inner {
            let hole = ((self.inner.clone() - t_squared.clone()) / d.value.clone()).sqrt();
            u = u + hole / period.clone() * period.clone();
        }
        while u <= *u_max {
            let norm = t_squared.clone() + d.value.clone() * u.clone() * u.clone();
            if norm > self.outer {
                break;
            }
            if norm > self.inner {
                let q = norm / T::from(4);
                if residues.admit(&q) {
                    visit(Lift { t: t.clone(), u: u.clone(), q })?;
                }
            }
            u = u + gap.clone();
            gap = period.clone() - gap;
        }
        ControlFlow::Continue(())
    }

    /// Whether a fixed divisor or residue rules out a whole row, which for a large ρ is too
    /// long to walk. q mod 12 depends on t and u mod 24, and so repeats after 12 periods of u.
    fn is_barren(&self, t: &T, u: &T, d: &Weight<T>, residues: Residues) -> bool {
        let small = |n: &T| n.mod_floor(&T::from(48)).to_u32().expect("a residue");
        let (t_small, u, r, d_small) = (small(t), small(u), small(&self.r), small(&d.value));
        let q = |j: u32| (t_small.pow(2) + d_small * (u + 2 * r * j).pow(2)) / 4;
        // An odd p that divides t and D divides q, and q = p would not be ordinary.
        t.gcd(&d.value) > T::from(2) || (0..12).all(|j| residues.0 >> (q(j) % 12) & 1 == 0)
    }
}

/// D, as the lifting uses it.
pub(super) struct Weight<T> {
    value: T,
    /// ⌊log₂ √D⌋.
    root_bits: u32,
    odd_trace: bool,
}

impl<T: Int> Weight<T> {
    pub fn new(d: Discriminant) -> Self {
        Self {
            value: T::from_word(d.get()),
            root_bits: d.get().ilog2() / 2,
            odd_trace: d.allows_odd_trace(),
        }
    }
}

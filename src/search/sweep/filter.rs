//! The floating-point tests that discard a class of (t, u). They only filter.
//!
//! Frobenius is x + y√−D, with x = t/2 and y = u/2, and has norm q. A class can meet the ellipse
//! q ≤ r^ρ only if its least lift does. The *size* of a residue is its distance from the nearest
//! multiple of r, over r. The least lift with t and u even has |x|/r and |y|/r equal to the sizes
//! of x and y. The least with both odd lies half a period away in each.
//!
//! The tests put ±g/2 in the place of x = (±g + 1)/2. That moves the ellipse by 1/2r, and lets one
//! test serve g and −g.

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use crate::arith::integer::{Int, ln};
use crate::arith::kernel::{Mask, Reals};
use crate::arith::primes::candidates::Candidates;
use crate::params::{Discriminant, Rho};

/// The parity of t, which is also that of u.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parity {
    Even,
    Odd,
}

impl Parity {
    /// The parities that a trace may have for this D.
    pub fn allowed(d: Discriminant) -> &'static [Self] {
        if d.allows_odd_trace() { &[Self::Even, Self::Odd] } else { &[Self::Even] }
    }

    /// For an n from −r to r, the number in that range which has this parity and is ≡ n (mod r).
    #[inline(always)]
    pub fn least_lift<T: Int>(self, n: T, r: &T) -> T {
        let other_side = n.clone() + select_unpredictable(n.is_positive(), -r.clone(), r.clone());
        select_unpredictable(n.is_odd() == (self == Self::Odd), n, other_side)
    }

    /// |y|/r in the least lift is the distance of the size of y from this.
    #[inline(always)]
    pub fn shift<V: Reals>(self) -> V {
        V::of(if self == Self::Even { 0.0 } else { 0.5 })
    }
}

/// The ellipse, scaled by 1/r and widened to hold for a whole run.
#[derive(Clone, Copy, Default)]
pub(super) struct Filter {
    radius: f64,
}

impl Filter {
    pub fn new(candidates: &Candidates, rho: Rho) -> Self {
        if candidates.len() == 0 {
            return Self::default();
        }
        Self::between(candidates.ends().each_ref(), rho)
    }

    /// For every r from one number to another.
    pub fn between(ends: [&BigUint; 2], rho: Rho) -> Self {
        let logs = ends.map(ln);
        let [first, last] = logs.map(|y| libm::exp(rho.minus(2) / 2.0 * y));
        // The power errs by less than 10^-10 of itself. A size errs by less than 2^-49, which
        // √D < 2^22 magnifies to less than 8·10^-9. A radius of 10^7 passes every class.
        let radius = first.max(last) * (1.0 + 1e-9) + 1e-8 + libm::exp(-logs[0]);
        Self { radius: radius.min(1e7) }
    }

    /// The same with its radius longer by a margin.
    pub fn widened(self, margin: f64) -> Self {
        Self { radius: self.radius + margin }
    }

    /// A bound on |t|/2r and on √D·|u|/2r.
    #[inline(always)]
    pub fn radius(self) -> f64 {
        self.radius
    }

    /// Whether |t| and |u| are below r in every triple, so that a class has only its least lift.
    pub fn is_within_a_period(self) -> bool {
        self.radius < 0.5
    }

    /// The lanes where some trace may fit, given the size of g.
    #[inline(always)]
    pub fn admits_root<V: Reals>(self, size: V) -> Mask {
        size.at_most(V::of(2.0 * self.radius))
    }

    /// The lanes where the trace of one parity may fit, given the size of g/2.
    #[inline(always)]
    pub fn admits_trace<V: Reals>(self, size: V, parity: Parity) -> Mask {
        match parity {
            Parity::Even => V::of(0.5 - self.radius).at_most(size),
            Parity::Odd => size.at_most(V::of(self.radius)),
        }
    }

    /// What the ellipse leaves for D·y², given the size of g/2.
    #[inline(always)]
    pub fn room<V: Reals>(self, size: V, parity: Parity) -> V {
        let x = V::of(0.5) - parity.shift() - size;
        V::of(self.radius * self.radius) - x * x
    }

    /// The lanes where a lift may fit, given the size of y, and the room over D.
    #[inline(always)]
    pub fn admits_class<V: Reals>(size: V, room: V, parity: Parity) -> Mask {
        let y = size - parity.shift();
        (y * y).at_most(room)
    }
}

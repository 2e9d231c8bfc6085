//! The floating-point tests that discard a class of (t, u). They only filter.
//!
//! Frobenius is x + y√−D, with x = t/2 and y = u/2, and has norm q. A class can meet the ellipse
//! q ≤ r^ρ only if its least lift does. Let the sizes |x|/r and |y|/r be those of the least lift
//! with t and u even. The least lift with both odd lies half a period away in each.

use crate::arith::integer::ln;
use crate::arith::kernel::{Mask, Reals};
use crate::arith::primes::candidates::Candidates;
use crate::params::Rho;

/// Of t, and so of u.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parity {
    Even,
    Odd,
}

impl Parity {
    pub const BOTH: [Self; 2] = [Self::Even, Self::Odd];

    /// The size of the least lift of this parity, from that of the least even one.
    #[inline(always)]
    fn size<V: Reals>(self, even: V) -> V {
        if self == Self::Even { even } else { V::of(0.5) - even }
    }
}

/// The ellipse, scaled by 1/r and widened to hold for a whole run.
#[derive(Clone, Copy, Default)]
pub(super) struct Filter {
    radius: f64,
    /// The radius, and 1/r more.
    reach: f64,
}

impl Filter {
    /// For a run that is not empty.
    pub fn new(candidates: &Candidates, rho: Rho) -> Self {
        let logs = candidates.ends().map(|r| ln(&r));
        let [first, last] = logs.map(|y| libm::exp(rho.minus(2) / 2.0 * y));
        // The power errs by less than 10^-10 of itself. A size errs by less than 2^-49, which
        // √D < 2^22 magnifies to less than 8·10^-9. A radius of 10^7 passes every class.
        let radius = (first.max(last) * (1.0 + 1e-9) + 1e-8).min(1e7);
        Self { radius, reach: radius + libm::exp(-logs[0]) }
    }

    /// Whether |t| and |u| are below r in every triple, so that a class has only its least lift.
    pub fn is_within_a_period(self) -> bool {
        self.radius < 0.5
    }

    /// Whether so few roots pass that a vector of them seldom has one.
    pub fn is_sparse(self) -> bool {
        self.reach < 1.0 / 256.0
    }

    /// The lanes where the trace of g may fit, given the size of g/2. As x ≡ g/2 + (r + 1)/2, the
    /// sizes of x and g/2 add up to 1/2 ± 1/2r. The test does not tell g from −g.
    #[inline(always)]
    pub fn admits_root<V: Reals>(self, size: V, parity: Parity) -> Mask {
        match parity {
            Parity::Even => V::of(0.5 - self.reach).at_most(size),
            Parity::Odd => size.at_most(V::of(self.reach)),
        }
    }

    /// What the ellipse leaves for D·y², given the size of x.
    #[inline(always)]
    pub fn room<V: Reals>(self, x: V, parity: Parity) -> V {
        V::of(self.radius * self.radius) - parity.size(x) * parity.size(x)
    }

    /// The lanes where a lift may fit, given the size of y.
    #[inline(always)]
    pub fn admits_class<V: Reals>(y: V, room: V, d: f64, parity: Parity) -> Mask {
        (parity.size(y) * parity.size(y) * V::of(d)).at_most(room)
    }
}

//! Floating-point tests that discard classes with no lift in the ellipse. They may keep such a
//! class, but never discard one that has a lift there.
//!
//! The Frobenius element is x + y√−D, with x = t/2 and y = u/2, and its norm is q. A class meets
//! the ellipse only if its least lift does. Write ‖z‖ for the distance from z to the nearest
//! integer, and call ‖x/r‖ the *distance* of a residue x. If t and u are even, the least lift has
//! |x|/r = ‖x/r‖. If they are odd, it has |x|/r = 1/2 − ‖x/r‖. The same holds for y.
//!
//! The tests use ±g/2 in place of x = (±g + 1)/2, so that one test serves both g and −g. That moves
//! the ellipse by 1/(2r), which the radius allows for.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::parity::Parity;
use crate::arith::integer::ln;
use crate::arith::kernel::{Mask, Reals};
use crate::arith::primes::candidates::Candidates;
use crate::params::Rho;

/// The ellipse (x/r)² + D·(y/r)² ≤ radius², large enough to include every q ≤ r^ρ for every r of a
/// run.
#[derive(Clone, Copy, Default)]
pub(super) struct Filter {
    radius: f64,
    /// The largest r that the radius covers, capped at 2^64.
    largest_r: f64,
}

impl Filter {
    pub fn new(candidates: &Candidates, rho: Rho) -> Self {
        if candidates.len() == 0 {
            return Self::default();
        }
        Self::between(candidates.ends().each_ref(), rho)
    }

    /// Covers every r from `ends[0]` to `ends[1]`.
    pub fn between(ends: [&BigUint; 2], rho: Rho) -> Self {
        let logs = ends.map(ln);
        let [first, last] = logs.map(|y| libm::exp(rho.minus(2) / 2.0 * y));
        // The radius r^(ρ/2−1) is enlarged in three ways. The factor 1 + 10^-9 covers its own
        // relative error, which is below 10^-10. The term 10^-8 covers the error of a distance:
        // below 2^-49, and below 8·10^-9 after multiplication by √D < 2^22. The term 1/r allows for
        // testing ±g in place of ±g + 1. The cap of 10^7 already admits every class.
        let radius = first.max(last) * (1.0 + 1e-9) + 1e-8 + libm::exp(-logs[0]);
        Self { radius: radius.min(1e7), largest_r: ends[1].to_u64().unwrap_or(u64::MAX) as f64 }
    }

    /// Adds room for the caller's own rounding errors.
    pub fn widened(self, margin: f64) -> Self {
        Self { radius: self.radius + margin, ..self }
    }

    /// An upper bound on |t|/(2r) and on √D·|u|/(2r).
    #[inline(always)]
    pub fn radius(self) -> f64 {
        self.radius
    }

    /// Whether |t| and |u| are below r in every triple.
    pub fn admits_only_least_lifts(self) -> bool {
        self.radius < 0.5
    }

    /// Whether [`Filter::admits_root`] passes every root whose distance is at most
    /// 1/2 − r·`excess`. `excess` is tiny, so the caller can then skip the test.
    #[inline(always)]
    pub fn admits_nearly_every_root(self, excess: f64) -> bool {
        2.0 * self.radius >= 0.5 - self.largest_r * excess
    }

    /// Whether [`Filter::admits_trace`] passes every root, for both parities.
    #[inline(always)]
    pub fn admits_every_trace(self) -> bool {
        self.radius >= 0.5
    }

    /// The lanes where a trace t ≡ 1 ± g of either parity may fit the ellipse. `distance` is that
    /// of g.
    #[inline(always)]
    pub fn admits_root<V: Reals>(self, distance: V) -> Mask {
        distance.at_most(V::of(2.0 * self.radius))
    }

    /// The lanes where a trace t ≡ 1 ± g of this parity may fit the ellipse. `distance` is that of
    /// g/2 mod r.
    #[inline(always)]
    pub fn admits_trace<V: Reals>(self, distance: V, parity: Parity) -> Mask {
        match parity {
            Parity::Even => V::of(0.5 - self.radius).at_most(distance),
            Parity::Odd => distance.at_most(V::of(self.radius)),
        }
    }

    /// The *slack* radius² − (t/2r)², which bounds D·(u/2r)². `distance` is that of g/2 mod r.
    #[inline(always)]
    pub fn slack<V: Reals>(self, distance: V, parity: Parity) -> V {
        let x = V::of(0.5) - parity.shift() - distance;
        V::of(self.radius * self.radius) - x * x
    }

    /// The lanes where the least u of this parity may fit the ellipse. `distance` is that of y, and
    /// `slack_over_d` bounds (u/2r)².
    #[inline(always)]
    pub fn admits_class<V: Reals>(distance: V, slack_over_d: V, parity: Parity) -> Mask {
        let y = distance - parity.shift();
        (y * y).at_most(slack_over_d)
    }
}

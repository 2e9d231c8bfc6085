//! Floating-point tests that discard residue classes of (t, u) with no lift, that is, no pair of
//! integers, in the ellipse q ≤ r^ρ. They may keep a class that has no such lift, but never discard
//! one that has.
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

/// The ellipse (x/r)² + D·(y/r)² ≤ radius², where x = t/2 and y = u/2. The radius is large enough
/// to include every q ≤ r^ρ, for every r of a batch of candidates.
#[derive(Clone, Copy, Default)]
pub(super) struct Filter {
    radius: f64,
    /// The largest r for which the ellipse of this radius includes every q ≤ r^ρ, or 2^64 if that
    /// is less.
    largest_r: f64,
}

impl Filter {
    pub fn new(candidates: &Candidates, rho: Rho) -> Self {
        if candidates.len() == 0 {
            return Self::default();
        }
        Self::between(candidates.ends().each_ref(), rho)
    }

    /// Returns an ellipse in (t, u) that includes every q ≤ r^ρ, for every r from `ends[0]` to
    /// `ends[1]`.
    pub fn between(ends: [&BigUint; 2], rho: Rho) -> Self {
        let logs = ends.map(ln);
        let [first, last] = logs.map(|y| libm::exp(rho.minus(2) / 2.0 * y));
        // The radius r^(ρ/2−1) is enlarged in three ways. The factor 1 + 10^-9 covers its own
        // relative error, which is below 10^-10. The term 10^-8 covers the error of the computed
        // distance from x/r to an integer, for a residue x: that is below 2^-49, and below 8·10^-9
        // after multiplication by √D < 2^22. The last term, 1/r, allows for testing a root of unity
        // ±g in place of the trace ±g + 1. The radius is capped at 10^7, which already admits every
        // residue class of (t, u).
        let radius = first.max(last) * (1.0 + 1e-9) + 1e-8 + libm::exp(-logs[0]);
        Self { radius: radius.min(1e7), largest_r: ends[1].to_u64().unwrap_or(u64::MAX) as f64 }
    }

    /// Returns the ellipse with its radius increased by `margin`, for a caller whose own rounding
    /// errors need that much more room.
    pub fn widened(self, margin: f64) -> Self {
        Self { radius: self.radius + margin, ..self }
    }

    /// Returns the radius, which is an upper bound on |t|/(2r) and on √D·|u|/(2r).
    #[inline(always)]
    pub fn radius(self) -> f64 {
        self.radius
    }

    /// Whether |t| and |u| are below r in every triple. If so, only the pair nearest to 0 in each
    /// residue class of (t, u) mod 2r can give a triple.
    pub fn admits_only_least_lifts(self) -> bool {
        self.radius < 0.5
    }

    /// Whether the ellipse q ≤ r^ρ is so large that [`Filter::admits_root`], the test of whether
    /// t ≡ 1 ± g may be small enough, passes every root of unity g for which g/r is within
    /// 1/2 − r·`excess` of an integer. `excess` is tiny, so that is nearly all roots, and the
    /// caller can skip the test.
    #[inline(always)]
    pub fn admits_nearly_every_root(self, excess: f64) -> bool {
        2.0 * self.radius >= 0.5 - self.largest_r * excess
    }

    /// Whether the ellipse q ≤ r^ρ is so large that [`Filter::admits_trace`] passes every root of
    /// unity, for both even and odd t.
    #[inline(always)]
    pub fn admits_every_trace(self) -> bool {
        self.radius >= 0.5
    }

    /// Given the distance from g/r to the nearest integer, for a root of unity g, returns the SIMD
    /// lanes where an even or odd trace t ≡ 1 ± g may be small enough for q ≤ r^ρ.
    #[inline(always)]
    pub fn admits_root<V: Reals>(self, distance: V) -> Mask {
        distance.at_most(V::of(2.0 * self.radius))
    }

    /// Returns the SIMD lanes where a trace t ≡ 1 ± g of this parity may be small enough for
    /// q ≤ r^ρ. `distance` is the distance from h/r to the nearest integer, where h ≡ g/2 (mod r)
    /// for the root of unity g.
    #[inline(always)]
    pub fn admits_trace<V: Reals>(self, distance: V, parity: Parity) -> Mask {
        match parity {
            Parity::Even => V::of(0.5 - self.radius).at_most(distance),
            Parity::Odd => distance.at_most(V::of(self.radius)),
        }
    }

    /// Returns the *slack* radius² − (t/2r)², which is the largest value that D·(u/2r)² may take if
    /// q ≤ r^ρ. `distance` is the distance from h/r to the nearest integer, where h ≡ g/2 (mod r)
    /// for the root of unity g.
    #[inline(always)]
    pub fn slack<V: Reals>(self, distance: V, parity: Parity) -> V {
        let x = V::of(0.5) - parity.shift() - distance;
        V::of(self.radius * self.radius) - x * x
    }

    /// Returns the SIMD lanes where the least u of this parity may be small enough for q ≤ r^ρ.
    /// `distance` is the distance from y/r to the nearest integer, where y ≡ u/2 (mod r), and
    /// `slack_over_d` is the bound on (u/2r)².
    #[inline(always)]
    pub fn admits_class<V: Reals>(distance: V, slack_over_d: V, parity: Parity) -> Mask {
        let y = distance - parity.shift();
        (y * y).at_most(slack_over_d)
    }
}

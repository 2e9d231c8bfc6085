//! The floating-point tests that discard a class of (t, u) mod r. They only filter.
//!
//! Frobenius is x + y√−D, with x = t/2 and y = u/2, and has norm q. A class can meet the ellipse
//! q ≤ r^ρ only if its least lift does. Let the sizes |x|/r and |y|/r be those of the least lift
//! with t and u even. The least lift with both odd lies half a period away in each.

use crate::arith::candidates::Candidates;
use crate::arith::integer::ln;
use crate::params::{Discriminant, Rho};

/// The ellipse, scaled by 1/r and widened to hold for a whole run.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    radius: f64,
    /// A root g is kept unless the size of g/2 lies strictly between these.
    gap: (f64, f64),
}

impl Filter {
    /// `odd_trace` says whether any D allows one.
    pub fn new(candidates: &Candidates, rho: Rho, odd_trace: bool) -> Self {
        let logs = candidates.ends().map(|r| ln(&r));
        let [first, last] = logs.map(|y| libm::exp(rho.minus(2) / 2.0 * y));
        // The power errs by less than 10^-10 of itself. A size errs by less than 2^-50, which
        // √D < 2^22 magnifies to less than 4·10^-9. A radius of 10^7 passes every class.
        let radius = (first.max(last) * (1.0 + 1e-9) + 1e-8).min(1e7);
        // x ≡ g/2 + (r + 1)/2, so the sizes of x and g/2 add up to 1/2 ± 1/2r.
        let reach = radius + libm::exp(-logs[0]);
        Self { radius, gap: (if odd_trace { reach } else { -1.0 }, 0.5 - reach) }
    }

    /// Whether the trace of g may fit, given the size of g/2.
    #[inline(always)]
    pub fn admits_root(self, size: f64) -> bool {
        (size <= self.gap.0) | (size >= self.gap.1)
    }

    /// Whether a lift may fit, given the sizes of x and y. No root of unity gives y = 0: that
    /// marks a lane where −D is no square.
    #[inline(always)]
    pub fn admits_class(self, x: f64, y: f64, d: Discriminant) -> bool {
        let norm = |x: f64, y: f64| x * x + d.get() as f64 * y * y;
        // Infinities in place of conditions keep this to a few vector operations.
        let odd = norm(0.5 - x, 0.5 - y) + if d.allows_odd_trace() { 0.0 } else { f64::INFINITY };
        let even = norm(x, y);
        let least = if odd < even { odd } else { even };
        (if y > 0.0 { least } else { f64::INFINITY }) <= self.radius * self.radius
    }
}

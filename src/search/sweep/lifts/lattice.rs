//! Lists the lifts of a class by their indices, with no arithmetic on t, u or q.
//!
//! The lifts of the class of (t₀, u₀) are (t₀ + 2r·i, u₀ + 2r·j), for all integers i and j. With
//! x₀ = t₀/(2r) and y₀ = u₀/(2r), such a lift has q ≤ r^ρ exactly when
//!
//! (x₀ + i)² + D·(y₀ + j)² ≤ r^(ρ−2).
//!
//! That is evaluated in doubles, with a radius that is too large by more than all rounding errors.
//! So no triple is missed, and step 5 rejects the few lifts just outside the ellipse.

use std::ops::Range;

use crate::arith::integer::Int;
use crate::params::Rho;
use crate::search::sweep::classes::Class;

/// Each line (the lifts with one j) is cut into *strips* of this many consecutive i, with one bit
/// mask for each strip.
pub(super) const STRIP: i32 = u32::BITS as i32;
/// The largest supported radius r^(ρ/2−1).
pub(super) const MAX_RADIUS: f64 = 4096.0;

/// The indices (i, j) of a lift.
pub(super) type Indices = [i32; 2];

/// Returns r^(ρ/2−1), enlarged to cover rounding errors.
pub(super) fn radius<T: Int>(r: &T, rho: Rho) -> f64 {
    widened(libm::exp(rho.minus(2) / 2.0 * r.ln()))
}

/// Enlarges a radius by more than all the rounding errors of this module.
///
/// Up to [`MAX_RADIUS`], the relative error of the radius is below 10^-13. x₀ and y₀ err by less
/// than 2^-51, and so √D·y₀ by less than 2^-29. Every later operation has a relative error of
/// 2^-53.
pub(super) fn widened(radius: f64) -> f64 {
    radius * (1.0 + 1e-9) + 1e-8
}

/// Scales (t, u) by 1/(2r) in doubles. The classes of one r and D share it.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    radius: f64,
    /// `radius`/√D, the bound on |u|/(2r).
    reach_of_y: f64,
    /// The number of low bits dropped from r, t and u before conversion to doubles. It leaves r
    /// with at most 62 bits.
    shift: u32,
    /// 1/(2r), for r with its low `shift` bits dropped.
    inverse_period: f64,
}

impl Scale {
    /// `radius` must be at least the [`radius`] of r, and at most [`MAX_RADIUS`]. `inverse_root` is
    /// 1/√D.
    #[inline]
    pub fn new<T: Int>(r: &T, radius: f64, inverse_root: f64) -> Self {
        debug_assert!(radius <= MAX_RADIUS);
        let shift = r.bits().saturating_sub(62) as u32;
        let inverse_period = 0.5 / r.leading(shift) as f64;
        Self { radius, reach_of_y: radius * inverse_root, shift, inverse_period }
    }
}

/// The indices of the lifts whose q is odd and at most about r^ρ.
pub(super) struct Lattice {
    x: f64,
    y: f64,
    d: f64,
    radius: f64,
    /// Masks for even j and for odd j. Bit n is set if q is odd at i = i₀ + n, for any even i₀.
    odd_q: [u32; 2],
    /// The j whose lines may meet the ellipse.
    pub lines: Range<i32>,
}

/// Returns ⌊x⌋ for |x| < 2^20, or one more if x is just below an integer.
#[inline(always)]
fn floor(x: f64) -> i32 {
    const OFFSET: i32 = 1 << 20;
    (x + f64::from(OFFSET)) as i32 - OFFSET
}

/// Returns a range that includes every integer n with |`center` + n| ≤ `reach`.
#[inline(always)]
fn within(center: f64, reach: f64) -> Range<i32> {
    -floor(reach + center)..floor(reach - center) + 1
}

impl Lattice {
    #[inline]
    pub fn new<T: Int>(class: &Class<T>, d: u64, scale: Scale) -> Self {
        let x = class.t.leading(scale.shift) as f64 * scale.inverse_period;
        let y = class.u.leading(scale.shift) as f64 * scale.inverse_period;
        // Odd t and u come only with D ≡ 3 (mod 8), and then q is always odd. Otherwise
        // q ≡ t/2 + D·u/2 (mod 2), where t/2 changes parity with each step of i, and u/2 with each
        // step of j.
        let [t, u] = [&class.t, &class.u].map(|n| n.words().next().unwrap_or(0));
        let odd_q = |j: u64| {
            let even_i = 0x5555_5555u32;
            even_i << (!(t >> 1 ^ d & (u >> 1 ^ j)) & 1) | (t as u32 & 1).wrapping_neg()
        };
        let lines = within(y, scale.reach_of_y);
        Self { x, y, d: d as i64 as f64, radius: scale.radius, odd_q: [odd_q(0), odd_q(1)], lines }
    }

    /// The i that may lie in the ellipse. The first is even.
    #[inline]
    pub fn columns(&self) -> Range<i32> {
        let columns = within(self.x, self.radius);
        columns.start & !1..columns.end
    }

    /// Fills `lifts` with the indices of the lifts in the ellipse whose q is odd. `struck` is
    /// empty, or masks the lifts to omit: for each strip of [`Self::columns`], one mask for each j.
    pub fn list(&self, struck: &[u32], lifts: &mut Vec<Indices>) {
        lifts.clear();
        let (first_column, height) = (self.columns().start, self.lines.len());
        for (line, j) in self.lines.clone().enumerate() {
            let y = self.y + f64::from(j);
            let reach = (self.radius * self.radius - self.d * y * y).max(0.0).sqrt();
            let Range { mut start, end } = within(self.x, reach.min(self.radius));
            while start < end {
                let (strip, skipped) = (
                    (start - first_column) as usize / STRIP as usize,
                    (start - first_column) as u32 % STRIP as u32,
                );
                let struck = struck.get(strip * height + line).copied().unwrap_or(0);
                let mut mask = (self.odd_q[j as usize % 2] & !struck) >> skipped;
                mask &= !u32::MAX.unbounded_shl((end - start) as u32);
                while mask != 0 {
                    lifts.push([start + mask.trailing_zeros() as i32, j]);
                    mask &= mask - 1;
                }
                start += STRIP - skipped as i32;
            }
        }
    }
}

//! The traces that make q ≡ 1 (mod 2^N), for one u: those with t² ≡ 4 − D·u² (mod 2^(N+2)).
//! For N = 1 that just asks for an odd q.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use crate::search::frozen::draws::SCOUTED_BITS;

/// The numbers ≡ one of `firsts` modulo the period.
pub(super) struct Progressions {
    /// Each is at least 0 and below the period.
    pub firsts: Vec<BigInt>,
    pub period: BigInt,
}

pub(super) struct TraceSolver<'a> {
    r: &'a BigInt,
    /// N + 2.
    bits: u64,
    /// 1/r mod 2^bits.
    inverse: BigInt,
}

/// n mod 2^bits.
fn low(n: BigInt, bits: u64) -> BigInt {
    n & ((BigInt::one() << bits) - 1)
}

impl<'a> TraceSolver<'a> {
    pub fn new(r: &'a BigInt, twos: u32) -> Self {
        let bits = u64::from(twos) + 2;
        Self { r, bits, inverse: r.modinv(&(BigInt::one() << bits)).expect("r is odd") }
    }

    /// The traces for one D·u² that are ≡ `t` (mod r), where −r < `t` ≤ r.
    pub fn traces(&self, t: &BigInt, d_u_squared: &BigInt) -> Option<Progressions> {
        let (root, bits) = square_root(low(4 - d_u_squared, self.bits), self.bits)?;
        let period = self.r << bits;
        let joined =
            |root: BigInt| (t + self.r * low((root - t) * &self.inverse, bits) + &period) % &period;
        let mut firsts = vec![joined(-&root), joined(root)];
        firsts.dedup();
        Some(Progressions { firsts, period })
    }
}

/// Passes over the lines u + 2r·j that have no small trace, in machine words. For a large N those
/// are nearly all.
pub(super) struct Scout {
    bits: u32,
    /// These are modulo 2^128.
    inverse: u128,
    t: u128,
    d: u128,
    u: u128,
    step: u128,
}

impl Scout {
    /// For the traces ≡ `t`, from the line u on.
    pub fn new(solver: &TraceSolver, t: &BigInt, d: u64, u: &BigInt) -> Option<Self> {
        let word = |n: &BigInt| low(n.clone(), 128).to_u128().expect("it fits");
        (solver.bits <= SCOUTED_BITS).then(|| Self {
            bits: solver.bits as u32,
            inverse: word(&solver.inverse),
            t: word(t),
            d: d.into(),
            u: word(u),
            step: word(solver.r) << 1,
        })
    }

    /// How many lines, up to `most`, come before one that may have a trace with |t| ≤ `reach`·r.
    pub fn barren_lines(&self, reach: u128, most: u64) -> u64 {
        let is_barren = |&j: &u64| {
            let u = self.u.wrapping_add(self.step.wrapping_mul(j.into()));
            self.has_small_trace(
                4u128.wrapping_sub(self.d.wrapping_mul(u).wrapping_mul(u)),
                reach.saturating_add(1),
            ) == Some(false)
        };
        (0..most).take_while(is_barren).count() as u64
    }

    /// Whether t² ≡ c has a solution in the class with |t|/r up to `reach`. It takes the steps of
    /// [`square_root`] and [`TraceSolver::traces`] in machine words. If c has so many twos that those
    /// steps differ, it is `None`, and the line must be solved in full.
    #[inline]
    fn has_small_trace(&self, c: u128, reach: u128) -> Option<bool> {
        let twos = Some(c.trailing_zeros()).filter(|twos| twos + 3 <= self.bits)?;
        let (odd, known) = (c >> twos, self.bits - twos);
        if twos % 2 == 1 || odd % 8 != 1 {
            return Some(false);
        }
        let (mut inverse_root, mut right) = (1u128, 3);
        while right < known {
            right = 2 * right - 2;
            inverse_root = inverse_root.wrapping_mul(
                3u128.wrapping_sub(odd.wrapping_mul(inverse_root).wrapping_mul(inverse_root)) >> 1,
            );
        }
        let root = odd.wrapping_mul(inverse_root) << (twos / 2);
        // The root is known modulo a power of 2, which leaves so many bits of a word unused.
        let unused_bits = 128 - (twos / 2 + known - 1);
        let is_near = |root: u128| {
            // The trace is t + j·r, and shifting both ways gives j its sign.
            let j = root.wrapping_sub(self.t).wrapping_mul(self.inverse);
            ((j << unused_bits) as i128 >> unused_bits).unsigned_abs() <= reach
        };
        Some(is_near(root) || is_near(root.wrapping_neg()))
    }
}

/// (s, e) such that t² ≡ c (mod 2^bits) just when t ≡ ±s (mod 2^e), for a reduced c.
fn square_root(c: BigInt, bits: u64) -> Option<(BigInt, u64)> {
    let Some(twos) = c.trailing_zeros() else {
        return Some((BigInt::zero(), bits.div_ceil(2)));
    };
    let (odd, half, known) = (c >> twos, twos / 2, bits - twos);
    if twos % 2 == 1 || odd.bit(1) || odd.bit(2) {
        return None;
    }
    // Newton's step takes an inverse root that is right to n bits to one right to 2n − 2.
    let (mut inverse_root, mut right) = (BigInt::one(), 3);
    while right < known {
        right = 2 * right - 2;
        inverse_root =
            low((&inverse_root * (3 - &odd * &inverse_root * &inverse_root)) >> 1, right);
    }
    Some((low(odd * inverse_root, known) << half, half + known.max(2) - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scout_passes_over_just_the_lines_with_no_small_trace() {
        let r = BigInt::from(1_000_003);
        for (twos, d) in [(9, 1), (12, 3), (20, 2), (40, 7), (64, 5), (124, 1)] {
            let (solver, reach, t) =
                (TraceSolver::new(&r, twos), 1u128 << (twos - 6), BigInt::from(-77_776));
            let mut passed_over = 0;
            for u in (1..4000).map(|j| 1234 + 2 * j * &r) {
                let is_barren = Scout::new(&solver, &t, d, &u).unwrap().barren_lines(reach, 1) == 1;
                let traces = solver.traces(&t, &(d * &u * &u));
                let least = traces
                    .iter()
                    .flat_map(|found| {
                        found.firsts.iter().map(|t| t.min(&(&found.period - t)).clone())
                    })
                    .min();
                assert!(
                    !is_barren || least.is_none_or(|least| least > reach * &r),
                    "N = {twos}, u = {u}"
                );
                passed_over += u32::from(is_barren);
            }
            assert!((3000..3995).contains(&passed_over), "N = {twos}: {passed_over}");
        }
    }

    #[test]
    fn the_progressions_are_the_traces_that_a_search_finds() {
        let r = BigInt::from(7);
        for (twos, d, u) in (1..9)
            .flat_map(|twos| [1, 2, 3, 5, 7].map(|d| (twos, d)))
            .flat_map(|(twos, d)| (1..70).map(move |u| (twos, d, u)))
        {
            let found = TraceSolver::new(&r, twos).traces(&(-4).into(), &(d * u * u).into());
            for t in (3..7i64 << (twos + 2)).step_by(7) {
                let is_found =
                    found.iter().any(|found| found.firsts.contains(&(t % &found.period)));
                assert_eq!(
                    is_found,
                    (t * t + d * u * u) % (4 << twos) == 4,
                    "N = {twos}, D = {d}, t = {t}, u = {u}"
                );
            }
        }
    }
}

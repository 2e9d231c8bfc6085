//! For one u, solves for the traces t that make q ≡ 1 (mod 2^N). They are the solutions of
//! t² ≡ 4 − D·u² (mod 2^(N+2)). For N = 1 the condition is just that q is odd.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use crate::search::frozen::draws::MAX_SKIPPING_BITS;

/// The numbers that are congruent to one of `firsts` modulo `period`.
pub(super) struct Progressions {
    /// Each is in `0..period`.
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

/// Returns n mod 2^bits.
fn low(n: BigInt, bits: u64) -> BigInt {
    n & ((BigInt::one() << bits) - 1)
}

impl<'a> TraceSolver<'a> {
    pub fn new(r: &'a BigInt, twos: u32) -> Self {
        let bits = u64::from(twos) + 2;
        Self { r, bits, inverse: r.modinv(&(BigInt::one() << bits)).expect("r is odd") }
    }

    /// Returns the traces ≡ `t` (mod r) that make q ≡ 1 (mod 2^N), if any. Requires −r < `t` ≤ r.
    pub fn traces(&self, t: &BigInt, d_u_squared: &BigInt) -> Option<Progressions> {
        let (root, bits) = square_root(low(4 - d_u_squared, self.bits), self.bits)?;
        let period = self.r << bits;
        let by_crt =
            |root: BigInt| (t + self.r * low((root - t) * &self.inverse, bits) + &period) % &period;
        let mut firsts = vec![by_crt(-&root), by_crt(root)];
        firsts.dedup();
        Some(Progressions { firsts, period })
    }
}

/// Skips the lines u + 2r·j on which every solution t exceeds a bound, using 128-bit arithmetic in
/// place of big integers. For a large N that is nearly all of them.
pub(super) struct LineSkipper {
    bits: u32,
    /// 1/r mod 2^`bits`. This and the following fields are reduced modulo 2^128.
    inverse: u128,
    t: u128,
    d: u128,
    u: u128,
    step: u128,
}

impl LineSkipper {
    /// Starts at line u of the class of `t`. Returns `None` if N is too large for 128 bits.
    pub fn new(solver: &TraceSolver, t: &BigInt, d: u64, u: &BigInt) -> Option<Self> {
        let low_128 = |n: &BigInt| low(n.clone(), 128).to_u128().expect("it fits");
        (solver.bits <= MAX_SKIPPING_BITS).then(|| Self {
            bits: solver.bits as u32,
            inverse: low_128(&solver.inverse),
            t: low_128(t),
            d: d.into(),
            u: low_128(u),
            step: low_128(solver.r) << 1,
        })
    }

    /// Counts the lines, up to `most`, before the first that may have a solution with
    /// |t| ≤ `trace_bound`·r.
    pub fn skippable_lines(&self, trace_bound: u128, most: u64) -> u64 {
        let is_skippable = |&j: &u64| {
            let u = self.u.wrapping_add(self.step.wrapping_mul(j.into()));
            self.has_small_trace(
                4u128.wrapping_sub(self.d.wrapping_mul(u).wrapping_mul(u)),
                trace_bound.saturating_add(1),
            ) == Some(false)
        };
        (0..most).take_while(is_skippable).count() as u64
    }

    /// Whether t² ≡ c (mod 2^bits) has a solution ≡ `self.t` (mod r) with |t|/r ≤ `trace_bound`.
    /// Follows [`square_root`] and [`TraceSolver::traces`]. Returns `None` if c has so many factors
    /// of 2 that they take a special case, which is left to big integers.
    #[inline]
    fn has_small_trace(&self, c: u128, trace_bound: u128) -> Option<bool> {
        let twos = Some(c.trailing_zeros()).filter(|twos| twos + 3 <= self.bits)?;
        let (odd, known_bits) = (c >> twos, self.bits - twos);
        if twos % 2 == 1 || odd % 8 != 1 {
            return Some(false);
        }
        let (mut inverse_root, mut correct_bits) = (1u128, 3);
        while correct_bits < known_bits {
            correct_bits = 2 * correct_bits - 2;
            inverse_root = inverse_root.wrapping_mul(
                3u128.wrapping_sub(odd.wrapping_mul(inverse_root).wrapping_mul(inverse_root)) >> 1,
            );
        }
        let root = odd.wrapping_mul(inverse_root) << (twos / 2);
        // The congruence determines ±t only modulo 2^(bits − twos/2 − 1). The higher bits of `root`
        // are meaningless.
        let unused_bits = 128 - (twos / 2 + known_bits - 1);
        let is_near = |root: u128| {
            // The trace t + j·r is congruent to `root` just if j ≡ (root − t)/r. The shifts
            // sign-extend j, which gives the j nearest to 0.
            let j = root.wrapping_sub(self.t).wrapping_mul(self.inverse);
            ((j << unused_bits) as i128 >> unused_bits).unsigned_abs() <= trace_bound
        };
        Some(is_near(root) || is_near(root.wrapping_neg()))
    }
}

/// Returns (s, e) such that t² ≡ c (mod 2^bits) exactly when t ≡ ±s (mod 2^e), or `None` if c is
/// not a square. It requires 0 ≤ c < 2^bits.
fn square_root(c: BigInt, bits: u64) -> Option<(BigInt, u64)> {
    let Some(twos) = c.trailing_zeros() else {
        return Some((BigInt::zero(), bits.div_ceil(2)));
    };
    let (odd, half, known_bits) = (c >> twos, twos / 2, bits - twos);
    if twos % 2 == 1 || odd.bit(1) || odd.bit(2) {
        return None;
    }
    // Find x = 1/√`odd`, so that `odd`·x = √`odd`. Since `odd` ≡ 1 (mod 8), x = 1 satisfies
    // `odd`·x² ≡ 1 to 3 bits. Each Newton step x ← x·(3 − `odd`·x²)/2 turns n correct bits into
    // 2n − 2.
    let (mut inverse_root, mut correct_bits) = (BigInt::one(), 3);
    while correct_bits < known_bits {
        correct_bits = 2 * correct_bits - 2;
        inverse_root =
            low((&inverse_root * (3 - &odd * &inverse_root * &inverse_root)) >> 1, correct_bits);
    }
    Some((low(odd * inverse_root, known_bits) << half, half + known_bits.max(2) - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lines_with_no_small_trace_are_skipped() {
        let r = BigInt::from(1_000_003);
        for (twos, d) in [(9, 1), (12, 3), (20, 2), (40, 7), (64, 5), (124, 1)] {
            let (solver, trace_bound, t) =
                (TraceSolver::new(&r, twos), 1u128 << (twos - 6), BigInt::from(-77_776));
            let mut skipped = 0;
            for u in (1..4000).map(|j| 1234 + 2 * j * &r) {
                let is_skippable =
                    LineSkipper::new(&solver, &t, d, &u).unwrap().skippable_lines(trace_bound, 1)
                        == 1;
                let traces = solver.traces(&t, &(d * &u * &u));
                let least = traces
                    .iter()
                    .flat_map(|found| {
                        found.firsts.iter().map(|t| t.min(&(&found.period - t)).clone())
                    })
                    .min();
                assert!(
                    !is_skippable || least.is_none_or(|least| least > trace_bound * &r),
                    "N = {twos}, u = {u}"
                );
                skipped += u32::from(is_skippable);
            }
            assert!((3000..3995).contains(&skipped), "N = {twos}: {skipped}");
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

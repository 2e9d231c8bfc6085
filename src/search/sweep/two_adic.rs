//! The traces that make q ≡ 1 (mod 2^N), for one u: those with t² ≡ 4 − D·u² (mod 2^(N+2)).
//! For N = 1 that just asks for an odd q.

use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The numbers ≡ one of `firsts` modulo the period.
pub(super) struct Progressions {
    /// From 0 up to the period.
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

fn low(n: BigInt, bits: u64) -> BigInt {
    n & ((BigInt::one() << bits) - 1)
}

impl<'a> TraceSolver<'a> {
    pub fn new(r: &'a BigInt, twos: u32) -> Self {
        let bits = u64::from(twos) + 2;
        Self { r, bits, inverse: r.modinv(&(BigInt::one() << bits)).expect("r is odd") }
    }

    /// Those that are ≡ `t` (mod r), where −r < `t` ≤ r.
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

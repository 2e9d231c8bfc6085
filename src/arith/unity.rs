//! A primitive k-th root of unity modulo each prime of a run.
//!
//! z = c^((r−1)/k) has order k unless c is an ℓ-th power for a prime ℓ | k. Taking for c a
//! quadratic non-residue rules out ℓ = 2. The lanes that fail on an odd ℓ are packed together
//! and tried again with c·s².

use super::candidates::{Candidates, Lane, gather, lanes_where, scatter};
use super::lanes::{Exponent, Lanes};
use crate::params::EmbeddingDegree;

/// A prime fails more tries than this so seldom that it is worth asking whether it is one.
const TRIES_BEFORE_DOUBT: u64 = 12;

/// What depends on k alone.
pub(crate) struct RootFinder {
    pub k: u32,
    /// k/ℓ for each odd prime ℓ | k.
    maximal_divisors: Vec<u32>,
}

impl RootFinder {
    pub fn new(k: EmbeddingDegree) -> Self {
        let odd_primes = k.prime_factors().into_iter().filter(|&l| l != 2);
        Self { k: k.get(), maximal_divisors: odd_primes.map(|l| k.get() / l).collect() }
    }

    /// A root of order k in each lane with a prime modulus ≡ 1 (mod k), and which lanes may be
    /// prime, unless all may. The other lanes hold nothing of use.
    pub fn find<L: Lanes>(
        &self,
        candidates: &Candidates,
        lanes: &L,
        non_residues: &[u64],
    ) -> (Vec<L::Residue>, Option<Vec<bool>>) {
        let mut roots = lanes.power(non_residues, Exponent::Cofactor(self.k));
        // Fermat's test comes almost free: z^k = c^(r−1).
        let mut may_be_prime =
            (!candidates.all_prime).then(|| lanes.is_one(&lanes.raised(&roots, self.k)));
        let mut is_short = self.has_short_order(lanes, &roots);
        if let Some(may_be_prime) = &may_be_prime {
            is_short.iter_mut().zip(may_be_prime).for_each(|(short, prime)| *short &= prime);
        }
        let mut pending = lanes_where(&is_short);
        // As s runs to r − 1, c·s² runs twice over the non-residues, a primitive root among
        // them. s = c is left out: c³ is an ℓ-th power whenever c is.
        for attempt in 2.. {
            if let (TRIES_BEFORE_DOUBT, Some(may_be_prime)) = (attempt, &mut may_be_prime) {
                pending
                    .iter()
                    .for_each(|&lane| may_be_prime[lane as usize] = candidates.is_prime(lane));
                pending.retain(|&lane| may_be_prime[lane as usize]);
            }
            if pending.is_empty() {
                break;
            }
            let base = |&lane: &Lane| {
                let c = non_residues[lane as usize];
                c * (attempt + u64::from(attempt >= c)).pow(2)
            };
            let retried = lanes.select(&pending);
            let bases: Vec<u64> = pending.iter().map(base).collect();
            let powers = retried.power(&bases, Exponent::Cofactor(self.k));
            let again = lanes_where(&self.has_short_order(&retried, &powers));
            scatter(&mut roots, &pending, powers);
            pending = gather(&pending, &again);
        }
        (roots, may_be_prime)
    }

    fn has_short_order<L: Lanes>(&self, lanes: &L, roots: &[L::Residue]) -> Vec<bool> {
        let mut is_short = vec![false; roots.len()];
        for &divisor in &self.maximal_divisors {
            let is_one = lanes.is_one(&lanes.raised(roots, divisor));
            is_short.iter_mut().zip(is_one).for_each(|(short, one)| *short |= one);
        }
        is_short
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::lanes::{Kernel, MontgomeryLanes};
    use crate::arith::non_residue::non_residues;

    /// Every term of the progression goes in: squares and Carmichael numbers too.
    #[test]
    fn primes_get_a_root_of_order_k_and_composites_do_no_harm() {
        for k in [2u32, 3, 4, 12, 35, 210, 1155] {
            let m = k * (1 + k % 2);
            let offsets = (1..30_000).map(|j| 1 + m * j).collect();
            let all = Candidates { base: 0u8.into(), offsets, all_prime: false };
            let lanes = MontgomeryLanes::new(&all, Kernel::best());
            let finder = RootFinder::new(EmbeddingDegree::new(k).unwrap());
            let (roots, kept) = finder.find(&all, &lanes, &non_residues(&all));
            let kept = kept.unwrap();
            for lane in (0..all.len() as Lane).filter(|&lane| all.is_prime(lane)) {
                let r = u64::from(all.offsets[lane as usize]);
                let z = lanes.integer::<i64>(lane, &roots[lane as usize]) as u64;
                let order = (1..=k).filter(|n| k % n == 0).find(|&n| z.powm(u64::from(n), &r) == 1);
                assert_eq!(order, Some(k), "r = {r}");
                assert!(kept[lane as usize], "r = {r}");
            }
        }
    }
}

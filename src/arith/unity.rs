//! A primitive k-th root of unity modulo each prime of a run.
//!
//! z = c^((r−1)/k) has order k unless c is an ℓ-th power for a prime ℓ | k. Taking for c a
//! quadratic non-residue rules out ℓ = 2. The lanes that fail on an odd ℓ are packed together
//! and tried again with c·s².

use super::candidates::Candidates;
use super::lanes::{Column, Exponent, Kernel, Mask, TILE, Tile, Word};
use super::non_residue::Entry;
use crate::params::EmbeddingDegree;

/// A prime fails this many tries so seldom that it is worth asking whether it is one.
const TRIES_BEFORE_DOUBT: u64 = 12;

/// What depends on k alone.
pub(crate) struct RootFinder {
    k: u32,
    /// k/ℓ for each odd prime ℓ | k.
    maximal_divisors: Vec<u32>,
}

impl RootFinder {
    pub fn new(k: EmbeddingDegree) -> Self {
        let odd_primes = k.prime_factors().into_iter().filter(|&l| l != 2);
        Self { k: k.get(), maximal_divisors: odd_primes.map(|l| k.get() / l).collect() }
    }

    /// Visits tiles of the entries, all ≡ 1 (mod k), with a column that holds a root of order k
    /// in the lanes of a mask. Each prime is in one mask, and hardly any composite is in any.
    #[inline(always)]
    pub fn for_each_tile<W: Word>(
        &self,
        candidates: &Candidates,
        mut pending: Vec<Entry>,
        kernel: Kernel,
        mut visit: impl FnMut(&Tile<W>, &[Entry], &mut Column<W>, Mask),
    ) {
        let mut tile = Tile::new(&candidates.base, kernel);
        let (mut bases, mut roots, mut power) = (Column::zeros(), Column::zeros(), Column::zeros());
        let mut failed = Vec::with_capacity(pending.len());
        let mut attempt = 0;
        while !pending.is_empty() {
            attempt += 1;
            for entries in pending.chunks(TILE) {
                tile.load(entries, |entry| entry.offset());
                // As s runs to r − 1, c·s² runs twice over the non-residues, a primitive root
                // among them. s = c is left out: c³ is an ℓ-th power whenever c is.
                let (before_c, after_c) = (attempt * attempt, (attempt + 1) * (attempt + 1));
                for (base, c) in
                    bases.iter_mut().zip(entries.iter().map(|entry| entry.non_residue()))
                {
                    *base = c * if attempt < c { before_c } else { after_c };
                }
                W::power(&tile, &bases, Exponent::Cofactor(self.k), &mut roots);

                let (mut may_be_prime, mut is_short) = (tile.all(), 0);
                for &divisor in &self.maximal_divisors {
                    tile.raise(&roots, divisor, &mut power);
                    is_short |= tile.mask(|i, m| power[i].is_one(m));
                }
                // Fermat's test comes almost free: z^k = c^(r−1).
                if !candidates.all_prime {
                    tile.raise(&roots, self.k, &mut power);
                    may_be_prime = tile.mask(|i, m| power[i].is_one(m));
                }
                tile.each_in(may_be_prime & is_short, |i, _| failed.push(entries[i]));
                if may_be_prime & !is_short != 0 {
                    visit(&tile, entries, &mut roots, may_be_prime & !is_short);
                }
            }
            if attempt == TRIES_BEFORE_DOUBT {
                failed.retain(|entry| candidates.is_prime(entry.lane()));
            }
            std::mem::swap(&mut pending, &mut failed);
            failed.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::non_residue::entries;

    /// Every term of the progression goes in: squares and Carmichael numbers too.
    #[test]
    fn each_prime_gets_one_root_of_order_k_and_composites_do_no_harm() {
        for k in [2u32, 3, 4, 12, 35, 210, 1155] {
            let m = k * (1 + k % 2);
            let offsets: Vec<u32> = (1..16_000).map(|j| 1 + m * j).collect();
            let all = Candidates { base: 0u8.into(), offsets: offsets.clone(), all_prime: false };
            let mut found = Vec::new();
            let finder = RootFinder::new(EmbeddingDegree::new(k).unwrap());
            finder.for_each_tile::<u64>(
                &all,
                entries(&all, Kernel::best()),
                Kernel::best(),
                |tile, entries, roots, mask| {
                    tile.each_in(mask, |i, m| {
                        found.push((
                            u64::from(entries[i].offset()),
                            roots[i].integer::<i64>(m) as u64,
                        ))
                    });
                },
            );
            found.retain(|&(r, _)| primal::is_prime(r));
            found.sort();
            assert!(
                found
                    .iter()
                    .map(|pair| pair.0)
                    .eq(offsets.into_iter().map(u64::from).filter(|&r| primal::is_prime(r)))
            );
            for (r, z) in found {
                let order = (1..=k).filter(|n| k % n == 0).find(|&n| z.powm(u64::from(n), &r) == 1);
                assert_eq!(order, Some(k), "r = {r}");
            }
        }
    }
}

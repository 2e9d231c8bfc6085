//! A segmented sieve of the progression r ≡ 1 (mod m), at one bit for each term.
//!
//! The multiples of a prime p fall on every p-th term. The smallest primes would strike most
//! often, so each is laid down from a ready pattern, 256 bytes at a time. Middling primes
//! strike one cache-sized segment at a time, and large ones the whole block at once.
//!
//! Far out the base primes stop short of √r. The composites left over cost less to carry than
//! to strike, since the first power taken modulo one exposes it.

use std::ops::ControlFlow;

use num_bigint::BigUint;
use num_integer::Integer;
use num_modular::ModularUnaryOps;
use num_traits::ToPrimitive;

use super::candidates::{Candidates, set_bits};
use super::integer::residue;
use super::lanes::Kernel;
use crate::params::Range;

/// 32 KB of bits.
const SEGMENT_TERMS: usize = 1 << 18;
const STRIP_BYTES: usize = 256;
/// Below this a pattern beats striking.
const PATTERN_BOUND: u32 = 400;
/// Above this a prime strikes a segment too seldom to be worth a visit to each.
const SEGMENT_BOUND: u32 = 1 << 15;

/// A base prime, and the least j with p | 1 + m·j.
struct Striker {
    p: u32,
    root: u32,
}

/// Every p-th bit, over a period of p bytes and one strip more.
struct Pattern {
    bytes: Vec<u8>,
    /// The bytes of a strip, mod p.
    advance: usize,
}

impl Pattern {
    fn new(p: usize) -> Self {
        let mut bytes = vec![0; p + STRIP_BYTES];
        (0..8 * bytes.len()).step_by(p).for_each(|bit| bytes[bit / 8] |= 1 << (bit % 8));
        Self { bytes, advance: STRIP_BYTES % p }
    }
}

pub(crate) struct Sieve {
    m: u32,
    bound: u32,
    strikers: Vec<Striker>,
    /// For each of the first strikers.
    patterns: Vec<Pattern>,
    kernel: Kernel,
}

impl Sieve {
    /// A sieve for an even m ≤ 20,000, with the base primes up to `bound`.
    pub fn new(m: u32, bound: u32, kernel: Kernel) -> Self {
        let inverses: Vec<Option<u32>> = (0..m).map(|a| a.invm(&m)).collect();
        let primes = primal::Sieve::new(bound.max(3) as usize);
        let primes = primes.primes_from(3).map(|p| p as u32).take_while(|&p| p <= bound);
        let striker = |p: u32| {
            let cofactor = inverses[(p % m) as usize]?;
            let root = (u64::from(p) * u64::from(cofactor) / u64::from(m)) as u32;
            Some(Striker { p, root })
        };
        let strikers: Vec<Striker> = primes.filter_map(striker).collect();
        let small = strikers.iter().take_while(|s| s.p < PATTERN_BOUND);
        let patterns = small.map(|s| Pattern::new(s.p as usize)).collect();
        Self { m, bound, strikers, patterns, kernel }
    }

    /// Visits, in order and in runs of at most `run_length`, the terms r > 1 of the range that
    /// are base primes or have none as a factor. Memory is a bit for each term of the range.
    pub fn for_each_run(
        &self,
        range: &Range,
        run_length: usize,
        mut visit: impl FnMut(Candidates) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let m = BigUint::from(self.m);
        let first_j = (range.start().max(&BigUint::from(2u8)) - 1u8).div_ceil(&m);
        let first = &first_j * &m + 1u8;
        if first > *range.end() {
            return ControlFlow::Continue(());
        }
        let terms = ((range.end() - &first) / &m).to_usize().expect("a block fits in memory") + 1;
        let root = range.end().sqrt().to_u32();
        let all_prime = root.is_some_and(|root| root <= self.bound);
        let struck = self.struck(&first_j, terms, root.unwrap_or(u32::MAX));

        let (mut words, word_span) = (&struck[..terms.div_ceil(64)], 64 * self.m);
        let mut base = first;
        while !words.is_empty() {
            // A run is filtered as if its r were all alike, so it reaches at most to twice its start.
            let reach = base.to_i32().unwrap_or(i32::MAX) as u32 / word_span;
            let in_reach = &words[..words.len().min(reach.max(1) as usize)];
            let (offsets, used) = self.kernel.run(
                #[inline(always)]
                || survivors(in_reach, self.m, run_length),
            );
            for run in offsets.chunks(run_length) {
                visit(Candidates { base: base.clone(), offsets: run.to_vec(), all_prime })?;
            }
            (words, base) = (&words[used..], base + used as u32 * word_span);
        }
        ControlFlow::Continue(())
    }

    /// A bit for each term from j = `first_j` on, set if a base prime up to `bound` is a proper
    /// factor. The bits after the last term are set to the end of their word.
    fn struck(&self, first_j: &BigUint, terms: usize, bound: u32) -> Vec<u64> {
        let strikers = &self.strikers[..self.strikers.partition_point(|s| s.p <= bound)];
        let (small, rest) = strikers.split_at(self.patterns.len().min(strikers.len()));
        let (middling, large) = rest.split_at(rest.partition_point(|s| s.p < SEGMENT_BOUND));
        let first_hit = |&Striker { p, root }: &Striker| {
            let past = residue(first_j, p.into()) as u32;
            (if root >= past { root - past } else { root + p - past }) as usize
        };
        // The byte b of a pattern that starts the block has 8b ≡ −first_hit (mod p).
        let phase = |s: &Striker| {
            let p = s.p as usize;
            (p - first_hit(s)) * p.div_ceil(2).pow(3) % p
        };
        let mut phases: Vec<usize> = small.iter().map(phase).collect();
        let mut next_hits: Vec<usize> = middling.iter().map(first_hit).collect();

        let mut struck = vec![0; terms.div_ceil(64).next_multiple_of(STRIP_BYTES / 8)];
        self.kernel.run(
            #[inline(always)]
            || {
                for segment in struck.chunks_mut(SEGMENT_TERMS / 64) {
                    self.lay_patterns(segment, &mut phases);
                    for (striker, next) in middling.iter().zip(&mut next_hits) {
                        *next = strike(segment, *next, striker.p).saturating_sub(SEGMENT_TERMS);
                    }
                }
                for striker in large {
                    strike(&mut struck, first_hit(striker), striker.p);
                }
            },
        );
        // A base prime in the block has struck itself.
        if let Some(first_j) = first_j.to_u32() {
            let own = strikers
                .iter()
                .skip_while(|s| s.p / self.m < first_j)
                .filter(|s| s.p % self.m == 1);
            for term in own.map(|s| (s.root - first_j) as usize).take_while(|&term| term < terms) {
                struck[term / 64] &= !(1 << (term % 64));
            }
        }
        strike(&mut struck[..terms.div_ceil(64)], terms, 1);
        struck
    }

    #[inline(always)]
    fn lay_patterns(&self, segment: &mut [u64], phases: &mut [usize]) {
        for strip in segment.as_chunks_mut::<{ STRIP_BYTES / 8 }>().0 {
            let mut union = [0; STRIP_BYTES / 8];
            for (Pattern { bytes, advance }, phase) in self.patterns.iter().zip(&mut *phases) {
                for (word, laid) in
                    union.iter_mut().zip(bytes[*phase..][..STRIP_BYTES].as_chunks().0)
                {
                    *word |= u64::from_le_bytes(*laid);
                }
                let next = *phase + advance;
                *phase = next.min(next.wrapping_sub(bytes.len() - STRIP_BYTES));
            }
            *strip = union;
        }
    }
}

/// Sets every `stride`-th bit from `bit` on, and returns the first such bit past the end.
#[inline(always)]
fn strike(words: &mut [u64], mut bit: usize, stride: u32) -> usize {
    while let Some(word) = words.get_mut(bit / 64) {
        *word |= 1 << (bit % 64);
        bit += stride as usize;
    }
    bit
}

/// m times the positions of the clear bits in as many words as give about `wanted` and no more
/// (but at least one word), and the number of those words.
#[inline(always)]
fn survivors(words: &[u64], m: u32, wanted: usize) -> (Vec<u32>, usize) {
    let mut offsets = Vec::with_capacity(wanted + 64);
    for (index, word) in words.iter().enumerate() {
        let clear = !word;
        if index > 0 && offsets.len() + clear.count_ones() as usize > wanted {
            return (offsets, index);
        }
        offsets.extend(set_bits(clear).map(|bit| (64 * index as u32 + bit) * m));
    }
    (offsets, words.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sieved(m: u32, bound: u32, start: u64, end: u64, kernel: Kernel) -> (Vec<u64>, bool) {
        let (mut found, mut all_prime) = (Vec::new(), true);
        let range = Range::new(start, end).unwrap();
        let _ = Sieve::new(m, bound, kernel).for_each_run(&range, 1000, |run| {
            found.extend((0..run.len() as u32).map(|lane| run.get(lane).to_u64().unwrap()));
            all_prime &= run.all_prime;
            ControlFlow::Continue(())
        });
        (found, all_prime)
    }

    #[test]
    fn a_full_sieve_leaves_just_the_primes() {
        for (m, start, end) in [
            (2, 0, 1_200_000),
            (2, 3, 3),
            (12, 13, 169),
            (14, 317, 99_991),
            (30, 24, 28),
            (12, 10_000_000_000, 10_007_000_000),
            (19_998, 5, 6_000_000_000),
        ] {
            let terms = (start.max(2) - 1u64).div_ceil(m)..=(end - 1) / m;
            let plain: Vec<u64> =
                terms.map(|j| 1 + m * j).filter(|&r| primal::is_prime(r)).collect();
            for kernel in Kernel::available() {
                assert_eq!(sieved(m as u32, 1 << 17, start, end, kernel), (plain.clone(), true));
            }
        }
    }

    #[test]
    fn a_short_sieve_leaves_what_has_no_small_factor() {
        let start = u64::MAX - 100_000;
        let rough = |r: &u64| r % 6 == 1 && (2..=1000).all(|p| !r.is_multiple_of(&p));
        let plain = (start..=u64::MAX).filter(rough).collect();
        assert_eq!(sieved(6, 1000, start, u64::MAX, Kernel::best()), (plain, false));
    }
}

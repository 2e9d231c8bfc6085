//! A segmented sieve of the progression r ≡ a (mod m), at one bit for each term.
//!
//! The multiples of a sieving prime p fall on every p-th term, and are *struck* (crossed off) by
//! setting their bits. The smallest primes have the most multiples, so they are presieved: their
//! precomputed bit patterns are ORed together, 256 bytes at a time. Medium primes are sieved one
//! cache-sized segment at a time, and large primes over the whole block at once.
//!
//! For large r the sieving primes stop below √r. Keeping the remaining composites is cheaper than
//! sieving them out, because the first modular exponentiation of the sweep exposes them.

use std::ops::{ControlFlow, RangeInclusive};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::candidates::Candidates;
use super::strikes::{Distance, SievingPrimes, strike_all};
use crate::arith::{integer::residue, kernel::Kernel};

/// A segment's bits take 32 KB, and so stay in the L1 cache.
const SEGMENT_TERMS: usize = 1 << 18;
/// Patterns are ORed into the bitmap one *strip* at a time. A strip fits in the SIMD registers.
const STRIP_BYTES: usize = 256;
/// The survivors of this many words are listed at once. Their positions then fit in 16 bits, and
/// the list fits in the cache.
const WORDS_PER_CHUNK: usize = 128;
/// The number of large primes whose first multiples are computed together, with SIMD and within the
/// cache.
const LARGE_PRIMES_PER_CHUNK: usize = 1024;
/// Primes below this bound are faster to presieve than to strike.
const PATTERN_BOUND: u32 = 280;
/// Patterns are merged up to this period in bytes, so that they all fit in the L2 cache.
const LONGEST_PATTERN: usize = 12_000;
/// Primes above this bound have too few multiples to be worth sieving by segments.
const SEGMENT_BOUND: u32 = 1 << 16;

/// A periodic bitmap of the indices j of the terms a + m·j, from j = 0. It holds 8 periods, and so
/// repeats after `period` bytes. One more strip follows, so that a strip can be read from any phase
/// without wrapping around.
struct Pattern {
    bytes: Vec<u8>,
    /// The change of phase from one strip to the next.
    advance: usize,
}

impl Pattern {
    /// The j congruent modulo `period` to an element of `struck`. Each must be below `period`.
    fn new(period: usize, struck: impl IntoIterator<Item = usize>) -> Self {
        let mut bytes = vec![0; period + STRIP_BYTES];
        for first in struck {
            (first..8 * bytes.len()).step_by(period).for_each(|j| bytes[j / 8] |= 1 << (j % 8));
        }
        Self { bytes, advance: STRIP_BYTES % period }
    }

    /// The periods must be coprime.
    fn union(&self, other: &Self) -> Self {
        let period = self.period() * other.period();
        let repeated = |pattern: &Self| {
            pattern.bytes[..pattern.period()]
                .repeat((period + STRIP_BYTES).div_ceil(pattern.period()))
        };
        let bytes = repeated(self).into_iter().zip(repeated(other)).map(|(a, b)| a | b);
        Self { bytes: bytes.take(period + STRIP_BYTES).collect(), advance: STRIP_BYTES % period }
    }

    fn period(&self) -> usize {
        self.bytes.len() - STRIP_BYTES
    }
}

/// The largest supported m.
pub(crate) const MAX_SPACING: u32 = 20_000;

/// The progression a + m·j to sieve, where m is even, a < m and gcd(a, m) = 1.
pub(crate) struct Terms {
    pub a: u32,
    pub m: u32,
    /// Term j is removed, even if it is prime, when `unwanted[j % unwanted.len()]` is true.
    pub unwanted: Vec<bool>,
}

impl Terms {
    pub fn one_modulo(m: u32) -> Self {
        Self { a: 1, m, unwanted: vec![false] }
    }
}

pub(crate) struct Sieve {
    a: u32,
    m: u32,
    bound: u32,
    /// An index j at or before every term to be sieved, or 0 if the sieve starts below 2^50. Ranges
    /// are measured from it, because the distance is faster than a large j to reduce modulo the
    /// sieving primes.
    anchor: BigUint,
    sieving_primes: SievingPrimes,
    /// The patterns of the primes below `PATTERN_BOUND`, and of the unwanted terms.
    patterns: Vec<Pattern>,
    unwanted: Vec<bool>,
    kernel: Kernel,
}

impl Sieve {
    /// Creates a sieve for the terms from `start` on, with the sieving primes up to `bound`.
    pub fn new(
        Terms { a, m, unwanted }: Terms,
        start: &BigUint,
        bound: u32,
        kernel: Kernel,
    ) -> Self {
        debug_assert!(m.is_multiple_of(2) && m <= MAX_SPACING && !unwanted.is_empty());
        debug_assert!(a < m && a.gcd(&m) == 1);
        let mut sieving_primes = SievingPrimes::new(a, m, bound);
        let small = sieving_primes.iter().take_while(|&(p, _)| p < PATTERN_BOUND);
        let mut patterns: Vec<Pattern> = Vec::new();
        for pattern in small.map(|(p, root)| Pattern::new(p as usize, [root as usize])) {
            match patterns.last_mut() {
                Some(last) if last.period() * pattern.period() <= LONGEST_PATTERN => {
                    *last = last.union(&pattern)
                }
                _ => patterns.push(pattern),
            }
        }
        if unwanted.contains(&true) {
            patterns
                .push(Pattern::new(unwanted.len(), (0..unwanted.len()).filter(|&j| unwanted[j])));
        }
        let anchor = if start.bits() > 50 { start / m - 9u8 } else { BigUint::ZERO };
        if start.bits() > 50 {
            sieving_primes.advance_anchor(&anchor, kernel);
        }
        Self { a, m, bound, anchor, sieving_primes, patterns, unwanted, kernel }
    }

    /// Visits the survivors in `range`, in ascending runs of at most `run_length`. A wanted term
    /// r > 1 survives if no sieving prime is a proper factor of it. Allocates one bit for each term
    /// of the range.
    pub fn for_each_run(
        &self,
        range: &RangeInclusive<BigUint>,
        run_length: usize,
        visit: &mut dyn FnMut(Candidates) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let m = BigUint::from(self.m);
        let first_j = (range.start().max(&BigUint::from(2u8)) + (self.m - 1 - self.a)) / &m;
        // The bitmap starts at a multiple of 8, so that the patterns align with its bytes.
        let lead = residue(&first_j, 8) as usize;
        let origin = first_j - lead;
        let mut base = &origin * &m + self.a;
        if base > *range.end() {
            return ControlFlow::Continue(());
        }
        let terms = ((range.end() - &base) / &m).to_usize().expect("a block fits in memory") + 1;
        let root = range.end().sqrt().to_u32();
        let all_prime = root.is_some_and(|root| root <= self.bound);
        let mut struck = self.struck(&origin, terms, root.unwrap_or(u32::MAX));
        struck[0] |= (1 << lead) - 1;

        let (mut words, word_span) = (&struck.as_chunks().0[..terms.div_ceil(64)], 64 * self.m);
        let mut positions = vec![0; 64 * words.len().min(WORDS_PER_CHUNK)];
        while !words.is_empty() {
            // The tests of q ≤ r^ρ use one bound for a whole run. To keep it tight, a run extends
            // only to about twice its first r.
            let reach = base.to_i32().unwrap_or(i32::MAX) as u32 / word_span;
            let in_reach = &words[..words.len().min(reach.max(1) as usize)];
            let (offsets, used) = self.kernel.run(
                #[inline(always)]
                || self.survivors(in_reach, run_length, &mut positions),
            );
            let run_of = |offsets| Candidates::new(base.clone(), offsets, all_prime).spaced(self.m);
            if offsets.len() <= run_length {
                visit(run_of(offsets))?;
            } else {
                for run in offsets.chunks(run_length) {
                    visit(run_of(run.to_vec()))?;
                }
            }
            (words, base) = (&words[used..], base + used as u32 * word_span);
        }
        ControlFlow::Continue(())
    }

    /// Returns a bitmap of `terms` terms, starting at j = `origin`. A bit is set if its term is
    /// unwanted, or has a sieving prime up to `root` as a proper factor. The unused bits of the
    /// last word are also set.
    fn struck(&self, origin: &BigUint, terms: usize, root: u32) -> Vec<u8> {
        let below = |bound: u32| self.sieving_primes.primes.partition_point(|&p| p < bound);
        let (first, end) = (below(PATTERN_BOUND), below(root.saturating_add(1).max(PATTERN_BOUND)));
        let (medium, large) = (first..below(SEGMENT_BOUND).min(end), below(SEGMENT_BOUND)..end);
        let distance = Distance::of(&(origin - &self.anchor));
        let phase = |pattern: &Pattern| residue(origin, 8 * pattern.period() as u64) as usize / 8;
        let mut phases: Vec<usize> = self.patterns.iter().map(phase).collect();

        let mut struck = vec![0; terms.div_ceil(8).next_multiple_of(STRIP_BYTES)];
        self.kernel.run(
            #[inline(always)]
            || {
                let (mut hits, primes) = (Vec::new(), &self.sieving_primes.primes);
                self.sieving_primes.first_hits(medium.clone(), &distance, &mut hits);
                for segment in struck.chunks_mut(SEGMENT_TERMS / 8) {
                    self.apply_patterns(segment, &mut phases);
                    strike_all(segment, &primes[medium.clone()], &mut hits);
                }
                for first in large.clone().step_by(LARGE_PRIMES_PER_CHUNK) {
                    let chunk = first..large.end.min(first + LARGE_PRIMES_PER_CHUNK);
                    self.sieving_primes.first_hits(chunk.clone(), &distance, &mut hits);
                    strike_all(&mut struck, &primes[chunk], &mut hits);
                }
            },
        );
        // Restore the sieving primes that were struck as their own multiples.
        if let Some(origin) = origin.to_u32() {
            let primes = &self.sieving_primes.primes[..end];
            let own = primes[primes.partition_point(|p| p / self.m < origin)..].iter();
            let own = own.filter(|&p| p % self.m == self.a).map(|p| p / self.m);
            let wanted = own.filter(|&j| !self.unwanted[j as usize % self.unwanted.len()]);
            for term in wanted.map(|j| (j - origin) as usize).take_while(|&term| term < terms) {
                struck[term / 8] &= !(1 << (term % 8));
            }
        }
        (terms..terms.next_multiple_of(64)).for_each(|term| struck[term / 8] |= 1 << (term % 8));
        struck
    }

    /// Takes the longest prefix of `words` with at most `wanted` survivors, but at least one word.
    /// Returns their offsets (m times the positions of the zero bits) and the length of the prefix.
    #[inline(always)]
    fn survivors(&self, words: &[[u8; 8]], wanted: usize, buffer: &mut [u16]) -> (Vec<u32>, usize) {
        let (mut len, mut used) = (0, 0);
        for count in words.iter().map(|word| u64::from_le_bytes(*word).count_zeros() as usize) {
            if used > 0 && len + count > wanted {
                break;
            }
            (len, used) = (len + count, used + 1);
        }
        let (mut offsets, m) = (Vec::with_capacity(len), self.m);
        for (first, words) in
            (0u32..).step_by(64 * WORDS_PER_CHUNK).zip(words[..used].chunks(WORDS_PER_CHUNK))
        {
            let positions = self.kernel.clear_bits(words, buffer);
            offsets.extend(positions.iter().map(|&position| m * (first + u32::from(position))));
        }
        (offsets, used)
    }

    #[inline(always)]
    fn apply_patterns(&self, segment: &mut [u8], phases: &mut [usize]) {
        for strip in segment.as_chunks_mut::<STRIP_BYTES>().0 {
            let mut union = [0u64; STRIP_BYTES / 8];
            for (pattern, phase) in self.patterns.iter().zip(&mut *phases) {
                for (word, laid) in
                    union.iter_mut().zip(pattern.bytes[*phase..][..STRIP_BYTES].as_chunks().0)
                {
                    *word |= u64::from_le_bytes(*laid);
                }
                let next = *phase + pattern.advance;
                *phase = next.min(next.wrapping_sub(pattern.period()));
            }
            for (bytes, word) in strip.as_chunks_mut().0.iter_mut().zip(union) {
                *bytes = word.to_le_bytes();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sieved(
        (a, m): (u32, u32),
        bound: u32,
        start: u64,
        end: u64,
        kernel: Kernel,
    ) -> (Vec<u64>, bool) {
        let (mut found, mut all_prime) = (Vec::new(), true);
        let range = BigUint::from(start)..=end.into();
        let _ = Sieve::new(Terms { a, m, unwanted: vec![false] }, range.start(), bound, kernel)
            .for_each_run(&range, 1000, &mut |run| {
                found.extend((0..run.len() as u32).map(|slot| run.get(slot).to_u64().unwrap()));
                all_prime &= run.all_prime;
                ControlFlow::Continue(())
            });
        (found, all_prime)
    }

    #[test]
    fn a_full_sieve_leaves_exactly_the_primes() {
        for (a, m, start, end) in [
            (1, 2, 0, 1_200_000),
            (1, 2, 3, 3),
            (1, 12, 13, 169),
            (1, 14, 317, 99_991),
            (1, 30, 24, 28),
            (1, 12, 10_000_000_000, 10_007_000_000),
            (1, 19_998, 5, 6_000_000_000),
            (7, 30, 0, 900_000),
            (29, 30, 29, 29),
            (49, 120, 50, 3_000_000),
            (109, 120, 10_000_000_000, 10_007_000_000),
        ] {
            let terms = (start / m..=end / m).map(|j| a + m * j);
            let plain: Vec<u64> =
                terms.filter(|&r| (start..=end).contains(&r) && primal::is_prime(r)).collect();
            for kernel in Kernel::available() {
                assert_eq!(
                    sieved((a as u32, m as u32), 1 << 17, start, end, kernel),
                    (plain.clone(), true)
                );
            }
        }
    }

    #[test]
    fn unwanted_terms_are_removed_even_if_they_are_sieving_primes() {
        for start in 0..40u32 {
            let (mut found, range) = (Vec::new(), BigUint::from(start)..=300_000u32.into());
            let terms = Terms { a: 1, m: 2, unwanted: vec![false, true, true, false] };
            let sieve = Sieve::new(terms, range.start(), 1000, Kernel::available()[0]);
            let _ = sieve.for_each_run(&range, 1000, &mut |run| {
                found.extend((0..run.len() as u32).map(|slot| run.get(slot).to_u32().unwrap()));
                ControlFlow::Continue(())
            });
            let plain =
                (start..=300_000).filter(|&r| matches!(r % 8, 1 | 7) && primal::is_prime(r.into()));
            assert!(plain.eq(found), "from {start}");
        }
    }

    #[test]
    fn a_partial_sieve_leaves_the_numbers_with_no_small_factor() {
        let start = u64::MAX - 100_000;
        let rough = |r: &u64| r % 6 == 1 && (2..=1000).all(|p| !r.is_multiple_of(&p));
        let plain = (start..=u64::MAX).filter(rough).collect();
        assert_eq!(sieved((1, 6), 1000, start, u64::MAX, Kernel::available()[0]), (plain, false));
    }
}

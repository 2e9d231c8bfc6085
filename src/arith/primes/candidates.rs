//! A *run* of candidates for r: an ascending batch of nearby odd numbers that may be prime.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::{Tester, is_prime};
use crate::arith::{integer::Int, lanes::ResidueVector};

/// The index of a candidate for r within its batch of [`Candidates`].
pub(crate) type Slot = u32;

/// A run (a batch) of candidates for r: the odd numbers `base + offset` > 1, for ascending offsets
/// below 2^31. However large the base is, reducing all candidates by a small modulus needs only one
/// multi-precision division.
pub(crate) struct Candidates {
    pub base: BigUint,
    pub offsets: Vec<u32>,
    /// A common divisor of all the offsets.
    spacing: u32,
    /// Whether no candidate needs a primality test: all are known to be prime or, in a search for
    /// composite r, to be products of two suitable primes.
    pub all_prime: bool,
    /// In a search for composite r, the smaller prime factor of each candidate. Otherwise empty.
    pub factors: Vec<BigUint>,
    /// The cached results of the primality tests done so far.
    verdicts: RefCell<BTreeMap<Slot, bool>>,
}

impl Candidates {
    pub fn new(base: BigUint, offsets: Vec<u32>, all_prime: bool) -> Self {
        debug_assert!(offsets.is_sorted() && offsets.last().is_none_or(|&last| last < 1 << 31));
        Self {
            base,
            offsets,
            spacing: 1,
            all_prime,
            factors: Vec::new(),
            verdicts: RefCell::default(),
        }
    }

    /// Records that `spacing` divides every offset.
    pub fn spaced(self, spacing: u32) -> Self {
        debug_assert!(self.offsets.iter().all(|offset| offset.is_multiple_of(spacing)));
        Self { spacing, ..self }
    }

    /// Returns whether all the candidates are known to be congruent to each other modulo m.
    pub fn is_alike_modulo(&self, m: u64) -> bool {
        u64::from(self.spacing).is_multiple_of(m)
    }

    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn get(&self, slot: Slot) -> BigUint {
        &self.base + self.offsets[slot as usize]
    }

    /// Returns the first and last candidates. There must be at least one.
    pub fn ends(&self) -> [BigUint; 2] {
        [self.get(0), self.get(self.len() as Slot - 1)]
    }

    /// Returns whether a candidate is prime. If the sieve did not prove this, the candidate is
    /// tested and the result is cached.
    pub fn is_prime(&self, slot: Slot) -> bool {
        let test = || is_prime(&BigInt::from(self.get(slot)));
        self.all_prime || *self.verdicts.borrow_mut().entry(slot).or_insert_with(test)
    }

    /// Tests the candidates at the indices `slots` for primality as one batch and caches the
    /// results, skipping those already decided. `T` must be wide enough for the candidates.
    pub fn settle<T: Int>(&self, slots: impl Iterator<Item = Slot>, tester: &mut Tester) {
        if self.all_prime {
            return;
        }
        let mut verdicts = self.verdicts.borrow_mut();
        let mut slots: Vec<Slot> = slots.filter(|slot| !verdicts.contains_key(slot)).collect();
        slots.sort_unstable();
        slots.dedup();
        let numbers: Vec<T> = slots.iter().map(|&slot| self.narrow(slot)).collect();
        verdicts.extend(slots.iter().map(|&slot| (slot, false)));
        verdicts.extend(tester.primes(&numbers).iter().map(|&position| (slots[position], true)));
    }

    /// Returns the candidate at the index `slot` as a `T`, which must be wide enough for it.
    #[inline]
    pub fn narrow<T: Int>(&self, slot: Slot) -> T {
        T::from_big(&self.base) + T::of(self.offsets[slot as usize].into())
    }

    /// Returns `base` in the form in which the SIMD residue type `W` stores the value of one lane.
    pub fn base_item<W: ResidueVector>(&self) -> W::Item {
        W::item(&BigInt::from(self.base.clone()))
    }

    /// Tests every candidate, and returns those that are prime. `T` must be wide enough for the
    /// candidates.
    pub fn tested<T: Int>(self, tester: &mut Tester) -> Self {
        if self.all_prime {
            return self;
        }
        let numbers: Vec<T> = (0..self.len() as Slot).map(|slot| self.narrow(slot)).collect();
        let offsets = tester.primes(&numbers).iter().map(|&slot| self.offsets[slot]).collect();
        Self::new(self.base, offsets, true)
    }

    /// Returns the candidates whose element of `flags` is true.
    pub fn select(&self, flags: &[bool]) -> Self {
        let (mut offsets, mut len) = (vec![0; self.len() + 1], 0);
        for (&offset, &flag) in self.offsets.iter().zip(flags) {
            offsets[len] = offset;
            len += usize::from(flag);
        }
        offsets.truncate(len);
        Self::new(self.base.clone(), offsets, self.all_prime).spaced(self.spacing)
    }

    pub fn twos(&self) -> Twos {
        let low = self.base.iter_u64_digits().next().unwrap_or(0).wrapping_sub(1);
        let past_low = (&self.base + low.wrapping_neg() - 1u8).trailing_zeros();
        Twos { low, past_low: past_low.unwrap_or(0) as u32 }
    }
}

/// Computes the 2-adic valuation of r − 1 for each candidate r of a batch: the s with
/// r − 1 = 2^s·odd.
#[derive(Clone, Copy)]
pub(crate) struct Twos {
    /// The low 64 bits of base − 1, where each candidate is r = base + offset.
    pub low: u64,
    /// The 2-adic valuation of r − 1 for the candidate r with 2^64 | r − 1, which `low` cannot
    /// determine. A batch of candidates has at most one such r.
    past_low: u32,
}

impl Twos {
    /// Returns the 2-adic valuation of r − 1 for r = base + `offset`.
    #[inline(always)]
    pub fn at(self, offset: u32) -> u32 {
        match self.low.wrapping_add(offset.into()) {
            0 => self.past_low,
            low => low.trailing_zeros(),
        }
    }
}

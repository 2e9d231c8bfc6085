//! A *run* of candidates for r: an ascending batch of nearby odd numbers that may be prime.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::{Tester, is_prime};
use crate::arith::{integer::Int, lanes::ResidueVector};

/// The index of a candidate in its run.
pub(crate) type Slot = u32;

/// The odd numbers `base + offset` > 1, for ascending offsets below 2^31. Reducing them all by a
/// small modulus needs only one multi-precision division.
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
    /// The results of the primality tests so far.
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

    /// Whether the candidates are known to be congruent modulo m.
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

    /// Tests the candidate and caches the result, unless the sieve proved it prime.
    pub fn is_prime(&self, slot: Slot) -> bool {
        let test = || is_prime(&BigInt::from(self.get(slot)));
        self.all_prime || *self.verdicts.borrow_mut().entry(slot).or_insert_with(test)
    }

    /// Tests the undecided `slots` as one batch, and caches the results. The candidates must fit in
    /// `T`.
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

    /// The candidate as a `T`, in which it must fit.
    #[inline]
    pub fn narrow<T: Int>(&self, slot: Slot) -> T {
        T::from_big(&self.base) + T::of(self.offsets[slot as usize].into())
    }

    /// `base`, as the value of one lane of `W`.
    pub fn base_item<W: ResidueVector>(&self) -> W::Item {
        W::item(&BigInt::from(self.base.clone()))
    }

    /// Keeps only the primes. The candidates must fit in `T`.
    pub fn tested<T: Int>(self, tester: &mut Tester) -> Self {
        if self.all_prime {
            return self;
        }
        let numbers: Vec<T> = (0..self.len() as Slot).map(|slot| self.narrow(slot)).collect();
        let offsets = tester.primes(&numbers).iter().map(|&slot| self.offsets[slot]).collect();
        Self::new(self.base, offsets, true)
    }

    /// The candidates whose flag is true.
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

/// Computes the 2-adic valuation of r − 1 for the candidates of a run.
#[derive(Clone, Copy)]
pub(crate) struct Twos {
    /// The low 64 bits of base − 1.
    pub low: u64,
    /// The valuation where 2^64 | r − 1, which `low` cannot determine. A run has at most one such
    /// r.
    past_low: u32,
}

impl Twos {
    #[inline(always)]
    pub fn at(self, offset: u32) -> u32 {
        match self.low.wrapping_add(offset.into()) {
            0 => self.past_low,
            low => low.trailing_zeros(),
        }
    }
}

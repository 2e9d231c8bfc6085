//! A run of nearby odd numbers that may be prime.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::{Tester, is_prime};
use crate::arith::integer::Int;

/// A position in a run of candidates.
pub(crate) type Lane = u32;

/// The odd numbers `base + offset` > 1, for ascending offsets below 2^31. Residues to a small
/// modulus then take short arithmetic, however large the base.
pub(crate) struct Candidates {
    pub base: BigUint,
    pub offsets: Vec<u32>,
    /// Whether every one is known to be prime.
    pub all_prime: bool,
    verdicts: RefCell<BTreeMap<Lane, bool>>,
}

impl Candidates {
    pub fn new(base: BigUint, offsets: Vec<u32>, all_prime: bool) -> Self {
        Self { base, offsets, all_prime, verdicts: RefCell::default() }
    }

    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn get(&self, lane: Lane) -> BigUint {
        &self.base + self.offsets[lane as usize]
    }

    /// The first and last candidates of a run that is not empty.
    pub fn ends(&self) -> [BigUint; 2] {
        [self.get(0), self.get(self.len() as Lane - 1)]
    }

    /// A candidate in doubt is tested once.
    pub fn is_prime(&self, lane: Lane) -> bool {
        let test = || is_prime(&BigInt::from(self.get(lane)));
        self.all_prime || *self.verdicts.borrow_mut().entry(lane).or_insert_with(test)
    }

    /// The candidate in a lane, in a width that holds it.
    #[inline]
    pub fn narrow<T: Int>(&self, lane: Lane) -> T {
        T::from_big(&self.base) + T::from(self.offsets[lane as usize].into())
    }

    /// Just the primes.
    pub fn tested<T: Int>(self, tester: &mut Tester) -> Self {
        if self.all_prime {
            return self;
        }
        let numbers: Vec<T> = (0..self.len() as Lane).map(|lane| self.narrow(lane)).collect();
        let offsets = tester.primes(&numbers).iter().map(|&lane| self.offsets[lane]).collect();
        Self::new(self.base, offsets, true)
    }

    /// Those whose flag is set.
    pub fn select(&self, flags: &[bool]) -> Self {
        let (mut offsets, mut len) = (vec![0; self.len() + 1], 0);
        for (&offset, &flag) in self.offsets.iter().zip(flags) {
            offsets[len] = offset;
            len += usize::from(flag);
        }
        offsets.truncate(len);
        Self::new(self.base.clone(), offsets, self.all_prime)
    }

    /// The s with r − 1 = 2^s · odd, for the candidate at an offset.
    #[inline]
    pub fn twos(&self, offset: u32) -> u32 {
        let low = self.base.iter_u64_digits().next().unwrap_or(0);
        match low.wrapping_add(offset.into()).wrapping_sub(1) {
            0 => (&self.base + offset - 1u8).trailing_zeros().expect("r > 1") as u32,
            low => low.trailing_zeros(),
        }
    }
}

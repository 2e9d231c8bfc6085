//! A run of nearby odd numbers that may be prime.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::{Tester, is_prime};
use crate::arith::{integer::Int, lanes::Word};

/// A position in a run of candidates.
pub(crate) type Lane = u32;

/// The odd numbers `base + offset` > 1, for ascending offsets below 2^31. Residues to a small
/// modulus then take short arithmetic, however large the base.
pub(crate) struct Candidates {
    pub base: BigUint,
    pub offsets: Vec<u32>,
    /// Whether every one is known to be prime, or else to be a composite that is wanted.
    pub all_prime: bool,
    /// For products of two primes, the lesser of each. Otherwise it is empty.
    pub factors: Vec<BigUint>,
    verdicts: RefCell<BTreeMap<Lane, bool>>,
}

impl Candidates {
    pub fn new(base: BigUint, offsets: Vec<u32>, all_prime: bool) -> Self {
        Self { base, offsets, all_prime, factors: Vec::new(), verdicts: RefCell::default() }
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

    /// Tests together those in some lanes that are still in doubt. `T` holds them.
    pub fn settle<T: Int>(&self, lanes: impl Iterator<Item = Lane>, tester: &mut Tester) {
        if self.all_prime {
            return;
        }
        let mut verdicts = self.verdicts.borrow_mut();
        let mut lanes: Vec<Lane> = lanes.filter(|lane| !verdicts.contains_key(lane)).collect();
        lanes.sort_unstable();
        lanes.dedup();
        let numbers: Vec<T> = lanes.iter().map(|&lane| self.narrow(lane)).collect();
        verdicts.extend(lanes.iter().map(|&lane| (lane, false)));
        verdicts.extend(tester.primes(&numbers).iter().map(|&position| (lanes[position], true)));
    }

    /// The candidate in a lane, in a width that holds it.
    #[inline]
    pub fn narrow<T: Int>(&self, lane: Lane) -> T {
        T::from_big(&self.base) + T::from(self.offsets[lane as usize].into())
    }

    /// The base, as a word holds it.
    pub fn base_item<W: Word>(&self) -> W::Item {
        W::item(&BigInt::from(self.base.clone()))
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

    pub fn twos(&self) -> Twos {
        let low = self.base.iter_u64_digits().next().unwrap_or(0).wrapping_sub(1);
        let past_low = (&self.base + low.wrapping_neg() - 1u8).trailing_zeros();
        Twos { low, past_low: past_low.unwrap_or(0) as u32 }
    }
}

/// The s with r − 1 = 2^s · odd, for the candidates of a run.
#[derive(Clone, Copy)]
pub(crate) struct Twos {
    /// The low word of base − 1.
    pub low: u64,
    /// s for the one offset that clears that word.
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

//! The prime moduli of the number-theoretic transforms.

use std::sync::{Mutex, PoisonError};

use num_modular::ModularPow;

use crate::arith::lanes::FLOAT_BITS;

/// log₂ of the maximum transform length.
pub(super) const MAX_LOG_LEN: u32 = 20;

/// For this many primes the gaps 2^50 − p sum to less than 2^50/8, which the CRT relies on. The
/// largest supported q needs fewer than 700.
const MAX_PRIMES: usize = 1 << 10;

#[derive(Clone, Copy)]
pub(super) struct Prime {
    pub p: u64,
    /// A root of unity of order 2^[`MAX_LOG_LEN`].
    pub root: u64,
}

/// The largest primes below 2^50 that are 1 modulo 2^[`MAX_LOG_LEN`], in descending order.
pub(super) fn first(count: usize) -> Vec<Prime> {
    assert!(count <= MAX_PRIMES, "the Chinese remainders need primes near 2^50");
    static FOUND: Mutex<Vec<Prime>> = Mutex::new(Vec::new());
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    while found.len() < count {
        let last = found.last().map_or((1 << FLOAT_BITS) + 1, |prime| prime.p);
        let mut candidates = (1..).map(|step| last - (step << MAX_LOG_LEN));
        let p = candidates.find(|&p| primal::is_prime(p)).expect("there are millions");
        let non_residue =
            (2u64..).find(|c| c.powm(p / 2, &p) != 1).expect("half of all residues are");
        found.push(Prime { p, root: non_residue.powm(p >> MAX_LOG_LEN, &p) });
    }
    found[..count].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_total_gap_between_the_primes_and_2_to_the_50_is_small() {
        let shortfall = |prime: &Prime| (1 << FLOAT_BITS) - prime.p;
        assert!(first(MAX_PRIMES).iter().map(shortfall).sum::<u64>() < 1 << (FLOAT_BITS - 3));
    }
}

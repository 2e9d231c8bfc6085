//! The primes of the transforms.

use std::sync::{Mutex, PoisonError};

use num_modular::ModularPow;

use crate::arith::lanes::FLOAT_BITS;

/// The longest transform has 2^this places.
pub(super) const MOST_DOUBLINGS: u32 = 20;

/// So many primes together fall short of 2^50 by less than an eighth of it. The longest q takes under 700.
const MOST_PRIMES: usize = 1 << 10;

#[derive(Clone, Copy)]
pub(super) struct Prime {
    pub p: u64,
    /// A root of unity of order 2^[`MOST_DOUBLINGS`].
    pub root: u64,
}

/// So many of the largest primes below 2^50 that have such a root.
pub(super) fn first(count: usize) -> Vec<Prime> {
    assert!(count <= MOST_PRIMES, "the Chinese remainders need primes near 2^50");
    static FOUND: Mutex<Vec<Prime>> = Mutex::new(Vec::new());
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    while found.len() < count {
        let last = found.last().map_or((1 << FLOAT_BITS) + 1, |prime| prime.p);
        let mut candidates = (1..).map(|step| last - (step << MOST_DOUBLINGS));
        let p = candidates.find(|&p| primal::is_prime(p)).expect("there are millions");
        let non_residue =
            (2u64..).find(|c| c.powm(p / 2, &p) != 1).expect("half of all residues are");
        found.push(Prime { p, root: non_residue.powm(p >> MOST_DOUBLINGS, &p) });
    }
    found[..count].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_primes_are_as_near_the_top_as_is_claimed() {
        let shortfall = |prime: &Prime| (1 << FLOAT_BITS) - prime.p;
        assert!(first(MOST_PRIMES).iter().map(shortfall).sum::<u64>() < 1 << (FLOAT_BITS - 3));
    }
}

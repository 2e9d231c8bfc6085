//! Draws random composite r = p1·p2. Each prime is drawn independently and uniformly, so that
//! knowing one prime reveals nothing about another.
//!
//! To make r ≡ 1 (mod 2^N), the first prime is drawn freely and the second is drawn congruent to
//! its inverse mod 2^N. Making both of them 1 mod 2^N would give away their low bits, and for a
//! large N the primes.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use crate::arith::integer::{progression::Progression, random::Random};
use crate::arith::{kernel::Kernel, primes::Tester, quadratic::Character};
use crate::params::{Discriminant, EmbeddingDegree};
use crate::search::frozen::draws::{FACTOR_BATCH, FACTOR_PATIENCE};
use crate::search::{Job, listing::Route, sweep::Block};

pub(super) struct FactorDraw {
    /// Both primes are above `bounds[0]`, and at most `bounds[1]`.
    bounds: [BigUint; 2],
    /// lcm(2, k). Both primes are 1 modulo it.
    progression: BigUint,
    /// The power of 2 that must divide r − 1.
    two_power: BigUint,
    /// Some −D must be a square modulo both primes. Empty for k = 1, which needs no square root.
    discriminants: Vec<Discriminant>,
    most_pairs: usize,
    random: Random,
}

impl FactorDraw {
    /// Draws r in the job's range, with 2^`twos` dividing r − 1.
    pub fn new(job: &Job, twos: u32, most_pairs: usize, random: Random) -> Self {
        let needs_no_root = job.degrees == [EmbeddingDegree::ONE];
        Self {
            bounds: [job.range.start().sqrt(), job.range.end().sqrt()],
            progression: job.progression().into(),
            two_power: BigUint::one() << twos,
            discriminants: if needs_no_root { Vec::new() } else { job.discriminants.clone() },
            most_pairs,
            random,
        }
    }
}

impl Route for FactorDraw {
    /// Draws pairs of primes, skipping repeats.
    fn blocks(&self, kernel: Kernel) -> Box<dyn Iterator<Item = Block> + Send + '_> {
        let mut random = self.random.clone();
        let mut seen = BTreeSet::new();
        let firsts = self.within_bounds(&BigUint::one(), &self.progression);
        let next = move || {
            for _ in 0..FACTOR_PATIENCE {
                let (first, suited) = prime(&firsts, &self.discriminants, &mut random, kernel)?;
                let partners = self.partners_of(&first);
                let Some((second, _)) = prime(&partners, &suited, &mut random, kernel) else {
                    continue;
                };
                let mut primes = [first, second];
                primes.sort();
                if primes[0] != primes[1] && seen.insert(primes.clone()) {
                    return Some(Block::given(&primes[0] * &primes[1], Some(primes[0].clone())));
                }
            }
            None
        };
        Box::new(std::iter::from_fn(next).take(self.most_pairs))
    }
}

impl FactorDraw {
    /// The candidates for the second prime.
    fn partners_of(&self, first: &BigUint) -> Progression {
        let spacing = self.two_power.lcm(&self.progression);
        // It must be the inverse of `first` modulo `two_power`, and 1 modulo `progression`. Since
        // `first` is 1 modulo `progression`, its inverse modulo their lcm is both.
        let inverse = first.modinv(&spacing).expect("an odd number ≡ 1 (mod k) is prime to both");
        self.within_bounds(&inverse, &spacing)
    }

    fn within_bounds(&self, residue: &BigUint, spacing: &BigUint) -> Progression {
        let [below, last] = &self.bounds;
        Progression::between(&(below + 1u8), last, residue, spacing)
    }
}

/// Draws a prime among `numbers` modulo which some −D is a square, and returns it with all such D.
/// With no discriminants, any prime will do.
fn prime(
    numbers: &Progression,
    discriminants: &[Discriminant],
    random: &mut Random,
    kernel: Kernel,
) -> Option<(BigUint, Vec<Discriminant>)> {
    let mut tester = Tester::new(kernel);
    let suits = |n: &BigUint, d: &Discriminant| Character::new(*d, 0).splits(n);
    let suits_one =
        |n: &BigUint| discriminants.is_empty() || discriminants.iter().any(|d| suits(n, d));
    // If there are only n numbers, n batches almost surely include each of them.
    let batches =
        usize::try_from(&numbers.len).map_or(FACTOR_PATIENCE, |len| len.min(FACTOR_PATIENCE));
    (0..batches).find_map(|_| {
        let batch = (0..FACTOR_BATCH).map(|_| numbers.term(&random.below(&numbers.len)));
        let batch: Vec<BigInt> = batch.filter(suits_one).map(BigInt::from).collect();
        let p = batch[*tester.primes(&batch).first()?].magnitude();
        Some((p.clone(), discriminants.iter().copied().filter(|d| suits(p, d)).collect()))
    })
}

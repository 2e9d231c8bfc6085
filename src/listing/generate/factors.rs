//! Random products of two primes. Each prime is drawn afresh and uniformly, so that one says
//! nothing of another.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use super::Entropy;
use crate::arith::integer::random::Random;
use crate::arith::{kernel::Kernel, primes::Tester, quadratic::Character};
use crate::params::{Discriminant, EmbeddingDegree};
use crate::search::{Job, sweep::Block};

/// Numbers tested together.
const BATCH: usize = 128;
/// Batches, or pairs in a row that are not new, after which a small size is taken to be used up.
const PATIENCE: usize = 1 << 12;

pub(in crate::listing) struct FactorDraw {
    /// The primes are among `first + j·spacing`, for j below `terms`.
    first: BigUint,
    spacing: BigUint,
    terms: BigUint,
    /// One of these must suit both primes. There are none for k = 1.
    discriminants: Vec<Discriminant>,
    most_pairs: usize,
    entropy: Entropy,
}

impl FactorDraw {
    /// Both primes lie between the square roots of the ends of the range.
    pub(super) fn new(job: &Job, twos: u32, expected_pairs: f64, entropy: Entropy) -> Self {
        let spacing = (BigUint::one() << twos).lcm(&job.progression().into());
        let (first, end) =
            (job.range.start().sqrt().next_multiple_of(&spacing) + 1u8, job.range.end().sqrt());
        let terms = if first > end { BigUint::ZERO } else { (end - &first) / &spacing + 1u8 };
        let discriminants = if job.degrees == [EmbeddingDegree::ONE] {
            Vec::new()
        } else {
            job.discriminants.clone()
        };
        Self {
            first,
            spacing,
            terms,
            discriminants,
            most_pairs: (100.0 * expected_pairs + 1e4) as usize,
            entropy,
        }
    }

    /// No r comes twice.
    pub fn blocks(&self, kernel: Kernel) -> impl Iterator<Item = Block> + Send {
        let (mut random, mut seen) = (self.entropy.random(), BTreeSet::new());
        let next = move || {
            for _ in 0..PATIENCE {
                let (first, suited) = self.prime(&self.discriminants, &mut random, kernel)?;
                let mut primes = [first, self.prime(&suited, &mut random, kernel)?.0];
                primes.sort();
                if primes[0] != primes[1] && seen.insert(primes.clone()) {
                    return Some(Block::given(&primes[0] * &primes[1], Some(primes[0].clone())));
                }
            }
            None
        };
        std::iter::from_fn(next).take(self.most_pairs)
    }

    /// A prime, and those of the discriminants that it suits: at least one, if there are any.
    fn prime(
        &self,
        discriminants: &[Discriminant],
        random: &mut Random,
        kernel: Kernel,
    ) -> Option<(BigUint, Vec<Discriminant>)> {
        let mut tester = Tester::new(kernel);
        let suits = |n: &BigUint, d: &Discriminant| Character::new(*d, 0).splits(n);
        (0..PATIENCE).take_while(|_| self.terms != BigUint::ZERO).find_map(|_| {
            let numbers =
                (0..BATCH).map(|_| &self.first + random.below(&self.terms) * &self.spacing);
            let numbers = numbers
                .filter(|n| discriminants.is_empty() || discriminants.iter().any(|d| suits(n, d)));
            let numbers: Vec<BigInt> = numbers.map(BigInt::from).collect();
            let p = numbers[*tester.primes(&numbers).first()?].magnitude();
            Some((p.clone(), discriminants.iter().copied().filter(|d| suits(p, d)).collect()))
        })
    }
}

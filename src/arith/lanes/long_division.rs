//! Trial division of one long number, with a product P of some primes in each lane of a vector.
//!
//! The number is taken modulo P by Horner's rule, in doubles. Its limbs have 40 bits, and
//! 2^32 ≤ P < 2^50. So a partial result x, which is below P + 2^40 in size, times 2^40 is exact, and its
//! quotient by P is below 2^49 and is found to within 3/4. One fused multiply-add then gives the exact
//! remainder, and the next limb is added to that.

use crate::arith::kernel::{Kernel, MAX_LANES, OnReals, Pack, Reals};
use crate::arith::modular::words;

const LIMB_BITS: u32 = 40;
/// A product has up to so many primes. A shorter one repeats its first.
const MOST_PRIMES: usize = 4;
/// So many vectors are taken side by side, which hides the latency of each step.
const AT_ONCE: usize = 4;

/// Some numbers and their reciprocals, as the bits of doubles.
#[derive(Default)]
struct Column {
    values: Vec<u64>,
    reciprocals: Vec<u64>,
}

impl Column {
    fn push(&mut self, n: u64) {
        self.values.push((n as f64).to_bits());
        self.reciprocals.push((1.0 / n as f64).to_bits());
    }

    /// For the vector that starts at this place, x less the multiple of each number that is nearest to it.
    #[inline(always)]
    fn remainder<V: Reals>(&self, place: usize, x: V) -> V {
        let [n, reciprocal] = [&self.values, &self.reciprocals];
        x.less_nearest_multiple(V::load(&n[place..]), V::load(&reciprocal[place..]))
    }
}

#[derive(Default)]
pub(super) struct LongDivisors {
    products: Column,
    primes: [Column; MOST_PRIMES],
}

impl LongDivisors {
    /// For ascending primes from 2^8 to 2^18. The last few may be left out.
    pub fn new(mut primes: &[u64]) -> Self {
        let mut groups = Vec::new();
        while let Some(&largest) = primes.get(MOST_PRIMES - 1) {
            let fits = |len: &u32| u128::from(largest).pow(*len) < 1 << 50;
            let len = (1..=MOST_PRIMES as u32).rfind(fits).expect("two always fit");
            let group;
            (group, primes) = primes.split_at(len as usize);
            groups.push(group);
        }
        let round = AT_ONCE * MAX_LANES;
        // A round that is at least half full is filled up with repeats.
        let len = (groups.len() + round / 2) / round * round;
        let mut table = Self::default();
        for group in groups.iter().cycle().take(len) {
            debug_assert!(group.iter().product::<u64>() >= 1 << 32);
            table.products.push(group.iter().product());
            table
                .primes
                .iter_mut()
                .zip(group.iter().cycle())
                .for_each(|(column, &p)| column.push(p));
        }
        table
    }

    /// Whether one of the primes divides n. It is `None` if there are none, or the kernel has no vectors.
    pub fn divide(&self, n: &[u64], kernel: Kernel) -> Option<bool> {
        (!self.products.values.is_empty())
            .then(|| kernel.on_reals(Division { divisors: self, n }))?
    }
}

struct Division<'a> {
    divisors: &'a LongDivisors,
    n: &'a [u64],
}

impl OnReals for Division<'_> {
    type Output = bool;

    fn run<V: Reals>(self) -> bool {
        let Self { divisors: LongDivisors { products, primes }, n } = self;
        V::Ints::enter(
            #[inline(always)]
            || {
                for first in (0..products.values.len()).step_by(AT_ONCE * V::Ints::LANES) {
                    let mut residues = [V::of(0.0); AT_ONCE];
                    for limb in (0..words::bits(n).div_ceil(LIMB_BITS)).rev() {
                        let limb =
                            V::of(words::field(n, limb * LIMB_BITS, LIMB_BITS) as i64 as f64);
                        for (i, x) in residues.iter_mut().enumerate() {
                            let shifted = *x * V::of((1u64 << LIMB_BITS) as f64);
                            *x = products.remainder(first + i * V::Ints::LANES, shifted) + limb;
                        }
                    }
                    // A quotient by a prime errs by less than 1/2, so it rounds to itself if it is whole.
                    let mut found = 0;
                    for (i, &x) in residues.iter().enumerate() {
                        for column in primes {
                            found |=
                                column.remainder(first + i * V::Ints::LANES, x).equals(V::of(0.0));
                        }
                    }
                    if found != 0 {
                        return true;
                    }
                }
                false
            },
        )
    }
}

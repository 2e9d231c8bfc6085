//! SIMD trial division of one multi-word number. Each lane reduces it modulo a different product P
//! of small primes.
//!
//! The reduction uses Horner's rule in doubles, with limbs of 40 bits and 2^32 ≤ P < 2^50. A
//! partial result x satisfies |x| < P + 2^40. So x·2^40 is exact, and its quotient by P is below
//! 2^49 and is computed to within 3/4. One fused multiply-add then gives an exact remainder, to
//! which the next limb is added.

use crate::arith::kernel::{Kernel, MAX_LANES, OnReals, Pack, Reals};
use crate::arith::modular::words;

const LIMB_BITS: u32 = 40;
/// The most primes in one product P. A smaller group is padded with repeats.
const MAX_GROUP_LEN: usize = 4;
/// The number of vectors reduced together, to hide latency.
const INTERLEAVE: usize = 4;

/// Divisors and their reciprocals, as the bit patterns of doubles.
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

    /// x minus the nearest multiple of each divisor from `offset` on.
    #[inline(always)]
    fn remainder<V: Reals>(&self, offset: usize, x: V) -> V {
        let [n, reciprocal] = [&self.values, &self.reciprocals];
        x.less_nearest_multiple(V::load(&n[offset..]), V::load(&reciprocal[offset..]))
    }
}

#[derive(Default)]
pub(super) struct LongDivisors {
    products: Column,
    primes: [Column; MAX_GROUP_LEN],
}

impl LongDivisors {
    /// `primes` must ascend, between 2^8 and 2^18. The largest may be dropped, so that the products
    /// fill whole vectors.
    pub fn new(mut primes: &[u64]) -> Self {
        let mut groups = Vec::new();
        while let Some(&largest) = primes.get(MAX_GROUP_LEN - 1) {
            let fits = |len: &u32| u128::from(largest).pow(*len) < 1 << 50;
            let len = (1..=MAX_GROUP_LEN as u32).rfind(fits).expect("two always fit");
            let group;
            (group, primes) = primes.split_at(len as usize);
            groups.push(group);
        }
        let round = INTERLEAVE * MAX_LANES;
        // Pad the last round with repeats if it is at least half full, and otherwise drop it.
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

    /// Whether one of the primes divides n. `None` if the table is empty or the kernel is scalar.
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
                for first in (0..products.values.len()).step_by(INTERLEAVE * V::Ints::LANES) {
                    let mut residues = [V::of(0.0); INTERLEAVE];
                    for limb in (0..words::bits(n).div_ceil(LIMB_BITS)).rev() {
                        let limb =
                            V::of(words::field(n, limb * LIMB_BITS, LIMB_BITS) as i64 as f64);
                        for (i, x) in residues.iter_mut().enumerate() {
                            let shifted = *x * V::of((1u64 << LIMB_BITS) as f64);
                            *x = products.remainder(first + i * V::Ints::LANES, shifted) + limb;
                        }
                    }
                    // Now x ≡ n (mod P). Its computed quotient by a prime of P errs by less than
                    // 1/2, so the remainder is 0 if that prime divides x.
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

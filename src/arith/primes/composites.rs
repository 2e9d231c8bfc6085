//! A sieve for the products p1·p2 < 2^64 of two primes p1 < p2, both ≡ 1 (mod m).
//!
//! The sieve records the least prime factor of each number r = 1 + m·j, and the cofactors are then
//! tested for primality as one batch. For large r the sieving primes stop below √r, and the
//! composites that they miss are factored by Pollard's rho.

use std::ops::{ControlFlow, RangeInclusive};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Tester, candidates::Candidates, factor::proper_factor, strikes::SievingPrimes};
use crate::arith::kernel::Kernel;

/// At four bytes a term, a segment fits in a 1 MB L2 cache.
const SEGMENT_TERMS: u64 = 1 << 18;

pub(crate) struct CompositeSieve {
    m: u64,
    bound: u64,
    /// Each sieving prime p, with the least j for which p | 1 + m·j.
    sieving_primes: Vec<(u32, u32)>,
    kernel: Kernel,
}

impl CompositeSieve {
    pub fn new(m: u32, bound: u32, kernel: Kernel) -> Self {
        debug_assert!(m.is_multiple_of(2), "every term is odd");
        let sieving_primes = SievingPrimes::new(1, m, bound).iter().collect();
        Self { m: m.into(), bound: bound.into(), sieving_primes, kernel }
    }

    /// Visits the products r = p1·p2 in a range, in order and in batches of at most `run_length`.
    pub fn for_each_run(
        &self,
        range: &RangeInclusive<BigUint>,
        run_length: usize,
        visit: &mut dyn FnMut(Candidates) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let [start, end] =
            [range.start(), range.end()].map(|n| n.to_u64().expect("the range is below 2^64"));
        let terms = (start.max(2) - 1).div_ceil(self.m)..end.saturating_sub(1) / self.m + 1;
        let (length, mut tester) =
            (SEGMENT_TERMS.min((1 << 30) / self.m), Tester::new(self.kernel));
        for first in terms.clone().step_by(length as usize) {
            let products =
                self.products(first, length.min(terms.end - first) as usize, &mut tester);
            for run in products.chunks(run_length) {
                let offsets = run.iter().map(|(r, _)| (r - run[0].0) as u32).collect();
                let mut candidates = Candidates::new(run[0].0.into(), offsets, true);
                candidates.factors = run.iter().map(|&(_, p1)| p1.into()).collect();
                visit(candidates)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The pairs (r, p1) of the products among `terms` terms from j = `first` on.
    fn products(&self, first: u64, terms: usize, tester: &mut Tester) -> Vec<(u64, u64)> {
        const NO_FACTOR_FOUND: u32 = 0;
        const UNWANTED: u32 = 1;
        let (term, mut least) =
            (|i: usize| 1 + self.m * (first + i as u64), vec![NO_FACTOR_FOUND; terms]);
        let root = term(terms - 1).isqrt();
        let in_reach = self.sieving_primes.partition_point(|&(p, _)| u64::from(p) <= root);
        for &(p, j) in self.sieving_primes[..in_reach].iter().rev() {
            let hit = (u64::from(j) + u64::from(p) - first % u64::from(p)) % u64::from(p);
            let mark = if u64::from(p) % self.m == 1 { p } else { UNWANTED };
            least.iter_mut().skip(hit as usize).step_by(p as usize).for_each(|least| *least = mark);
        }
        let marked = |is_wanted: fn(u32) -> bool| {
            least.iter().enumerate().filter(move |(_, p)| is_wanted(**p))
        };
        let mut products: Vec<(u64, u64)> =
            marked(|p| p > UNWANTED).map(|(i, &p)| (term(i), p.into())).collect();
        if root > self.bound {
            let rough: Vec<i128> =
                marked(|p| p == NO_FACTOR_FOUND).map(|(i, _)| term(i).into()).collect();
            let primes = tester.primes(&rough);
            for (_, &r) in
                rough.iter().enumerate().filter(|(i, _)| primes.binary_search(i).is_err())
            {
                let (r, factor) = (r as u64, proper_factor(r as u64));
                let p1 = factor.min(r / factor);
                products.extend((p1 % self.m == 1 && primal::is_prime(p1)).then_some((r, p1)));
            }
            products.sort_unstable();
        }
        products.retain(|&(r, p1)| r > p1 * p1);
        let cofactors: Vec<i64> = products.iter().map(|&(r, p1)| (r / p1) as i64).collect();
        tester.primes(&cofactors).iter().map(|&position| products[position]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::primes::factor::factors;

    #[test]
    fn the_sieve_agrees_with_factoring() {
        for (m, start, end) in [
            (2, 0, 3000),
            (12, 5, 4_000_000),
            (6, 1 << 40, (1 << 40) + 20_000),
            (4, u64::MAX - 3000, u64::MAX),
        ] {
            let is_product = |r: &u64| matches!(factors(*r)[..], [p1, p2] if p1 < p2 && p1 % m == 1 && p2 % m == 1);
            let plain: Vec<u64> =
                (start.max(1)..=end).filter(|r| r % m == 1).filter(is_product).collect();
            let (sieve, mut found) =
                (CompositeSieve::new(m as u32, 500, Kernel::available()[0]), Vec::new());
            let _ = sieve.for_each_run(&(start.into()..=end.into()), 100, &mut |run| {
                for (slot, p1) in (0..).zip(&run.factors) {
                    found.push(run.get(slot).to_u64().unwrap());
                    assert_eq!(*p1, factors(found[found.len() - 1])[0].into());
                }
                ControlFlow::Continue(())
            });
            assert!(found == plain && found.len() > 10, "m = {m}");
        }
    }
}

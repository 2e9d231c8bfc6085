//! The embedding degree: the order of q modulo r, or modulo each prime of a composite r.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::{ModularCoreOps, ModularPow};
use num_traits::{One, Signed, ToPrimitive};

use super::{Case, Checked, Verdict, require};
use crate::arith::integer::residue;
use crate::arith::modular;
use crate::arith::primes::factor::{Factorization, factors};
use crate::error::excerpt;
use crate::params::EmbeddingDegree;

impl Case<'_> {
    /// Puts k in the verdict, and holds any claimed k against it. q is prime to r.
    pub(super) fn embedding_degree(&self, verdict: &mut Verdict) -> Checked {
        let claimed = self.claim.k.as_ref();
        let Some(k) = self.searched_degree() else {
            let Some(claimed) = claimed else {
                require!(self.r_is_prime, "no embedding degree up to 10000 fits; give k");
                verdict.notes.push("the embedding degree is above 10000");
                return Ok(());
            };
            return self.confirm_degree(claimed, verdict);
        };
        verdict.k = Some(k.into());
        if !self.r_is_prime {
            self.check_minimal(&k.into())?;
        }
        match claimed {
            Some(claimed) => require!(
                *claimed == k.into(),
                "the embedding degree is {k} and not {}",
                excerpt(claimed)
            ),
            None => require!(
                k != 1,
                "the embedding degree is 1; a triple needs k >= 2, unless it states k = 1"
            ),
        }
        Ok(())
    }

    /// The order of q mod r. Unless r is a prime below 2^64, it is sought only up to 10,000.
    fn searched_degree(&self) -> Option<u64> {
        let Some(r) = self.r.to_u64().filter(|_| self.r_is_prime) else {
            let q = self.q % self.r;
            let powers = std::iter::successors(Some(q.clone()), |power| Some(power * &q % self.r));
            return powers
                .take(EmbeddingDegree::MAX as usize)
                .position(|power| power.is_one())
                .map(|i| i as u64 + 1);
        };
        let q = residue(self.q, r);
        let powers = std::iter::successors(Some(q), |power| Some(power.mulm(q, &r)));
        let by_factors = || {
            let reduced =
                |order: u64, p| if q.powm(order / p, &r) == 1 { order / p } else { order };
            factors(r - 1).into_iter().fold(r - 1, reduced)
        };
        Some(powers.take(64).position(|power| power == 1).map_or_else(by_factors, |i| i as u64 + 1))
    }

    /// For a k that the search did not reach.
    fn confirm_degree(&self, claimed: &BigInt, verdict: &mut Verdict) -> Checked {
        let k = claimed.magnitude();
        let fits = claimed.is_positive() && modular::power(self.q, k, self.r).is_one();
        require!(fits, "the embedding degree is not {}: q^k is not 1 mod r", excerpt(claimed));
        require!(
            (self.r - 1u8).is_multiple_of(k),
            "the embedding degree is not {}, which does not divide r - 1",
            excerpt(k)
        );
        let is_proven = self.check_minimal(k)?;
        verdict.notes.extend((!is_proven).then_some(
            "q^k = 1 mod r, but k could not be factored, so it is not proven to be the least such number",
        ));
        verdict.k = Some(k.clone());
        Ok(())
    }

    /// Fails if q^(k/ℓ) is 1 modulo a prime of r, for an ℓ | k. Says whether every prime ℓ was tried.
    fn check_minimal(&self, k: &BigUint) -> Checked<bool> {
        let factorization = Factorization::of(k);
        let is_whole = factorization.rest.is_one();
        for divisor in &factorization.into_factors() {
            let common =
                (modular::power(self.q, &(k / divisor), self.r) + self.r - 1u8).gcd(self.r);
            require!(
                common != *self.r,
                "the embedding degree divides k/{}, and so is not {}",
                excerpt(divisor),
                excerpt(k)
            );
            require!(common.is_one(), "q has different orders modulo the primes of r");
        }
        Ok(is_whole)
    }
}

//! The embedding degree: the order of q modulo r, or modulo each prime of a composite r.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::{ModularCoreOps, ModularPow};
use num_traits::{One, Signed, ToPrimitive};

use super::case::Case;
use super::verdict::Verdict;
use crate::arith::integer::residue;
use crate::arith::modular;
use crate::arith::primes::factor::{Factorization, factors};
use crate::error::{Result, Setting, error, excerpt, require};
use crate::params::EmbeddingDegree;

/// For a prime r below 2^64, this many powers of q are tried first, as that is cheaper than
/// factoring r − 1.
const QUICK_POWERS: usize = 64;

/// Records k in the verdict, and checks any claimed k. q must be coprime to r.
pub(super) fn check(case: &Case, t: Option<&BigInt>, verdict: &mut Verdict) -> Result<()> {
    let claimed = claimed_degree(case, t);
    let Some(k) = searched_degree(case) else {
        let Some(claimed) = claimed else {
            require!(case.r_is_prime, Missing at K: "no embedding degree up to 10000 fits; give k");
            verdict.note("the embedding degree is above 10000");
            return Ok(());
        };
        return confirm_degree(case, claimed, verdict);
    };
    verdict.k = Some(k.into());
    if !case.r_is_prime {
        check_minimal(case, &k.into())?;
    }
    match claimed {
        Some(claimed) if *claimed != k.into() => Err(
            error!(WrongDegree at K: "the embedding degree is {k} and not {}", excerpt(claimed))
                .mended_by(Setting::K, k),
        ),
        None if k == 1 => {
            let error = error!(Missing at K: "the embedding degree is 1; a triple needs k >= 2, unless it states k = 1");
            Err(error.mended_by(Setting::K, k))
        }
        _ => Ok(()),
    }
}

/// Returns the claimed k. `degree_of_order` stands in for it, unless it truly is the order of q
/// modulo the number of points, which is only a multiple of k.
fn claimed_degree<'a>(case: &Case<'a>, t: Option<&BigInt>) -> Option<&'a BigInt> {
    let is_only_a_multiple = |degree: &BigInt| {
        let Some(n) = t.map(|t| case.order(t)) else { return true };
        let is_one = |e: &BigUint| case.q.modpow(e, &n).is_one();
        let is_least =
            |e: &BigUint| Factorization::of(e).into_factors().iter().all(|p| !is_one(&(e / p)));
        *degree > BigInt::one()
            && n != *case.r
            && is_one(degree.magnitude())
            && is_least(degree.magnitude())
    };
    let of_order = case.claim.degree_of_order.as_ref();
    case.claim.k.as_ref().or(of_order.filter(|degree| !is_only_a_multiple(degree)))
}

/// The order of q mod r. Unless r is a prime below 2^64, it is sought only up to 10,000.
fn searched_degree(case: &Case) -> Option<u64> {
    let Some(r) = case.r.to_u64().filter(|_| case.r_is_prime) else {
        let q = case.q % case.r;
        let powers = std::iter::successors(Some(q.clone()), |power| Some(power * &q % case.r));
        let position = powers.take(EmbeddingDegree::MAX as usize).position(|power| power.is_one());
        return position.map(|i| i as u64 + 1);
    };
    let q = residue(case.q, r);
    let powers = std::iter::successors(Some(q), |power| Some(power.mulm(q, &r)));
    let by_factors = || {
        let reduced = |order: u64, p| if q.powm(order / p, &r) == 1 { order / p } else { order };
        factors(r - 1).into_iter().fold(r - 1, reduced)
    };
    let position = powers.take(QUICK_POWERS).position(|power| power == 1);
    Some(position.map_or_else(by_factors, |i| i as u64 + 1))
}

/// Checks a claimed k after the search up to 10,000 has found none.
fn confirm_degree(case: &Case, claimed: &BigInt, verdict: &mut Verdict) -> Result<()> {
    let k = claimed.magnitude();
    let fits = claimed.is_positive() && modular::power(case.q, k, case.r).is_one();
    require!(fits, WrongDegree at K: "the embedding degree is not {}: q^k is not 1 mod r", excerpt(claimed));
    require!(
        (case.r - 1u8).is_multiple_of(k),
        WrongDegree at K: "the embedding degree is not {}, which does not divide r - 1",
        excerpt(k)
    );
    if !check_minimal(case, k)? {
        verdict.note("q^k = 1 mod r, but k could not be factored, so it is not proven to be the least such number");
    }
    verdict.k = Some(k.clone());
    Ok(())
}

/// Fails if q^(k/ℓ) is 1 modulo a prime factor of r, for some prime ℓ | k. Returns whether k was
/// factored completely, so that every ℓ was tried.
fn check_minimal(case: &Case, k: &BigUint) -> Result<bool> {
    let Case { r, q, .. } = *case;
    let factorization = Factorization::of(k);
    let is_whole = factorization.rest.is_one();
    for divisor in &factorization.into_factors() {
        let power = modular::power(q, &(k / divisor), r);
        let common = (power + r - 1u8).gcd(r);
        require!(
            common != *r,
            WrongDegree at K: "the embedding degree divides k/{}, and so is not {}",
            excerpt(divisor),
            excerpt(k)
        );
        require!(common.is_one(), WrongDegree at R: "q has different orders modulo the primes of r");
    }
    Ok(is_whole)
}

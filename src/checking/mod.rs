//! Checking a curve: whether its parameters are true, and whether its subgroups and twist are safe.
//!
//! ```
//! use cpinch::checking::{Claim, verify};
//!
//! assert_eq!(verify(&Claim::new(97, 103)).k, Some(12u8.into()));
//! ```

#[cfg(feature = "import")]
pub mod columns;

use num_bigint::{BigInt, BigUint};

use crate::arith::primes;
pub use crate::audit::{Finding, Group};
use crate::error::{Error, error};
use crate::notation::MAX_BITS;
use crate::runner::Runner;
pub use crate::verify::{Claim, Decimal, Value, Verdict, verify};

/// A valid claim's verdict, and what is known of its cofactors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// What [`verify`] found.
    pub verdict: Verdict,
    /// G1 and the twist, and then G2 and GT if k is from 2 to 64.
    pub findings: Vec<Finding>,
}

/// Verifies a claim, and factors its cofactors. An `effort` of 1 finds nearly every factor of 15
/// digits, and n allows n times that work. The result is the same on any machine.
///
/// ```
/// let audit = cpinch::checking::audit(&cpinch::Claim::new(97, 103), 1)?;
/// assert_eq!(audit.findings[1].factors, [(3u8.into(), 1), (37u8.into(), 1)]);
/// # Ok::<(), cpinch::Error>(())
/// ```
///
/// # Errors
///
/// The claim is false, the effort is not from 1 to 10^6, or a cofactor reveals a prime of r.
pub fn audit(claim: &Claim, effort: u32) -> Result<Audit, Error> {
    let verdict = verify(claim);
    let (r, t) = valid(&verdict)?;
    let findings =
        crate::audit::findings(claim.q.magnitude(), t, r.magnitude(), verdict.k.as_ref(), effort)?;
    Ok(Audit { verdict, findings })
}

fn valid(verdict: &Verdict) -> Result<(&BigInt, &BigInt), Error> {
    verdict.error.clone().map_or_else(
        || Ok(verdict.r.as_ref().zip(verdict.t.as_ref()).expect("a valid claim has them")),
        Err,
    )
}

/// The automorphism φ with which Gallant, Lambert and Vanstone speed up a multiplication. It is
/// (x, y) ↦ (β·x, y) for j = 0, and (x, y) ↦ (−x, β·y) for j = 1728.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Glv {
    /// The smaller of the two roots of unity of order 3, or 4, in F_q.
    pub beta: BigUint,
    /// φ multiplies G1 by λ.
    pub lambda: BigUint,
    /// A reduced basis, of determinant r, of the (a, b) with a + b·λ ≡ 0 (mod r).
    pub basis: [[BigInt; 2]; 2],
}

/// Returns the automorphism of a claim's curve, given the claim's verdict.
///
/// ```
/// let claim = cpinch::Claim::new(97, 103);
/// let glv = cpinch::checking::glv(&claim, &cpinch::verify(&claim))?;
/// assert_eq!(glv.beta, 46u8.into());
/// # Ok::<(), cpinch::Error>(())
/// ```
///
/// # Errors
///
/// The claim is false, r is composite, or j is neither 0 nor 1728.
pub fn glv(claim: &Claim, verdict: &Verdict) -> Result<Glv, Error> {
    let (r, _) = valid(verdict)?;
    let lacking = || error!(Conflict at Glv: "GLV needs j = 0 or 1728, and a prime r on whose group the automorphism acts");
    let may_have_it = verdict.d.as_ref().is_some_and(|d| [1u8, 3].map(BigUint::from).contains(d));
    if !may_have_it || !primes::is_prime(r) {
        return Err(lacking());
    }
    let subject = crate::verify::built(claim, verdict, 0)?;
    let found = crate::curve::glv::Glv::new(&subject.curve, &subject.r, &subject.point)?
        .ok_or_else(lacking)?;
    Ok(Glv { beta: found.beta, lambda: found.lambda, basis: found.basis })
}

impl Runner<'_> {
    /// [`audit`] on this runner, with the same errors.
    pub fn audit(&self, claim: &Claim, effort: u32) -> Result<Audit, Error> {
        self.watched(|| audit(claim, effort))
    }
}

/// Returns whether n is prime, by the test that every other function uses. That is exact below
/// 2^64, and above it is the Baillie-PSW test, which no composite is known to pass.
///
/// # Errors
///
/// n has more than [`MAX_BITS`] bits.
///
/// ```
/// assert!(cpinch::is_prime(&cpinch::notation::integer("2^255 - 19")?)?);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn is_prime(n: &BigInt) -> Result<bool, Error> {
    if n.bits() > MAX_BITS {
        let error = error!(OutOfRange: "the number has {} bits, and the limit is {MAX_BITS}; check it", n.bits());
        return Err(error.with_limit(MAX_BITS));
    }
    Ok(primes::is_prime(n))
}

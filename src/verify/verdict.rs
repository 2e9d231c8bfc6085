//! What is found to be true of a claim.

use num_bigint::{BigInt, BigUint};

/// The judgement of a [`Claim`](crate::Claim). A field is `None` where it is not defined, or was
/// not found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The first reason why the claim fails.
    pub failure: Option<String>,
    /// What was assumed, or could not be found out or proven. A note does not fail the claim.
    pub notes: Vec<String>,
    /// The order of the subgroup, as given or derived.
    pub r: Option<BigInt>,
    /// The trace, as given or derived.
    pub t: Option<BigInt>,
    /// The true embedding degree.
    pub k: Option<BigUint>,
    /// The square-free part of 4q − t².
    pub d: Option<BigUint>,
    /// ln q / ln r.
    pub rho: Option<f64>,
    /// Whether r ≥ √q and k ≤ log₂(r)/8, as Freeman, Scott and Teske ask.
    pub friendly_curve: Option<bool>,
    /// Whether F_(q^k) is pairing-friendly, as Koblitz and Menezes define it.
    pub friendly_field: Option<bool>,
    /// An estimate of the bits of security, and no guarantee. For a special q it is the lower one.
    pub security: Option<u64>,
    /// The estimate for a q of the same size that has a special form.
    pub security_if_special: Option<u64>,
    /// Whether q was found to be a polynomial with small coefficients in a seed of r.
    pub special: Option<bool>,
    /// For a special q, its family, such as "BN", or what r is a value of, such as "over BLS12".
    pub form: Option<String>,
    /// For a special q, that seed.
    pub seed: Option<BigInt>,
}

impl Verdict {
    /// Whether the claim holds.
    pub fn is_valid(&self) -> bool {
        self.failure.is_none()
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

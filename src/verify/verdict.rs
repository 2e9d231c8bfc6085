//! The output of `verify`.

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, error};

/// The judgement of a [`Claim`](crate::Claim). A field is `None` where it is not defined, or was
/// not found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The first reason why the claim fails.
    pub failure: Option<String>,
    /// `failure` as data: its cause, the parameter at fault, and a value that would pass.
    pub error: Option<Error>,
    /// What was assumed, or could not be found or proven. A note is no failure.
    pub notes: Vec<String>,
    /// The order of the subgroup, as given or derived.
    pub r: Option<BigInt>,
    /// The trace, as given or derived.
    pub t: Option<BigInt>,
    /// The true embedding degree.
    pub k: Option<BigUint>,
    /// The square-free part of 4q − t².
    pub d: Option<BigUint>,
    /// The positive u with 4q = t² + D·u².
    pub u: Option<BigUint>,
    /// ln q / ln r.
    pub rho: Option<f64>,
    /// Whether r ≥ √q and k ≤ log₂(r)/8, which is Freeman, Scott and Teske's definition of a
    /// pairing-friendly curve.
    pub friendly_curve: Option<bool>,
    /// Whether F_(q^k) is pairing-friendly, as Koblitz and Menezes define it.
    pub friendly_field: Option<bool>,
    /// An estimate of the bits of security, and no guarantee. If q has a special form, it equals
    /// `security_if_special`.
    pub security: Option<u64>,
    /// The estimate if q had a special form, which allows the special number field sieve.
    pub security_if_special: Option<u64>,
    /// Whether q was found to have a special form: a polynomial with small coefficients in an
    /// integer x from which r is also derived.
    pub special: Option<bool>,
    /// For a special q, the name of its family, such as "BN". If only r comes from a known
    /// polynomial, the text says which: "over BLS12" means that r is the field size of a BLS12
    /// curve.
    pub form: Option<String>,
    /// For a special q, the family's seed: the x at which the polynomial gives q.
    pub seed: Option<BigInt>,
    /// Whether the claim gives parts of the tower, and they were confirmed. If the pairing is
    /// unsupported, as for k above 64, a note says that they were not checked.
    pub tower_is_checked: bool,
    /// Whether the claim gives a u, and it was confirmed.
    pub u_is_checked: bool,
    /// Whether the claim gives a ρ, and it was confirmed.
    pub rho_is_checked: bool,
}

/// The default is not valid, since no curve has been checked.
impl Default for Verdict {
    fn default() -> Self {
        Self::failed(error!(Missing: "no claim has been checked"))
    }
}

impl Verdict {
    /// Returns whether the claim passed every check.
    ///
    /// ```
    /// assert!(cpinch::verify(&cpinch::Claim::new(97, 103)).is_valid());
    /// assert!(!cpinch::Verdict::default().is_valid());
    /// ```
    pub fn is_valid(&self) -> bool {
        self.failure.is_none()
    }

    /// Returns a verdict with no finding and no failure, for the checks to fill in.
    pub(super) fn blank() -> Self {
        Self {
            failure: None,
            error: None,
            notes: Vec::new(),
            r: None,
            t: None,
            u: None,
            k: None,
            d: None,
            rho: None,
            friendly_curve: None,
            friendly_field: None,
            security: None,
            security_if_special: None,
            special: None,
            form: None,
            seed: None,
            tower_is_checked: false,
            u_is_checked: false,
            rho_is_checked: false,
        }
    }

    pub(crate) fn failed(error: Error) -> Self {
        let mut verdict = Self::blank();
        verdict.fail(error);
        verdict
    }

    pub(crate) fn fail(&mut self, error: Error) {
        self.failure = Some(error.to_string());
        self.error = Some(error);
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

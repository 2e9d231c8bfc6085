//! Triples and pairings as text for PARI/GP, SageMath, PBC and arkworks.
//!
//! ```
//! use cpinch::export::Target;
//!
//! let pairing = cpinch::pairing(&cpinch::Claim::new(97, 103))?;
//! let file = pairing.export(Target::Pbc, Some("a tiny BN curve"))?;
//! assert!(file.text.starts_with("type f\nq 103\n") && file.remarks.is_empty());
//! # Ok::<(), cpinch::Error>(())
//! ```

mod arkworks;
mod comments;
mod package;
mod pairing_script;
mod pbc;
mod rust;
mod script;
mod template;

use std::borrow::Cow;
use std::str::FromStr;

pub use package::{Package, PackageOptions};
pub use pairing_script::PairingScript;
pub use script::{Language, Script};

use crate::error::{Error, Message, Result, excerpt, refuse};
use crate::pairing::TowerClaim;
use crate::runner::Runner;
use crate::verify::{Claim, Pairing};

/// The program or library that a pairing is exported to. It can be parsed from its name in lower
/// case.
///
/// ```
/// use cpinch::export::{Language, Script, Target};
/// assert_eq!("sage".parse::<Target>()?.in_hexadecimal()?, Target::Script(Script::new(Language::Sage, true)));
/// assert!(Target::Pbc.in_hexadecimal().is_err());
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A script for PARI/GP or SageMath.
    Script(Script),
    /// A parameter file for PBC. It needs k ≡ 2 (mod 4), or a curve of prime order with k = 12 and
    /// a = 0.
    Pbc,
    /// A Rust module for arkworks. It needs a prime r, and either k = 4 with q ≡ 1 (mod 4) or k = 6
    /// with q ≡ 1 (mod 3).
    Arkworks,
}

impl Target {
    /// Returns the same target with its numbers in hexadecimal.
    ///
    /// # Errors
    ///
    /// The target is PBC or arkworks, which are written only in decimal.
    pub fn in_hexadecimal(self) -> Result<Self, Error> {
        match self {
            Self::Script(script) => Ok(Self::Script(Script::new(script.language, true))),
            _ => refuse!(Conflict at Hex: "the formats pbc and arkworks are decimal; drop " Hex),
        }
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match &*text.to_ascii_lowercase() {
            "gp" => Self::Script(Script::new(Language::Gp, false)),
            "sage" => Self::Script(Script::new(Language::Sage, false)),
            "pbc" => Self::Pbc,
            "arkworks" => Self::Arkworks,
            _ => {
                refuse!(Malformed at Format: "'{}' is no format of an export; give gp, sage, pbc or arkworks", excerpt(text))
            }
        })
    }
}

/// Exported code or parameters. The example of [this module](self) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Export {
    /// The content of the file.
    pub text: String,
    /// Warnings and notes that the user should read before using the exported file.
    pub remarks: Vec<Message>,
}

impl Pairing {
    /// Returns the pairing as a file for another program. Comments in it give the name, if there is
    /// one, and the estimated security. If the target needs G2 on another twist, the tower and G2
    /// are recomputed for that twist. The example of [`export`](crate::export) calls it.
    ///
    /// # Errors
    ///
    /// The target's format cannot represent this curve, or the target needs G2 on another twist and
    /// the pairing is degenerate there.
    pub fn export(&self, target: Target, name: Option<&str>) -> Result<Export, Error> {
        let is_quadratic = match target {
            Target::Script(_) => false,
            Target::Pbc => self.k % 4 == 2,
            Target::Arkworks => self.k == 4 || self.k == 6,
        };
        let pairing = &*self.on_twist(is_quadratic)?;
        match target {
            Target::Script(script) => {
                let script = script.for_pairings([pairing]);
                let Export { text, remarks } = script.preamble();
                Ok(Export { text: text + &script.section(pairing, name), remarks })
            }
            Target::Pbc => pbc::parameters(pairing, name),
            Target::Arkworks => arkworks::module(pairing, name),
        }
    }

    /// Returns the pairing with G2 on the twist of the highest degree. G2 is already on that twist,
    /// unless its claim asked for [`quadratic_twist`](crate::TowerClaim::quadratic_twist).
    ///
    /// # Errors
    ///
    /// The pairing is degenerate with G2 on the twist of the highest degree.
    ///
    /// ```
    /// let mut tower = cpinch::TowerClaim::default();
    /// tower.quadratic_twist = true;
    /// let mut claim = cpinch::Claim::new(97, 103);
    /// claim.tower = Some(Box::new(tower));
    /// let pairing = cpinch::pairing(&claim)?;
    /// assert_eq!((pairing.tower.twist_degree, pairing.on_its_highest_twist()?.tower.twist_degree), (2, 6));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn on_its_highest_twist(&self) -> Result<Self, Error> {
        self.on_twist(false).map(Cow::into_owned)
    }

    fn on_twist(&self, is_quadratic: bool) -> Result<Cow<'_, Self>> {
        let degree =
            if is_quadratic { 2 } else { self.curve.largest_twist_degree(self.k as usize) };
        if self.tower.twist_degree as usize == degree {
            return Ok(Cow::Borrowed(self));
        }
        let tower = TowerClaim {
            quadratic_twist: is_quadratic,
            with_ate: self.tower.ate.is_some(),
            ..Default::default()
        };
        let claim = Claim { tower: Some(Box::new(tower)), ..self.into() };
        Ok(Cow::Owned(Self { tower: crate::verify::pairing(&claim)?.tower, ..self.clone() }))
    }
}

impl Runner<'_> {
    /// Does what [`Pairing::export`] does, on this runner. See that method for the errors and an
    /// example.
    pub fn export(
        &self,
        pairing: &Pairing,
        target: Target,
        name: Option<&str>,
    ) -> Result<Export, Error> {
        self.watched(|| pairing.export(target, name))
    }
}

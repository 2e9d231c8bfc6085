//! A record that has been read, and what is concluded about it from the library's verdict.

use compact_str::CompactString;
use cpinch::{BigInt, Claim, Setting, Verdict};

use super::{cell, key::Key, unchecked::Unchecked};
use crate::cli::failure::{Error, Result, excerpt, refuse};

pub(in crate::cli) struct Entry {
    /// Its place in the input, from 1.
    pub number: u64,
    pub name: Option<String>,
    pub claim: Result<Claim>,
    pub unchecked: Unchecked,
    /// Whether the column `note` repeats the unchecked names, as it does for PBC, std-curves and ecgen.
    pub notes_the_unchecked: bool,
    pub(super) deferred: Vec<Deferred>,
    /// What the layout calls the modulus and ξ, if it has other names for them.
    pub(super) legend: Option<&'static str>,
}

/// A value that only the verdict can show to have been checked: a part of the tower, a u or a ρ.
#[derive(Clone)]
pub(super) struct Deferred {
    pub key: Key,
    /// The name that the input has for it.
    pub name: CompactString,
    /// The value of a u or a ρ.
    pub text: CompactString,
}

impl Entry {
    /// Returns why the row fails, if it does, and adds to `unchecked` what the verdict did not confirm.
    pub fn conclude(&mut self, verdict: &Verdict) -> Result<()> {
        let claim = self.claim.as_ref().map_err(Error::clone)?;
        verdict.error.as_ref().map_or(Ok(()), |error| Err(self.worded(error)))?;
        // Elsewhere u is often the parameter of a family, and ρ a bound. So a mismatch fails a row only if it
        // has all the columns that cpinch writes.
        let has_our_columns =
            [&claim.k, &claim.d, &claim.r, &claim.t].iter().all(|value| value.is_some())
                && self.deferred.iter().any(|value| value.key == Key::U);
        for Deferred { key, name, text } in &self.deferred {
            let agrees = match key {
                Key::U => u_agrees(text, claim, verdict),
                Key::Rho => rho_agrees(text, verdict),
                _ => verdict.tower_is_checked.then_some(true),
            };
            match (agrees, key, &verdict.u, verdict.rho) {
                (Some(true), ..) => {}
                (Some(false), Key::U, Some(u), _) if has_our_columns => {
                    refuse!(
                        "{name} is wrong: 4q = t^2 + D*u^2 gives u = {}, and not {}",
                        excerpt(u),
                        excerpt(text)
                    )
                }
                (Some(false), Key::Rho, _, Some(rho)) if has_our_columns => {
                    refuse!("{name} is wrong: ln q / ln r is {rho:.9}, and not {}", excerpt(text))
                }
                _ => self.unchecked.add(name),
            }
        }
        Ok(())
    }

    /// Words an error of the library, with the names that the record's layout has for the tower.
    pub fn worded(&self, error: &cpinch::Error) -> Error {
        let text = Error::from(error.clone());
        match (self.legend, error.setting()) {
            (Some(legend), Some(Setting::Modulus | Setting::Xi)) => {
                Error::new(format!("{text}; {legend}"))
            }
            _ => text,
        }
    }

    /// Returns a line for stderr that names the row, and gives the reason why it fails.
    pub fn complaint(&self, reason: &Error) -> String {
        let name =
            self.name.as_ref().map(|name| format!(" ({})", excerpt(name))).unwrap_or_default();
        format!("row {}{name}: {reason}", self.number)
    }
}

/// Returns whether u is right, or `None` if that cannot be told. It may belong to the claim's own D, which
/// need not be square-free, and it may be the parameter of the curve's family.
fn u_agrees(text: &str, claim: &Claim, verdict: &Verdict) -> Option<bool> {
    let given = cell::integer(cell::trimmed(text)).ok()?;
    let (abs, u, d) = (given.magnitude(), verdict.u.as_ref()?, verdict.d.as_ref()?);
    let fits = |claimed: &BigInt| claimed.magnitude() * abs * abs == d * u * u;
    if abs == u || claim.d.as_ref().is_some_and(fits) {
        return Some(true);
    }
    verdict.seed.as_ref().is_none_or(|seed| seed.magnitude() != abs).then_some(false)
}

/// Returns whether a decimal is ρ to within half a unit of its last place, or `None` if it is no decimal.
fn rho_agrees(text: &str, verdict: &Verdict) -> Option<bool> {
    let decimal = cell::trimmed(text).replace(',', ".");
    let digits_after_the_point = decimal.split_once('.').map_or("", |(_, rest)| rest);
    let places = digits_after_the_point.bytes().take_while(u8::is_ascii_digit).count().min(12);
    let given: f64 = decimal.parse().ok()?;
    Some((given - verdict.rho?).abs() <= 0.5 / 10f64.powi(places as i32) + 1e-12)
}

//! One curve that has been read from the input, and the checks on it that remain after the
//! library's `verify` has given its verdict.

use compact_str::CompactString;
use cpinch::{BigInt, Claim, Setting, Verdict};

use super::{cell, key::Key, unchecked::Unchecked};
use crate::cli::failure::{Error, Result, excerpt, refuse};

pub(in crate::cli) struct Entry {
    /// The position of this curve among those of the input, counted from 1.
    pub number: u64,
    pub name: Option<String>,
    pub claim: Result<Claim>,
    pub unchecked: Unchecked,
    /// Whether the output column `note` also lists the names of the unchecked values. It does for
    /// the input formats of PBC, std-curves and ecgen.
    pub notes_the_unchecked: bool,
    pub(super) deferred: Vec<Deferred>,
    /// A note for error messages that says what the input format calls the polynomial and the
    /// element ξ that define the tower of extension fields, if it has its own names for them, as
    /// PBC does.
    pub(super) legend: Option<&'static str>,
}

/// An input value that can be judged only after `verify` has run. The u of 4q = t² + D·u², or
/// ρ = ln q / ln r, is then compared with the value that `verify` derived. For a part of the tower
/// of fields, `verify` reports whether it checked the tower.
#[derive(Clone)]
pub(super) struct Deferred {
    pub key: Key,
    /// The name of the value in the input, such as its column's header.
    pub name: CompactString,
    /// The text of the value if it is a u or a ρ. It is not used for a part of the tower of fields.
    pub text: CompactString,
}

impl Entry {
    /// Returns the reason why this curve fails verification, if it does. Also adds to `unchecked`
    /// the names of the input values that the verdict did not confirm.
    pub fn conclude(&mut self, verdict: &Verdict) -> Result<()> {
        let claim = self.claim.as_ref().map_err(Error::clone)?;
        verdict.error.as_ref().map_or(Ok(()), |error| Err(self.worded(error)))?;
        // In other people's files, u is often the parameter of a curve family, and ρ an upper bound
        // on ln q / ln r. So a u or ρ that differs from the derived value fails the row only if the
        // row has the columns k, D, r, t and u, which mark it as cpinch's own output.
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

    /// Converts an error of the library. If it is about the polynomial or the element ξ that define
    /// the tower of extension fields, adds what the input format calls them.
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

/// Returns whether the input's u satisfies 4q = t² + D·u², for the square-free D or for the D that
/// the input gives. Returns `None` if that cannot be told, or if the value is the parameter of the
/// curve's family, which is often called u too.
fn u_agrees(text: &str, claim: &Claim, verdict: &Verdict) -> Option<bool> {
    let given = cell::integer(cell::trimmed(text)).ok()?;
    let (abs, u, d) = (given.magnitude(), verdict.u.as_ref()?, verdict.d.as_ref()?);
    let fits = |claimed: &BigInt| claimed.magnitude() * abs * abs == d * u * u;
    if abs == u || claim.d.as_ref().is_some_and(fits) {
        return Some(true);
    }
    verdict.seed.as_ref().is_none_or(|seed| seed.magnitude() != abs).then_some(false)
}

/// Returns whether a decimal is ρ to within half a unit of its last place, or `None` if it is no
/// decimal.
fn rho_agrees(text: &str, verdict: &Verdict) -> Option<bool> {
    let decimal = cell::trimmed(text).replace(',', ".");
    let digits_after_the_point = decimal.split_once('.').map_or("", |(_, rest)| rest);
    let places = digits_after_the_point.bytes().take_while(u8::is_ascii_digit).count().min(12);
    let given: f64 = decimal.parse().ok()?;
    Some((given - verdict.rho?).abs() <= 0.5 / 10f64.powi(places as i32) + 1e-12)
}

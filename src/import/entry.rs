//! One curve of an input.

use super::{cell, fields::Fields, names::Key, parameter::Parameter, unchecked::Unchecked};
use crate::error::{Error, Result, Setting, message};
use crate::verify::{Claim, Verdict, verify};

/// One curve of an input, with the names of the values that its claim leaves out. The example of
/// the [module](crate::import) reads one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The position among the curves of the input, from 1.
    pub number: u64,
    /// The name that the input gives.
    pub name: Option<String>,
    /// The claim, or why the values make none.
    pub claim: Result<Claim>,
    /// What was assumed in reading.
    pub notes: Vec<String>,
    /// The values that are not checked. The list is complete after [`Entry::verify`] or
    /// [`Entry::settle`].
    pub unchecked: Unchecked,
    /// Whether the verdict's notes repeat the unchecked names.
    pub(super) notes_the_unchecked: bool,
    /// The names of the values that are checked only if the verdict confirms that parameter.
    pub(super) deferred: Vec<(Key, String)>,
    /// What the layout calls the modulus and ξ, if it has names of its own for them.
    pub(super) legend: Option<&'static str>,
}

impl Entry {
    /// Makes an entry of values that were typed, as [`integer`](super::integer) reads them.
    ///
    /// # Errors
    ///
    /// A value is malformed, or one that is needed is missing.
    pub fn of_values<'a>(
        values: impl IntoIterator<Item = (&'a Parameter, &'a str)>,
    ) -> Result<Self> {
        let mut fields = Fields::default();
        values.into_iter().for_each(|(parameter, text)| fields.set(parameter.key, text));
        let claim = fields.claim_with(cell::integer_of_option)?;
        Ok(fields.into_entry(1, Ok(claim)))
    }

    /// Verifies the claim. The verdict includes the notes of the reading, and fails if there is no
    /// claim.
    pub fn verify(&mut self) -> Verdict {
        let mut verdict =
            self.claim.as_ref().map_or_else(|error| Verdict::failed(error.clone()), verify);
        match verdict.error.take() {
            Some(error) => verdict.fail(self.explained(error)),
            None => self.settle(&verdict),
        }
        verdict.notes.splice(..0, self.notes.iter().cloned());
        if self.notes_the_unchecked && !self.unchecked.names().is_empty() {
            verdict.notes.push(format!("not checked: {}", self.unchecked));
        }
        verdict
    }

    /// Adds to [`Entry::unchecked`] what a valid verdict of the claim did not confirm, such as a u
    /// that is the parameter of a family. It serves a verdict from elsewhere than
    /// [`Entry::verify`], such as that of a [`Pairing`](crate::Pairing).
    pub fn settle(&mut self, verdict: &Verdict) {
        for (key, name) in &self.deferred {
            let is_checked = match key {
                Key::U => verdict.u_is_checked,
                Key::Rho => verdict.rho_is_checked,
                _ => verdict.tower_is_checked,
            };
            if !is_checked {
                self.unchecked.add(name);
            }
        }
    }

    /// Adds to an error about the tower what the input calls its parts, where that differs.
    pub fn explained(&self, error: Error) -> Error {
        match (self.legend, error.setting()) {
            (Some(legend), Some(Setting::Modulus | Setting::Xi)) => {
                error.followed_by(message!("; {legend}"))
            }
            _ => error,
        }
    }
}

impl From<Claim> for Entry {
    fn from(claim: Claim) -> Self {
        let mut fields = Fields::default();
        for (Parameter { key, .. }, _) in Parameter::values(&claim) {
            if !key.is_an_integer() {
                fields.defer(*key, key.name());
            }
        }
        fields.into_entry(1, Ok(claim))
    }
}

impl Fields<'_> {
    pub fn into_entry(mut self, number: u64, claim: Result<Claim>) -> Entry {
        let mut unchecked = Unchecked::default();
        self.spare.iter().for_each(|field| unchecked.add(&field.name));
        let has_k = self.has(Key::K);
        let mut deferred = Vec::new();
        for (key, field) in self.keyed {
            let is_repeated = || deferred.iter().any(|(known, _)| *known == key);
            match key {
                Key::DegreeOfOrder if has_k => unchecked.add(&field.name),
                _ if key.is_an_integer() => {}
                Key::U | Key::Rho if is_repeated() => unchecked.add(&field.name),
                _ => deferred.push((key, field.name.into_owned())),
            }
        }
        deferred.append(&mut self.deferred);
        let Self { name, notes_the_unchecked, legend, .. } = self;
        let notes = Vec::new();
        Entry { number, name, claim, notes, unchecked, notes_the_unchecked, deferred, legend }
    }
}

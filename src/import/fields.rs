//! The named values of one curve, as text and whatever the layout, and the claim that they make.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::{cell, element, names::Key};
use crate::error::{Error, Result, error, refuse, require};
use crate::pairing::TowerClaim;
use crate::verify::Claim;

/// Far more values than there are parameters. The limit keeps memory in proportion to the input.
const MOST_NUMBERS: usize = 256;

/// A value of the input, under the name that it has there.
#[derive(Clone)]
pub(super) struct Field<'a> {
    pub name: Cow<'a, str>,
    pub text: Cow<'a, str>,
}

/// A layout must hand every value that it meets to [`Fields::offer`] or [`Fields::pass_over`].
#[derive(Clone, Default)]
pub(super) struct Fields<'a> {
    pub name: Option<String>,
    /// The parts of the tower that a layout gives in terms of its own.
    pub tower: Option<Box<TowerClaim>>,
    pub legend: Option<&'static str>,
    pub notes_the_unchecked: bool,
    pub keyed: Vec<(Key, Field<'a>)>,
    /// The values that no name claims.
    pub spare: Vec<Field<'a>>,
    pub deferred: Vec<(Key, String)>,
    /// If there is a column or a member named r and it is blank, r was forgotten, and is not derived
    /// from the trace.
    has_a_place_for_r: bool,
    fault: Option<Error>,
}

impl<'a> Fields<'a> {
    /// Takes a value as the parameter `key`, or as unchecked for `None`. A blank is ignored.
    pub fn offer(
        &mut self,
        name: impl Into<Cow<'a, str>>,
        key: Option<Key>,
        text: impl Into<Cow<'a, str>>,
    ) {
        let field = Field { name: name.into(), text: text.into() };
        let text = cell::trimmed(&field.text);
        self.has_a_place_for_r |= key == Some(Key::R);
        match key {
            Some(Key::Name) => {
                let name = Some(field.text.trim().to_owned()).filter(|name| !name.is_empty());
                if std::mem::replace(&mut self.name, name).is_some_and(|lost| Some(lost) != self.name) {
                    self.pass_over(field.name);
                }
            }
            _ if text.is_empty() => {}
            None => self.spare.push(field),
            _ if self.keyed.len() >= MOST_NUMBERS => self.fail(
                error!(OutOfRange: "the record is past the limit of {MOST_NUMBERS} numbers; give each key once"),
            ),
            Some(Key::Point) => match element::coefficients(text).as_deref() {
                Ok([x, y]) => {
                    self.set(Key::X, x.to_string());
                    self.set(Key::Y, y.to_string());
                }
                _ => self.spare.push(field),
            },
            Some(key) => self.keyed.push((key, field)),
        }
    }

    /// Takes a value under its parameter's own name.
    pub fn set(&mut self, key: Key, text: impl Into<Cow<'a, str>>) {
        self.offer(key.name(), Some(key), text);
    }

    pub fn pass_over(&mut self, name: impl Into<Cow<'a, str>>) {
        self.spare.push(Field { name: name.into(), text: "".into() });
    }

    /// Notes a value that is checked only if `verify` confirms the parameter `key`.
    pub fn defer(&mut self, key: Key, name: &str) {
        self.deferred.push((key, name.into()));
    }

    pub fn fail(&mut self, fault: Error) {
        self.fault.get_or_insert(fault);
    }

    pub fn has(&self, key: Key) -> bool {
        self.keyed.iter().any(|(known, _)| *known == key)
    }

    /// Returns the claim, with numbers read as spreadsheets write them.
    pub fn claim(&self) -> Result<Claim> {
        self.claim_with(cell::integer)
    }

    pub fn claim_with(&self, integer: fn(&str) -> Result<BigInt>) -> Result<Claim> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut claim = Claim { tower: self.tower.clone(), ..Claim::default() };
        for (i, (key, field)) in self.keyed.iter().enumerate() {
            let is_repeated = self.keyed[..i].iter().any(|(earlier, _)| earlier == key);
            let assign = |claim: &mut Claim| {
                key.parameter().assign_with(claim, cell::trimmed(&field.text), integer)
            };
            // A u or a ρ that is not read is not confirmed either, and so is named as unchecked.
            if matches!(key, Key::U | Key::Rho) {
                let _ = is_repeated || assign(&mut claim).is_ok();
                continue;
            }
            let before = is_repeated.then(|| claim.clone());
            assign(&mut claim).map_err(|error| error.about(key.name()))?;
            if before.is_some_and(|before| before != claim) {
                refuse!(Conflict: "{} is given twice, and the two disagree", key.name());
            }
        }
        // Some libraries call r the order of the curve.
        match (&claim.n, claim.order.take().filter(|order| Some(order) != claim.r.as_ref())) {
            (Some(n), Some(order)) if *n != order => {
                refuse!(Conflict: "n is given twice, and the two disagree")
            }
            (_, order) => claim.n = claim.n.take().or(order),
        }
        // Only with all of these columns is it sure that u and ρ mean what they do in our output.
        claim.lenient = ![Key::K, Key::D, Key::R, Key::T, Key::U].iter().all(|&key| self.has(key));
        self.check_whole(&claim)?;
        Ok(claim)
    }

    fn check_whole(&self, claim: &Claim) -> Result<()> {
        let needed = |key: Key| match self.has(key) {
            true => Ok(()),
            false => Err(error!(Missing: "{} is empty; fill it in", key.name())),
        };
        let r_is_derivable = claim.curve.is_some()
            || claim.n.is_some()
            || (claim.t.is_some() && !self.has_a_place_for_r);
        if !r_is_derivable {
            needed(Key::R)?;
        }
        claim.r.iter().try_for_each(cell::check_not_cut).map_err(|error| error.about("r"))?;
        needed(Key::Q)?;
        cell::check_not_cut(&claim.q).map_err(|error| error.about("q"))?;
        require!(
            claim.point.is_none() || claim.curve.is_some(),
            Missing: "a is empty, and so is b; a point needs its curve"
        );
        for pair in [[Key::X, Key::Y], [Key::P1, Key::P2]] {
            if pair.iter().any(|&key| self.has(key)) {
                pair.into_iter().try_for_each(needed)?;
            }
        }
        Ok(())
    }
}

//! The named values of one input curve, as text and independent of the file format, and their
//! conversion into a `Claim`.

use std::borrow::Cow;

use cpinch::{BigInt, Claim, TowerClaim};

use super::entry::{Deferred, Entry};
use super::{cell, key::Key, tower, unchecked::Unchecked};
use crate::cli::failure::{About, Error, Result, refuse};

/// The largest number of input values for one curve. There are far fewer distinct parameters, so an
/// input with more values must repeat some. The limit keeps memory in proportion to the input.
const MOST_NUMBERS: usize = 256;

#[derive(Clone, Default)]
pub(in crate::cli) struct Fields<'a> {
    name: Option<String>,
    pub(super) tower: Option<Box<TowerClaim>>,
    /// A note for error messages that says what the input format calls the polynomial and the
    /// element ξ that define the tower of extension fields, if it has its own names for them, as
    /// PBC does.
    pub(super) legend: Option<&'static str>,
    pub(super) notes_the_unchecked: bool,
    unchecked: Unchecked,
    deferred: Vec<Deferred>,
    numbers: Vec<(Key, Cow<'a, str>)>,
    /// Whether the input has a column or a JSON member named r. If it has one and the value is
    /// blank, the user has forgotten r, so r is not derived from the trace t.
    has_a_place_for_r: bool,
    fault: Option<Error>,
}

impl<'a> Fields<'a> {
    /// Records the text that the input gives under `name` as the parameter `key`. If `key` is
    /// `None`, the name is listed as unchecked. An empty text is ignored.
    pub(super) fn offer(&mut self, name: &str, key: Option<Key>, text: impl Into<Cow<'a, str>>) {
        let text = text.into();
        self.has_a_place_for_r |= key == Some(Key::R);
        if key == Some(Key::Name) {
            self.name = Some(text.trim().to_owned()).filter(|name| !name.is_empty());
            return;
        }
        match key {
            _ if cell::trimmed(&text).is_empty() => {}
            None => self.pass_over(name),
            _ if self.numbers.len() + self.deferred.len() >= MOST_NUMBERS => self.fail(format!(
                "the record is past the limit of {MOST_NUMBERS} numbers; give each key once"
            )),
            Some(Key::Point) => match tower::coefficients(cell::trimmed(&text)).as_deref() {
                Ok([x, y]) => self
                    .numbers
                    .extend([(Key::X, x.to_string().into()), (Key::Y, y.to_string().into())]),
                _ => self.pass_over(name),
            },
            Some(key @ (Key::U | Key::Rho)) => {
                self.deferred.push(Deferred { key, name: name.into(), text: text.into() })
            }
            Some(key) if key.is_of_the_tower() => {
                match tower::set(&mut self.tower, key, cell::trimmed(&text)) {
                    Ok(()) => self.needs_the_tower_checked(name),
                    Err(error) => self.fail(error.about(key.name()).to_string()),
                }
            }
            Some(key) => self.numbers.push((key, text)),
        }
    }

    /// Records the text of a parameter under the parameter's standard name.
    pub(super) fn set(&mut self, key: Key, text: impl Into<Cow<'a, str>>) {
        self.offer(key.name(), Some(key), text);
    }

    /// Records the name of an input value that is part of the tower of extension fields, so that it
    /// is listed as unchecked if the tower is not checked.
    pub(super) fn needs_the_tower_checked(&mut self, name: &str) {
        self.deferred.push(Deferred { key: Key::Modulus, name: name.into(), text: "".into() });
    }

    pub(super) fn fail(&mut self, fault: impl Into<String>) {
        self.fault.get_or_insert(Error::new(fault));
    }

    /// Lists the input value with this name as unchecked.
    pub(super) fn pass_over(&mut self, name: &str) {
        self.unchecked.add(name);
    }

    pub(super) fn pass_over_all(&mut self, names: &Unchecked) {
        self.unchecked.merge(names);
    }

    /// Combines the curve parameters that were parsed from these values with the curve's position,
    /// its name and the list of unchecked values.
    pub(super) fn entry(self, number: u64, mut claim: Result<Claim>, composite: bool) -> Entry {
        if let Ok(claim) = &mut claim {
            claim.composite = composite;
        }
        let Self { name, unchecked, notes_the_unchecked, deferred, legend, .. } = self;
        Entry { number, name, claim, unchecked, notes_the_unchecked, deferred, legend }
    }

    /// Parses the values into a `Claim`, the input of `verify`, accepting numbers in the forms that
    /// spreadsheets write.
    pub(super) fn claim(&self) -> Result<Claim> {
        self.claim_with(|text| cell::integer(cell::trimmed(text)))
    }

    pub(super) fn claim_with(&self, read: impl Fn(&str) -> Result<BigInt>) -> Result<Claim> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut values = [const { None }; Key::Name as usize];
        for (key, text) in &self.numbers {
            let value = read(text).map_err(|e| e.about(key.name()))?;
            if values[*key as usize].as_ref().is_some_and(|earlier| *earlier != value) {
                refuse!("{} is given twice, and the two disagree", key.name());
            }
            values[*key as usize] = Some(value);
        }
        let [
            r,
            q,
            t,
            cofactor,
            n,
            k,
            d,
            a,
            b,
            x,
            y,
            p1,
            p2,
            degree_of_order,
            curve_order,
            j,
            ate_loop,
        ] = values;
        let prime =
            |value, name| cell::check_not_cut(needed(value, name)?).map_err(|e| e.about(name));
        let mut claim = Claim::default();
        match (n, curve_order.filter(|order| Some(order) != r.as_ref())) {
            (Some(n), Some(order)) if n != order => {
                refuse!("n is given twice, and the two disagree")
            }
            (n, order) => claim.n = n.or(order),
        }
        let is_derivable = a.is_some()
            || b.is_some()
            || claim.n.is_some()
            || (t.is_some() && !self.has_a_place_for_r);
        claim.r = if r.is_none() && is_derivable { None } else { Some(prime(r, "r")?) };
        claim.q = prime(q, "q")?;
        let (point, factors) = (pair(x, y, ["x", "y"]), pair(p1, p2, ["p1", "p2"]));
        claim.curve = match (a, b) {
            (None, None) if point != Ok(None) => {
                refuse!("a is empty, and so is b; a point needs its curve")
            }
            (None, None) => None,
            (a, b) => Some([a.unwrap_or_default(), b.unwrap_or_default()]),
        };
        (claim.point, claim.factors) = (point?, factors?);
        (claim.t, claim.cofactor, claim.k, claim.d) = (t, cofactor, k, d);
        (claim.degree_of_order, claim.j, claim.tower) = (degree_of_order, j, self.tower.clone());
        claim.ate_loop = ate_loop;
        Ok(claim)
    }
}

fn needed(value: Option<BigInt>, name: &str) -> Result<BigInt> {
    value.ok_or_else(|| Error::new(format!("{name} is empty; fill it in")))
}

fn pair(
    first: Option<BigInt>,
    second: Option<BigInt>,
    names: [&str; 2],
) -> Result<Option<[BigInt; 2]>> {
    let is_given = first.is_some() || second.is_some();
    is_given.then(|| Ok([needed(first, names[0])?, needed(second, names[1])?])).transpose()
}

//! The named texts of one record, whatever its layout, and the claim that they make.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{cell, key::Key, tower};
use crate::arith::primes::is_prime;
use crate::curve::counting::COUNTED_BITS;
use crate::error::{Error, Result, excerpt, refuse};
use crate::pairing::TowerClaim;
use crate::verify::Claim;

/// A record with more numbers than this repeats its keys. The limit keeps memory in proportion.
const MOST_NUMBERS: usize = 256;

/// So many unchecked keys of a record are named.
const MOST_UNCHECKED: usize = 16;

/// A record that has been read.
pub(crate) struct Entry {
    /// Its place in the input, from 1.
    pub number: u64,
    pub name: Option<String>,
    pub claim: Result<Claim>,
    /// The keys of a known layout that are no part of the claim.
    pub unchecked: Vec<String>,
    legend: Option<&'static str>,
}

impl Entry {
    /// A reason, with the names that the record's layout has for the parts of the tower.
    pub fn in_its_own_terms(&self, reason: String) -> String {
        match self.legend {
            Some(legend) if reason.contains("modulus") || reason.contains(" xi") => {
                format!("{reason}; {legend}")
            }
            _ => reason,
        }
    }
}

#[derive(Default)]
pub(crate) struct Fields<'a> {
    name: Option<String>,
    pub(super) tower: Option<Box<TowerClaim>>,
    /// What the layout calls the modulus and ξ, if it has other names for them.
    pub(super) legend: Option<&'static str>,
    unchecked: Vec<String>,
    numbers: Vec<(Key, Cow<'a, str>)>,
    /// Whether the record has a place for r. If that is blank, r was forgotten, and is not derived from t.
    has_a_place_for_r: bool,
    fault: Option<Error>,
}

impl<'a> Fields<'a> {
    /// An empty text is no field.
    pub fn set(&mut self, key: Key, text: impl Into<Cow<'a, str>>) {
        let text = text.into();
        self.has_a_place_for_r |= key == Key::R;
        if key == Key::Name {
            self.name = Some(text.trim().to_owned()).filter(|name| !name.is_empty());
        } else if key.is_of_the_tower() {
            if let Err(error) = tower::set(&mut self.tower, key, cell::trimmed(&text)) {
                self.fail(error.about(key.name()).to_string());
            }
        } else if self.numbers.len() == MOST_NUMBERS {
            self.fail(format!(
                "the record is past the limit of {MOST_NUMBERS} numbers; give each key once"
            ));
        } else if !cell::trimmed(&text).is_empty() {
            self.numbers.push((key, text));
        }
    }

    pub(super) fn fail(&mut self, fault: impl Into<String>) {
        self.fault.get_or_insert(Error::new(fault));
    }

    /// Records that a key of a known layout goes unchecked.
    pub(super) fn pass_over(&mut self, key: &str) {
        let key =
            if self.unchecked.len() < MOST_UNCHECKED { excerpt(key) } else { "and more".into() };
        if !self.unchecked.contains(&key) {
            self.unchecked.push(key);
        }
    }

    /// With the claim that has been made of these fields.
    pub(super) fn entry(self, number: u64, mut claim: Result<Claim>, composite: bool) -> Entry {
        if let Ok(claim) = &mut claim {
            claim.composite = composite;
        }
        Entry { number, name: self.name, claim, unchecked: self.unchecked, legend: self.legend }
    }

    /// With numbers as a spreadsheet may have left them.
    pub fn claim(&self) -> Result<Claim> {
        self.claim_with(|text| cell::integer(cell::trimmed(text)))
    }

    pub fn claim_with(&self, read: impl Fn(&str) -> Result<BigInt>) -> Result<Claim> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut values = [const { None }; Key::Name as usize];
        for (key, text) in &self.numbers {
            let value = read(text).map_err(|e| e.about(key.name()))?;
            if values[*key as usize].as_ref().is_some_and(|earlier| *earlier != value) {
                refuse!("{} is given twice, and the two disagree", key.name());
            }
            values[*key as usize] = Some(value);
        }
        let [r, q, t, cofactor, order, k, d, a, b, x, y, p1, p2, degree_of_order, j] = values;
        let (r, order) = match (r, order) {
            (None, Some(order)) => subgroup(order, cofactor.as_ref()),
            given => given,
        };
        let prime =
            |value, name| cell::check_not_cut(needed(value, name)?).map_err(|e| e.about(name));
        let is_countable =
            (a.is_some() || b.is_some()) && q.as_ref().is_some_and(|q| q.bits() <= COUNTED_BITS);
        let is_derivable = is_countable || (t.is_some() && !self.has_a_place_for_r);
        let r = if r.is_none() && is_derivable { None } else { Some(prime(r, "r")?) };
        let q = prime(q, "q")?;
        let (point, factors) = (pair(x, y, ["x", "y"]), pair(p1, p2, ["p1", "p2"]));
        let curve = match (a, b) {
            (None, None) if point != Ok(None) => {
                refuse!("a is empty, and so is b; a point needs its curve")
            }
            (None, None) => None,
            (a, b) => Some([a.unwrap_or_default(), b.unwrap_or_default()]),
        };
        let (point, factors) = (point?, factors?);
        Ok(Claim {
            q,
            r,
            t,
            cofactor,
            order,
            k,
            d,
            curve,
            point,
            composite: false,
            factors,
            degree_of_order,
            j,
            tower: self.tower.clone(),
        })
    }
}

/// r and the number of points, where there is no r. Standards call the prime order of the subgroup
/// n, and others the number of points.
fn subgroup(order: BigInt, cofactor: Option<&BigInt>) -> (Option<BigInt>, Option<BigInt>) {
    match cofactor {
        _ if is_prime(&order) => (Some(order), None),
        Some(h) if !h.is_zero() && order.is_multiple_of(h) => (Some(&order / h), Some(order)),
        _ => (None, Some(order)),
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

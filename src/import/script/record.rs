//! Picks a curve's parameters (q, r, a, b and so on) out of the variables of a script.
//!
//! A variable with a plain value is looked up by name in the table of `Key`s. A field, a curve or a
//! point is used if it gives a parameter that no such variable does, or agrees with those
//! variables. An assignment counts as checked if it is used in one of these ways, or if a checked
//! value was computed from it. All others are reported as unchecked.

use std::collections::BTreeSet;

use crate::notation::{Equation, Value};
use num_bigint::BigInt;
use num_integer::Integer;

use super::bindings::{Binding, Bindings, Fault, Id};
use crate::error::{Result, error};
use crate::import::{cell, element, fields::Fields, layout::has_a_number, names::Key};

/// The name of the binding that a line y² = … makes.
pub(super) const EQUATION: &str = "y^2 = ...";

/// Collects the parameters of one curve. `visible` are the assignments in effect at the end of the
/// curve's part of the script, and `hidden` are those that were overwritten earlier.
pub(super) fn fields(
    bindings: &Bindings,
    visible: &[Id],
    hidden: &[Id],
) -> Result<Fields<'static>> {
    let mut record = Record {
        bindings: &bindings.0,
        visible,
        own: visible.iter().chain(hidden).copied().collect(),
        integers: Vec::new(),
        used: BTreeSet::new(),
        fields: Fields::default(),
    };
    let curve = record.curve();
    let keyed = record.keyed(curve.map(|(_, curve)| curve));
    for &(id, key) in keyed.iter().filter(|(_, key)| key.is_an_integer()) {
        record.take_integer(id, key).ok_or_else(|| bindings.why_no_integer(id))?;
    }
    record.take_q(curve);
    if let Some((id, equation)) = curve {
        record.take_curve(id, equation);
    }
    if let Some(id) = record.needed_but_unread() {
        return Err(bindings.why_no_integer(id));
    }
    record.take_structures();
    record.take_the_rest(&keyed);
    let checked = record.checked();
    for id in record.own.difference(&checked) {
        let Binding { name, value, .. } = &bindings.0[*id];
        // An integer keeps its value, since arithmetic may yet show it to be q or r.
        match value {
            Ok(Value::Integer(n)) => record.fields.offer(name.clone(), None, n.to_string()),
            Ok(Value::Text(text)) if has_a_number(text) => {
                record.fields.offer(name.clone(), None, text.clone())
            }
            _ => record.fields.pass_over(name.clone()),
        }
    }
    Ok(record.fields)
}

struct Record<'a> {
    bindings: &'a [Binding],
    visible: &'a [Id],
    /// The visible and the hidden assignments.
    own: BTreeSet<Id>,
    /// The parameters read so far, each with its modulus if it is a residue.
    integers: Vec<(Key, BigInt, Option<BigInt>)>,
    /// The assignments that were taken as parameters, or compared with them.
    used: BTreeSet<Id>,
    fields: Fields<'static>,
}

impl<'a> Record<'a> {
    fn values(&self) -> impl Iterator<Item = (Id, &'a str, &'a Value)> + use<'a> {
        let bindings = self.bindings;
        self.visible.iter().filter_map(move |&id| {
            Some((id, &*bindings[id].name, bindings[id].value.as_ref().ok()?))
        })
    }

    fn integer(&self, key: Key) -> Option<&BigInt> {
        self.integers.iter().find(|(known, ..)| *known == key).map(|(_, n, _)| n)
    }

    fn set(&mut self, key: Key, n: &BigInt, modulus: Option<&BigInt>) {
        self.fields.set(key, n.to_string());
        self.integers.push((key, n.clone(), modulus.cloned()));
    }

    /// Returns whether two of the parameters read so far, such as a and b, are congruent to
    /// `values` modulo q. A parameter that is not given counts as 0.
    fn agrees(&self, keys: [Key; 2], values: [&BigInt; 2]) -> bool {
        let is_congruent = |(key, value): (Key, &BigInt)| {
            let difference = value - self.integer(key).cloned().unwrap_or_default();
            difference.is_multiple_of(self.integer(Key::Q).unwrap_or(&BigInt::ZERO))
        };
        keys.into_iter().zip(values).all(is_congruent)
    }

    fn has_either(&self, keys: [Key; 2]) -> bool {
        keys.into_iter().any(|key| self.integer(key).is_some())
    }

    fn is_the_curve(&self, Equation { a, b, q, .. }: &Equation) -> bool {
        let has_the_field = q.as_ref().is_none_or(|q| Some(q) == self.integer(Key::Q));
        has_the_field && self.has_either([Key::A, Key::B]) && self.agrees([Key::A, Key::B], [a, b])
    }

    /// Returns the curve that the script is about: the one with a usual name, such as E, or else
    /// the only one.
    fn curve(&self) -> Option<(Id, &'a Equation)> {
        let of = |(id, _, value): (Id, &str, &'a Value)| {
            if let Value::Curve(curve) = value { Some((id, curve)) } else { None }
        };
        let curves = Vec::from_iter(self.values().filter_map(of));
        let named = curves.iter().find(|(id, _)| names_the_curve(&self.bindings[*id].name));
        named.or(curves.first().filter(|_| curves.len() == 1)).copied()
    }

    /// Returns each assignment whose variable is named like a curve parameter (a `Key`) and whose
    /// value has a suitable type, together with that parameter.
    fn keyed(&self, curve: Option<&Equation>) -> Vec<(Id, Key)> {
        let is_its_field = |wanted: &str| {
            self.values().any(|(_, name, value)| {
                matches!(value, Value::Integer(n) if name.eq_ignore_ascii_case(wanted) && curve.is_some_and(|curve| curve.q.as_ref() == Some(n)))
            })
        };
        // If the curve is over F_p, a variable q is not the field's size.
        let (has_a_curve, q_is_free) = (curve.is_some(), is_its_field("p") && !is_its_field("q"));
        let is_plain = |&id: &Id| {
            let Binding { name, expression, value, .. } = &self.bindings[id];
            let Some(key) = Key::named(name) else { return false };
            match (value, key) {
                (_, Key::Q) if q_is_free && name.eq_ignore_ascii_case("q") => false,
                (_, Key::Rho | Key::TwistType) => true,
                (_, Key::Point) => false,
                (Ok(Value::Integer(_) | Value::Text(_)), _) => true,
                (Ok(Value::Residue { .. }), _) => {
                    matches!(key, Key::A | Key::B | Key::X | Key::Y | Key::J)
                }
                // A part of the tower of fields may be a list. An integer parameter such as
                // q = 1,009 also parses as a list, but is really a number with commas. Such a list
                // without brackets is accepted here, so that it is later reported as an error.
                (Ok(Value::List(_)), _) => {
                    key.is_of_the_tower()
                        || (key.is_an_integer() && !expression.contains(['(', '[']))
                }
                (Ok(Value::Polynomial { .. }), _) => !names_g1(name) && !names_g2(name),
                (Err(Fault::Wrong(_) | Fault::Needs(_)), _) => {
                    key.is_an_integer() && !names_g1(name) && !names_g2(name)
                }
                _ => false,
            }
        };
        let ids = Vec::from_iter(self.visible.iter().copied().filter(is_plain));
        let mut names = Vec::from_iter(ids.iter().map(|&id| &*self.bindings[id].name));
        // `Key::resolve` accepts names such as Gx only beside a curve coefficient. So if the script
        // defines a curve object, act as if it also assigned a.
        names.extend(has_a_curve.then_some("a"));
        let mut keyed = Vec::from_iter(
            ids.into_iter().zip(Key::resolve(&names)).filter_map(|(id, key)| Some((id, key?))),
        );
        // Scripts use x and y for many purposes, so they are a point only if there is a curve.
        if !has_a_curve && !keyed.iter().any(|(_, key)| matches!(key, Key::A | Key::B)) {
            keyed.retain(|(_, key)| !matches!(key, Key::X | Key::Y));
        }
        keyed
    }

    /// Returns `None` if the value is not an integer, a residue or a string.
    fn take_integer(&mut self, id: Id, key: Key) -> Option<()> {
        match self.bindings[id].value.as_ref().ok()? {
            Value::Integer(n) => self.set(key, n, None),
            Value::Residue { value, modulus } => self.set(key, value, Some(modulus)),
            Value::Text(text) => match cell::integer(cell::trimmed(text)) {
                Ok(n) => self.set(key, &n, None),
                // Parsing it later fails this curve, with the reason.
                Err(_) => self.fields.set(key, text.clone()),
            },
            _ => return None,
        }
        self.used.insert(id);
        Some(())
    }

    /// If no variable is named q, takes q from the curve object or from the script's only finite
    /// field. Then checks that every parameter given as a residue is modulo q.
    fn take_q(&mut self, curve: Option<(Id, &Equation)>) {
        let fields =
            Vec::from_iter(self.values().filter_map(|(_, _, value)| {
                if let Value::Field(q) = value { Some(q) } else { None }
            }));
        let implied = curve
            .and_then(|(_, curve)| curve.q.as_ref())
            .or(fields.first().copied().filter(|_| fields.len() == 1));
        if let (None, Some(q)) = (self.integer(Key::Q), implied) {
            self.set(Key::Q, q, None);
        }
        let q = self.integer(Key::Q);
        if let Some((key, ..)) =
            self.integers.iter().find(|(.., modulus)| modulus.is_some() && modulus.as_ref() != q)
        {
            self.fields.fail(error!(Malformed:
                "{} is a residue modulo another number than q; check its modulus",
                key.name()
            ));
        }
    }

    fn take_curve(&mut self, id: Id, curve: &Equation) {
        let name = &self.bindings[id].name;
        let has_the_field = curve.q.as_ref().is_none_or(|q| Some(q) == self.integer(Key::Q));
        // A curve object with an unusual name may be a twist, so its coefficients are used only if
        // no variable gives a or b.
        if has_the_field && (names_the_curve(name) || !self.has_either([Key::A, Key::B])) {
            for (key, value) in [(Key::A, &curve.a), (Key::B, &curve.b)] {
                if self.integer(key).is_none() {
                    self.set(key, value, None);
                }
            }
        }
        if names_the_curve(name) && !self.is_the_curve(curve) {
            let how = if has_the_field {
                "has other coefficients than a and b"
            } else {
                "is over another field than F_q"
            };
            self.fields.fail(error!(Malformed: "the curve {name} {how}; make them agree"));
        }
    }

    /// Returns an assignment that has no usable value although it is the only source of q, r, a or
    /// b, if there is one.
    fn needed_but_unread(&self) -> Option<Id> {
        let is_given = |key| {
            self.used.iter().any(|&id| Key::named(&self.bindings[id].name) == Some(key))
                || self.integer(key).is_some()
        };
        let is_needed = |key| match key {
            Key::R => ![Key::R, Key::N, Key::CurveOrder].into_iter().any(is_given),
            Key::Q | Key::A | Key::B => !is_given(key),
            _ => false,
        };
        let is_unread = |id: &Id| {
            let Binding { name, value, .. } = &self.bindings[*id];
            // In Sage, R is usually a ring, and A and B are often points. But a = 0 needs a b.
            let is_one_capital = name.len() == 1 && name.starts_with(char::is_uppercase);
            let lacks_b = name == "B" && self.integer(Key::A) == Some(&BigInt::ZERO);
            let may_be_meant = (!is_one_capital || lacks_b)
                && !matches!(value, Ok(Value::Field(_) | Value::Curve(_) | Value::Point { .. }));
            may_be_meant && !self.used.contains(id) && Key::named(name).is_some_and(is_needed)
        };
        self.visible.iter().copied().find(is_unread)
    }

    /// Marks as used each field, curve and point object of the script that agrees with the
    /// parameters read so far. A point may also be taken as the generator.
    fn take_structures(&mut self) {
        for (id, name, value) in self.values() {
            let is_used = match value {
                Value::Field(size) => {
                    [Key::Q, Key::R].into_iter().any(|key| self.integer(key) == Some(size))
                }
                Value::Curve(curve) => self.is_the_curve(curve),
                Value::Point { coordinates: [x, y], curve } => {
                    let is_used = self.is_the_curve(curve) && self.take_point(name, [x, y]);
                    let gap = (x * x + &curve.a) * x + &curve.b - y * y;
                    if !is_used && curve.q.as_ref().is_some_and(|q| !gap.is_multiple_of(q)) {
                        self.fields.fail(
                            error!(WrongPoint: "the point {name} is not on its curve; check it"),
                        );
                    }
                    is_used
                }
                Value::List(_)
                    if self.has_modulus_q(value) && self.has_either([Key::A, Key::B]) =>
                {
                    matches!(element::coefficients_of(value).as_deref(), Some([x, y]) if self.take_point(name, [x, y]))
                }
                _ => false,
            };
            self.used.extend(is_used.then_some(id));
        }
    }

    /// Returns whether (x, y) is the generator of G1 that is to be checked. If none has been read
    /// yet and `name` is usual for one, such as P or G, then (x, y) becomes the generator.
    fn take_point(&mut self, name: &str, [x, y]: [&BigInt; 2]) -> bool {
        if !self.has_either([Key::X, Key::Y]) && names_g1(name) {
            self.set(Key::X, x, None);
            self.set(Key::Y, y, None);
        }
        self.has_either([Key::X, Key::Y]) && self.agrees([Key::X, Key::Y], [x, y])
    }

    /// Returns whether every residue in a value is modulo q, or lies in a field of q^n elements.
    fn has_modulus_q(&self, value: &Value) -> bool {
        match value {
            Value::Residue { modulus, .. } | Value::Polynomial { modulus: Some(modulus), .. } => {
                self.integer(Key::Q).is_some_and(|q| modulus.is_multiple_of(q))
            }
            Value::List(items) => items.iter().all(|item| self.has_modulus_q(item)),
            _ => true,
        }
    }

    /// Returns the space-separated coefficients of `value`, if it can be an element of an extension
    /// field of F_q.
    fn element(&self, value: &Value) -> Option<String> {
        let coefficients = element::coefficients_of(value).filter(|_| self.has_modulus_q(value))?;
        Some(Vec::from_iter(coefficients.iter().map(BigInt::to_string)).join(" "))
    }

    /// Records the parameters that are not plain integers: the curve's name, the parts of the tower
    /// of fields and G2, u and ρ.
    fn take_the_rest(&mut self, keyed: &[(Id, Key)]) {
        let has = |wanted| keyed.iter().any(|(_, key)| *key == wanted);
        let checked = self.checked();
        for &(id, key) in keyed.iter().filter(|(_, key)| !key.is_an_integer()) {
            let Binding { name, expression, value, .. } = &self.bindings[id];
            let text = match (key, value) {
                // If a checked value such as q or r was computed from u, then u is a family's
                // parameter, and not the u of 4q = t² + D·u².
                (Key::U, _) if checked.contains(&id) => None,
                (_, Ok(Value::Text(text))) => Some(text.clone()),
                (Key::Rho, _) => Some(expression.clone()),
                (Key::TwistType, _) => {
                    Some(expression.clone()).filter(|letter| letter == "M" || letter == "D")
                }
                (Key::Name | Key::U | Key::TwistDegree | Key::Cofactor2, Ok(Value::Integer(n))) => {
                    Some(n.to_string())
                }
                (Key::Name | Key::U | Key::TwistDegree | Key::Cofactor2, _)
                | (Key::Pairing | Key::Ate, Ok(Value::Polynomial { .. })) => None,
                // Scripts use the names x2 and y2 for many purposes, so they are taken as the
                // generator of G2 only if both are there, as lists or polynomials.
                (Key::X2 | Key::Y2, _) if !has(Key::X2) || !has(Key::Y2) => None,
                (_, value) => value.as_ref().ok().and_then(|value| self.element(value)),
            };
            if let Some(text) = text {
                self.fields.offer(name.to_string(), Some(key), text);
                self.used.insert(id);
            }
        }
        let generator_of_g2 = |(id, name, value): (Id, &'a str, &Value)| match value {
            Value::List(pair) if pair.len() == 2 && names_g2(name) => {
                Some((id, name, self.element(&pair[0])?, self.element(&pair[1])?))
            }
            _ => None,
        };
        if let Some((id, name, x, y)) =
            self.values().find_map(generator_of_g2).filter(|_| !has(Key::X2) && !has(Key::Y2))
        {
            self.fields.offer(name.to_string(), Some(Key::X2), x);
            self.fields.offer(name.to_string(), Some(Key::Y2), y);
            self.used.insert(id);
        }
    }

    /// Returns the assignments that count as checked: those that are used directly, and every
    /// evaluated assignment that they were computed from.
    fn checked(&self) -> BTreeSet<Id> {
        let (mut checked, mut pending) =
            (self.used.clone(), Vec::from_iter(self.used.iter().copied()));
        while let Some(id) = pending.pop() {
            let sources = self.bindings[id].uses.iter().copied();
            pending.extend(sources.filter(|&source| {
                self.own.contains(&source)
                    && self.bindings[source].value.is_ok()
                    && checked.insert(source)
            }));
        }
        checked
    }
}

fn names_the_curve(name: &str) -> bool {
    ["e", "e1", "ec", "curve", EQUATION].iter().any(|usual| name.eq_ignore_ascii_case(usual))
}

/// Returns whether a name is usual for the generator of G1. Letter case tells the point P from the
/// prime p.
fn names_g1(name: &str) -> bool {
    name == "P" || Key::named(name) == Some(Key::Point)
}

/// Returns whether a name is usual for the generator of G2. Letter case tells the point Q from the
/// prime q.
fn names_g2(name: &str) -> bool {
    name == "Q"
        || ["g2", "generator_g2", "g2_generator"]
            .iter()
            .any(|usual| name.eq_ignore_ascii_case(usual))
}

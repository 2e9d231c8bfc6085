//! The output of `pairing`: tables, scripts, and the files of two libraries.

mod arkworks;
mod pbc;
mod script;

use std::fmt;

use num_bigint::BigUint;

use super::format::{Format, Kind, Style, Tabulated};
use super::{Value, header, script::Language};
use crate::Pairing;
use crate::error::Result;

const NAMES: &str = "name,k,D,r,t,q,a,b,x,y,cofactor,modulus,xi,twist_degree,twist_type,a2,b2,x2,y2,cofactor2,pairing";
/// A comment shows so many characters of a name.
const LONGEST_NAME: usize = 200;

#[derive(Clone)]
pub(crate) struct NamedPairing {
    pub name: Option<String>,
    pub pairing: Pairing,
}

/// A table whose columns suit the first rows, or a script.
pub(crate) fn format(
    style: Style,
    hex: bool,
    first: &[NamedPairing],
) -> Box<dyn Format<NamedPairing>> {
    let values = move |row: &NamedPairing| row.values(hex);
    match Language::of(style.kind) {
        Some(language) => Box::new(script::PairingScript { language, hex }),
        None => Box::new(Tabulated {
            table: style.format_for(&header(NAMES), &Vec::from_iter(first.iter().map(values))),
            values,
        }),
    }
}

impl NamedPairing {
    fn values(&self, hex: bool) -> Vec<Value> {
        let Pairing { k, r, t, curve, point, cofactor, tower, verdict } = &self.pairing;
        let integer = |n: &BigUint| Value::unsigned(n, hex);
        let list = |numbers: &[BigUint]| Value::list(numbers, hex);
        let mut row = vec![
            self.name.clone().map(Value::Text).into(),
            Value::Count((*k).into()),
            verdict.d.as_ref().map(Value::integer).into(),
            integer(r),
            Value::signed(t, hex),
        ];
        row.extend([&curve.q, &curve.a, &curve.b, &point.x, &point.y, cofactor].map(integer));
        row.extend([list(&tower.modulus), list(&tower.xi)]);
        row.extend([
            Value::Count(tower.twist_degree.into()),
            Value::text(format!("{:?}", tower.twist_type)),
        ]);
        row.extend([&tower.a2, &tower.b2, &tower.x2, &tower.y2].map(|element| list(element)));
        row.extend([integer(&tower.cofactor2), list(&tower.pairing)]);
        row
    }

    /// Comment lines that give the name and the estimated security. Any character of the name that could
    /// end a comment, continue it or hide in it is written as its code point.
    fn comments(&self, mark: &str) -> String {
        let shown = |c: char| match c.is_alphanumeric()
            || c == ' '
            || (c.is_ascii_graphic() && !"\\{}*`\"".contains(c))
        {
            true => c.to_string(),
            false => format!("<U+{:04X}>", u32::from(c)),
        };
        let name = self.name.iter().map(|name| {
            format!("Name: {}", String::from_iter(name.chars().take(LONGEST_NAME).map(shown)))
        });
        let verdict = &self.pairing.verdict;
        let security = verdict.security.map(|bits| {
            format!("Estimated security: {bits} bits. This is an estimate, and no guarantee.")
        });
        let notes = verdict.notes.iter().map(|note| format!("Note: {note}."));
        name.chain(security).chain(notes).map(|line| format!("{mark} {line}\n")).collect()
    }
}

/// A library that reads one curve from a file of its own.
#[derive(Clone, Copy)]
pub(crate) enum Library {
    Pbc,
    Arkworks,
}

impl Library {
    pub fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::Pbc => Some(Self::Pbc),
            Kind::Arkworks => Some(Self::Arkworks),
            _ => None,
        }
    }

    /// Whether it puts G2 on the quadratic twist, even of a curve that has a higher one.
    pub fn needs_the_quadratic_twist(self, k: u32) -> bool {
        match self {
            Self::Pbc => k % 4 == 2,
            Self::Arkworks => k == 4 || k == 6,
        }
    }

    /// Fails if the library cannot hold the curve.
    pub fn file(self, row: &NamedPairing) -> Result<String> {
        match self {
            Self::Pbc => pbc::parameters(row),
            Self::Arkworks => arkworks::module(row),
        }
    }
}

impl fmt::Display for Library {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Pbc => "PBC",
            Self::Arkworks => "arkworks",
        })
    }
}

/// A template, with each `@key@` replaced by its value. A value is never searched for keys itself.
fn filled(template: &str, values: &[(&str, String)]) -> String {
    let value =
        |key| &*values.iter().find(|(known, _)| *known == key).expect("every key has a value").1;
    template
        .split('@')
        .enumerate()
        .map(|(i, part)| if i % 2 == 0 { part } else { value(part) })
        .collect()
}
